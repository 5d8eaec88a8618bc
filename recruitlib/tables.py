"""Tables for the screen and for spreadsheets, shown whole and with text kept as text.

Our own results are rounded to the digits that all processors agree on. A reader's numbers are not.
"""

import html
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

AGREED_DIGITS = "%.6g"


def function_name(function: Any) -> str:
    """In place of its address."""
    name = getattr(getattr(function, "func", function), "__name__", "<unnamed>")
    return "function of time" if name.startswith("<") else name


def number_text(value: Any, digits: int = 3) -> str:
    """A number to a few significant digits; anything else as it is."""
    if callable(value):
        return function_name(value)
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if pd.isna(value):
        return "none"
    if abs(value) < 1e-9:  # rounding noise, which differs between processors
        return "0"
    if 10 ** (digits - 1) - 0.05 <= abs(value) < 1e6:
        return f"{value:.0f}"
    return f"{value:.{digits}g}" if float(f"{value:.2g}") == round(value, 12) else f"{value:#.{digits}g}"


def fuller_number_text(value: Any) -> str:
    """For a reader's numbers, which may be dates or very small.

    >>> fuller_number_text(2459000.5), fuller_number_text(1e-12 / 3)
    ('2459000.5', '3.33333e-13')
    """
    if not isinstance(value, float) or pd.isna(value):
        return number_text(value)
    if 1000 <= abs(value) < 1e15:
        return f"{value:.3f}".rstrip("0").rstrip(".")
    return f"{value:.6g}"


def with_row_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """Only a named index is shown and written. This names one that does more than count the rows."""
    if frame.index.equals(pd.RangeIndex(len(frame))):
        return frame
    names = ["row" if name is None else name for name in frame.index.names]
    return frame.rename_axis(index=names)


def html_table(
    frame: pd.DataFrame, tints: Mapping[str, str] | None = None, as_text: Callable[[Any], str] = number_text
) -> str:
    """`tints` gives a background to the cells that hold a mark. The mark says the same where styles are dropped."""

    def cell(tag: str, value: Any) -> str:
        text = as_text(value)
        tint = next((f";background-color:{tint}" for mark, tint in (tints or {}).items() if mark in text), "")
        return f'<{tag} style="text-align:left{tint}">{html.escape(text)}</{tag}>'

    def row(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(cell(tag, value) for value in cells) + "</tr>\n"

    shown = _with_index(frame)
    body = "".join(row("td", cells) for cells in shown.itertuples(index=False))
    head = row("th", shown.columns)
    return f'<table class="tex2jax_ignore mathjax_ignore">\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>'


def csv_bytes(frame: pd.DataFrame, all_digits: bool = False) -> bytes:
    """CSV in which no name or note can be taken for a spreadsheet formula."""
    safe = _with_index(frame).rename(columns=_defuse)
    for place, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            cells = safe.iloc[:, place].map(_defuse)
            if cells.dtype == object and not all_digits:
                cells = cells.map(_without_noise)
            safe.isetitem(place, cells)
    text = safe.to_csv(index=False, float_format=None if all_digits else AGREED_DIGITS, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles µ and °


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    is_named = any(name is not None for name in frame.index.names)
    return frame.reset_index(allow_duplicates=True) if is_named else frame


def _without_noise(cell: Any) -> Any:
    """Among texts, pandas writes every digit of a number, and the last ones depend on the processor."""
    if isinstance(cell, float) and not pd.isna(cell):
        return AGREED_DIGITS % cell
    return cell


def _defuse(cell: Any) -> Any:
    if callable(cell):
        cell = function_name(cell)
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell
