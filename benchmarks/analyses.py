"""Time steps and modes beside CHOLMOD, which factors once; and the motor's nonlinear iterations."""

import argparse
from typing import Any

from cases import case, elastic_grid, space, warped_grid
from runs import BIN, MEMORY, TOTAL, Solver, ieti, ratio, run_in_turn, setup_and_solve, table

STEPS = ("Analysis/Type=Transient", "Analysis/End Time=0.1", "Analysis/Time Step=0.001")
MOVING = "Problem/Source=exp(-((x - 0.2 - 6 * t)^2 + (y - 0.5)^2) / 0.01)"
TEN_MODES = ("Analysis/Type=Modes", "Analysis/Modes=10")


def beside_cholmod(name: str, arguments: list[str], orderings: list[str],
                   repeats: int) -> list[Any]:
    own = ieti(f"Ieti, {name}", arguments)
    peers = [Solver(f"CHOLMOD, {ordering}", [str(BIN / "peer-cholmod"), "--variant", ordering]
                    + arguments) for ordering in orderings]
    run_in_turn([own] + peers, repeats, 4000, same_answer=False)
    peer = min(peers, key=lambda each: each.median(setup_and_solve))
    ours, theirs = (each.value("eigenvalues") or [each.value("energy")] for each in (own, peer))
    if len(ours) != len(theirs) or any(abs(a / b - 1) > 1e-6 for a, b in zip(ours, theirs)):
        raise RuntimeError(f"the solvers disagree on {name}: {ours} and {theirs}")
    return [name, own.value("dofs.free"), own.value("method"), own.value("iterations"),
            own.median(setup_and_solve), ratio(peer, own, setup_and_solve),
            ratio(peer, own, setup_and_solve, TOTAL), ratio(peer, own, MEMORY)]


def motor_row(degree: int, subdivisions: int) -> list[Any]:
    solver = ieti(f"motor, {subdivisions} subdivisions",
                  case("motor.yaml", *space(degree, subdivisions)))
    solver.run()
    return [degree, subdivisions] + [solver.value(key) for key in (
        "dofs.free", "nonlinear_iterations", "iterations", "seconds.total")]


def analyses(options: argparse.Namespace) -> str:
    plane, solid = ["amd", "metis"], ["metis"]
    cases = [("100 heat steps, 4² squares", warped_grid("4 4", 3, 80, *STEPS), plane),
             ("The same with a moving source", warped_grid("4 4", 3, 80, *STEPS, MOVING), plane),
             ("100 heat steps, 2³ cubes", warped_grid("2 2 2", 3, 22, *STEPS), solid),
             ("The same with a moving source", warped_grid("2 2 2", 3, 22, *STEPS, MOVING), solid),
             ("Ten elastic modes, 2³ cubes", elastic_grid("2 2 2", 3, 14, *TEN_MODES), solid),
             ("Ten elastic modes, the hook", case("hook_modes.yaml", *space(3, 7), *TEN_MODES),
              solid)]
    rows = [beside_cholmod(*each, options.repeats) for each in cases
            if (BIN / "peer-cholmod").exists()]
    meshes = [(2, 2), (2, 8), (2, 32), (2, 64), (3, 4), (3, 32)]
    return ("## Time steps, modes and nonlinear iterations\n\nOne core, degree 3. CHOLMOD factors "
            "once, and serves the same scheme or eigensolver. Its time has no assembly.\n\n"
            + table(["Case", "Free unknowns", "Method", "Iterations in all",
                     "Setup and solve, s", "CHOLMOD's time over that", "Over Ieti's total",
                     "CHOLMOD's memory over Ieti's"], rows)
            + "\nThe motor of `xml_inputs/motor.yaml`.\n\n"
            + table(["Degree", "Subdivisions", "Free unknowns", "Nonlinear iterations",
                     "Linear iterations in all", "Total, s"],
                    [motor_row(*mesh) for mesh in meshes]))
