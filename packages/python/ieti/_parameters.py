"""Turns nested dictionaries into what the library reads."""

import contextlib
import functools
import numbers
import os
from collections.abc import Mapping
from typing import Any, Callable

import numpy as np

from . import _core
from ._core import InputError

Path = tuple[str, ...]
# The items of these are separated by blanks; those of other text by semicolons, as in a vector.
LISTS_OF_WORDS = {"Patches", "Sides", "Partner Sides", "Components", "Points", "Probes"}
MAX_DEPTH = 64


def default_parameters() -> dict[str, Any]:
    """All parameters with their defaults, as nested dictionaries."""
    return _core.default_parameters()


@functools.cache
def defaults_by_path() -> dict[Path, Any]:
    return flattened(default_parameters())


@functools.cache
def names_of_arrays() -> set[str]:
    return {path[-1] for path, value in defaults_by_path().items() if isinstance(value, list)}


def flattened(parameters: Mapping[str, Any], prefix: Path = ()) -> dict[Path, Any]:
    """The values by their paths. At the top, a key may be a path such as "Problem/Source".

    A later key overrides an earlier one, and with None takes a whole list away.
    """
    if len(prefix) > MAX_DEPTH:
        raise InputError(f"{prefix[0]}: lists are nested deeper than the limit of {MAX_DEPTH}")
    values: dict[Path, Any] = {}
    for key, value in parameters.items():
        if not isinstance(key, str):
            raise InputError(f"{'/'.join(prefix) or 'parameters'}: the key {key!r} is no string")
        path = prefix + (key,) if prefix else tuple(key.split("/"))
        if isinstance(value, Mapping) and value:
            values.update(flattened(value, path))
        elif value is None:
            values = merged(values, {path: None})
        else:
            values[path] = value
    return values


def is_sequence(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or (isinstance(value, np.ndarray)
                                                       and value.ndim > 0)


def plain_value(value: Any, path: Path) -> Any:
    """A bool, an int, a float or a string."""
    if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (str, os.PathLike)):
        text = os.fsdecode(value)
        if "\0" not in text:
            return text
    elif isinstance(value, bool):
        return value
    elif isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) and abs(int(value)) < 2**31 \
            else float(value)
    raise InputError(f"{'/'.join(path)}: {value!r:.60} is no number, string or list of those")


def text_of_sequence(items: Any, path: Path) -> str:
    def joined(separator: str, row: Any) -> str:
        return separator.join(str(plain_value(item, path)) for item in row)

    if path[-1] in names_of_arrays():
        return "{" + joined(", ", items) + "}"
    if any(is_sequence(row) for row in items):  # points, or the rows of a table
        return "; ".join(joined(" ", row if is_sequence(row) else [row]) for row in items)
    return joined(" " if path[-1] in LISTS_OF_WORDS else "; ", items)


def converted(value: Any, path: Path) -> Any:
    """A callable stands as a formula until it is set."""
    if isinstance(value, Mapping):
        return {}
    if callable(value):
        return "1"
    if isinstance(value, str) and isinstance(defaults_by_path().get(path), float):
        with contextlib.suppress(ValueError):  # PyYAML reads 1e-6 as a string
            return float(value)
    return text_of_sequence(value, path) if is_sequence(value) else plain_value(value, path)


def nested(values: Mapping[Path, Any]) -> dict[str, Any]:
    """The library's dictionaries. None leaves a parameter at its default."""
    top: dict[str, Any] = {}
    for path, value in values.items():
        if value is None:
            continue
        inner = top
        for name in path[:-1]:
            inner = inner.setdefault(name, {})
            if not isinstance(inner, dict):
                raise InputError(f"{'/'.join(path)}: {name} is a value, not a list")
        inner.setdefault(path[-1], converted(value, path))
    return top


def merged(values: Mapping[Path, Any], changes: Mapping[Path, Any]) -> dict[Path, Any]:
    """A value in place of a list, such as None, replaces all that the list held."""
    def is_replaced(path: Path) -> bool:
        return any(path[:size] in changes for size in range(1, len(path)))

    return {**{path: value for path, value in values.items() if not is_replaced(path)}, **changes}


def callables_in(values: Mapping[Path, Any]) -> dict[str, Callable[..., Any]]:
    found = {"/".join(path): value for path, value in values.items() if callable(value)}
    for name in found:
        if not name.startswith("Problem/") or name.endswith("Where"):
            raise InputError(f"{name}: cannot be a callable; only the data of the Problem can")
    return found
