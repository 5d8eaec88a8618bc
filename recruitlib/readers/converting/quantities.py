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
PREFIXES = {"kilo": "k", "centi": "c", "milli": "m", "micro": "u", "nano": "n", "pico": "p"}
ANIMALS = r"ind\w*|n|no|nr|num(ber)?|#|counts?|animals?|org\w*|cop\w*|larvae?"
FACTOR = re.compile(
    r"([kcdmunp]?m|[kmunp]?(?:g|mol)|[mu]?l|microns?"
    r"|s|sec|seconds?|min|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|years?)(-?[123])?"
)
# Each turns one way of writing a unit into plain words, in this order.
RESPELLINGS = (
    (r"\b10(?:\^|\*\*)(-?\d+)", r"1e\1"),  # 10^3
    (r"\^|\*\*|[{}]", ""),  # m^{-3}
    (r"grams?(?![a-z])", "g"),
    (r"moles?(?![a-z])", "mol"),
    (r"lit(er|re)s?(?![a-z])", "l"),
    (r"met(er|re)s?(?![a-z])", "m"),
    *((rf"{word}(?=(g|mol|l|m)(?![a-z]))", letter) for word, letter in PREFIXES.items()),  # microg
    (r"g[- .]?at(om)?s?(?=n?(?![a-z]))", "mol"),  # µg-at
    (r"chl[a-z]*[- ._]?a?(?![a-z])", "chl"),  # Chl-a
    (r"(?<![a-z])([kmunp]?(?:g|mol))-?(?=(c|n|chl|[dw]w)(?![a-z]))", r"\1 "),  # mgC
    (r"(?<![a-z\d.-])(\d+)(?=[a-df-z])", r"\1 "),  # 100m3
    (r"(?<![a-z])per(?![a-z])|/", " / "),
)


class Factor(NamedTuple):
    symbol: str
    power: int


class Unit(NamedTuple):
    text: str
    scale: float
    factors: tuple[Factor, ...]
    substance: str

    @property
    def weighs(self) -> bool:
        """Whether it is a mass or an amount of something."""
        return any(symbol.endswith(("g", "mol")) for symbol, _ in self.factors)

    @property
    def is_concentration(self) -> bool:
        return any(symbol.endswith(("l", "m")) and power < 0 for symbol, power in self.factors)


def substance_named(word: str) -> str:
    for substance, pattern in SUBSTANCES.items():
        if re.fullmatch(pattern, word):
            return substance
    return ""


def parse(text: str) -> Unit | None:
    """In "µg-at N/l" or "mgC_m3", whatever follows the first factor divides it."""
    scale = 1.0
    factors: list[Factor] = []
    substance = ""
    divides = False
    for word in _words(text):
        is_number_of_animals = word == "n" and not factors
        if symbol := FACTOR.fullmatch(word):
            power = int(symbol[2] or 1)
            factors.append(Factor(symbol[1], -abs(power) if divides else power))
            divides = True
        elif substance_named(word) and not is_number_of_animals:
            substance = substance or substance_named(word)
            if substance_named(word) == "cells":
                divides = True
        elif word == "/" or re.fullmatch(f"({ANIMALS})(-1)?", word):
            divides = True
        elif re.fullmatch(r"\d*\.?\d+(e-?\d+)?", word) and float(word):
            scale *= 1 / float(word) if divides else float(word)
        else:
            return None
    return Unit(text, scale, tuple(factors), substance)


def _words(text: str) -> list[str]:
    plain = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    plain = unicodedata.normalize("NFKC", plain).translate(str.maketrans("μΜ−–", "uu--"))
    plain = re.sub(r"(?<![A-Za-z])([unm])M(?![a-z])", r"\1mol/l", plain).lower()
    for written, meant in RESPELLINGS:
        plain = re.sub(written, meant, plain)
    return [word for word in re.split(r"[\s_·⋅*×()]+|\.(?!\d)", plain) if word]


@cache
def registry() -> Any:
    import pint  # slow to load, so only when something has to be converted

    return pint.UnitRegistry()


def _quantity(unit: Unit) -> Any:
    quantity = registry().Quantity(unit.scale)
    for symbol, power in unit.factors:
        quantity = quantity * registry()(symbol) ** power
    return quantity


def factor(unit: Unit, target: Unit) -> float | None:
    """How many of the target make one of the unit. None if that takes an assumption."""
    if not _is_of_the_same(unit, target):
        return None
    if not unit.factors or (unit.factors == target.factors and unit.scale == target.scale):
        return unit.scale / target.scale
    if any(symbol.startswith(("month", "year")) for symbol, _ in unit.factors):  # they differ in length
        return None
    ratio = _quantity(unit) / _quantity(target)
    attempts = [ratio]
    if target.substance and unit.substance in GRAMS_PER_MOLE:
        molar_mass = registry().Quantity(GRAMS_PER_MOLE[unit.substance], "g/mol")
        attempts += [ratio * molar_mass, ratio / molar_mass]
    for attempt in attempts:
        if attempt.dimensionless:
            return float(attempt.to("").magnitude)
    return None


def _is_of_the_same(unit: Unit, target: Unit) -> bool:
    """A target that names no substance is a biomass, which any weight may stand for."""
    if unit.substance in ("", target.substance):
        return True
    return not target.substance and unit.substance not in ("chlorophyll", "cells")
