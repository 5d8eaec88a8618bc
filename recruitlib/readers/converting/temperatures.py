"""The three scales of temperature."""

import re
import unicodedata

import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.converting.headers import Header, looks_like_a_unit, written
from recruitlib.readers.converting.quantities import registry
from recruitlib.readers.naming.names import bare, fits

NAMES = r"(.* )?(temp|sst|tmp|theta|tos\b|wtmp|t\b|tf\b).*"
SCALE = r"(?:°|deg(?:rees?)?)[ _.]?([cfk])(?![a-z])|(celsius|fahrenheit|kelvin)"
LONE_LETTER = r"(?:^|[(\[,_ .][*?o\ufffd]?|(?<=[a-z])(?=[FK]$))\s*([CFKcfk])\s*[)\]]?$"
SYMBOLS = {"C": "°C", "F": "°F", "K": "K"}


def is_temperature(column: str) -> bool:
    return fits(column, NAMES) or bool(scale_in(column, is_expected=False))


def scale_in(text: str, is_expected: bool) -> str:
    """°C, °F, K or nothing. A letter on its own counts only where a temperature is expected."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    if spelt := re.search(SCALE, text, re.IGNORECASE):
        return SYMBOLS[(spelt[1] or spelt[2])[0].upper()]
    if is_expected and (letter := re.search(LONE_LETTER, text)):
        return SYMBOLS[letter[1].upper()]
    return ""


def scale_of_unit(unit: str) -> str:
    """The C of "µg C" is carbon."""
    return scale_in(unit, is_expected=len(unit.strip()) == 1)


def refuse_other_unit(file: str, column: str, scale: str) -> None:
    """For a column that is wanted as a temperature, and whose name gives no scale."""
    if scale_in(column, is_expected=True):
        return
    for text in Header(column, None).marked:
        is_standard = re.search(r"(?i)\b(its|ipts)[- ]?(90|68)", text)
        is_degrees = re.fullmatch(r"(?i)°|deg(rees?)?", text)
        if is_standard or is_degrees:
            return
        if looks_like_a_unit(text) or written(f"({text})"):
            raise InputError(
                f"{file}: {text!r} in {column!r} is no unit of temperature. "
                f"If the values are in {scale} all the same, give {argument('unit', {column: scale})}."
            )


def convert(values: pd.Series, file: str, column: str, scale: str, unit: str | None) -> pd.Series:
    own = scale_of_unit(unit) if unit else scale_in(column, is_expected=True)
    if unit and not own:
        raise InputError(f"{argument('unit', unit)} is no unit of temperature. Give '°C', '°F' or 'K'.")

    fraction = re.search(r"(?:^|[(\[])(0[.,]0*1) ?(°|deg)", unit or column)
    if fraction and unit:
        values = values / round(1 / float(fraction[1].replace(",", ".")))
    elif fraction:  # which may be its precision
        remedy = argument("unit", f"{fraction[1]} {own}")
        notify(f"{file}: {column!r} is taken as whole degrees. If it counts their fractions, give {remedy}.")

    if own in ("", scale):
        return values
    is_too_cold = own == "K" and values.max() < 150
    if not unit and (is_too_cold or re.search("anom|diff|err|delta", bare(column))):
        notify(f"{file}: {column!r} seems to hold differences, so it was not converted. See {argument('unit')}.")
        return values
    notify(f"{file}: {column!r} was converted from {own} to {scale}.")
    converted = registry().Quantity(values.to_numpy(), own).to(scale)
    return pd.Series(converted.magnitude.round(10), values.index)
