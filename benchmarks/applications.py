"""The finite element code of examples/tpetra with Ieti, MueLu and FROSch."""

import argparse
import pathlib
import tempfile
from dataclasses import dataclass
from typing import Any
from xml.sax.saxutils import quoteattr

from runs import BIN, Solver, entry, on_ranks, ratio, run_in_turn, setup_and_solve, table

Parameters = dict[str, Any]
TYPES = {bool: "bool", int: "int", float: "double", str: "string"}


@dataclass
class Problem:
    dimension: int
    degree: int
    cells: int
    components: int


def xml(name: str, value: Any) -> str:
    if isinstance(value, dict):
        entries = "".join(xml(*item) for item in value.items())
        return f"<ParameterList name={quoteattr(name)}>\n{entries}</ParameterList>\n"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return (f"<Parameter name={quoteattr(name)} type=\"{TYPES[type(value)]}\" "
            f"value={quoteattr(text)}/>\n")


def cg_with(name: str, preconditioner: Parameters) -> Parameters:
    krylov = {"Convergence Tolerance": 1e-8, "Maximum Iterations": 2000}
    return {"Stratimikos": {
        "Preconditioner Type": name, "Preconditioner Types": {name: preconditioner},
        "Linear Solver Type": "Belos",
        "Linear Solver Types": {"Belos": {"Solver Type": "Pseudo Block CG",
                                          "Solver Types": {"Pseudo Block CG": krylov}}}}}


def muelu(problem: Problem, smoother: str, drop: float) -> Parameters:
    smoothers = {
        "chebyshev": ("CHEBYSHEV", {"chebyshev: degree": 2, "chebyshev: ratio eigenvalue": 20.0,
                                    "chebyshev: eigenvalue max iterations": 15}),
        "sgs": ("RELAXATION", {"relaxation: type": "Symmetric Gauss-Seidel"})}
    return cg_with("MueLu", {
        "verbosity": "none", "number of equations": problem.components, "coarse: max size": 1000,
        "aggregation: drop tol": drop, "sa: use filtered matrix": False,
        "smoother: type": smoothers[smoother][0], "smoother: params": smoothers[smoother][1]})


def frosch(problem: Problem, space: str, overlap: int) -> Parameters:
    klu = {"SolverType": "Amesos2", "Solver": "Klu"}
    return cg_with("FROSch", {
        "FROSch Preconditioner Type": "TwoLevelPreconditioner", "Dimension": problem.dimension,
        "DofsPerNode": problem.components, "Overlap": overlap, "Null Space Type": "Input",
        "OverlappingOperator Type": "AlgebraicOverlappingOperator",
        "CoarseOperator Type": "IPOUHarmonicCoarseOperator",
        "AlgebraicOverlappingOperator": {"Combine Values in Overlap": "Full", "Solver": klu},
        "IPOUHarmonicCoarseOperator": {
            "Blocks": {"1": {"InterfacePartitionOfUnity": {"Type": space}}},
            "ExtensionSolver": klu, "CoarseSolver": klu, "Distribution": {"NumProcs": 1}}})


def solver(name: str, path: pathlib.Path, problem: Problem, load: Parameters, how: Parameters,
           ranks: int) -> Solver:
    path.write_text(xml("Application", {
        "Dimension": problem.dimension, "Degree": problem.degree, "Cells": problem.cells,
        "Components": problem.components, **load, **how}), encoding="utf-8")
    return Solver(name, on_ranks(ranks) + [str(BIN / "peer-application"), str(path)], may_fail=True)
