"""Diffusion and elasticity on multipatch splines, by IETI-DP.

    solution = ieti.solve({"Geometry": {"File": "part.g2"}, "Problem": {"Source": "1 + x"}})
    solution.results["energy"]
    solution([[0.5, 0.5]])

docs/python.md is the manual, and docs/parameters.md lists the parameters.
"""

from ._core import Error, InputError, version as _version
from ._host import IetiWarning
from ._parameters import default_parameters
from ._patches import Patch
from ._simulation import ConvergenceError, Matrices, Simulation, Step, read_parameters, solve
from ._solution import PatchSolution, Solution

__version__ = _version()
__all__ = ["ConvergenceError", "Error", "IetiWarning", "InputError", "Matrices", "Patch",
           "PatchSolution", "Simulation", "Solution", "Step", "default_parameters",
           "read_parameters", "solve"]
