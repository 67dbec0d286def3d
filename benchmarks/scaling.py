"""How time, memory and communication grow with patches, ranks and threads."""

import argparse
import re

from peers import paper_case, warped_grid
from runs import BIN, ROOT, Solver, entry, ieti, on_ranks, ratio, run_in_turn, table

TOTAL, MEMORY = entry("seconds.total"), entry("peak_memory_mb")


def patches(options: argparse.Namespace) -> str:
    counts = (1, 12, 36, 100)
    solvers = [ieti(f"{n} x {n} patches", warped_grid(f"{n} {n}", 3, 8)) for n in counts]
    run_in_turn(solvers, 2 * options.repeats + 1, 1000, same_answer=False)
    rows = [[n * n, solver.value("iterations"), 1e6 * solver.median(TOTAL) / n ** 2,
             ratio(solver, solvers[1], TOTAL) * (counts[1] / n) ** 2,
             1e3 * (solver.median(MEMORY) - solvers[0].median(MEMORY)) / n ** 2,
             solver.value("dofs.primal"), solver.median(entry("seconds.coarse_factorization"))]
            for n, solver in list(zip(counts, solvers))[1:]]
    return ("## Many patches\n\nA warped grid of degree 3 with 8 × 8 elements per patch. Memory is "
            "counted above that of a run with one patch.\n\n"
            + table(["Patches", "Iterations", "µs per patch", "Growth", "kB per patch",
                     "Primal unknowns", "Coarse factorization, s"], rows))


def cores(options: argparse.Namespace) -> str:
    rows = []
    one_patch = warped_grid("1 1 1", 3, 22, "Solver/Local Solver/Type=Cholesky")
    for title, arguments in (("Timing case", paper_case(options, 2)),
                             ("3D case", paper_case(options, 3)), ("One 3D patch", one_patch)):
        pairs = {} if arguments is one_patch else {
            "ranks": [ieti(f"{n} ranks", arguments, n) for n in (1, 2)]}
        if options.openmp:
            pairs["threads"] = [
                Solver(f"{n} threads", [options.openmp] + arguments,
                       {"OMP_NUM_THREADS": str(n), "OMP_THREAD_LIMIT": str(n)}) for n in (1, 2)]
        for kind, (one, two) in pairs.items():
            run_in_turn([one, two], 2 * options.repeats + 1, 1500)
            rows.append([title, kind] + [ratio(one, two, entry(f"seconds.{key}"))
                                         for key in ("assembly", "setup", "solve", "total")])
    return "## Two cores\n\nThe time on one core over the time on two.\n\n" + table(
        ["Case", "Two", "Assembly", "Setup", "Solve", "Total"], rows)


def counted_run(ranks: int, arguments: list[str]) -> Solver:
    preload = ["-x", f"LD_PRELOAD={ROOT}/build/lib/libieti_count_messages.so"]
    solver = Solver(f"{ranks} ranks", on_ranks(ranks) + preload + [str(BIN / "ieti-solve")]
                    + arguments)
    solver.run()
    return solver


def weak(_: argparse.Namespace) -> str:
    rows = []
    coarse: dict[str, list[str]] = {"IETI-DP, direct coarse solve": []}
    if (ROOT / "build/lib/libieti_muelu.so").exists():
        coarse["BDDC, MueLu"] = ["Solver/Method=BDDC", "Solver/Coarse Solver/Type=MueLu"]
    for title, settings in coarse.items():
        for ranks in (2, 4, 8, 16, 32):
            side = round(8 * ranks ** 0.5)
            solver = counted_run(ranks, warped_grid(f"{side} {side}", 3, 16, *settings))
            counts = sorted([int(word) for word in line.split()] for line in
                            re.findall(r"MESSAGES (.*)", solver.value("stderr")))
            rows.append([title, ranks, solver.value("patches"), solver.value("iterations"),
                         solver.value("peak_memory_mb"), max(c[1] for c in counts[1:]),
                         max(c[2] for c in counts[1:]) / 1e3, counts[0][1], counts[0][2] / 1e3,
                         counts[0][4]])
    return ("## Weak scaling\n\nAbout 64 patches of degree 3 with 16 × 16 elements per rank, "
            "oversubscribed. Messages and kB are those sent in the whole run, by rank 0 and by the "
            "busiest other rank.\n\n"
            + table(["Method", "Ranks", "Patches", "Iterations", "MB per rank", "Messages", "kB",
                     "Messages, rank 0", "kB, rank 0", "All-reduces"], rows))
