"""Runs of millions of unknowns, on two ranks."""

import argparse
import math
from typing import Any

from cases import case, elastic_grid
from runs import MEMORY, TOTAL, Solver, ieti, limited_memory, run_in_turn, table


def size_row(solver: Solver) -> list[Any]:
    unknowns, memory = solver.value("dofs.total"), solver.median(MEMORY) * solver.value("ranks")
    return [solver.name, unknowns, solver.value("iterations"), solver.median(TOTAL),
            1e6 * solver.median(TOTAL) / unknowns, 1e3 * memory / unknowns]


def largest(_: argparse.Namespace) -> str:
    coarse, fine = 10, 71
    scalar = [ieti(f"Diffusion, {n} subdivisions", case(
        "warped_cubes.xml", "Geometry/Patches=4 4 4", f"Discretization/Subdivisions={n}",
        "Discretization/Quadrature Points=4", "Solver/Belos/Convergence Tolerance=1e-9"), ranks=2)
        for n in (coarse, fine)]
    elastic = ieti("Elasticity, 23 subdivisions",
                   elastic_grid("4 4 4", 3, 23, "Geometry/Warp=0.05"), ranks=2)
    with limited_memory(ranks=2):
        run_in_turn(scalar + [elastic], 1, 1, same_answer=False)
    orders = [math.log(scalar[0].value(key) / scalar[1].value(key)) / math.log(fine / coarse)
              for key in ("errors.l2", "errors.h1_seminorm")]
    return ("## The largest runs\n\n4³ warped cubes of degree 3, on two ranks, with the defaults. "
            "Diffusion has a manufactured solution and a tolerance of 1e-9. From "
            f"{coarse} subdivisions on, its errors fall with orders {orders[0]:.2f} in L2 and "
            f"{orders[1]:.2f} in H1; 4 and 3 are optimal.\n\n"
            + table(["Run", "Unknowns", "Iterations", "Total, s", "µs per unknown",
                     "kB per unknown"], [size_row(scalar[1]), size_row(elastic)]))
