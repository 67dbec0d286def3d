"""Poses a problem and solves it."""

import dataclasses
import functools
import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Callable, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Reals, as_vector
from ._core import Error, InputError
from ._functions import Function
from ._host import Host
from ._parameters import Path, callables_in, converted, flattened, merged, nested
from ._patches import patches_for_library
from ._ranks import communicator
from ._solution import Solution

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix
    from scipy.sparse.linalg import LinearOperator

Parameters = Union[Mapping[str, Any], str, "os.PathLike[str]"]


class ConvergenceError(Error):
    """The solver has not converged. The message says what to try, and `results` how it went."""

    def __init__(self, message: str, results: Optional[dict[str, Any]] = None) -> None:
        super().__init__(message)
        self.results = results


class Step(NamedTuple):
    """Where a transient analysis stands. Step 0 is the initial state."""

    number: int
    steps: int
    time: float
    time_step: float
    solution: Solution
    """It lasts until the callback returns or changes the simulation."""


@dataclasses.dataclass(frozen=True)
class Matrices:
    """For all unknowns. The solution has the Dirichlet values, and satisfies the other rows of
    stiffness @ u = load. Under MPI the matrices have only this rank's rows; the vectors are whole.
    """

    stiffness: "csr_matrix"
    mass: "csr_matrix"
    load: Reals
    dirichlet_ids: NDArray[np.intp]
    dirichlet_values: Reals
    """One for each of those ids."""


def read_parameters(path: Union[str, "os.PathLike[str]"], comm: Any = None) -> dict[str, Any]:
    """An XML or YAML input file as nested dictionaries, with all defaults, to change and solve."""
    return _core.read_parameters(os.fsdecode(path), communicator(comm))


class Simulation:
    """A problem whose setup is kept from one solve to the next.

    `parameters` are nested dictionaries with the names of docs/parameters.md, or the path of a
    file that ieti-solve takes. A formula may be a string, a number, a list of those for a vector,
    or a callable. That gets an array of points of shape (n, dimension), and if it has arguments of
    these names, the time `t`, the outward `normal` and the number of the `patch`.

    `patches` takes the place of the Geometry's file or generator: one or several of ieti.Patch, or
    of the splines of splinepy, geomdl, Splipy or SciPy.

    `comm` is a communicator of mpi4py. Without one, a program that mpirun has started uses all its
    ranks, and any other no MPI at all. On several ranks every call is collective.

    With `verbose` it prints the report of ieti-solve.
    """

    def __init__(self, parameters: Parameters, patches: Any = None, comm: Any = None, *,
                 verbose: bool = False) -> None:
        self._host = Host(communicator(comm))
        self._verbose = verbose
        self._patches = None if patches is None else patches_for_library(patches)
        if isinstance(parameters, (str, os.PathLike)):
            parameters = _core.read_parameters(os.fsdecode(parameters), self._host.comm)
        self._values: dict[Path, Any] = {}
        self._pose(checked_and_flattened(parameters))

    def _pose(self, values: dict[Path, Any]) -> None:
        """Starts afresh. Until all has gone well, `_is_posed` makes the next call try again."""
        callables = callables_in(values)
        core = self._host.core
        core.set_parameters(nested(values))
        self._host.revision += 1
        self._is_posed = False
        if self._patches is not None:
            core.set_patches(self._patches)
        self._set_functions(callables)
        self._values, self._is_posed = values, True

    def _set_functions(self, callables: Mapping[str, Callable[..., Any]]) -> None:
        point = self._host.core.sample_point() if callables else []
        for name, given in callables.items():
            function = Function(name, given, point)
            self._host.core.set_function(name, function.entries, len(point),
                                         "normal" in function.extras, "t" in function.extras)
            self._host.functions[name] = function
            self._host.revision += 1

    def _posed(self) -> _core.Simulation:
        if not self._is_posed:
            self._pose(self._values)
        return self._host.core

    def _replace_formula(self, path: Path, value: Any) -> bool:
        """Returns False if that takes new parameters."""
        if path[0] != "Problem" or value is None or isinstance(value, bool):
            return False
        name = "/".join(path)
        try:
            self._posed()
            if not callable(value):
                self._host.core.set_formula(name, str(converted(value, path)))
        except InputError:
            return False
        self._set_functions(callables_in({path: value}))
        self._host.revision += 1
        self._values = merged(self._values, {path: value})
        return True

    def update(self, changes: Mapping[str, Any]) -> None:
        """Changes some parameters, given as nested dictionaries or by paths: {"Problem/Source": 2}.

        New loads and boundary values keep the factorizations, and new materials the symbolic setup.
        Other changes start afresh. None takes a parameter, or a whole list, away.
        """
        values = {path: value for path, value in checked_and_flattened(changes).items()
                  if not isinstance(value, Mapping)}
        adds_a_list = any(len(path) > 2 and all(path[:-1] != old[:-1] for old in self._values)
                          for path in values)
        before = self._values
        try:
            if adds_a_list or not all(self._replace_formula(*each) for each in values.items()):
                self._pose(merged(self._values, values))
        except BaseException:
            if self._values is not before:  # a refused update changes nothing
                self._values, self._is_posed = before, False
            raise

    def set_patches(self, patches: Any) -> None:
        """Replaces the geometry, and keeps the parameters."""
        converted_patches = patches_for_library(patches)
        self._host.core.set_patches(converted_patches)
        self._patches = converted_patches
        self._pose(self._values)

    def solve(self, extra_load: Optional[ArrayLike] = None, *,
              on_step: Optional[Callable[[Step], Optional[bool]]] = None) -> Solution:
        """Runs the analysis that the parameters name, and writes the files of their Output list.

        `extra_load` is a vector like Matrices.load, which a linear static analysis adds to its own.
        A transient one calls `on_step` at t = 0 and after each step. That may update loads and
        materials, and ends the run by returning False.

        Raises ConvergenceError if the solver fails. A missed Target Error is only a warning.
        """
        host, core = self._host, self._posed()
        load = None if extra_load is None else as_vector(extra_load, "extra_load")
        core.set_callbacks(self._verbose, on_step is not None)
        host.on_step = None if on_step is None else functools.partial(self._see_step, on_step)
        host.revision += 1
        host.known_warnings = []
        try:
            converged, reason, advice = core.solve(load)
        finally:
            host.on_step = None
        core.write_output()
        solution = self._solution()
        if not converged and reason != "target missed":
            raise ConvergenceError(f"not converged: {advice}", solution.results)
        return solution

    def _see_step(self, on_step: Callable[[Step], Optional[bool]], *step: Any) -> bool:
        number, steps, time, time_step = step
        self._host.coordinates = len(self._host.core.sample_point())
        try:
            goes_on = on_step(Step(number, steps, time, time_step, Solution(self._host)))
            return goes_on is None or bool(goes_on)
        finally:
            self._host.revision += 1

    def _solution(self) -> Solution:
        host = self._host
        host.coordinates = len(host.core.sample_point())
        results = json.loads(host.core.results())
        host.pass_warnings_on()
        for name in callables_in(self._values):  # in place of the formulas that stood in for them
            self._mark_as_callable(results["parameters"], name)
        return Solution(host, results)

    def _mark_as_callable(self, parameters: dict[str, Any], name: str) -> None:
        *lists, last = next(path for path in self._values if "/".join(path) == name)
        for each in lists:
            parameters = parameters[each]
        parameters[last] = "<callable>"

    def matrices(self) -> Matrices:
        """Assembles the stiffness and the mass matrix, as SciPy's, with the load."""
        from scipy.sparse import csr_matrix
        stiffness, mass, load, is_fixed, values = self._posed().matrices()
        self._host.pass_warnings_on()
        fixed = np.flatnonzero(is_fixed)
        return Matrices(csr_matrix(stiffness, shape=(len(load), len(load))).sorted_indices(),
                        csr_matrix(mass, shape=(len(load), len(load))).sorted_indices(),
                        load, fixed, values[fixed])

    def solver(self) -> "LinearOperator":
        """The inverse of the stiffness matrix, to the tolerance, with zero Dirichlet values.

        It ignores the Dirichlet entries of a load, and the part that would move a floating body as
        a whole. Like the next four members, it needs a linear static analysis. Under MPI their
        vectors are whole, and the same on all ranks.
        """
        return self._linear_operator(self._posed().unknowns(), self._host.core.apply_inverse)

    def operator(self) -> "LinearOperator":
        """What Ieti iterates on: F in IETI-DP, or the matrix of BDDC. It may be semidefinite."""
        return self._wrapped(self._posed().operator())

    def preconditioner(self) -> "LinearOperator":
        """The preconditioner for `operator`."""
        return self._wrapped(self._posed().preconditioner())

    def right_hand_side(self) -> Reals:
        """The right-hand side for `operator`."""
        self._host.revision += 1
        return self._posed().right_hand_side()

    def recover(self, x: ArrayLike) -> Solution:
        """The solution from that of operator() @ x = right_hand_side()."""
        vector = as_vector(x, "recover")
        self._host.revision += 1
        self._posed().recover(vector)
        return self._solution()

    def _wrapped(self, operator: _core.Operator) -> "LinearOperator":
        return self._linear_operator(operator.size, lambda x: self._host.core.apply(operator, x))

    def _linear_operator(self, size: int, apply: Callable[[Reals], Reals]) -> "LinearOperator":
        from scipy.sparse.linalg import LinearOperator

        def product(x: Any) -> Reals:
            self._posed()
            return apply(as_vector(x, "the operator's vector"))

        self._host.pass_warnings_on()
        return LinearOperator((size, size), matvec=product, rmatvec=product, dtype=np.float64)

    def __repr__(self) -> str:
        equation = self._values.get(("Problem", "Equation"), "Diffusion")
        analysis = self._values.get(("Analysis", "Type"), "Static")
        ranks = self._host.comm.size
        return f"<ieti.Simulation: {analysis} {equation}, on {ranks} rank{'s' * (ranks > 1)}>"


def checked_and_flattened(parameters: Any) -> dict[Path, Any]:
    """It passes over the one named list that holds all others in a YAML file."""
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters: must be a dictionary, but are {parameters!r:.60}")
    if list(parameters) == ["Ieti"] and isinstance(parameters["Ieti"], Mapping):
        parameters = parameters["Ieti"]
    return flattened(parameters)


def solve(parameters: Parameters, patches: Any = None, comm: Any = None, *,
          verbose: bool = False,
          on_step: Optional[Callable[[Step], Optional[bool]]] = None) -> Solution:
    """Runs any analysis in one call. See Simulation and its solve for the arguments."""
    simulation = Simulation(parameters, patches, comm, verbose=verbose)
    simulation._host.core.expect_one_load()
    return simulation.solve(on_step=on_step)
