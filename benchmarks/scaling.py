"""How time, memory and communication grow with patches, ranks and threads."""

import argparse
import re
from typing import Any

from cases import RESIDUAL, hook, paper_case, warped_grid
from runs import (BIN, MEMORY, ROOT, TOTAL, Solver, entry, ieti, limited_memory, on_ranks, ratio,
                  run_in_turn, table)

COARSE = "Solver/Coarse Solver/Type="


def patches(options: argparse.Namespace) -> str:
    counts = (1, 12, 36, 100, 316)
    solvers = [ieti(f"{n} x {n} patches", warped_grid(f"{n} {n}", 3, 8)) for n in counts]
    with limited_memory():
        run_in_turn(solvers, options.repeats, 1, same_answer=False)
    rows = [[n * n, solver.value("iterations"), 1e6 * solver.median(TOTAL) / n ** 2,
             ratio(solver, solvers[3], TOTAL) * (counts[3] / n) ** 2,
             1e3 * (solver.median(MEMORY) - solvers[0].median(MEMORY)) / n ** 2,
             solver.value("dofs.primal"), solver.median(entry("seconds.coarse_factorization"))]
            for n, solver in list(zip(counts, solvers))[1:]]
    return ("## Many patches\n\nA warped grid of degree 3 with 8 × 8 elements per patch. Memory is "
            "counted above that of a run with one patch.\n\n"
            + table(["Patches", "Iterations", "µs per patch", "Over that of 10 000", "kB per patch",
                     "Primal unknowns", "Coarse factorization, s"], rows))


def cores(options: argparse.Namespace) -> str:
    rows = []
    for title, arguments in (("Timing case", paper_case(options, 2)),
                             ("3D case", paper_case(options, 3)), ("Elastic hook", hook(3, 6))):
        pairs = {"ranks": [ieti(f"{n} ranks", arguments, n) for n in (1, 2)]}
        if options.openmp:
            pairs["threads"] = [
                Solver(f"{n} threads", [options.openmp] + arguments,
                       {"OMP_NUM_THREADS": str(n), "OMP_THREAD_LIMIT": str(n)}) for n in (1, 2)]
        for kind, (one, two) in pairs.items():
            run_in_turn([one, two], 2 * options.repeats - 1, 300)
            rows.append([title, kind] + [ratio(one, two, entry(f"seconds.{key}"))
                                         for key in ("assembly", "setup", "solve", "total")])
    return "## Two cores\n\nThe time on one core over the time on two.\n\n" + table(
        ["Case", "Two", "Assembly", "Setup", "Solve", "Total"], rows)


def counted_run(ranks: int, arguments: list[str]) -> tuple[Solver, list[list[int]]]:
    """The run, and by rank its messages, bytes and all-reduces."""
    preload = ["-x", f"LD_PRELOAD={ROOT}/build/lib/libieti_count_messages.so"]
    solver = Solver(f"{ranks} ranks", on_ranks(ranks) + preload + [str(BIN / "ieti-solve")]
                    + arguments)
    solver.run()
    lines = sorted([int(word) for word in line.split()]
                   for line in re.findall(r"MESSAGES (.*)", solver.value("stderr")))
    return solver, [line[1:] for line in lines]


def weak_row(ranks: int, arguments: list[str]) -> list[Any]:
    solver, whole = counted_run(ranks, arguments)
    loose, part = counted_run(
        ranks, arguments + ["--set", "Solver/Belos/Convergence Tolerance=1e-2"])
    steps = solver.value("iterations") - loose.value("iterations")
    messages, size, reductions = (max(a[k] - b[k] for a, b in zip(whole, part)) / steps
                                  for k in range(3))
    return [ranks] + [solver.value(key) for key in (
        "patches", "method", "iterations", "peak_memory_mb")] + [messages, size / 1e3, reductions]


def weak(_: argparse.Namespace) -> str:
    def plane(ranks: int, coarse: str) -> list[str]:
        side = round(8 * ranks ** 0.5)
        return warped_grid(f"{side} {side}", 3, 16, RESIDUAL, "Solver/Primal Space=C",
                           COARSE + coarse)

    def solid(ranks: int, coarse: str) -> list[str]:
        side = round(2 * ranks ** (1 / 3))
        return warped_grid(f"{side} {side} {side}", 2, 6, RESIDUAL, "Solver/Primal Space=B",
                           COARSE + coarse)

    runs = [("2D", plane, "Auto", (4, 16, 64)), ("2D", plane, "Direct", (64,)),
            ("3D", solid, "Auto", (4, 16, 64)), ("3D", solid, "Direct", (64,))]
    rows = [[title, coarse] + weak_row(ranks, arguments(ranks, coarse))
            for title, arguments, coarse, counts in runs for ranks in counts]
    return ("## Weak scaling\n\nOversubscribed ranks, each with about 64 patches of degree 3 with "
            "16 × 16 elements, or 8 of degree 2 with 6³. The last three columns are for one "
            "iteration, on the rank that has the most; they count what is sent and what is "
            "received.\n\n"
            + table(["Case", "Coarse solver", "Ranks", "Patches", "Method", "Iterations",
                     "MB per rank", "Messages", "kB", "All-reduces"], rows))
