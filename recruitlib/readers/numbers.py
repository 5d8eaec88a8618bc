"""A column as numbers: decimal commas, thousands separators and missing-value codes."""

import re
from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import roles, units
from recruitlib.readers.cells import NUMBER, THOUSANDS, as_text, comparable, decimal_marks, each, is_blank, tidy_number
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

Count = str | Literal[False] | None
GROUPED = {".": r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",": r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"}
NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(1, 11) for decimals in range(6)]
CODES = [*(code for code in NINES if code > 10), *(-code for code in NINES), 32767, 32768, -32767, -32768]


def measurements(
    table: Table, column: str, convert: Callable[[pd.Series], pd.Series] | None = None, are_counts: bool = False
) -> pd.Series:
    """`numbers`, converted, with missing-value codes turned into NaN and reported.

    The option `missing` holds codes, and bounds such as "<0" on the converted values. Besides, 999.9 and its like
    count as codes when they lie far from all other values, unless `missing` is an empty list.
    """
    missing, cells = table.options.missing, table.cells[column]
    codes = [code.strip() for code in listed(missing)]
    declared = [comparable(code) for code in codes]
    if cells.dtype == object and codes:
        coded = each(cells, lambda text: comparable(text) in declared, bool)
    else:
        coded = cells.isin([code for code in declared if isinstance(code, float)])
    values = numbers(table, column, skip=coded)
    evident = _evident_codes(values[~coded]) if missing is None or codes else []
    coded |= values.isin([code for code in evident if not (are_counts and code == 99)])
    converted = convert(values.mask(coded)) if convert else values
    written = {comparable(as_text(cell)) for cell in cells[coded].unique()}  # a cell "<0.1" is a code, and no bound
    for bound in (code for code in codes if code[:1] in ("<", ">") and comparable(code) not in written):
        limit = comparable(bound[1:].strip())
        if not isinstance(limit, float):
            raise InputError(f"{argument('missing', bound)} cannot be used. Write a bound as '<0' or '>40'.")
        coded |= converted < limit if bound[0] == "<" else converted > limit
    if (missing is None or codes) and (top := values[~coded].max()) > 900 and top in CODES:
        remedy = argument("missing", float(top))
        notify(f"{table.name}, {column}: {top:g} was kept as a value. If it is a code, give {remedy}.")
    if coded.any():
        found = listing(f"{as_text(cell)} ({count} times)" for cell, count in cells[coded].value_counts().items())
        notify(
            f"{table.name}, {column}: {coded.sum()} values were taken as missing: {found}. See {argument('missing')}."
        )
    return converted.mask(coded)


def counts(table: Table, column: str) -> pd.Series:
    values = measurements(table, column, are_counts=True)
    if (values < 0).any():
        remedy = f"is negative. Correct it, or give {argument('missing', '<0')}."
        raise table.refusal(values.lt(0).idxmax(), column, remedy)
    return values


def count_column(table: Table, count: Count, other: str) -> str | None:
    """None if each row is one animal. "N_µg", or an N beside a C, is the animal's nitrogen and no count."""
    if count is not None:
        return table.column(count, "count") if count else None
    wrong = [other, *table.matching(roles.NO_COUNTS), *table.matching("n") * bool(table.matching("c|carbon"))]
    found = table.matching(roles.COUNTS) or table.candidates("count")
    found = [name for name in found if name not in wrong and not units.is_amount(name)]
    if len(found) > 1:
        raise InputError(f"{table.name}: the count could be {listing(map(repr, found))}. Give {argument('count')}.")
    return found[0] if found else None


def animals(table: Table, column: str | None) -> pd.Series:
    if column:
        return counts(table, column)
    notify(f"{table.name} has no column of counts, so each row is one animal. Otherwise give {argument('count')}.")
    return pd.Series(1.0, table.cells.index)


def _evident_codes(values: pd.Series) -> list[float]:
    is_suspect = values.isin(CODES) | values.abs().gt(1e19)
    suspects, others = values[is_suspect].unique(), values[~is_suspect].dropna()
    if others.empty:
        return [value for value in suspects if abs(value) > 900]
    lowest, highest = min(2 * others.min(), 0), 2 * others.abs().max()
    return [value for value in suspects if not lowest <= value <= highest]


def numbers(table: Table, column: str, skip: pd.Series | None = None) -> pd.Series:
    """Floats by line number, NaN for a blank. A cell that is no number, or could be two, is refused."""
    if table.cells[column].dtype == float and not np.isinf(table.cells[column]).any():
        return table.cells[column]
    texts, decimal = table.text(column) if skip is None else table.text(column).mask(skip, ""), table.options.decimal
    tidied = {text: tidy_number(text) for text in texts.unique() if not is_blank(text)}
    marks = {decimal} if decimal else decimal_marks(list(tidied.values()))
    if not marks and any(map(THOUSANDS.fullmatch, tidied.values())):
        marks = decimal_marks([tidy_number(text) for other in table.cells for text in table.text(other, 2000).unique()])
        # Without other evidence, 1.234 has a decimal point, but 1,234 could be either.
        # Beside whole hundreds, so could 1.200.
        if not marks and not any("," in text or re.fullmatch(r"\d{3}", text) for text in tidied.values()):
            marks = {"."}
    parsed = {}
    for text, number in tidied.items():
        doubtful = THOUSANDS.fullmatch(number) and not decimal and marks != set(re.findall("[.,]", number))
        parsed[text] = np.nan if doubtful else _parse(number, decimal)
        if not np.isfinite(parsed[text]):
            line = texts.index[texts == text][0]
            if doubtful:
                either = " or ".join(argument("decimal", mark) for mark in ".,")
                raise table.refusal(line, column, f"may be in thousands or a decimal. Give {either}.")
            raise table.refusal(
                line, column, f"is not a number. Correct it or, if it means no value, give {argument('missing', text)}."
            )
    return each(texts, lambda text: parsed.get(text, np.nan), float)


def _parse(number: str, decimal: str | None) -> float:
    if not NUMBER.fullmatch(number):
        return np.nan
    for mark, pattern in GROUPED.items():
        if (decimal == mark or not (decimal or THOUSANDS.fullmatch(number))) and re.fullmatch(pattern, number):
            number = number.replace("," if mark == "." else ".", "")
            break
    number = number.replace(",", ".")
    return float(number) if number.count(".") < 2 else np.nan
