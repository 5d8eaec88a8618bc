"""A column of text as numbers: decimal commas, thousands separators and missing-value codes."""

import re
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import NUMBER, is_blank, kind_of, tidy_number
from recruitlib.readers.table import Table, comparable

GROUPED = {".": r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",": r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"}
CODES = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?|-?3276[78]")


def measurements(table: Table, column: str, missing: Any = None, are_counts: bool = False) -> pd.Series:
    """`numbers`, with missing-value codes turned into NaN and reported.

    `missing` holds codes, and bounds such as "<0". Without it, 999.9 and its like count as codes when they lie far
    from all other values; `missing=[]` keeps them.
    """
    codes = [str(code).strip() for code in (missing if isinstance(missing, list | tuple) else [missing])]
    declared = [] if missing is None else [comparable(code) for code in codes]
    texts = table.cells[column]
    coded = texts.map({text: comparable(text) in declared for text in texts.unique()}).astype(bool)
    values = numbers(table, column, skip=coded)
    for bound in (code for code in codes if code[:1] in ("<", ">")):
        limit = comparable(bound[1:].strip())
        if not isinstance(limit, float):
            raise InputError(f"{argument('missing', bound)} cannot be used. Write a bound as '<0' or '>40'.")
        coded |= values < limit if bound[0] == "<" else values > limit
    if missing is None or len(codes):
        coded |= values.isin(_evident_codes(values[~coded].dropna())) & ~(are_counts & values.eq(99))
        if (top := values[~coded].max()) > 900 and CODES.fullmatch(f"{top:.12g}"):
            remedy = argument("missing", float(top))
            notify(f"{table.name}, {column}: {top:g} was kept as a value. If it is a code, give {remedy}.")
    if coded.any():
        found = listing(f"{text} ({count} times)" for text, count in texts[coded].value_counts().items())
        notify(
            f"{table.name}, {column}: {coded.sum()} values were taken as missing: {found}. See {argument('missing')}."
        )
    return values.mask(coded)


def _evident_codes(values: pd.Series) -> list[float]:
    suspects = [value for value in values.unique() if CODES.fullmatch(f"{value:.12g}") or abs(value) > 1e19]
    others = values[~values.isin(suspects)]
    if others.empty:
        return [value for value in suspects if abs(value) > 900]
    lowest = min(2 * others.min(), 0)
    return [value for value in suspects if value > 2 * others.abs().max() or value < lowest]


def numbers(table: Table, column: str, skip: pd.Series | None = None) -> pd.Series:
    """Floats by line number, NaN for a blank. A cell that is no number, or could be two, is refused."""
    texts = table.cells[column] if skip is None else table.cells[column].mask(skip, "")
    tidied = {text: tidy_number(text) for text in texts.unique() if not is_blank(text)}
    marks = {table.decimal} if table.decimal else _decimal_marks(list(tidied.values()))
    if not marks and any(map(_could_be_thousands, tidied.values())):
        marks = _decimal_marks([tidy_number(text) for text in pd.unique(table.cells.head(2000).to_numpy().ravel())])
        # Without other evidence, 1.234 has a decimal point, but 1,234 could be either.
        # Beside whole hundreds, so could 1.200.
        if not marks and not any("," in text or re.fullmatch(r"\d{3}", text) for text in tidied.values()):
            marks = {"."}
    parsed = {}
    for text, number in tidied.items():
        doubtful = _could_be_thousands(number) and not table.decimal and marks != set(re.findall("[.,]", number))
        parsed[text] = np.nan if doubtful else _parse(number, table.decimal)
        if not np.isfinite(parsed[text]):
            line = texts.index[texts == text][0]
            if doubtful:
                either = " or ".join(argument("decimal", mark) for mark in ".,")
                raise table.refusal(line, column, f"may be in thousands or a decimal. Give {either}.")
            raise table.refusal(
                line, column, f"is not a number. Correct it or, if it means no value, give {argument('missing', text)}."
            )
    return texts.map(parsed).astype(float)


def _could_be_thousands(number: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", number))


def _decimal_marks(texts: list[str]) -> set[str]:
    """The marks that some cell shows beyond doubt to be decimal."""
    sure = [text for text in texts if kind_of(text) == "number" and not _could_be_thousands(text)]
    return {marks[-1] for marks in (re.findall("[.,]", text) for text in sure) if marks and marks.count(marks[-1]) == 1}


def _parse(number: str, decimal: str | None) -> float:
    if not NUMBER.fullmatch(number):
        return np.nan
    for mark, pattern in GROUPED.items():
        if re.fullmatch(pattern, number) and (decimal == mark or (not decimal and not _could_be_thousands(number))):
            number = number.replace("," if mark == "." else ".", "")
            break
    number = number.replace(",", ".")
    return float(number) if number.count(".") < 2 else np.nan
