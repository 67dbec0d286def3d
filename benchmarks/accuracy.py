"""What the estimate of the discretization error costs, and what refinement to a target gains."""

import argparse
import math
from typing import Any

from cases import (EXACT, INEXACT, case, changed, elastic_grid, hook, on_footprint, space,
                   warped_grid)
from runs import MEMORY, TOTAL, Sample, Solver, ieti, limited_memory, ratio, run_in_turn, table

ESTIMATE = "Discretization/Estimate Error=true"
LE1_STRESS = 92.7e6


def target(error: float) -> str:
    return f"Discretization/Target Error={error}"


def estimate_row(title: str, arguments: list[str], repeats: int) -> list[Any]:
    plain, other = ieti("plain", arguments), ieti(title, changed(arguments, ESTIMATE))
    run_in_turn([plain, other], repeats, 1000)
    return [title, other.value("dofs.total"), other.value("method"), plain.median(TOTAL),
            ratio(other, plain, TOTAL), ratio(other, plain, MEMORY)]


def even_mesh(name: str, *settings: str) -> Solver:
    solver = ieti(f"{name}, even", case(name, target(0), ESTIMATE, *settings))
    solver.run()
    return solver


def coarsest_even_mesh(name: str, error: float) -> Solver:
    """At a re-entrant corner or edge the error falls as h^(2/3)."""
    subdivisions = 8
    while True:
        solver = even_mesh(name, *space(3, subdivisions))
        excess = solver.value("discretization_error") / error
        if excess <= 1:
            return solver
        subdivisions = math.ceil(subdivisions * excess ** 1.5)


def last_mesh(sample: Sample) -> float:
    return float(sample["refinements"][-1]["seconds"])


def last_solve(sample: Sample) -> float:
    """Without its estimate, which is taken to cost in proportion to the unknowns."""
    unknowns = [mesh["unknowns"] for mesh in sample["refinements"]]
    return last_mesh(sample) - float(sample["seconds"]["estimate"] * unknowns[-1] / sum(unknowns))


def refined(title: str, arguments: list[str], repeats: int) -> Solver:
    solver = ieti(title, arguments)
    run_in_turn([solver], repeats, 500)
    return solver


def refinement_row(solver: Solver, even: Any = None) -> list[Any]:
    return [solver.name, len(solver.value("refinements")), solver.value("dofs.total"),
            even and even.value("dofs.total") / solver.value("dofs.total"), solver.median(TOTAL),
            ratio(solver, solver, TOTAL, last_mesh), ratio(solver, solver, TOTAL, last_solve)]


def iterations_row(title: str, name: str, error: float, dimension: int, patches: int) -> list[Any]:
    """The most on any of the graded meshes, and those on an even mesh as large as the last."""
    row: list[Any] = [title]
    for path in (EXACT, INEXACT):
        graded = refined(title, case(name, target(error), path), 1)
        functions = (graded.value("dofs.total") / patches) ** (1 / dimension)
        even = even_mesh(name, path, *space(3, round(functions) - 3))
        row += [max(mesh["iterations"] for mesh in graded.value("refinements")),
                even.value("iterations")]
    return row


def refinement_rows(repeats: int) -> tuple[list[list[Any]], float]:
    """Also the relative error of the peak stress in LE1."""
    rows = [refinement_row(refined(title, case(name, target(error)), repeats),
                           coarsest_even_mesh(name, error))
            for title, name, error in (("L-shape to 1e-3", "l_shape.yaml", 1e-3),
                                       ("Fichera corner to 1e-2", "fichera.yaml", 1e-2))]
    le1 = refined("NAFEMS LE1 from one element to 1e-3", case(
        "published/le1.yaml", "Geometry/Splits=0", *space(3, 1), target(1e-3)), repeats)
    others = [refined(title, case(name, target(error)), repeats) for title, name, error in (
        ("L-shape to 1e-5", "l_shape.yaml", 1e-5), ("Fichera corner to 1e-3", "fichera.yaml", 1e-3),
        ("Hook to 5e-3", "hook.xml", 5e-3), ("Motor to 3e-3", "motor.yaml", 3e-3))]
    return (rows + [refinement_row(solver) for solver in others + [le1]],
            abs(le1.value("probes")[0]["stress"][1] / LE1_STRESS - 1))


def accuracy(options: argparse.Namespace) -> str:
    cases = [("Timing case", on_footprint(options, "timing_2d.xml")),
             ("3D case", on_footprint(options, "timing_3d.xml")),
             ("4² warped squares, degree 3", warped_grid("4 4", 3, 128)),
             ("The same, degree 1", warped_grid("4 4", 1, 128)),
             ("2³ warped cubes, degree 3", warped_grid("2 2 2", 3, 32)),
             ("Elastic, 4² warped squares, degree 3", elastic_grid("4 4", 3, 64)),
             ("Elastic hook, degree 3", hook(3, 8))]
    with limited_memory():
        costs = [estimate_row(*each, options.repeats) for each in cases]
        rows, stress_error = refinement_rows(options.repeats)
        iterations = [iterations_row("L-shape to 1e-3", "l_shape.yaml", 1e-3, 2, 3),
                      iterations_row("L-shape to 1e-5", "l_shape.yaml", 1e-5, 2, 3),
                      iterations_row("Fichera corner to 1e-2", "fichera.yaml", 1e-2, 3, 7)]
    return ("## The discretization error\n\nOne core. A run with `Estimate Error` beside one "
            "without.\n\n"
            + table(["Case", "Unknowns", "Method", "Total without, s", "Time with it over that",
                     "Memory over its"], costs)
            + "\nRefinement to a `Target Error`. The even mesh is about the coarsest of the same "
            "degree whose estimate meets the target. The last solve's time is that of the last "
            "mesh, less its share of the estimates by unknowns.\n\n"
            + table(["Case", "Meshes", "Unknowns", "An even mesh's over those", "Total, s",
                     "Over the last mesh's time", "Over the last solve's"], rows)
            + f"\nThe peak stress of LE1 is {stress_error:.2%} off the published one.\n\n"
            "The most iterations on any mesh of a refinement, and those on an even mesh as large "
            "as its last.\n\n"
            + table(["Case", "`Cholesky`, graded", "Even", "`Fast Diagonalization`, graded",
                     "Even"], iterations))
