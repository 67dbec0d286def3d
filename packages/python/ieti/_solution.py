"""What a solve has found."""

import contextlib
import dataclasses
import io
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Reals, as_reals
from ._core import Error, InputError
from ._host import Host
from ._patches import Patch

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclasses.dataclass(frozen=True)
class PatchSolution:
    """The solution on one patch, or on a piece of one after Geometry/Splits."""

    patch: int
    """Its number in the geometry as it was given."""
    geometry: Patch
    solution: Patch
    """A spline on the same parameters, with a column of coefficients for each component. With a
    NURBS basis below the geometry's degree, its denominator is that of the geometry."""
    ids: NDArray[np.int64]
    """The positions of those coefficients in `Solution.coefficients`, in the same shape."""


class Solution:
    """The outcome of a solve. Call it on points for its values.

    It keeps its simulation alive. Once that is changed or solved again, only `results` and
    `history` remain. Under MPI the other members are collective, with the same points on all
    ranks.
    """

    def __init__(self, host: Host, results: Optional[dict[str, Any]] = None,
                 mode: Optional[int] = None) -> None:
        self._host: Optional[Host] = host
        self._revision = host.revision
        self._results = results
        self._mode = mode

    @contextlib.contextmanager
    def _using(self) -> Iterator[Host]:
        """Meanwhile no other thread can select another mode."""
        host = self._host
        if host is None:
            raise Error("a pickled solution has only its results")
        if self._revision != host.revision:
            raise Error("this solution's simulation has since been changed or solved again, which "
                        "leaves only its results; take its values before that")
        if self._results is not None and self._results["eigenvalues"]:
            with host.turn_of_modes:
                host.core.select_mode(self._mode or 0)
                yield host
        else:
            yield host
        host.pass_warnings_on()

    @property
    def results(self) -> dict[str, Any]:
        """The entries of the results file, such as "energy"; see docs/drivers.md."""
        if self._results is None:
            with self._using() as host:
                self._results = json.loads(host.core.results())
        return self._results

    def _sample(self, points: ArrayLike, only_value: bool) -> dict[str, Reals]:
        x = as_reals(points, "points")
        with self._using() as host:
            if x.shape[-1:] != (host.coordinates,):
                raise InputError(f"points: has the shape {x.shape}, but a point of this domain has "
                                 f"{host.coordinates} coordinates")
            found = host.core.sample(x.reshape(-1, host.coordinates), only_value)
        return {name: values.reshape(x.shape[:-1] + values.shape[1:] * (values.shape[1] > 1))
                for name, values in found.items()}

    def __call__(self, points: ArrayLike) -> Reals:
        """The values at an array of points, of shape (n, dimension); NaN outside the domain.

        The result has the shape (n,), or in elasticity (n, components). In place of n there may be
        any number of axes.
        """
        return self._sample(points, True)["value"]

    def probe(self, points: ArrayLike) -> dict[str, Reals]:
        """All quantities at such points: "value" and "flux", or "value", "stress", "von_mises"
        and with a thermal strain "temperature"."""
        return self._sample(points, False)

    def _quantity(self, name: str, points: ArrayLike) -> Reals:
        found = self._sample(points, name == "value")
        if name not in found:
            raise InputError(f"this solution has no {name}, only {', '.join(found)}")
        return found[name]

    def flux(self, points: ArrayLike) -> Reals:
        """In diffusion, the flux at such points, as in the results' probes."""
        return self._quantity("flux", points)

    def stress(self, points: ArrayLike) -> Reals:
        """In elasticity, the stress at such points, as xx, yy, zz, xy, yz, xz."""
        return self._quantity("stress", points)

    def von_mises(self, points: ArrayLike) -> Reals:
        """In elasticity, the von Mises stress at such points."""
        return self._quantity("von_mises", points)

    @property
    def coefficients(self) -> Reals:
        """All unknowns, in the order of `Simulation.matrices`."""
        with self._using() as host:
            return host.core.coefficients()

    @property
    def splines(self) -> list[PatchSolution]:
        """The solution patch by patch. Under MPI these are this rank's patches."""
        with self._using() as host:
            splines = host.core.splines()

        def patch_of(parts: tuple[list[int], list[Reals], Reals, Reals], rows: Reals) -> Patch:
            return Patch(rows, parts[0], parts[1], parts[3] if parts[3].size else None)

        return [PatchSolution(patch, patch_of(geometry, geometry[2][:, :host.coordinates]),
                              patch_of(basis, values), ids)
                for patch, geometry, basis, values, ids in splines]

    @property
    def modes(self) -> list["Solution"]:
        """After the analysis Modes, one solution for each of results["eigenvalues"]."""
        with self._using() as host:
            return [Solution(host, self.results, mode)
                    for mode in range(len(self.results["eigenvalues"] or []))]

    @property
    def history(self) -> dict[str, Any]:
        """After a transient analysis, results["history"] as arrays whose first axis is the time.

        "probes" has an array for each quantity, with the probes along its second axis, and
        "boundary_totals" one for each condition.
        """
        steps = self.results["history"]
        if not steps:
            raise InputError("history: needs the Analysis/Type Transient")
        return as_columns([{**step, "probes": as_columns(step["probes"])} for step in steps])

    def picture(self) -> bytes:
        """The PNG that Output/Picture File would get."""
        with self._using() as host:
            return host.core.picture(self._mode is None)

    def plot(self, ax: Optional["Axes"] = None, quantity: Optional[str] = None,
             component: Optional[int] = None, colorbar: bool = True, **style: Any) -> Any:
        """Draws it on a Matplotlib axis, by default the current one, and returns the artist.

        On a planar domain `quantity` is a key of `probe`; by default the value, or the von Mises
        stress. A vector shows its length, unless a `component` is chosen. `style` goes to
        tripcolor. Surfaces, volumes and runs on several ranks show `picture` instead.
        """
        from . import _plot
        with self._using() as host:
            is_drawn_here = host.coordinates == 2 and host.comm.size == 1
        if is_drawn_here:
            return _plot.plot_planar(self, ax, quantity, component, colorbar, style)
        if quantity is not None or component is not None:
            raise InputError("plot: a quantity can be chosen only on a planar domain and one rank")
        return _plot.show_picture(io.BytesIO(self.picture()), ax)

    def _repr_png_(self) -> Optional[bytes]:
        host = self._host
        is_there = host is not None and host.revision == self._revision and host.comm.size == 1
        return self.picture() if is_there else None

    def __repr__(self) -> str:
        if self._results is None:
            return "<ieti.Solution of a time step>"
        return f"<ieti.Solution: {description_of(self._results, self._mode)}>"

    def __copy__(self) -> "Solution":
        return self

    def __deepcopy__(self, memo: Any) -> "Solution":
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_results": self.results, "_host": None}


def as_columns(records: list[dict[str, Any]]) -> dict[str, Any]:
    """An array for each key of the records. A null becomes NaN."""
    def column(values: list[Any]) -> Any:
        if isinstance(values[0], dict):
            return as_columns(values)
        return np.array(np.broadcast_arrays(*(np.array(value, float) for value in values)))

    return {key: column([record[key] for record in records]) for key in (records or [{}])[0]}


def description_of(results: dict[str, Any], mode: Optional[int]) -> str:
    equation = results["parameters"]["Problem"]["Equation"].lower()
    if mode is not None:
        what = f"mode {mode} of {equation}, eigenvalue {results['eigenvalues'][mode]:.6g},"
    elif results["eigenvalues"]:
        what = f"{len(results['eigenvalues'])} modes of {equation}"
    elif results["history"]:
        what = f"{equation} at t = {results['history'][-1]['time']:.6g}"
    else:
        what = equation if results["nonlinear_iterations"] is None else f"nonlinear {equation}"
    patches = f"{results['patches']} patch{'' if results['patches'] == 1 else 'es'}"
    parts = [f"{what} on {patches} in {results['dimension']}D",
             f"{results['dofs']['total']} unknowns",
             results["method"] + (f" in {results['iterations']} iterations"
                                  if results["iterations"] else "")]
    if results["discretization_error"] is not None:
        parts.append(f"discretization error {results['discretization_error']:.1e}")
    if results["converged"] is False:
        parts.append(f"not converged ({results['stop_reason']})")
    return ", ".join(parts)
