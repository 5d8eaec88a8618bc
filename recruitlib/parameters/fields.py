"""One parameter: how it is declared, and how a value for it is understood and checked."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, get_args, get_origin

import numpy as np
import pandas as pd
import yaml
from pydantic import ConfigDict, Field, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from recruitlib import yaml_text
from recruitlib.messages import InputError

CONFIG = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, coerce_numbers_to_str=True)
LARGEST = 1e9
UNBOUNDED = 1e300


@dataclass(frozen=True)
class About:
    kind: str
    symbol: str
    unit: str
    meaning: str
    origin: str = "printed"
    low: float = 0
    high: float = LARGEST
    positive: bool = False
    usual: tuple[float, float] | None = None  # the span of a slider
    as_printed: Any = None  # the value under reading="printed", where that differs


def _declare(kind: str, default: Any, *description: Any, **details: Any) -> Any:
    field = Field(default)
    field.metadata.append(About(kind, *description, **details))
    return field


# Each takes (default, symbol, unit, meaning[, origin]) and the other members of About by name.
setting = partial(_declare, "setting")
coefficient = partial(_declare, "coefficient")


def option(default: Any, unit: str, meaning: str, origin: str = "", **details: Any) -> Any:
    """A parameter of a notebook that its model does not need."""
    return _declare("notebook", default, "", unit, meaning, origin, **details)


def about(field: FieldInfo) -> About:
    return next(item for item in field.metadata if isinstance(item, About))


def kinds(field: FieldInfo) -> tuple[Any, ...]:
    """The alternatives of a field's type."""
    whole = get_origin(field.annotation) in (None, tuple, dict, Literal)
    return (field.annotation,) if whole else get_args(field.annotation)


def choices(field: FieldInfo) -> tuple[str, ...]:
    return get_args(field.annotation) if get_origin(field.annotation) is Literal else ()


def takes_list(field: FieldInfo) -> bool:
    return any(get_origin(kind) is tuple for kind in kinds(field))


def is_per_stage(field: FieldInfo) -> bool:
    return field.annotation == tuple[float, ...]


@cache
def _adapter(annotation: Any) -> TypeAdapter:
    return TypeAdapter(annotation, config=CONFIG)


def clean(name: str, field: FieldInfo, given: Any) -> Any:
    """The value in its field's type. Text is understood, since papermill passes `1e-3` and `[1,2]` as text."""
    if pd.Series in kinds(field) and isinstance(given, pd.Series) and given.index.inferred_type == "date":
        return given.set_axis(pd.to_datetime(given.index))
    if pd.Series in kinds(field) and (callable(given) or isinstance(given, pd.Series)):
        return given
    try:
        value = _plain(field, given)
        if _has_wrong_type(field, value):
            raise ValueError
        annotation: Any = field.annotation
        value = _adapter(annotation).validate_python(value)
    except (ValidationError, ValueError, yaml.YAMLError):
        pass
    else:
        if _in_range(field, value):
            return value
    shown = given.item() if isinstance(given, np.generic) else given
    raise InputError(f"{name} = {shown!r:.200} cannot be used ({about(field).meaning}). Give {_expected(field)}.")


def _plain(field: FieldInfo, value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        value = value.tolist()
    if isinstance(value, str) and not choices(field):
        text = value.strip()
        if text in ("", "None", "none", "null"):
            value = () if field.annotation == tuple[str, ...] else None
        elif takes_list(field) and str not in kinds(field):
            value = yaml_text.load(f"[{text.strip('[]()')}]")
        elif text[0] == "{" and any(get_origin(kind) is dict for kind in kinds(field)):
            value = yaml_text.load(text)
    if is_per_stage(field) and value is not None:
        values = list(value) if isinstance(value, list | tuple) else [value]
        value = values * len(field.default) if len(values) == 1 else values
    return value


def _members(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _has_wrong_type(field: FieldInfo, value: Any) -> bool:
    """What pydantic would let through: true as 1, a set as a list, a number as a date."""
    if bool not in kinds(field) and any(isinstance(member, bool | set) for member in _members(value)):
        return True
    return about(field).unit == "date" and str(value).replace(".", "").isdigit()


def _in_range(field: FieldInfo, value: Any) -> bool:
    limits = about(field)
    if is_per_stage(field) and len(value) != len(field.default):
        return False
    numbers = [member for member in _members(value) if type(member) in (int, float)]
    return all(limits.low <= number <= limits.high and (number > 0 or not limits.positive) for number in numbers)


def _expected(field: FieldInfo) -> str:
    limits, types = about(field), kinds(field)
    if choices(field):
        return "one of " + ", ".join(map(repr, choices(field)))
    if field.annotation is bool:
        return "true or false"
    if limits.unit == "date":
        return "a date as YYYY-MM-DD"
    if str in types or field.annotation == tuple[str, ...]:
        return "text" if str in types else "a list of names"
    if limits.high == UNBOUNDED:
        return f"a list of {len(field.default)} numbers" if takes_list(field) else "a number"
    start = "above 0 and up" if limits.positive and not limits.low else f"from {limits.low:g}"
    span = f"{start} to {limits.high:g}" if math.isfinite(limits.high) else start
    span += f" (unit: {limits.unit or 'none'})"
    if takes_list(field):
        return f"a list of {len(field.default or (0, 0))} numbers, each {span}"
    forcing = ", a function of time or a measured series" if pd.Series in types else ""
    return f"a {'whole ' if int in types else ''}number {span}{forcing}"


def unit_of(parameters: Any, name: str) -> str:
    return about(type(parameters).model_fields[name]).unit


def as_written(field: FieldInfo) -> Any:
    """The default as a parameters cell has it: None where the value is left to the reading."""
    return field.default if about(field).as_printed is None else None
