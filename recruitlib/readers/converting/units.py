"""A column's values in the unit of a model."""

import re
from collections.abc import Mapping
from functools import cache

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.converting import temperatures
from recruitlib.readers.converting.headers import UNKNOWN, remark, written
from recruitlib.readers.converting.quantities import Unit, factor, parse, substance_named
from recruitlib.readers.converting.temperatures import is_temperature, scale_in, scale_of_unit
from recruitlib.readers.naming.names import bare
from recruitlib.readers.table import Table, with_unit

UNIT_COLUMNS = "((measurement|length) )?units?|unite|einheit"


@cache
def is_same(text: str, other: str) -> bool:
    if scale := scale_of_unit(other):
        return scale_of_unit(text) in ("", scale)
    unit = parse(text)
    target = parse(other)
    if not unit or not target:
        return False
    return _is_one(factor(unit, target) or 0)


def _is_one(multiple: float) -> bool:
    return abs(multiple - 1) < 1e-12


def shown(column: str) -> str:
    """The unit of a column as it is understood, or nothing."""
    if scale := scale_in(column, is_temperature(column)):
        return scale
    unit = written(column)
    return unit.text if unit else ""


def without_unit(column: str) -> str:
    unit = written(column)
    own_ending = re.escape(unit.text) if unit else "[ _.][CFKcfk]"
    return re.sub(rf"(?<=.)[ _.,]*([(\[°].*|deg.*|{own_ending})$", "", column)


def is_amount(column: str) -> bool:
    """Whether it is a mass or a length, and so no number of animals."""
    unit = written(column)
    return bool(unit and unit.factors != UNKNOWN and unit.factors[0].power == 1)


def listed_beside(table: Table, label: str) -> str:
    """The label with the unit that a column of its own gives, if there is one."""
    columns = table.matching(UNIT_COLUMNS)
    if not columns:
        return label
    units = table.distinct_texts(columns[0])
    if len(units) > 1:
        example = argument("where", {columns[0]: units[0]})
        raise InputError(f"{table.name} gives {label!r} in {listing(units)}. Choose one with {example}.")
    return with_unit(label, "".join(units))


def given(table: Table, column: str, key: str = "", is_main: bool = False) -> str | None:
    """What the option `unit` says of a column. A unit on its own is that of the main column."""
    units = table.options.unit
    if not isinstance(units, Mapping):
        return units if is_main else None
    for name, unit in units.items():
        if name == key or column in table.candidates(name):
            return str(unit)
    return None


def refuse_idle(table: Table, *keys: str) -> None:
    """An entry of the option `unit` must be one of the keys, or name a column."""
    if isinstance(table.options.unit, Mapping):
        for name in table.options.unit:
            if name not in keys:
                table.column(name, "unit")


def convert(
    values: pd.Series, file: str, column: str, to: str | None, unit: str | None, remedy: str = "", key: str = ""
) -> pd.Series:
    """The values in the unit `to`, reported; the same object if they are in it already. `unit` overrules the name.

    Temperatures become °C unless `to` says otherwise. `remedy` names a parameter that supplies an assumption, and
    `key` is what the option `unit` calls the column, if not by its name.
    """
    if not to:
        if is_temperature(column) or scale_of_unit(unit or ""):
            return temperatures.convert(values, file, column, "°C", unit)
        return values
    if scale := scale_of_unit(to):
        if not unit:
            temperatures.refuse_other_unit(file, column, scale)
        return temperatures.convert(values, file, column, scale, unit)

    target = parse(to)
    if not target:
        raise InputError(f"{to!r} is not a known unit. Write it like 'µg C/l', 'ind/m3' or 'd'.")
    own = _of_option(unit, to) if unit else _of_name(column, target)
    if not own:
        _report_no_unit(file, column, target, remedy)
        return values
    multiple = None if own.factors == UNKNOWN else factor(own, target)
    if multiple is None:
        raise _needing_an_assumption(file, column, own, to, remedy, key or column)

    assumed = "" if unit else _assumed_substance(own, target)
    if _is_one(multiple):
        if assumed:
            notify(f"{file}: nothing says what the {own.text} of {column!r} are of. {assumed}{_if_not(remedy)}")
        return values
    notice = f"{file}: {column!r} was converted from {own.text} to {to}, times {multiple:.6g}."
    notify(f"{notice} {assumed}{_if_not(remedy)}" if assumed else notice)
    return _times(values, multiple)


def _of_option(unit: str, to: str) -> Unit:
    own = parse(unit)
    if not own:
        raise InputError(f"{argument('unit', unit)} is not understood. Write it like {to!r}, or '2.5 {to}'.")
    return own


def _of_name(column: str, target: Unit) -> Unit | None:
    """What a mass is of may stand in the name, as in "POC (µmol/l)"."""
    own = written(column, target)
    if own and own.weighs and not own.substance:
        return own._replace(substance=_substance_in(column))
    return own


def _substance_in(column: str) -> str:
    named = [substance_named(word) for word in bare(column).split() if len(word) > 2]
    return next(filter(None, named), "")


def _assumed_substance(own: Unit, target: Unit) -> str:
    if own.substance or not own.weighs:
        return ""
    if not target.is_concentration:
        return f"It is taken to be {target.substance}." if target.substance else ""
    return f"It is taken to be {target.substance or 'biomass'}, and not chlorophyll."


def _if_not(remedy: str) -> str:
    if remedy:
        return f" If that is wrong, give {remedy}."
    return f" If that is wrong, see {argument('unit')}."


def _report_no_unit(file: str, column: str, target: Unit, remedy: str) -> None:
    if target.weighs and "chl" in column.lower():
        notify(
            f"{file}: {column!r} looks like chlorophyll but is used as it stands, as {target.text}.{_if_not(remedy)}"
        )
    elif text := remark(column):
        notify(f"{file}: {text!r} in {column!r} is no unit, so {target.text} is taken. See {argument('unit')}.")
    elif target.is_concentration:
        notify(f"{file}: {column!r} has no unit, so {target.text} is taken.{_if_not(remedy)}")


def _needing_an_assumption(file: str, column: str, own: Unit, to: str, remedy: str, key: str) -> InputError:
    what = own.text
    if own.factors == UNKNOWN:
        what = f"{own.text!r}, a unit that is not known here"
    elif own.substance not in own.text:
        what = f"{own.text} of {own.substance}"
    advice = f"Give {remedy}, or say" if remedy else "Say"
    return InputError(
        f"{file}: {column!r} is in {what}, which takes an assumption to turn into {to}. "
        f"{advice} what one of its units equals, as in {argument('unit', {key: f'<number> {to}'})}."
    )


def _times(values: pd.Series, multiple: float) -> pd.Series:
    """Dividing by 24 is exact where multiplying by its inverse is not."""
    inverse = float(f"{1 / multiple:.13g}")
    if inverse.is_integer():
        return values / inverse
    return values * float(f"{multiple:.13g}")
