"""Runs the benchmark and writes benchmark.md and benchmark.png; docs/performance.md has the method.

scripts/benchmark builds what this needs and passes its options on.
"""

import argparse
import hashlib
import pathlib
import sys
import time

from accuracy import accuracy
from analyses import analyses
from applications import applications
from hard import hard
from large import largest
from nonmatching import nonmatching
from peers import gismo, peers
from python import python
from release import features, release
from runs import ROOT
from scaling import cores, patches, weak
from sweep import sweep

USUAL = (peers, gismo, release, sweep, features, hard, cores, nonmatching, applications, analyses,
         accuracy, python)
LARGE = (largest, patches, weak)
SECTIONS = {section.__name__: section for section in USUAL + LARGE}


def existing(path: str) -> str:
    if not pathlib.Path(path).is_file():
        raise argparse.ArgumentTypeError(f"{path} is not a file")
    return str(pathlib.Path(path).resolve())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--samples", type=pathlib.Path, metavar="FOLDER",
                        help="the sample geometries of the tests; gives --yeti and --terrific too")
    parser.add_argument("--yeti", type=existing, help="yeti_mp2.xml; else the flower stands in")
    parser.add_argument("--terrific", type=existing, help="terrific.xml, for elasticity")
    parser.add_argument("--gismo", type=existing, help="G+Smo's ieti_example; needs --yeti")
    parser.add_argument("--openmp", type=existing, help="an ieti-solve on an OpenMP Trilinos")
    parser.add_argument("--release", type=existing, help="the ieti-solve of an earlier release")
    parser.add_argument("--large", action="store_true", help="run the large cases instead")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="run just these sections")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3)
    parser.add_argument("--output", type=pathlib.Path, default=ROOT / "build/benchmark")
    options = parser.parse_args()
    if options.samples:
        options.samples = options.samples.resolve()
        try:
            options.yeti = options.yeti or existing(options.samples / "gismo/yeti_mp2.xml")
            options.terrific = options.terrific or existing(options.samples / "gismo/terrific.xml")
        except argparse.ArgumentTypeError as error:
            parser.error(f"--samples: {error}")
    return options


def folder_of_parts(options: argparse.Namespace) -> pathlib.Path:
    """One for each build of the library and footprint, so that a page never mixes two."""
    library = (ROOT / "build/lib/libieti.so").read_bytes()
    digest = hashlib.sha256(library + str(options.yeti).encode())
    folder: pathlib.Path = options.output / digest.hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def main() -> int:
    options = parse_options()
    folder = folder_of_parts(options)
    parts = {name: folder / f"{name}.md" for name in SECTIONS}
    for name in options.only or [each.__name__ for each in (LARGE if options.large else USUAL)]:
        start = time.perf_counter()
        try:
            text = SECTIONS[name](options)
        except (RuntimeError, OSError) as error:
            print(f"benchmark: error: {name}: {error}", file=sys.stderr)
            return 1
        parts[name].write_text(text, encoding="utf-8")
        print(f"{text}\nThe section {name} took {time.perf_counter() - start:.0f} s", flush=True)
    domain = "the YETI footprint" if options.yeti else "the built-in flower"
    page = [f"# Benchmark results\n\nWritten by `scripts/benchmark`; [performance](performance.md) "
            f"has the method. The *footprint* is {domain}.\n"]
    page += [path.read_text(encoding="utf-8") for path in parts.values() if path.exists()]
    (options.output / "benchmark.md").write_text("\n".join(filter(None, page)), encoding="utf-8")
    print(f"Wrote {options.output / 'benchmark.md'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
