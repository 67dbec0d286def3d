"""Fast diagonalization against the exact path, and at sizes beyond it."""

import argparse
import math
from typing import Any

from peers import EXACT, paper_case, warped_grid
from runs import Solver, case, entry, ieti, limited_memory, ratio, run_in_turn, table

INEXACT = "Solver/Local Solver/Type=Fast Diagonalization"
TOTAL = entry("seconds.total")
CHECKERBOARD = "1e6^mod(patch + floor(patch/2) + floor(patch/4), 2)"


def size_row(solver: Solver) -> list[Any]:
    unknowns = solver.value("dofs.total")
    memory = solver.median(entry("peak_memory_mb")) * solver.value("ranks")
    return [solver.name, unknowns, solver.value("iterations"), solver.median(TOTAL),
            1e6 * solver.median(TOTAL) / unknowns, 1e3 * memory / unknowns]


HEADER = ["Run", "Unknowns", "Iterations", "Total, s", "µs per unknown", "kB per unknown"]


def inexact(options: argparse.Namespace) -> str:
    def yeti(subdivisions: int, *settings: str) -> list[str]:
        return paper_case(options, 3, f"Discretization/Subdivisions={subdivisions}", *settings)

    rows = []
    for title, fast, exact, megabytes in (
            ("3D case, 16 subdivisions", yeti(16, INEXACT), yeti(16, EXACT), 12000),
            ("Cubes, 24 subdivisions", warped_grid("2 2 2", 3, 24, INEXACT),
             warped_grid("2 2 2", 3, 24, EXACT), 3000)):
        pair = [ieti(title, fast), ieti(title + ", exact", exact)]
        run_in_turn(pair, options.repeats, megabytes)
        rows += [size_row(pair[0]) + [ratio(pair[1], pair[0], TOTAL)], size_row(pair[1]) + [None]]
    sizes = [ieti("3D case, 6 subdivisions", yeti(6, INEXACT))] + [
        ieti(f"Cubes, {n} subdivisions", warped_grid("2 2 2", 3, n, INEXACT)) for n in (13, 32)]
    run_in_turn(sizes, options.repeats, 800, same_answer=False)
    rows += [size_row(solver) + [None] for solver in sizes]

    robustness = []
    for title, arguments, jump in (
            ("3D case, 4 subdivisions", yeti(4, INEXACT), "1e6^mod(patch, 2)"),
            ("Cubes, 8 subdivisions", warped_grid("2 2 2", 3, 8, INEXACT), CHECKERBOARD)):
        variants = [(degree, "1") for degree in range(2, 7)] + [(3, jump)]
        solvers = [ieti(f"degree {degree}", arguments + [
            "--set", f"Discretization/Degree={degree}", "--set", f"Problem/Diffusion={diffusion}"])
            for degree, diffusion in variants]
        run_in_turn(solvers, 1, 1, same_answer=False)
        robustness.append([title] + [solver.value("iterations") for solver in solvers])
    return ("## Fast diagonalization\n\nOne core. The cubes are 2 × 2 × 2, warped, of degree 3.\n\n"
            + table(HEADER + ["Ratio of the exact path"], rows)
            + "\nIterations by degree, without and with a jump:\n\n"
            + table(["Run", "2", "3", "4", "5", "6", "3, jump 1e6"], robustness))


def largest(_: argparse.Namespace) -> str:
    coarse, fine = 10, 71
    solvers = [ieti(f"{n} subdivisions", case(
        "warped_cubes.xml", "Geometry/Patches=4 4 4", f"Discretization/Subdivisions={n}",
        "Discretization/Quadrature Points=4", "Solver/Belos/Convergence Tolerance=1e-9", INEXACT),
        ranks=2) for n in (coarse, fine)]
    with limited_memory(ranks=2):
        run_in_turn(solvers, 1, 1, same_answer=False)
    errors = [[solver.value(f"errors.{norm}") for norm in ("l2", "h1_seminorm")]
              for solver in solvers]
    orders = [math.log(a / b) / math.log(fine / coarse) for a, b in zip(*errors)]
    return ("## The largest run\n\n4 × 4 × 4 warped cubes of degree 3 with a manufactured "
            f"solution, on two ranks, to an error of 1e-9. The errors fall with orders "
            f"{orders[0]:.2f} and {orders[1]:.2f}; 4 and 3 are optimal.\n\n"
            + table(HEADER + ["L2 error", "H1 error"],
                    [size_row(solver) + error for solver, error in zip(solvers, errors)]))
