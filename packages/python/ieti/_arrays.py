"""Checks the arrays that a caller gives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError

Reals = NDArray[np.float64]


def as_reals(values: Any, name: str) -> Reals:
    """Refuses what is ragged, complex, or no number. `name` starts the message."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name}: is not an array of numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name}: must be real numbers, with rows of one length, but is "
                         f"{values!r:.60}")
    return array.astype(np.float64, copy=False)


def as_vector(values: Any, name: str) -> Reals:
    """It also takes a single column."""
    vector = as_reals(values, name)
    if vector.ndim == 2 and vector.shape[1] == 1:
        vector = vector[:, 0]
    if vector.ndim != 1:
        raise InputError(f"{name}: must be a vector, but has the shape {vector.shape}")
    if not np.isfinite(vector).all():
        raise InputError(f"{name}: entry {np.argmin(np.isfinite(vector))} is not finite")
    return vector
