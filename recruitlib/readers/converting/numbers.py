"""A column as numbers, with decimal commas and thousands separators."""

import re

import numpy as np
import pandas as pd

from recruitlib.messages import argument
from recruitlib.readers.cells import NUMBER, THOUSANDS, decimal_marks, each, is_blank, tidy_number
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

# By decimal mark: a number whose thousands are set apart by the other mark.
GROUPED = {".": r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",": r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"}
OTHER_MARK = {".": ",", ",": "."}


def numbers(table: Table, column: str, skip: pd.Series | None = None) -> pd.Series:
    """Floats by line number, NaN for a blank. A cell that is no number, or could be two, is refused."""
    cells = table.cells[column]
    if cells.dtype == float and not np.isinf(cells).any():
        return cells
    texts = table.text(column)
    if skip is not None:
        texts = texts.mask(skip, "")
    tidied = {text: tidy_number(text) for text in texts.unique() if not is_blank(text)}
    decimal = table.options.decimal
    marks = {decimal} if decimal else _decimal_marks(table, list(tidied.values()))

    value_of = {}
    for text, number in tidied.items():
        if not decimal and _may_be_thousands(number, marks):
            problem = (
                f"may be in thousands or a decimal. Give {argument('decimal', '.')} or {argument('decimal', ',')}."
            )
            raise table.refusal(texts.eq(text).idxmax(), column, problem)
        value_of[text] = _parse(number, decimal)
        if not np.isfinite(value_of[text]):
            raise table.refusal(texts.eq(text).idxmax(), column, _as_no_number(table, tidied))
    return each(texts, lambda text: value_of.get(text, np.nan), float)


def _as_no_number(table: Table, tidied: dict[str, str]) -> str:
    """Words in place of all the numbers, such as "low" and "high", are no codes for a missing value."""
    words = [text for text, number in tidied.items() if not np.isfinite(_parse(number, table.options.decimal))]
    if len(words) == len(tidied):
        return "is not a number, nor is any other cell of that column. Write each as one plain number."
    if len(words) > 8:
        return f"is not a number, and {len(words) - 1} other texts are not. Write each as one plain number."
    codes = [*listed(table.options.missing), *words]
    example = argument("missing", codes[0] if len(codes) == 1 else codes)
    return f"is not a number. Correct it or, if it means no value, give {example}."


def _decimal_marks(table: Table, column_texts: list[str]) -> set[str]:
    """Those of the column, or else of the rest of the table."""
    marks = decimal_marks(column_texts)
    if marks or not any(map(THOUSANDS.fullmatch, column_texts)):
        return marks
    marks = decimal_marks([tidy_number(text) for column in table.cells for text in table.first_texts(column, 2000)])
    if marks:
        return marks
    # Without other evidence, 1.234 has a decimal point, but 1,234 could be either. Beside hundreds, so could 1.200.
    if any("," in text or re.fullmatch(r"\d{3}", text) for text in column_texts):
        return set()
    return {"."}


def _may_be_thousands(number: str, marks: set[str]) -> bool:
    return bool(THOUSANDS.fullmatch(number)) and marks != set(re.findall("[.,]", number))


def _parse(number: str, decimal: str | None) -> float:
    if not NUMBER.fullmatch(number):
        return np.nan
    if decimal:
        possible_marks = [decimal]
    elif THOUSANDS.fullmatch(number):  # its one mark has been shown to be decimal
        possible_marks = []
    else:
        possible_marks = list(GROUPED)
    for mark in possible_marks:
        if re.fullmatch(GROUPED[mark], number):
            number = number.replace(OTHER_MARK[mark], "")
            break
    number = number.replace(",", ".")
    return float(number) if number.count(".") < 2 else np.nan
