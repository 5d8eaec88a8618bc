"""The unit in a column's name, and its conversion to a model's."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.names import bare
from recruitlib.readers.table import Table

TEMPERATURES = r"(.* )?(temp|sst|tmp|theta|tos\b|wtmp|t\b|tf\b).*"
SCALE = r"(?:°|deg(?:rees?)?)[ _.]?([cfk])(?![a-z])|(celsius|fahrenheit|kelvin)"
SUBSTANCES = {
    "carbon": "c|carbon|poc",
    "nitrogen": "n|nitrogen|pon",
    "chlorophyll": r"chl\w*",
    "dry weight": "dw|afdw|dry",
    "wet weight": "ww|wet",
    "cells": "cells?",
}
GRAMS_PER_MOLE = {"carbon": 12.011, "nitrogen": 14.007}
ANIMALS = r"ind\w*|n|no|nr|num(ber)?|#|counts?|animals?|org\w*|cop\w*|larvae?"
FACTOR = re.compile(
    r"([kcdmunp]?m|[kmunp]?(?:g|mol)|[mu]?l|(?:milli|micro|centi)?(?:gram|lit[er]{2}|met[er]{2})s?|microns?"
    r"|s|sec|seconds?|min|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|years?)(-?[123])?"
)


class Unit(NamedTuple):
    text: str
    scale: float
    factors: tuple[tuple[str, int], ...]
    substance: str


def parse(text: str) -> Unit | None:
    """As biologists write them, "µg-at N/l" or "mgC_m3": whatever follows the first factor divides it."""
    plain = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    plain = unicodedata.normalize("NFKC", plain).replace("μ", "u").replace("Μ", "u").replace("−", "-").replace("–", "-")
    plain = re.sub(r"(?<![A-Za-z])([unm])M(?![a-z])", r"\1mol/l", plain).lower()
    for written, meant in (
        (r"\b10(?:\^|\*\*)(-?\d+)", r"1e\1"),
        (r"\^|\*\*|[{}]", ""),
        (r"g[- .]?at(om)?s?(?=n?(?![a-z]))", "mol"),
        (r"chl[a-z]*[- ._]?a?(?![a-z])", "chl"),
        (r"(?<![a-z])([kmunp]?(?:g|mol))-?(?=(c|n|chl|[dw]w)(?![a-z]))", r"\1 "),
        (r"(?<![a-z\d.-])(\d+)(?=[a-df-z])", r"\1 "),
        (r"(?<![a-z])per(?![a-z])|/", " / "),
    ):
        plain = re.sub(written, meant, plain)
    scale, factors, substance, divides = 1.0, list[tuple[str, int]](), "", False
    for word in filter(None, re.split(r"[\s_·⋅*×()]+|\.(?!\d)", plain)):
        named = [name for name, pattern in SUBSTANCES.items() if re.fullmatch(pattern, word)]
        if found := FACTOR.fullmatch(word):
            power = int(found[2] or 1)
            factors.append((found[1], -abs(power) if divides or factors else power))
        elif named and (factors or word != "n"):
            substance, divides = substance or named[0], divides or named == ["cells"]
        elif word == "/" or re.fullmatch(f"({ANIMALS})(-1)?", word):
            divides = True
        elif re.fullmatch(r"\d*\.?\d+(e-?\d+)?", word) and float(word):
            scale *= float(word) ** (-1 if divides or factors else 1)
        else:
            return None
    return Unit(text, scale, tuple(factors), substance)


@cache
def _registry() -> Any:
    import pint  # slow to load, so only when something has to be converted

    return pint.UnitRegistry()


def _quantity(unit: Unit) -> Any:
    quantity = _registry().Quantity(unit.scale)
    for name, power in unit.factors:
        quantity = quantity * _registry()(name) ** power
    return quantity


def factor(unit: Unit, target: Unit) -> float | None:
    """How many of the target make one of the unit. None if that takes an assumption."""
    if unit.substance not in ("", target.substance) and (
        target.substance or unit.substance in ("chlorophyll", "cells")
    ):
        return None
    if unit[1:3] == target[1:3] or not unit.factors:
        return unit.scale / target.scale
    if any(name.startswith(("month", "year")) for name, _ in unit.factors):
        return None
    ratio = _quantity(unit) / _quantity(target)
    molar = GRAMS_PER_MOLE.get(unit.substance if target.substance else "")
    for power in (0, 1, -1) if molar else (0,):
        attempt = ratio * _registry().Quantity(molar or 1.0, "g/mol") ** power
        if attempt.dimensionless:
            return float(attempt.to("").magnitude)
    return None


@cache
def is_same(text: str, other: str) -> bool:
    if scale := _scale(other, True):
        return _scale(text, True) in ("", scale)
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
        if not unit or not unit.factors or (text[0].isdigit() and len(unit.factors) == 1 and unit.factors[0][1] > 0):
            continue  # "5 m" is a depth, or a class width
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
    """Whether it is a mass, a length or a share of one, and so no number of animals."""
    unit = written(column)
    is_share = re.search(r"(?i)^n[\W_]*(content|%|pct|percent|ratio)", column)
    return bool(is_share or (unit and unit.factors[0][0] != "?" and unit.factors[0][1] == 1))


def is_temperature(column: str) -> bool:
    return bool(re.fullmatch(TEMPERATURES, bare(column)) or _scale(column, False))


def _scale(text: str, is_expected: bool) -> str:
    """C, F, K or nothing. A letter on its own counts only where a temperature is expected."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    found = re.search(SCALE, text, re.IGNORECASE)
    if not found and is_expected:
        found = re.search(r"(?:^|[(\[,_ .]|(?<=[a-z])(?=[FK]$))\s*([CFKcfk])\s*[)\]]?$", text)
    return (found[1] or found[2])[0].upper() if found else ""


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
    scale = _scale(to, True) if to else "C" * bool(is_temperature(column) or _scale(unit or "", True))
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
        what = f"{own.text} of {own.substance}" if own.substance else own.text
        example = argument("unit", {column: f"2.5 {to}"})
        raise InputError(
            f"{file}: {column!r} is in {what}, which takes an assumption to turn into {to}. "
            f"{remedy and remedy + ', or say' or 'Say'} what one of its units equals, as in {example}."
        )
    if abs(multiple - 1) < 1e-12:
        return values
    notify(f"{file}: {column!r} was converted from {own.text} to {to}, times {multiple:.6g}.")
    # Dividing by 24 is exact where multiplying by its inverse is not.
    return values * float(f"{multiple:.13g}") if multiple > 1 else values / float(f"{1 / multiple:.13g}")


def _temperatures(values: pd.Series, file: str, column: str, scale: str, unit: str | None) -> pd.Series:
    own = _scale(unit or column, True)
    if unit and not own:
        raise InputError(f"{argument('unit', unit)} is no unit of temperature. Give '°C', '°F' or 'K'.")
    if own in ("", scale):
        return values
    if not unit and (re.search("anom|diff|err|delta", bare(column)) or (own == "K" and values.max() < 150)):
        notify(f"{file}: {column!r} seems to hold differences, so it was not converted. See {argument('unit')}.")
        return values
    start, end = ({"K": "K"}.get(one, f"°{one}") for one in (own, scale))
    notify(f"{file}: {column!r} was converted from {start} to {end}.")
    return pd.Series(_registry().Quantity(values.to_numpy(), start).to(end).magnitude.round(10), values.index)


def without_unit(column: str) -> str:
    unit = written(column)
    ending = rf"[ _.,]*([(\[°].*|deg.*|{re.escape(unit.text) if unit else '[ _.][CFKcfk]'})$"
    return re.sub(rf"(?<=.){ending}", "", column)
