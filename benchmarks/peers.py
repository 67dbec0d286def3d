"""Ieti beside other solvers on the same matrices."""

import argparse
import subprocess
from typing import Any

from matplotlib.figure import Figure

from runs import (BIN, Measure, Solver, case, entry, environment, ieti, on_ranks, ratio,
                  run_in_turn, setup_and_solve, table)

EXACT = "Solver/Local Solver/Type=Cholesky"
KLU2 = "Solver/Local Solver/Type=KLU2"
RESIDUAL = "Solver/Stopping=Residual"  # as the peers stop
CHOLMOD, AMG, BDDC = "CHOLMOD", "AMG", "PETSc BDDC"
# For each multigrid, the fastest of about seven settings tried on the timing case.
GAMG = "-pc_type gamg -pc_gamg_threshold 0.02"
HYPRE = "-pc_type hypre " + " ".join("-pc_hypre_boomeramg_" + option for option in (
    "coarsen_type HMIS", "agg_nl 1", "interp_type ext+i", "P_max 4", "no_CF",
    "relax_type_down SOR/Jacobi", "relax_type_up backward-SOR/Jacobi"))
MUELU = "chebyshev 0.02"
PCBDDC = ("-pc_type bddc -pc_is_use_stiffness_scaling -pc_bddc_use_faces "
          "-pc_bddc_use_change_of_basis -pc_bddc_use_change_on_faces ") + " ".join(
    f"-pc_bddc_{part}_pc_type cholesky -pc_bddc_{part}_pc_factor_mat_solver_type cholmod"
    for part in ("dirichlet", "neumann"))
GISMO = "--SplitPatches 0 -p 4 -r 5 -c ce -t 1e-6".split()


def paper_case(options: argparse.Namespace, dimension: int, *settings: str) -> list[str]:
    geometry = [f"Geometry/File={options.yeti}"] if options.yeti else []
    return case(f"timing_{dimension}d.xml", *geometry, RESIDUAL, *settings)


def warped_grid(patches: str, degree: int, subdivisions: int, *settings: str) -> list[str]:
    return case("warped_cubes.xml", f"Geometry/Patches={patches}", "Problem/Exact Solution=",
                "Problem/Source=1 + x", f"Discretization/Degree={degree}",
                f"Discretization/Subdivisions={subdivisions}", RESIDUAL, *settings)


def peer(name: str, program: str, arguments: list[str], variant: str,
         ranks: int = 1) -> list[Solver]:
    path = BIN / f"peer-{program}"
    command = (on_ranks(ranks) if ranks > 1 else []) + [str(path), f"--variant={variant}"]
    return [Solver(name, command + arguments, may_fail=True)] if path.exists() else []


def direct_and_multigrid(arguments: list[str]) -> list[Solver]:
    return (peer(f"{CHOLMOD}, AMD order", "cholmod", arguments, "amd")
            + peer(f"{CHOLMOD}, METIS order", "cholmod", arguments, "metis")
            + peer(f"{AMG}: PETSc GAMG", "petsc", arguments, GAMG)
            + peer(f"{AMG}: hypre BoomerAMG", "petsc", arguments, HYPRE)
            + peer(f"{AMG}: MueLu", "muelu", arguments, MUELU))


def comparison_row(title: str, solver: Solver, ours: Solver) -> list[Any]:
    if solver.failed:
        return [title, solver.name, "failed"] + [None] * 5
    measured = "setup + solve"
    theirs: Measure = setup_and_solve
    own: Measure = setup_and_solve
    if solver.name == BDDC:
        measured, theirs = "setup + solve, processor time of all ranks", entry("processor")
    elif solver.name.startswith("Ieti with"):
        measured, theirs, own = "total", entry("seconds.total"), entry("seconds.total")
    elif solver.samples[0].get("energy") is None:
        measured, own = "local factorizations", entry("seconds.local_factorization")
    return [title, solver.name, measured, solver.median(theirs), ours.median(own),
            ratio(solver, ours, theirs, own), solver.samples[0].get("iterations") or None,
            solver.median(entry("peak_memory_mb"))]


def plot(rows: list[list[Any]], path: str) -> None:
    figure = Figure(figsize=(8, 1 + 0.26 * len(rows)), layout="tight")
    axes = figure.add_subplot()
    titles = list(dict.fromkeys(row[0] for row in rows))
    bars = axes.barh([f"{row[0]}: {row[1]}" for row in rows], [row[5] for row in rows], log=True,
                     color=[f"C{titles.index(row[0])}" for row in rows])
    axes.bar_label(bars, [f"{row[5]:.3g}×  ({row[7]:.0f} MB)" for row in rows], padding=3)
    axes.axvline(1, color="black")
    axes.set(xlim=(min(0.7, *(row[5] / 2 for row in rows)), 8 * max(row[5] for row in rows)),
             xlabel="peer's time over Ieti's")
    axes.margins(y=0.01)
    axes.invert_yaxis()
    figure.savefig(path, dpi=100)


def peers(options: argparse.Namespace) -> str:
    rate = float(subprocess.check_output([BIN / "peer-dense"], env=environment()))
    cases = {"Timing case": paper_case(options, 2), "3D case": paper_case(options, 3),
             "Warped cubes": warped_grid("3 3 3", 3, 10, EXACT),
             "Small patches": warped_grid("60 60", 3, 4)}
    own, rows = [], []
    for title, arguments in cases.items():
        print(title)
        ours = ieti("Ieti", arguments)
        others = direct_and_multigrid(arguments)
        if title.endswith("case"):
            others += peer(f"{CHOLMOD} per patch", "cholmod", arguments, "patches")
            others += peer(BDDC, "petsc", arguments, PCBDDC, 21 if options.yeti else 20)
        if title == "Timing case":
            others.append(ieti("Ieti with KLU2", paper_case(options, 2, KLU2)))
        ours.run_first()
        run_in_turn([ours] + others, options.repeats, 4000 if title == "3D case" else 1500)
        rows += [comparison_row(title, solver, ours) for solver in others]
        limit = ours.value("factorization_flops") / rate
        own.append([title, ours.value("dofs.free"), ours.value("iterations")]
                   + [ours.median(entry(f"seconds.{key}"))
                      for key in ("assembly", "setup", "solve", "total", "local_factorization")]
                   + [limit, ours.median(entry("peak_memory_mb")), ours.first["seconds"]["total"]])
    if finished := [row for row in rows if row[5]]:
        plot(finished, options.output / "benchmark.png")
    return (f"## Ieti on one core\n\nSeconds. The limit is the factorizations' flops at the "
            f"{rate / 1e9:.1f} GFlop/s that `dpotrf` reached in this run.\n\n"
            + table(["Case", "Free unknowns", "Iterations", "Assembly", "Setup", "Solve", "Total",
                     "Local factorizations", "Limit", "MB", "Total of a first run"], own)
            + "\n## Peers\n\n![The ratios of the table](benchmark.png)\n\n"
            + table(["Case", "Peer", "Measured", "Peer, s", "Ieti, s", "Ratio", "Iterations",
                     "Peer, MB"], rows))


def gismo(options: argparse.Namespace) -> str:
    if not options.gismo or not options.yeti:
        return ""
    ours = ieti("Ieti", paper_case(options, 2))
    theirs = Solver("G+Smo", [options.gismo, "-g", options.yeti] + GISMO, reports=False)
    run_in_turn([ours, theirs], options.repeats, 1500)
    process = entry("process")
    return "## G+Smo\n\nThe whole process, on the timing case.\n\n" + table(
        ["G+Smo, s", "Ieti, s", "Ratio", "G+Smo, MB"],
        [[theirs.median(process), ours.median(process), ratio(theirs, ours, process),
          theirs.median(entry("peak_memory_mb"))]])


def degrees(options: argparse.Namespace) -> str:
    rows = []
    for degree in range(2, 9):
        arguments = paper_case(options, 2, f"Discretization/Degree={degree}",
                               "Discretization/Subdivisions=16")
        ours = ieti(f"degree {degree}", arguments)
        others = [solver for variant in ("amd", "metis")
                  for solver in peer(variant, "cholmod", arguments, variant)]
        run_in_turn([ours] + others, options.repeats, 600)
        rows.append([degree, ours.value("dofs.free"), ours.value("iterations"),
                     ours.median(entry("seconds.assembly")), ours.median(setup_and_solve),
                     min((ratio(other, ours, setup_and_solve) for other in others
                          if not other.failed), default=None)])
    return "## Degrees\n\nThe timing case with 16 subdivisions.\n\n" + table(
        ["Degree", "Free unknowns", "Iterations", "Assembly, s", "Setup + solve, s",
         "Ratio of the faster CHOLMOD"], rows)
