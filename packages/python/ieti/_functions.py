"""The caller's functions in place of formulas."""

import inspect
from typing import Any, Callable, Optional

import numpy as np

from ._arrays import Reals, as_reals
from ._core import InputError

EXTRAS = ("normal", "patch", "t")
# No vector or tensor has so many entries, so the shape of a result cannot be mistaken.
TRIAL_POINTS = 7


def extras_of(function: Callable[..., Any]) -> list[str]:
    """Those of its later arguments that Ieti fills. One with a default is the caller's own."""
    try:
        arguments = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):  # a built-in without a signature
        return []
    return [each.name for each in arguments if each.name in EXTRAS and each.default is each.empty]


class Function:
    """A callable on arrays of points, with its results checked."""

    def __init__(self, name: str, function: Callable[..., Any], point: list[float]) -> None:
        """`point` lies in the domain. A trial there shows the number of entries."""
        self.name = name
        self.function = function
        self.extras = extras_of(function)
        with np.errstate(all="ignore"):
            values, size = self.trial(point)
        self.entries = 1 if values.ndim == 0 or values.shape == (size,) else values.shape[-1]
        if not 1 <= self.entries <= 6:
            raise self.wrong_shape(values, size)
        self.by_entries(values, size)

    def trial(self, point: list[float]) -> tuple[Reals, int]:
        """A function for one material or side may refuse that point, and then gets none."""
        x = np.tile(point, (TRIAL_POINTS, 1))
        try:
            return self.call(x, np.zeros_like(x), 0, 0.0), TRIAL_POINTS
        except Exception as refusal:
            try:
                return self.call(x[:0], x[:0], 0, 0.0), 0
            except Exception:
                raise refusal from None

    def call(self, x: Reals, normal: Optional[Reals], patch: int, t: float) -> Reals:
        if self.extras:
            given = {"normal": normal, "patch": patch, "t": t}
            values = self.function(x, **{name: given[name] for name in self.extras})
        else:
            values = self.function(x)
        if isinstance(values, tuple):  # one array or number for each component
            parts = [as_reals(part, self.name) for part in values]
            if not parts or any(part.shape not in ((), (len(x),)) for part in parts):
                raise InputError(f"{self.name}: each entry of the callable's tuple must be a "
                                 "number, or have one value for each point")
            return np.array([np.broadcast_to(part, len(x)) for part in parts]).T
        return as_reals(values, self.name)

    def wrong_shape(self, values: Reals, size: int) -> InputError:
        return InputError(f"{self.name}: for {size} points the callable returned the shape "
                          f"{values.shape}; it must be ({size},) or ({size}, components)")

    def by_entries(self, values: Reals, size: int) -> Reals:
        """One row for each entry. A single number or vector holds for all points."""
        if values.shape == (size, self.entries) or (values.shape == (size,) and self.entries == 1):
            return values.T
        if values.shape == ((self.entries,) if self.entries > 1 else ()):
            return np.repeat(values, size)
        raise self.wrong_shape(values, size)

    def __call__(self, x: Reals, normal: Optional[Reals], patch: int, t: float) -> Reals:
        return self.by_entries(self.call(x, normal, patch, t), len(x))
