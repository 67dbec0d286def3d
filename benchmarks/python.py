"""The Python package beside ieti-solve: with text, with callables, and at a million points."""

import argparse
import re
import sys
from typing import Any

from cases import CONDITIONS, changed, elastic_grid, hook, on_footprint, warped_grid
from runs import PROCESS, ROOT, TOTAL, Measure, Solver, entry, ieti, run_in_turn, table

PACKAGE = ROOT / "build/python"
CALL = entry("call")
# The variables stand in brackets, so that both a formula and a callable can be made of these.
DATA = ["Problem/Source=sin(3*[x]) * exp([y])", "Problem/Diffusion=1 + [x]*[y]",
        CONDITIONS + "rim/Value=[x] - [y]^2"]
RIM = CONDITIONS + "rim/Sides=all"
SOLID_DATA = ["Problem/Body Force=sin(3*[x]); -1; [z]", "Problem/Young Modulus=1 + [x]*[y]"]
MOVING = ["Problem/Source=exp(-(([x] - 0.2 - 6*[t])^2 + ([y] - 0.5)^2) / 0.01)",
          "Problem/Initial Value=[x]*[y]"]
STEPS = ("Analysis/Type=Transient", "Analysis/End Time=0.1", "Analysis/Time Step=0.002")


def in_python(name: str, arguments: list[str]) -> Solver:
    return Solver(name, [sys.executable, str(ROOT / "benchmarks/in_python.py")] + arguments,
                  {"PYTHONPATH": str(PACKAGE)})


def least(solver: Solver, measure: Measure) -> float:
    return min(measure(sample) for sample in solver.samples)


def solve_row(title: str, arguments: list[str], data: list[str], repeats: int) -> list[Any]:
    """A virtual machine takes free pages back at fixed intervals, which can slow the same solver
    in every round. So the order rotates, and each solver counts with its fastest run."""
    with_text = changed(arguments, *(re.sub(r"[][]", "", each) for each in data))
    program, text = ieti(title, with_text), in_python("text", with_text)
    callables = in_python("callables", arguments + [f"--callable={each}" for each in data])
    solvers = [program, text, callables]
    for first in list(range(len(solvers))) * repeats:
        run_in_turn(solvers[first:] + solvers[:first], 1, 1000)
    total, process = least(program, TOTAL), least(program, PROCESS)
    return [title, program.value("dofs.total"), total, least(text, TOTAL) / total,
            least(text, CALL) / process, least(callables, CALL) / process]


def probed(title: str, arguments: list[str], repeats: int) -> Solver:
    solver = in_python(title, arguments + ["--probes", "1000000"])
    run_in_turn([solver], repeats, 1000)
    return solver


def python(options: argparse.Namespace) -> str:
    if not PACKAGE.exists():
        return ""
    rows = [solve_row(*each, options.repeats) for each in (
        ("4² warped squares, degree 3", warped_grid("4 4", 3, 192, RIM), DATA),
        ("2³ warped cubes, degree 3", warped_grid("2 2 2", 3, 32, RIM), DATA),
        ("64² small squares, degree 2", warped_grid("64 64", 2, 8, RIM), DATA),
        ("Elastic, 2³ warped cubes", elastic_grid("2 2 2", 3, 14), SOLID_DATA),
        ("50 heat steps with a moving source", warped_grid("4 4", 3, 48, *STEPS), MOVING))]
    probes = [probed(*each, options.repeats) for each in (
        ("4² warped squares, degree 3", warped_grid("4 4", 3, 64)),
        ("Timing case", on_footprint(options, "timing_2d.xml")),
        ("2³ warped cubes, degree 3", warped_grid("2 2 2", 3, 16)),
        ("Elastic hook, degree 3", hook(3, 4)))]
    return ("## From Python\n\nOne core. The solver's own total is compared with its own, and the "
            "call of `ieti.solve` with the whole process of `ieti-solve`. Each counts with "
            f"the fastest of {3 * options.repeats} runs.\n\n"
            + table(["Case", "Unknowns", "Total of `ieti-solve`, s", "Total with text over that",
                     "The call with text", "The call with NumPy callables"], rows)
            + "\nA million points in random order.\n\n"
            + table(["Case", "Values, s", "With flux or stress, s"],
                    [[each.name, each.median(entry("values")), each.median(entry("all"))]
                     for each in probes])
            + f"\n`import ieti` takes {probes[0].median(entry('import')):.2f} s, NumPy included.\n")
