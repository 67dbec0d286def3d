"""The defaults beside an earlier release, and what Robin sides and NURBS bases cost."""

import argparse
from typing import Any

from cases import CONDITIONS, TIGHT, case, changed, hook, on_footprint, space, warped_grid
from runs import MEMORY, PROCESS, Solver, ieti, limited_memory, ratio, run_in_turn, table

ROBIN = [CONDITIONS + "air/" + entry
         for entry in ("Type=Robin", "Sides=all", "Coefficient=10", "Value=1")]
NURBS = ["Discretization/Basis=NURBS"]


def release_row(title: str, arguments: list[str], earlier: str, repeats: int) -> list[Any]:
    ours, theirs = ieti(title, arguments), Solver("release", [earlier] + arguments)
    run_in_turn([ours, theirs], repeats, 2500)
    return [title, ours.value("dofs.total"), 1e3 * ours.median(MEMORY) / ours.value("dofs.total"),
            ratio(theirs, ours, PROCESS), ratio(theirs, ours, MEMORY), theirs.value("iterations")]


def release(options: argparse.Namespace) -> str:
    if not options.release:
        return ""
    cases = [("Timing case", on_footprint(options, "timing_2d.xml", TIGHT), 5),
             ("3D case", on_footprint(options, "timing_3d.xml", TIGHT), 1),
             ("Elastic hook, degree 3, 8 subdivisions", hook(3, 8), 1),
             ("4³ warped cubes, degree 3", warped_grid("4 4 4", 3, 23), 1)]
    with limited_memory():
        rows = [release_row(title, arguments, options.release, times * options.repeats)
                for title, arguments, times in cases]
    return ("## Beside an earlier release\n\nThe whole process on one core, with the defaults, to "
            "an error of 1e-8.\n\n"
            + table(["Case", "Unknowns", "kB per unknown", "The release's time over today's",
                     "Its memory over today's", "Its iterations"], rows))


def features(options: argparse.Namespace) -> str:
    flower = case("timing_3d.xml", TIGHT, *space(3, 20))
    rows = []
    for title, arguments, settings in (
            ("Robin sides all round 2³ warped cubes", warped_grid("2 2 2", 3, 32), ROBIN),
            ("The basis `NURBS` on the extruded flower", flower, NURBS),
            ("The basis `NURBS` on the elastic hook", hook(3, 8), NURBS)):
        plain, other = ieti("plain", arguments), ieti(title, changed(arguments, *settings))
        run_in_turn([plain, other], options.repeats, 400, same_answer=False)
        rows.append([title, other.value("dofs.total"), ratio(other, plain, PROCESS),
                     ratio(other, plain, MEMORY)])
    return ("## Robin sides and NURBS bases\n\nThe whole process on one core, with the defaults "
            "and degree 3. The plain case has Dirichlet sides, or the basis `B-Spline`.\n\n"
            + table(["Case", "Unknowns", "Time over the plain case's", "Memory over its"], rows))
