"""A unit as biologists write it, and how many of another it makes."""

import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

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
    """In "µg-at N/l" or "mgC_m3", whatever follows the first factor divides it."""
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
def registry() -> Any:
    import pint  # slow to load, so only when something has to be converted

    return pint.UnitRegistry()


def _quantity(unit: Unit) -> Any:
    quantity = registry().Quantity(unit.scale)
    for name, power in unit.factors:
        quantity = quantity * registry()(name) ** power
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
        attempt = ratio * registry().Quantity(molar or 1.0, "g/mol") ** power
        if attempt.dimensionless:
            return float(attempt.to("").magnitude)
    return None
