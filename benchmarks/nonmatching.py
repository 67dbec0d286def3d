"""What patches that do not match cost, and what refining only some of them saves."""

import argparse
import tempfile
from typing import Any, Iterable

from cases import case, paper_case
from runs import TOTAL, Sample, Solver, entry, ieti, ratio, run_in_turn, table


def array(name: str, values: Iterable[int]) -> str:
    return f"Discretization/{name}={{{', '.join(map(str, values))}}}"


def per_unknown(sample: Sample) -> float:
    return float(TOTAL(sample) / entry("dofs.free")(sample))


def mixed_rows(options: argparse.Namespace, dimension: int) -> list[list[Any]]:
    matching = ieti("matching", paper_case(options, dimension))
    matching.run()
    patches = range(matching.value("patches"))
    space = matching.value("parameters.Discretization")
    mixed = ieti("a third finer, a third of higher degree", paper_case(
        options, dimension,
        array("Patch Subdivisions", (space["Subdivisions"] * (1 + (p % 3 == 0)) for p in patches)),
        array("Patch Degrees", (space["Degree"] + (p % 3 == 1) for p in patches))))
    torn = ieti("matching, all discontinuous",
                paper_case(options, dimension, "Discretization/Coupling=Discontinuous"))
    matching.samples.clear()
    solvers = [matching, mixed, torn]
    run_in_turn(solvers, options.repeats * (3 if dimension == 2 else 1), 1000, same_answer=False)
    return [[f"{dimension}D", solver.name, solver.value("dofs.free"), solver.value("iterations"),
             ratio(solver, matching, per_unknown)] for solver in (mixed, torn)]


def corner_rows(repeats: int) -> list[list[Any]]:
    """The same L in three squares, refined until it is as accurate."""
    graded = ieti("57 graded patches", case("corner.xml"))
    graded.run()
    error = entry("errors.h1_seminorm")
    with tempfile.NamedTemporaryFile("w", suffix=".g2") as squares:
        for x, y in ((0, 0), (-1, 0), (0, -1)):
            corners = " ".join(f"{x + i} {y + j}" for j in (0, 1) for i in (0, 1))
            squares.write(f"200 1 0 0\n2 0\n2 2 0 0 1 1\n2 2 0 0 1 1\n{corners}\n")
        squares.flush()

        def uniform(elements: int) -> Solver:
            solver = ieti(f"3 patches of degree 3, {elements} elements across", case(
                "corner.xml", f"Geometry/File={squares.name}", array("Patch Degrees", []),
                array("Patch Subdivisions", [elements] * 3)))
            solver.run()
            return solver
        elements = 32
        while error((plain := uniform(elements)).samples[0]) > error(graded.samples[0]):
            elements += 32
        run_in_turn([graded, plain], repeats, 1000, same_answer=False)
    return [[solver.name, solver.value("dofs.free"), f"{error(solver.samples[0]):.2e}",
             ratio(solver, graded, TOTAL)] for solver in (graded, plain)]


def nonmatching(options: argparse.Namespace) -> str:
    return ("## Patches that do not match\n\nThe timing case and the 3D case, on one core.\n\n"
            + table(["Case", "Spaces", "Free unknowns", "Iterations",
                     "Time per unknown over the matching case's"],
                    mixed_rows(options, 2) + mixed_rows(options, 3))
            + "\nThe re-entrant corner of `xml_inputs/corner.xml`.\n\n"
            + table(["Mesh", "Free unknowns", "H1 error", "Total over the first's"],
                    corner_rows(options.repeats)))
