"""Patches from arrays, and from the objects of other libraries."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, as_reals, as_vector
from ._core import InputError


class Patch:
    """A B-spline or NURBS surface or volume.

    `control_points` has the shape (nu, nv, coordinates) or (nu, nv, nw, coordinates), or else one
    row for each point, with u running fastest. The points are not multiplied by their `weights`,
    which have the same order. Without `knots` they are evenly spaced and clamped. Without `degrees`
    too, it is a Bézier patch.

    The attributes have the points as rows.
    """

    def __init__(self, control_points: ArrayLike, degrees: Optional[Sequence[int]] = None,
                 knots: Optional[Sequence[ArrayLike]] = None,
                 weights: Optional[ArrayLike] = None) -> None:
        points = as_reals(control_points, "Patch: control_points")
        if points.ndim < 2 or points.size == 0:
            raise InputError(f"Patch: control_points has the shape {points.shape}; it needs a row "
                             "of coordinates for each point")
        grid = list(points.shape[:-1]) if points.ndim > 2 else None
        self.degrees: list[int] = checked_degrees(degrees, knots, grid)
        self.knots: list[Reals] = (
            [as_vector(each, "Patch: knots") for each in knots] if knots is not None else
            list(map(even_knots, self.degrees, grid or [degree + 1 for degree in self.degrees])))
        if len(self.knots) != len(self.degrees):
            raise InputError(f"Patch: has {len(self.degrees)} degrees, but {len(self.knots)} knot "
                             "vectors")
        if list(self.shape) != (grid or list(self.shape)) or \
                np.prod(self.shape) != points.size // points.shape[-1]:
            raise InputError(f"Patch: control_points has the shape {points.shape}, but the degrees "
                             f"and knots need {self.shape} points")
        self.control_points: Reals = points.reshape(-1, points.shape[-1], order="F").copy()
        self.weights: Optional[Reals] = None if weights is None else self._checked_weights(weights)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of control points in each direction."""
        return tuple(len(knots) - degree - 1 for degree, knots in zip(self.degrees, self.knots))

    def _checked_weights(self, weights: ArrayLike) -> Reals:
        given = as_reals(weights, "Patch: weights")
        size = len(self.control_points)
        if given.shape not in (self.shape, self.shape + (1,), (size,), (size, 1)):
            raise InputError(f"Patch: weights has the shape {given.shape}, but there are "
                             f"{self.shape} control points")
        return given.flatten(order="F")

    def __repr__(self) -> str:
        kind = "B-spline" if self.weights is None else "NURBS"
        return (f"<ieti.Patch: {kind} of degrees {tuple(self.degrees)}, "
                f"{' x '.join(map(str, self.shape))} control points>")


def checked_degrees(degrees: Any, knots: Any, grid: Optional[list[int]]) -> list[int]:
    if degrees is None:
        if grid is None:
            raise InputError("Patch: needs its degrees, or control points in the shape of a grid")
        return [size - 1 for size in grid] if knots is None else \
            [len(each) - size - 1 for each, size in zip(knots, grid)]
    given = as_vector(degrees, "Patch: degrees")
    if not np.all((given == np.round(given)) & (given >= 0) & (given < 1000)):
        raise InputError(f"Patch: degrees must be small whole numbers, but are {degrees}")
    return [int(degree) for degree in given]


def even_knots(degree: int, size: int) -> Reals:
    if size <= degree:
        raise InputError(f"Patch: degree {degree} needs more than {size} control points")
    return np.concatenate([np.zeros(degree), np.linspace(0, 1, size - degree + 1), np.ones(degree)])


def from_splinepy(spline: Any) -> Patch:
    """Its Bézier splines have no knots."""
    knots = getattr(spline, "knot_vectors", None)
    return Patch(spline.control_points, spline.degrees,
                 None if knots is None else [list(each) for each in knots],
                 getattr(spline, "weights", None))


def is_outline(trim: Any, ends: Reals) -> bool:
    """Whether a trimming curve runs only along the sides. `ends` has the parameters' limits.

    It is the rule by which the library reads geomdl's files.
    """
    if getattr(trim, "type", "") == "container":
        return all(is_outline(part, ends) for part in trim)
    points = as_reals(trim.ctrlpts if hasattr(trim, "ctrlpts") else trim.evalpts, "trims")[:, :2]
    on_sides = np.abs(points[:, :, None] - ends) <= 1e-6 * (ends[:, 1:] - ends[:, :1])
    degree = getattr(trim, "degree", 1)
    return all(on_sides[first:first + degree + 1].all(axis=0).any()
               for first in range(len(points) - degree))


def from_geomdl(shape: Any) -> Patch:
    """There v runs fastest, then u, then w."""
    names = "uvw" if hasattr(shape, "degree_w") else "uv"
    degrees, knots, sizes = ([getattr(shape, f"{entry}_{name}") for name in names]
                             for entry in ("degree", "knotvector", "ctrlpts_size"))
    ends = np.array([[each[degree], each[-degree - 1]] for degree, each in zip(degrees, knots)])
    if not all(is_outline(trim, ends) for trim in getattr(shape, "trims", None) or []):
        raise InputError("is a trimmed surface; Ieti needs patches that fill the domain")

    def as_grid(values: Any) -> Reals:
        grid = as_reals(values, "ctrlpts").reshape(*sizes[2:], sizes[0], sizes[1], -1)
        return np.moveaxis(grid, 0, 2) if len(sizes) == 3 else grid

    return Patch(as_grid(shape.ctrlpts), degrees, knots,
                 as_grid(shape.weights) if getattr(shape, "rational", False) else None)


def from_splipy(spline: Any) -> Patch:
    """Its points are homogeneous, and a periodic basis leaves out those that repeat."""
    points = as_reals(spline.controlpoints, "controlpoints")
    for k, basis in enumerate(spline.bases):
        points = points.take(range(len(basis.knots) - basis.order), axis=k, mode="wrap")
    weights = points[..., -1:] if spline.rational else None
    return Patch(points if weights is None else points[..., :-1] / weights,
                 [basis.order - 1 for basis in spline.bases],
                 [basis.knots for basis in spline.bases], weights)


def from_scipy(spline: Any) -> Patch:
    if not isinstance(spline.t, tuple):
        raise InputError("is a curve; Ieti needs surfaces or volumes")
    return Patch(spline.c, np.broadcast_to(spline.k, len(spline.t)).tolist(), spline.t)


# By an attribute that only its library has.
CONVERTERS = {"controlpoints": from_splipy, "degree_u": from_geomdl,
              "control_points": from_splinepy, "c": from_scipy}


def splines_in(given: Any) -> Iterator[Any]:
    """Of one spline, a list, splinepy's Multipatch, or a container of geomdl."""
    if isinstance(getattr(given, "patches", None), Iterable):
        given = given.patches
    is_single = any(hasattr(given, name) for name in (*CONVERTERS, "ctrlpts"))
    if is_single or isinstance(given, (str, bytes, dict)) or not isinstance(given, Iterable):
        return iter([given])
    return iter(given)


def as_patch(spline: Any) -> Patch:
    if isinstance(spline, Patch):
        return spline
    if isinstance(spline, dict):
        return Patch(**spline)
    for attribute, convert in CONVERTERS.items():
        if hasattr(spline, attribute):
            return convert(spline)
    raise InputError(f"{spline!r:.60} is no ieti.Patch, and no surface or volume of splinepy, "
                     "geomdl, Splipy or SciPy")


def for_library(patch: Patch) -> tuple[list[int], list[Reals], Reals, Reals]:
    parameters, coordinates = len(patch.degrees), patch.control_points.shape[1]
    if not 2 <= parameters <= coordinates <= 3:
        raise InputError(f"a patch with {parameters} parameters and {coordinates} coordinates is "
                         "neither a surface nor a volume")
    return (patch.degrees, patch.knots, patch.control_points,
            np.zeros(0) if patch.weights is None else patch.weights)


def patches_for_library(given: Any) -> list[tuple[list[int], list[Reals], Reals, Reals]]:
    patches = []
    for number, spline in enumerate(splines_in(given)):
        try:
            patches.append(for_library(as_patch(spline)))
        except (ValueError, TypeError, AttributeError, IndexError) as error:
            cause = str(error).removeprefix("Patch: ")
            raise InputError(f"patches: patch {number}: {cause}") from None
    if not patches:
        raise InputError("patches: there are none")
    return patches
