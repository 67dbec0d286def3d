"""The defaults on hard materials and shapes, beside a direct solver and a multigrid."""

import argparse
from typing import Any

from cases import case
from peers import HYPRE, peer
from runs import TOTAL, Solver, ieti, limited_memory, ratio, run_in_turn, setup_and_solve, table

CASES = ("stiff_wall", "offset", "channels_2d", "inclusions_2d", "thin_layers", "inclusions_3d")


def peer_cells(solvers: list[Solver], ours: Solver) -> list[Any]:
    if not solvers or solvers[0].failed:
        return ["failed" if solvers else None, None]
    error = abs(solvers[0].value("energy") / ours.value("energy") - 1)
    return [ratio(solvers[0], ours, setup_and_solve), f"{error:.0e}"]


def hard_row(name: str, repeats: int) -> list[Any]:
    arguments, large = case(f"hard/{name}.xml"), name.endswith("3d")
    ours = ieti(name, arguments)
    cholmod = peer("CHOLMOD", "cholmod", arguments, "metis" if large else "amd")
    hypre = peer("BoomerAMG", "petsc", arguments, HYPRE)
    run_in_turn([ours] + cholmod + hypre, repeats, 6000 if large else 200, same_answer=False)
    return ([f"`{name}`"] + [ours.value(key) for key in ("dofs.free", "iterations")]
            + [ours.median(TOTAL)] + peer_cells(cholmod, ours) + peer_cells(hypre, ours))


def hard(options: argparse.Namespace) -> str:
    with limited_memory():
        rows = [hard_row(name, options.repeats) for name in CASES]
    return ("## Hard cases\n\nThe inputs in `xml_inputs/hard`, on one core, without any solver "
            "parameter. A peer's ratio is its setup + solve over Ieti's, and its error that of its "
            "energy.\n\n"
            + table(["Case", "Free unknowns", "Iterations", "Total, s", "CHOLMOD", "Error",
                     "BoomerAMG", "Error"], rows))
