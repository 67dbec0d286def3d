"""The defaults beside the settings that a user could give by hand."""

import argparse
from typing import Any

from cases import (CONDITIONS, EXACT, INEXACT, SOLID_FORCE, TIGHT, case, changed, diffusion,
                   elastic_footprint, elastic_grid, elastic_terrific, hook, on_footprint, space,
                   warped_grid)
from runs import PROCESS, Solver, ieti, limited_memory, run_in_turn, table

COARSE = "Solver/Coarse Spline Space="
BY_HAND = {"factored": [EXACT], "inexact": [INEXACT, COARSE + "None"],
           "inexact, coarse splines": [INEXACT, COARSE + "Additive"]}
Cases = dict[str, list[str]]


def built_in_cases(options: argparse.Namespace) -> tuple[Cases, Cases]:
    scalar = {
        "4² squares, degree 3": warped_grid("4 4", 3, 30),
        "2² squares, degree 5": warped_grid("2 2", 5, 150),
        "4² squares, degree 2": warped_grid("4 4", 2, 100),
        "8² squares, degree 3": warped_grid("8 8", 3, 122),
        "Footprint, degree 4": on_footprint(options, "timing_2d.xml", TIGHT, *space(4, 64)),
        "2³ cubes, degree 2": warped_grid("2 2 2", 2, 11),
        "2³ cubes, degree 3": warped_grid("2 2 2", 3, 16),
        "2³ cubes, degree 1": warped_grid("2 2 2", 1, 24),
        "3³ cubes, degree 5": warped_grid("3 3 3", 5, 5),
        "8³ cubes, degree 2": warped_grid("8 8 8", 2, 4),
        "4³ cubes, degree 3": warped_grid("4 4 4", 3, 23),
        "Extruded footprint, degree 4": on_footprint(options, "timing_3d.xml", TIGHT, *space(4, 4)),
        "Hook, degree 3": diffusion("Geometry/Generator=Hook", *space(3, 8))}
    elastic = {
        "4² squares, degree 3": elastic_grid("4 4", 3, 30),
        "2² squares, degree 3": elastic_grid("2 2", 3, 150),
        "Footprint, degree 3": on_footprint(options, "timing_elastic.xml", *space(3, 32)),
        "4³ cubes, degree 2": elastic_grid("4 4 4", 2, 3),
        "2³ cubes, degree 3": elastic_grid("2 2 2", 3, 10),
        "2³ cubes, degree 2, ν = 0.49": elastic_grid("2 2 2", 2, 10, "Problem/Poisson Ratio=0.49"),
        "2³ cubes, degree 2": elastic_grid("2 2 2", 2, 32),
        "Extruded footprint, degree 3": elastic_footprint(options, 4),
        "The same, a fiftieth as high": elastic_footprint(options, 4,
                                                          "Geometry/Extrusion Height=0.02"),
        "Hook, degree 2": hook(2, 3), "Hook, degree 3": hook(3, 4),
        "Hook, degree 3, finer": hook(3, 8)}
    return scalar, elastic


def sample_cases(options: argparse.Namespace) -> tuple[Cases, Cases]:
    def heated(name: str, degree: int, subdivisions: int) -> list[str]:
        return diffusion(f"Geometry/File={options.samples / name}", *space(degree, subdivisions))

    def loaded(name: str, side: str, degree: int, subdivisions: int) -> list[str]:
        return case("timing_elastic.xml", f"Geometry/File={options.samples / name}", SOLID_FORCE,
                    CONDITIONS + f"heel/Sides={side}", *space(degree, subdivisions))
    scalar = {"`pipe_bifurcation.g2`, degree 3": heated("ifem/pipe_bifurcation.g2", 3, 16),
              "`geo_sphere.txt`, degree 4": heated("geopdes/geo_sphere.txt", 4, 10),
              "`terrific.xml`, degree 3": heated("gismo/terrific.xml", 3, 3)}
    elastic = {"`pipe_bifurcation.g2`, degree 2": loaded("ifem/pipe_bifurcation.g2", "0:5", 2, 8),
               "`fichera.xml`, degree 2": loaded("gismo/fichera.xml", "0:1", 2, 10),
               "`terrific.xml`, degree 2": elastic_terrific(options, 1),
               "`terrific.xml`, degree 2, finer": elastic_terrific(options, 2)}
    return scalar, elastic


def path_of(solver: Solver) -> str:
    if solver.value("method") != "Inexact BDDC":
        return "factored"
    corrected = solver.value("parameters.Solver")["Coarse Spline Space"] == "Additive"
    return "inexact, coarse splines" if corrected else "inexact"


def best_time(solver: Solver) -> float:
    return float(min(PROCESS(sample) for sample in solver.samples))


def sweep_row(title: str, arguments: list[str], repeats: int) -> list[Any]:
    ours = ieti(title, arguments)
    ours.run()
    seconds = best_time(ours)
    by_hand = [ieti(name, changed(arguments, *settings)) for name, settings in BY_HAND.items()]
    for solver in by_hand:
        solver.limit_time(2 * seconds + 0.5)  # by then it cannot be the best
    rounds = 2 * repeats if seconds < 0.5 else repeats if seconds < 3 else 1
    run_in_turn(by_hand + [ours], rounds, ours.value("peak_memory_mb"))
    best = min((solver for solver in by_hand if not solver.failed), key=best_time, default=ours)
    # One round of a long case cannot tell a poor choice from a slow minute of the machine.
    for _ in range(repeats - rounds):
        if best.name != path_of(ours) and best_time(best) < best_time(ours):
            best.run()
            ours.run()
    return [title, ours.value("dofs.free"), path_of(ours), ours.value("iterations"),
            best_time(ours), best.name, f"{best_time(ours) / best_time(best):.2f}"]


def sweep(options: argparse.Namespace) -> str:
    scalar, elastic = built_in_cases(options)
    if options.samples:
        more_scalar, more_elastic = sample_cases(options)
        scalar, elastic = scalar | more_scalar, elastic | more_elastic
    text = ("## The defaults beside the best setting by hand\n\nThe whole process on one core, to "
            "an error of 1e-8. Squares and cubes are warped.\n")
    for equation, cases in (("Diffusion", scalar), ("Elasticity", elastic)):
        with limited_memory():
            rows = [sweep_row(*entry, options.repeats) for entry in cases.items()]
        text += "\n" + table([equation, "Free unknowns", "`Auto` takes", "Iterations", "Seconds",
                              "Best by hand", "Time over its"], rows)
    return text
