"""Runs the benchmark and writes benchmark.md and benchmark.png; docs/performance.md has the method.

scripts/benchmark builds what this needs and passes its options on.
"""

import argparse
import pathlib
import sys

from applications import applications
from elasticity import elastic_iterations, elastic_largest, elastic_peers
from hard import hard, rules
from inexact import inexact, largest
from nonmatching import nonmatching
from peers import degrees, gismo, peers
from release import release
from runs import ROOT
from scaling import cores, patches, weak

SECTIONS = {section.__name__: section
            for section in (peers, release, patches, cores, weak, inexact, largest, gismo, degrees,
                            rules, hard, elastic_iterations, elastic_peers, elastic_largest,
                            nonmatching, applications)}


def existing(path: str) -> str:
    if not pathlib.Path(path).is_file():
        raise argparse.ArgumentTypeError(f"{path} is not a file")
    return str(pathlib.Path(path).resolve())


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--yeti", type=existing, help="yeti_mp2.xml; else the flower stands in")
    parser.add_argument("--terrific", type=existing, help="terrific.xml, for elasticity")
    parser.add_argument("--gismo", type=existing, help="G+Smo's ieti_example; needs --yeti")
    parser.add_argument("--openmp", type=existing, help="an ieti-solve on an OpenMP Trilinos")
    parser.add_argument("--release", type=existing, help="the ieti-solve of an earlier release")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS),
                        help="run these sections, and keep the others from the last run")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3)
    parser.add_argument("--output", type=pathlib.Path, default=ROOT / "build/benchmark")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    parts = {name: options.output / f"{name}.part" for name in SECTIONS}
    for name in options.only:
        try:
            text = SECTIONS[name](options)
        except (RuntimeError, OSError) as error:
            print(f"benchmark: error: {name}: {error}", file=sys.stderr)
            return 1
        parts[name].write_text(text, encoding="utf-8")
        print(text)
    domain = "the YETI footprint" if options.yeti else "the built-in flower"
    page = [f"# Benchmark results\n\nWritten by `scripts/benchmark`. The timing case and the 3D "
            f"case are on {domain}.\n"]
    page += [path.read_text(encoding="utf-8") for path in parts.values() if path.exists()]
    (options.output / "benchmark.md").write_text("\n".join(page), encoding="utf-8")
    print(f"Wrote {options.output / 'benchmark.md'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
