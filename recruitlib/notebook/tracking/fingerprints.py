"""A fingerprint of what a value holds, to see later whether a cell has altered it in place."""

import zlib
from collections.abc import Mapping
from functools import cached_property
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

DEEPEST = 12  # levels of nesting, which also ends a list that holds itself
CODE = FunctionType | BuiltinFunctionType | ModuleType | type


def fingerprint(value: Any, depth: int = 0) -> Any:
    """A summary that is equal before and after a cell only if the cell left the value alone.

    What cannot be looked into, such as a figure, is never equal, and so counts as altered.

    >>> fingerprint([1, {"food": 8}]) == fingerprint((1.0, {"food": 8}))
    True
    """
    if depth > DEEPEST:
        return object()
    parts = _parts(value)
    if parts is not None:
        return [fingerprint(part, depth + 1) for part in parts]
    if isinstance(value, np.ndarray):
        return value.shape, zlib.crc32(value.tobytes())
    if isinstance(value, CODE) or _is_constant(value):
        return (value,)  # in a tuple, NaN equals itself
    return object()


def _parts(value: Any) -> list[Any] | None:
    """What a container holds, or None if the value is no container."""
    if isinstance(value, pd.DataFrame):
        columns = [column.to_numpy() for _, column in value.items()]
        return [value.index, value.columns, *columns]
    if isinstance(value, pd.Series):
        return [value.index, value.name, value.to_numpy()]
    if isinstance(value, pd.Index):
        return [list(value.names), value.to_numpy()]
    if isinstance(value, np.ndarray) and value.dtype == object:
        return list(value.flat)
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, list | tuple | set):
        return list(value)
    if type(value).__module__.startswith("recruitlib."):
        return _stated_attributes(value)
    return None


def _stated_attributes(value: Any) -> list[Any]:
    """The values of an object's public attributes, without those that are filled in when first asked for."""
    attributes = []
    for name, attribute in getattr(value, "__dict__", {}).items():
        is_filled_in = isinstance(getattr(type(value), name, None), cached_property)
        if not name.startswith("_") and not is_filled_in:
            attributes.append(attribute)
    return attributes


def _is_constant(value: Any) -> bool:
    """Python hashes by value only what cannot change: numbers, text, dates, paths."""
    return value is None or type(value).__hash__ not in (None, object.__hash__)
