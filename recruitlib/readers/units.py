"""The unit in a column's name, and its conversion to a model's."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import is_blank
from recruitlib.readers.names import bare
from recruitlib.readers.quantities import SUBSTANCES, Unit, factor, parse, registry
from recruitlib.readers.table import Table, with_unit

TEMPERATURES = r"(.* )?(temp|sst|tmp|theta|tos\b|wtmp|t\b|tf\b).*"
SCALE = r"(?:°|deg(?:rees?)?)[ _.]?([cfk])(?![a-z])|(celsius|fahrenheit|kelvin)"


@cache
def is_same(text: str, other: str) -> bool:
    if scale := _scale_of_unit(other):
        return _scale_of_unit(text) in ("", scale)
    unit, target = parse(text), parse(other)
    return bool(unit and target and abs((factor(unit, target) or 0) - 1) < 1e-12)


def _texts(column: str) -> Iterator[tuple[str, bool]]:
    """The parts of a name that could be its unit, and whether brackets or a comma mark each as such."""
    column = re.sub(r" #\d+$", "", column)
    for inside in [*re.findall(r"[(\[](.*)[)\]]", column), *re.findall(r"[(\[]([^()\[\]]*)[)\]]", column)]:
        yield from ((text.strip(), True) for text in dict.fromkeys([inside, *inside.split(",")]))
    outside = re.sub(r"\s*[(\[].*[)\]]", "", column)
    yield from ((text.strip(), True) for text in outside.split(",")[1:])
    yield from ((outside[gap.end() :], False) for gap in re.finditer(r"[ _.]+(?=\S)", outside))


def written(column: str, target: Unit | None = None) -> Unit | None:
    """The unit in a name. One that is marked as a unit but not understood comes back as a factor "?"."""
    for text, is_marked in _texts(column):
        unit = parse(text)
        if (
            text == "M"
            or not unit
            or not unit.factors
            or (text[0].isdigit() and len(unit.factors) == 1 and unit.factors[0][1] > 0)
        ):
            continue  # M is for males, and "5 m" a depth or a class width
        if is_marked or not target or len(unit.factors) > 1 or unit.substance or unit.factors[0][1] < 0:
            return unit
        # One word at the end of a name is a unit only if it is of the right kind: length_cm, predators_m3.
        for guess in (unit, unit._replace(factors=((unit.factors[0][0], -unit.factors[0][1]),))):
            if factor(guess, target) or (target.text == "d" and text.lower().startswith(("month", "year"))):
                return guess
    for text in (text for text, is_marked in _texts(column) if is_marked):
        if re.fullmatch(r"[^:]*(\w ?/ ?[^\W\d]|[a-z]\^?-[123]\b)[^:]*|%|pp[mb]|[rf]fu|cells?", text, re.IGNORECASE):
            return Unit(text, 1.0, (("?", 1),), "")
    anywhere = {"d": r"\b(h|hrs?|hours?|minutes|seconds|weeks?|months?)\b", "mm": r"\b(cm|[uμµ]m)\b"}
    found = re.search(anywhere.get(target.text if target else "", "$^"), column.lower().replace("_", " "))
    return parse(found[0]) if found and found[0] else None


def shown(column: str) -> str:
    """The unit of a column as it is understood, or nothing."""
    scale, unit = _scale(column, is_temperature(column)), written(column)
    return {"C": "°C", "F": "°F"}.get(scale, scale) or (unit.text if unit else "")


def is_amount(column: str) -> bool:
    """Whether it is a mass or a length, and so no number of animals."""
    unit = written(column)
    return bool(unit and unit.factors[0][0] != "?" and unit.factors[0][1] == 1)


def is_temperature(column: str) -> bool:
    return bool(re.fullmatch(TEMPERATURES, bare(column)) or _scale(column, False))


def _scale(text: str, is_expected: bool) -> str:
    """C, F, K or nothing. A letter on its own counts only where a temperature is expected."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    found = re.search(SCALE, text, re.IGNORECASE)
    if not found and is_expected:
        found = re.search(r"(?:^|[(\[,_ .][*?o\ufffd]?|(?<=[a-z])(?=[FK]$))\s*([CFKcfk])\s*[)\]]?$", text)
    return (found[1] or found[2])[0].upper() if found else ""


def _scale_of_unit(unit: str) -> str:
    """The C of "µg C" is carbon."""
    return _scale(unit, len(unit.strip()) == 1)


def listed_beside(table: Table, label: str) -> str:
    """The label with the unit that a column of its own gives, if there is one."""
    for column in table.matching("((measurement|length) )?units?|unite|einheit")[:1]:
        found = [text for text in table.text(column).unique() if not is_blank(text)]
        if len(found) > 1:
            example = argument("where", {column: found[0]})
            raise InputError(f"{table.name} gives {label!r} in {listing(found)}. Choose one with {example}.")
        return with_unit(label, "".join(found))
    return label


def given(table: Table, column: str, key: str = "", is_main: bool = False) -> str | None:
    """What the option `unit` says of a column. A unit on its own is that of the main column."""
    units = table.options.unit
    if not isinstance(units, Mapping):
        return units if is_main else None
    return next((str(unit) for name, unit in units.items() if name == key or column in table.candidates(name)), None)


def refuse_idle(table: Table, *keys: str) -> None:
    units = table.options.unit
    for name in units if isinstance(units, Mapping) else []:
        if name not in keys:
            table.column(name, "unit")


def convert(values: pd.Series, file: str, column: str, to: str | None, unit: str | None, remedy: str = "") -> pd.Series:
    """The values in the unit `to`, reported; the same object if they are in it already. `unit` overrules the name.

    Temperatures become °C unless `to` says otherwise. `remedy` names a parameter that supplies an assumption.
    """
    scale = _scale_of_unit(to) if to else "C" * bool(is_temperature(column) or _scale_of_unit(unit or ""))
    if scale:
        return _temperatures(values, file, column, scale, unit)
    if not to:
        return values
    target = parse(to)
    if not target:
        raise InputError(f"{to!r} is not a known unit. Write it like 'µg C/l', 'ind/m3' or 'd'.")
    own = parse(unit) if unit else written(column, target)
    if unit and not own:
        raise InputError(f"{argument('unit', unit)} is not understood. Write it like {to!r}, or '2.5 {to}'.")
    if not own:
        if marked := [text for text, is_marked in _texts(column) if is_marked and not parse(text)]:
            notify(f"{file}: {marked[0]!r} in {column!r} is no known unit, so {to} is taken. See {argument('unit')}.")
        return values
    if not unit and not own.substance:
        words = [word for word in bare(column).split() if len(word) > 2]
        named = (name for name, pattern in SUBSTANCES.items() if any(re.fullmatch(pattern, word) for word in words))
        own = own._replace(
            substance=next(named, "") if any("g" in one or "mol" in one for one, _ in own.factors) else ""
        )
    multiple = None if ("?", 1) in own.factors else factor(own, target)
    if multiple is None:
        what = f"{own.text} of {own.substance}" if own.substance not in own.text else own.text
        example = argument("unit", {column: f"2.5 {to}"})
        raise InputError(
            f"{file}: {column!r} is in {what}, which takes an assumption to turn into {to}. "
            f"{remedy and remedy + ', or say' or 'Say'} what one of its units equals, as in {example}."
        )
    if abs(multiple - 1) < 1e-12:
        return values
    taken = f", taken to be {target.substance}," * bool(target.substance and not own.substance)
    notify(f"{file}: {column!r} was converted from {own.text}{taken} to {to}, times {multiple:.6g}.")
    # Dividing by 24 is exact where multiplying by its inverse is not.
    inverse = float(f"{1 / multiple:.13g}")
    return values / inverse if inverse.is_integer() else values * float(f"{multiple:.13g}")


def _temperatures(values: pd.Series, file: str, column: str, scale: str, unit: str | None) -> pd.Series:
    own = _scale_of_unit(unit) if unit else _scale(column, True)
    if found := re.search(r"(?:^|[(\[])(0[.,]0*1) ?(°|deg)", unit or column):
        if unit:
            values = values / round(1 / float(found[1].replace(",", ".")))
        else:
            remedy = argument("unit", f"{found[1]} °{own}")
            notify(f"{file}: {column!r} is taken as whole degrees. If it counts their fractions, give {remedy}.")
    if unit and not own:
        raise InputError(f"{argument('unit', unit)} is no unit of temperature. Give '°C', '°F' or 'K'.")
    if own in ("", scale):
        return values
    if not unit and (re.search("anom|diff|err|delta", bare(column)) or (own == "K" and values.max() < 150)):
        notify(f"{file}: {column!r} seems to hold differences, so it was not converted. See {argument('unit')}.")
        return values
    start, end = ({"K": "K"}.get(one, f"°{one}") for one in (own, scale))
    notify(f"{file}: {column!r} was converted from {start} to {end}.")
    return pd.Series(registry().Quantity(values.to_numpy(), start).to(end).magnitude.round(10), values.index)


def without_unit(column: str) -> str:
    unit = written(column)
    ending = rf"[ _.,]*([(\[°].*|deg.*|{re.escape(unit.text) if unit else '[ _.][CFKcfk]'})$"
    return re.sub(rf"(?<=.){ending}", "", column)
