"""Ieti beside other solvers on the same matrices."""

import argparse
from typing import Any

from matplotlib.figure import Figure

from cases import RESIDUAL, elastic_footprint, elastic_terrific, on_footprint, paper_case
from runs import (BIN, MEMORY, PROCESS, Measure, Solver, entry, ieti, limited_memory, on_ranks,
                  ratio, run_in_turn, setup_and_solve, table)

PER_PATCH, BDDC = "CHOLMOD per patch", "PETSc BDDC"
PEER_SECONDS = 150
# For each multigrid, the fastest of about seven settings tried on the timing case.
GAMG = "-pc_type gamg -pc_gamg_threshold 0.02"
HYPRE = "-pc_type hypre " + " ".join("-pc_hypre_boomeramg_" + option for option in (
    "coarsen_type HMIS", "agg_nl 1", "interp_type ext+i", "P_max 4", "no_CF",
    "relax_type_down SOR/Jacobi", "relax_type_up backward-SOR/Jacobi"))
MUELU = "chebyshev 0.02"
# In elasticity, by dimension: CHOLMOD's order, and the fastest of four settings of GAMG and MueLu.
ELASTIC_VARIANTS = {2: ("amd", "-pc_type gamg", "chebyshev 0"),
                    3: ("metis", "-pc_type gamg -mg_levels_pc_type sor", "sgs 0")}
PCBDDC = ("-pc_type bddc -pc_is_use_stiffness_scaling -pc_bddc_use_faces "
          "-pc_bddc_use_change_of_basis -pc_bddc_use_change_on_faces ") + " ".join(
    f"-pc_bddc_{part}_pc_type cholesky -pc_bddc_{part}_pc_factor_mat_solver_type cholmod"
    for part in ("dirichlet", "neumann"))
GISMO = "--SplitPatches 0 -p 4 -r 5 -c ce -t 1e-6".split()


def peer(name: str, program: str, arguments: list[str], variant: str,
         ranks: int = 1) -> list[Solver]:
    """The solver, or nothing if it has not been built."""
    path = BIN / f"peer-{program}"
    command = (on_ranks(ranks) if ranks > 1 else []) + [str(path), f"--variant={variant}"]
    solver = Solver(name, command + arguments)
    solver.limit_time(PEER_SECONDS)
    return [solver] if path.exists() else []


def scalar_peers(arguments: list[str]) -> list[Solver]:
    return (peer("CHOLMOD, AMD order", "cholmod", arguments, "amd")
            + peer("PETSc GAMG", "petsc", arguments, GAMG)
            + peer("hypre BoomerAMG", "petsc", arguments, HYPRE)
            + peer("MueLu", "muelu", arguments, MUELU))


def elastic_peers(arguments: list[str], dimension: int, with_muelu: bool) -> list[Solver]:
    order, gamg, muelu = ELASTIC_VARIANTS[dimension]
    return (peer(f"CHOLMOD, {order.upper()} order", "cholmod", arguments, order)
            + peer("PETSc GAMG", "petsc", arguments, gamg)
            + (peer("MueLu", "muelu", arguments, muelu) if with_muelu else []))


def contests(options: argparse.Namespace) -> dict[str, list[Solver]]:
    """For each case, Ieti and then its peers."""
    plane, solid = paper_case(options, 2), paper_case(options, 3)
    cases = {"Timing case": (plane, scalar_peers(plane)
                             + peer(BDDC, "petsc", plane, PCBDDC, 21 if options.yeti else 20)
                             + peer(PER_PATCH, "cholmod", plane, "patches")),
             "3D case": (solid, scalar_peers(solid))}
    elastic = {"Elastic, 2D": (on_footprint(options, "timing_elastic.xml", RESIDUAL), 2),
               "Elastic, 3D": (elastic_footprint(options, 6, RESIDUAL), 3)}
    if options.terrific:
        elastic["Elastic, terrific.xml"] = (elastic_terrific(options, 3, RESIDUAL), 3)
    for title, (arguments, dimension) in elastic.items():
        # On terrific.xml MueLu takes minutes, and longer than GAMG.
        cases[title] = (arguments, elastic_peers(arguments, dimension, "terrific" not in title))
    return {title: [ieti(title, arguments)] + others
            for title, (arguments, others) in cases.items()}


def peer_row(solver: Solver, ours: Solver) -> list[Any]:
    if solver.failed:
        return [ours.name, solver.name + ", unfinished", None, None, None]
    theirs: Measure = entry("processor") if solver.name == BDDC else setup_and_solve
    own = entry("seconds.local_factorization") if solver.name == PER_PATCH else setup_and_solve
    return [ours.name, solver.name, ratio(solver, ours, theirs, own),
            solver.samples[0].get("iterations") or None, solver.median(MEMORY)]


def own_row(ours: Solver) -> list[Any]:
    return ([ours.name] + [ours.value(key) for key in ("dofs.free", "method", "iterations")]
            + [ours.median(entry(f"seconds.{key}")) for key in ("assembly", "setup", "solve")]
            + [ours.median(MEMORY)])


def plot(rows: list[list[Any]], path: str) -> None:
    figure = Figure(figsize=(8, 1 + 0.26 * len(rows)), layout="tight")
    axes = figure.add_subplot()
    titles, ratios = list(dict.fromkeys(row[0] for row in rows)), [row[2] for row in rows]
    bars = axes.barh([f"{row[0]}: {row[1]}" for row in rows], ratios, log=True,
                     color=[f"C{titles.index(row[0])}" for row in rows])
    axes.bar_label(bars, [f"{value:.3g}×" for value in ratios], padding=3)
    axes.axvline(1, color="black")
    axes.set(xlim=(min(0.7, min(ratios) / 2), 2.5 * max(ratios)), xlabel="peer's time over Ieti's")
    axes.margins(y=0.01)
    axes.invert_yaxis()
    figure.savefig(path, dpi=100)


def peers(options: argparse.Namespace) -> str:
    own, rows = [], []
    for ours, *others in contests(options).values():
        with limited_memory():
            run_in_turn([ours] + others, options.repeats, 4000)
        own.append(own_row(ours))
        rows += [peer_row(solver, ours) for solver in others]
    if finished := [row for row in rows if row[2]]:
        plot(finished, options.output / "benchmark.png")
    return ("## Ieti on one core\n\nTimes are in seconds. These runs stop on the residual, as the "
            "peers do.\n\n"
            + table(["Case", "Free unknowns", "Method", "Iterations", "Assembly", "Setup", "Solve",
                     "MB"], own)
            + "\n## Peers\n\nA ratio is the peer's setup + solve over Ieti's.\n\n"
            "![The ratios of the table](benchmark.png)\n\n"
            + table(["Case", "Peer", "Ratio", "Iterations", "MB"], rows))


def gismo(options: argparse.Namespace) -> str:
    if not options.gismo or not options.yeti:
        return ""
    ours = ieti("Ieti", paper_case(options, 2))
    theirs = Solver("G+Smo", [options.gismo, "-g", options.yeti] + GISMO, reports=False)
    run_in_turn([ours, theirs], options.repeats, 1500)
    return (f"## G+Smo\n\nIts IETI-DP example takes {ratio(theirs, ours, PROCESS):.0f} times as "
            f"long as Ieti's whole process on the timing case, and {theirs.median(MEMORY):.0f} MB. "
            "Its problem [differs slightly](performance.md#method).\n")
