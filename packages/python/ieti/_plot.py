"""Draws solutions with Matplotlib. It is imported only for that."""

from typing import Any, BinaryIO, Optional

import matplotlib.image
import matplotlib.tri
import numpy as np
from scipy.interpolate import BSpline

from ._arrays import Reals
from ._core import InputError
from ._solution import PatchSolution, Solution

# Of all patches together, and the least and the most along one side of a patch.
POINTS, LEAST_STEPS, MOST_STEPS = 60_000, 4, 200


def axis_or_current(ax: Any) -> Any:
    if ax is None:
        import matplotlib.pyplot
        return matplotlib.pyplot.gca()
    return ax


def show_picture(png: BinaryIO, ax: Any) -> Any:
    ax = axis_or_current(ax)
    ax.set_axis_off()
    return ax.imshow(matplotlib.image.imread(png, format="png"))


def grid_on(spline: PatchSolution, steps: int) -> Reals:
    """Points of the patch, in the shape (nu, nv, 2). They are dense where the elements are."""
    patch = spline.geometry
    weights = np.ones(len(patch.control_points)) if patch.weights is None else patch.weights
    values = np.column_stack([patch.control_points * weights[:, None], weights])
    values = values.reshape(*patch.shape, 3, order="F")
    for k in range(2):
        breaks = np.unique(spline.solution.knots[k])
        graded = np.interp(np.linspace(0, len(breaks) - 1, steps // 2 + 1),
                           np.arange(len(breaks)), breaks)
        parameters = np.unique(np.concatenate([graded, np.linspace(0, 1, steps // 2 + 2)]))
        values = BSpline(patch.knots[k], values, patch.degrees[k], axis=k)(parameters)
    return np.asarray(values[..., :2] / values[..., 2:])


def triangles_of(grid: Reals, first: int) -> Any:
    ids = first + np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
    a, b, c, d = (corner.ravel() for corner in (ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:],
                                                ids[:-1, 1:]))
    return np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])


def scalar_of(found: dict[str, Reals], quantity: Optional[str],
              component: Optional[int]) -> tuple[str, Reals]:
    """The values to show, after their label."""
    name = quantity or ("von_mises" if "von_mises" in found and component is None else "value")
    if name not in found:
        raise InputError(f"plot: this solution has no {name}, only {', '.join(found)}")
    values = found[name].reshape(len(found[name]), -1)
    if component is not None:
        if not 0 <= component < values.shape[1]:
            raise InputError(f"plot: {name} has no component {component}")
        return f"{name}[{component}]", values[:, component]
    if name == "stress":
        raise InputError("plot: choose a component of the stress, or the quantity von_mises")
    return (name, values[:, 0]) if values.shape[1] == 1 else \
        (f"|{name}|", np.linalg.norm(values, axis=1))


def plot_planar(solution: Solution, ax: Any, quantity: Optional[str], component: Optional[int],
                colorbar: bool, style: dict[str, Any]) -> Any:
    splines = solution.splines
    steps = int(np.clip(np.sqrt(POINTS / len(splines)), LEAST_STEPS, MOST_STEPS))
    grids = [grid_on(spline, steps) for spline in splines]
    points = np.concatenate([grid.reshape(-1, 2) for grid in grids])
    firsts = np.cumsum([0] + [grid.size // 2 for grid in grids])
    triangles = np.concatenate(list(map(triangles_of, grids, firsts)))
    label, values = scalar_of(solution.probe(points), quantity, component)
    mesh = matplotlib.tri.Triangulation(*points.T, triangles,
                                        np.isnan(values[triangles]).any(axis=1))
    ax = axis_or_current(ax)
    artist = ax.tripcolor(mesh, np.nan_to_num(values, nan=float(np.nanmin(values))),
                          **{"shading": "gouraud", **style})
    gap = np.full((1, 2), np.nan)
    outlines = [part for grid in grids for side in (grid[0], grid[-1], grid[:, 0], grid[:, -1])
                for part in (side, gap)]
    ax.plot(*np.concatenate(outlines).T, color="black", linewidth=0.5)
    ax.set_aspect("equal")
    if colorbar:
        ax.figure.colorbar(artist, ax=ax, label=label)
    return artist
