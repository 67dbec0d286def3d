"""Large, finely divided and thin domains, beside an earlier release."""

import argparse
import pathlib
import tempfile
from typing import Any, Optional

from peers import paper_case, warped_grid
from runs import Solver, entry, ieti, ratio, run_in_turn, table

PROCESS = entry("process")


def strips(elements: int, folder: str) -> list[str]:
    """Two rows of square bilinear elements, as two patches in GoTools' format."""
    knots = " ".join(str(t) for t in [0, *range(elements + 1), elements])
    path = pathlib.Path(folder) / f"strips{elements}.g2"
    path.write_text("".join(
        f"200 1 0 0\n2 0\n{elements + 1} 2\n{knots}\n2 2\n0 0 1 1\n"
        + "".join(f"{x} {y}\n" for y in (row, row + 1) for x in range(elements + 1))
        for row in (0, 1)), encoding="utf-8")
    return warped_grid("1 1", 1, 1, f"Geometry/File={path}")


def kilobytes(solver: Solver) -> float:
    return float(1e3 * solver.median(entry("peak_memory_mb")) / solver.value("dofs.total"))


def comparison_row(title: str, arguments: list[str], earlier: Optional[str],
                   repeats: int) -> list[Any]:
    # The first release knows no choice of the stopping rule, so each keeps its default.
    arguments = [word.replace("Stopping=Residual", "Belos/Convergence Tolerance=1e-8")
                 for word in arguments]
    solvers = [ieti(title, arguments)] + ([Solver("release", [earlier] + arguments)] if earlier
                                          else [])
    for solver in solvers:
        solver.run_first()
    run_in_turn(solvers, repeats, 1)
    ours, theirs = solvers[0], solvers[-1]
    row = [title, ours.value("dofs.total"), ours.value("iterations"), kilobytes(ours),
           ours.median(PROCESS), PROCESS(ours.first)]
    return row + ([theirs.value("iterations"), kilobytes(theirs), ratio(theirs, ours, PROCESS),
                   PROCESS(theirs.first) / PROCESS(ours.first)] if earlier else [None] * 4)


def release(options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as folder:
        cases = {
            "4 × 4 × 4 cubes, degree 3, 23 subdivisions": warped_grid("4 4 4", 3, 23),
            "3D case, 16 subdivisions": paper_case(options, 3, "Discretization/Subdivisions=16"),
            "16 × 16 patches, degree 3, 123 subdivisions": warped_grid("16 16", 3, 123),
            "16³ patches, degree 2, 2 subdivisions": warped_grid("16 16 16", 2, 2),
            "Small patches": warped_grid("60 60", 3, 4),
            "Two strips of 10 000 elements": strips(10000, folder)}
        rows = [comparison_row(title, arguments, options.release, options.repeats)
                for title, arguments in cases.items()]
        rows.append(comparison_row("Two strips of 100 000", strips(100000, folder), None,
                                   options.repeats))
    return ("## Beside an earlier release\n\nThe whole process on one core, with the default "
            "stopping rule and a tolerance of 1e-8. Grids are warped. A ratio is the release's "
            "time over today's.\n\n"
            + table(["Case", "Unknowns", "Iterations", "kB per unknown", "Warm, s", "First run, s",
                     "The release: iterations", "kB per unknown", "Ratio, warm",
                     "Ratio, first run"], rows))
