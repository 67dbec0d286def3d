"""One measurement in a fresh Python, for the section in python.py.

It takes the arguments of ieti-solve, and adds what it has timed to the results.
"""

import argparse
import json
import time
from typing import Any

START = time.perf_counter()
import ieti  # noqa: E402
import numpy as np  # noqa: E402
IMPORT_SECONDS = time.perf_counter() - START


def value_of(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def as_callable(formula: str) -> Any:
    """The formula must be valid in Python too, once ^ is ** and ; is a comma."""
    code = formula.replace("^", "**").replace(";", ",")
    for k, name in enumerate("xyz"):
        code = code.replace(f"[{name}]", f"points[:, {k}]")
    return eval(f"lambda points{', t' if '[t]' in code else ''}: ({code.replace('[t]', 't')})",
                vars(np))


def seconds_of_probes(solution: ieti.Solution, size: int) -> dict[str, float]:
    """The points are random within the patches, and in random order."""
    from scipy.interpolate import BSpline
    random = np.random.default_rng(1)
    splines = solution.splines
    parts = []
    for patch in (spline.geometry for spline in splines):
        weights = np.ones(len(patch.control_points)) if patch.weights is None else patch.weights
        grid = np.column_stack([patch.control_points * weights[:, None], weights])
        grid = grid.reshape(*patch.shape, -1, order="F")
        steps = int((size / len(splines)) ** (1 / len(patch.degrees))) + 1
        for k, (knots, degree) in enumerate(zip(patch.knots, patch.degrees)):
            grid = BSpline(knots, grid, degree, axis=k)(random.random(steps))
        parts.append((grid[..., :-1] / grid[..., -1:]).reshape(-1, grid.shape[-1] - 1))
    points = random.permutation(np.concatenate(parts))[:size]
    seconds = {}
    for name in ("values", "all"):
        start = time.perf_counter()
        values = solution(points) if name == "values" else solution.probe(points)["value"]
        if not np.isfinite(values).all():
            raise RuntimeError("a point of the domain has not been found")
        seconds[name] = time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--callable", action="append", default=[],
                        help="like --set, with each variable in brackets")
    parser.add_argument("--probes", type=int, default=0)
    parser.add_argument("--results", required=True)
    options = parser.parse_args()
    changes = {name: convert(text) for pairs, convert in ((options.set, value_of),
                                                          (options.callable, as_callable))
               for name, text in (pair.split("=", 1) for pair in pairs)}
    start = time.perf_counter()
    solution = ieti.solve({**ieti.read_parameters(options.input), **changes})
    timed = {"call": time.perf_counter() - start, "import": IMPORT_SECONDS}
    if options.probes:
        timed.update(seconds_of_probes(solution, options.probes))
    with open(options.results, "w", encoding="utf-8") as file:
        json.dump({**solution.results, **timed}, file)


if __name__ == "__main__":
    main()
