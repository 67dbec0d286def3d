"""The finite element code of examples/tpetra with Ieti, MueLu and FROSch."""

import argparse
import pathlib
import tempfile
from dataclasses import dataclass
from typing import Any
from xml.sax.saxutils import quoteattr

from runs import BIN, Solver, limited_memory, on_ranks, ratio, run_in_turn, setup_and_solve, table

Parameters = dict[str, Any]
TYPES = {bool: "bool", int: "int", float: "double", str: "string"}


@dataclass
class Problem:
    dimension: int
    degree: int
    cells: int
    components: int

    def __str__(self) -> str:
        equation = "Poisson" if self.components == 1 else "Elasticity"
        return f"{equation}, {self.dimension}D, degree {self.degree}"


PROBLEMS = [Problem(3, 1, 50, 1), Problem(3, 2, 16, 3), Problem(2, 1, 500, 1),
            Problem(2, 2, 175, 2)]
# The contrast, the number of columns, and MueLu's drop tolerances, of which the faster counts.
LOADS = {"smooth": (1.0, 1, [0.0]), "inclusions": (1e6, 1, [0.005, 0.02]),
         "16 columns": (1.0, 16, [0.0])}
# FROSch has one subdomain on each rank. By dimension:
FROSCH_RANKS = {2: 32, 3: 64}


def xml(name: str, value: Any) -> str:
    if isinstance(value, dict):
        entries = "".join(xml(*item) for item in value.items())
        return f"<ParameterList name={quoteattr(name)}>\n{entries}</ParameterList>\n"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return (f"<Parameter name={quoteattr(name)} type=\"{TYPES[type(value)]}\" "
            f"value={quoteattr(text)}/>\n")


def cg_with(name: str, preconditioner: Parameters) -> Parameters:
    krylov = {"Convergence Tolerance": 1e-8, "Maximum Iterations": 200}
    return {"Stratimikos": {
        "Preconditioner Type": name, "Preconditioner Types": {name: preconditioner},
        "Linear Solver Type": "Belos",
        "Linear Solver Types": {"Belos": {"Solver Type": "Pseudo Block CG",
                                          "Solver Types": {"Pseudo Block CG": krylov}}}}}


def muelu(problem: Problem, drop: float) -> Parameters:
    return cg_with("MueLu", {
        "verbosity": "none", "number of equations": problem.components, "coarse: max size": 1000,
        "aggregation: drop tol": drop, "sa: use filtered matrix": False,
        "smoother: type": "CHEBYSHEV",
        "smoother: params": {"chebyshev: degree": 2, "chebyshev: ratio eigenvalue": 20.0,
                             "chebyshev: eigenvalue max iterations": 15}})


def frosch(problem: Problem) -> Parameters:
    klu = {"SolverType": "Amesos2", "Solver": "Klu"}
    return cg_with("FROSch", {
        "FROSch Preconditioner Type": "TwoLevelPreconditioner", "Dimension": problem.dimension,
        "DofsPerNode": problem.components, "Overlap": 3 if problem.dimension == 2 else 0,
        "Null Space Type": "Input",
        "OverlappingOperator Type": "AlgebraicOverlappingOperator",
        "CoarseOperator Type": "IPOUHarmonicCoarseOperator",
        "AlgebraicOverlappingOperator": {"Combine Values in Overlap": "Full", "Solver": klu},
        "IPOUHarmonicCoarseOperator": {
            "Blocks": {"1": {"InterfacePartitionOfUnity": {"Type": "GDSW"}}},
            "ExtensionSolver": klu, "CoarseSolver": klu, "Distribution": {"NumProcs": 1}}})


def measure(problem: Problem, load: str) -> list[Solver]:
    """Ieti's own solver, the best MueLu, and for the smooth load Stratimikos and FROSch."""
    contrast, columns, drops = LOADS[load]
    common = {"Dimension": problem.dimension, "Degree": problem.degree, "Cells": problem.cells,
              "Components": problem.components, "Contrast": contrast, "Columns": columns}
    ways: list[tuple[str, Parameters]] = [("Ieti", {"Ieti": {}})]
    ways += [(f"MueLu, {drop}", muelu(problem, drop)) for drop in drops]
    if load == "smooth":
        ways += [("Stratimikos", cg_with("Ieti", {})), ("FROSch", frosch(problem))]
    solvers: list[Solver] = []
    with tempfile.TemporaryDirectory() as folder, limited_memory():
        for name, how in ways:
            path = pathlib.Path(folder) / f"{len(solvers)}.xml"
            path.write_text(xml("Application", common | how), encoding="utf-8")
            launcher = on_ranks(FROSCH_RANKS[problem.dimension]) if name == "FROSch" else []
            solvers.append(Solver(name, launcher + [str(BIN / "peer-application"), str(path)]))
        run_in_turn(solvers, 1, 2000, same_answer=False)
    energy = solvers[0].value("energy")
    if not solvers[0].value("converged") or any(
            abs(solver.value("energy") / energy - 1) > 1e-5
            for solver in solvers if solver.value("converged")):
        raise RuntimeError(f"{problem}, {load}: Ieti failed, or the solvers disagree on the energy")
    best = min(solvers[1:1 + len(drops)],
               key=lambda solver: (not solver.value("converged"), solver.median(setup_and_solve)))
    return [solvers[0], best] + solvers[1 + len(drops):]


def against(solver: Solver, ieti: Solver) -> str:
    """A solver that reached the iteration limit would have taken longer."""
    bound = "" if solver.value("converged") else "> "
    return f"{bound}{ratio(solver, ieti, setup_and_solve):.2f} ({solver.value('iterations')})"


def applications(_: argparse.Namespace) -> str:
    if not (BIN / "peer-application").exists():
        raise RuntimeError("this Trilinos lacks Stratimikos, MueLu or FROSch")
    rows: list[list[Any]] = []
    for problem in PROBLEMS:
        for load in LOADS:
            ieti, *others = measure(problem, load)
            cells = [against(other, ieti) for other in others]
            rows.append([problem, load, ieti.value("unknowns"),
                         f"{ieti.median(setup_and_solve):.2f} ({ieti.value('iterations')})",
                         *cells, *[None] * (3 - len(cells))])
    return ("## In a finite element application\n\nSetup and solve; the other solvers' times are "
            "over Ieti's, and the iterations are in brackets.\n\n"
            + table(["Problem", "Case", "Unknowns", "`Ieti::Solver`, s", "MueLu",
                     "Ieti in Stratimikos", "FROSch"], rows))
