"""Undo what makes a spreadsheet easy to type: a date given once for its rows, and a column for each date."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from recruitlib.messages import InputError, listing, notify
from recruitlib.readers import roles
from recruitlib.readers.cells import MONTH_NUMBERS, fold, is_filled, kind_of
from recruitlib.readers.table import Table
from recruitlib.readers.times import PARTS, time_columns

DATE_NUMBER = r"[2-6]\d{4}|(19|20)\d{6}"  # a spreadsheet's day number, or YYYYMMDD
DAY = r"(?:day|d|jour|tag) ?(\d+(?:\.\d+)?)"


def fill_down(table: Table, is_timed: bool = True) -> Table:
    """Give a row with no date, station or sample that of the row above, where the file shows that to be its habit."""
    if not all(column.iloc[:1].size and is_filled(column).all() for _, column in table.cells.items()):
        with suppress(InputError):  # it will be raised when the time is needed
            table = _fill_dates(table, time_columns(table)) if is_timed else table
        for column in table.matching(f"{roles.STATIONS}|{roles.REPLICATES}"):
            filled = is_filled(table.cells[column])
            typed = table.cells[column][filled]
            if filled.iloc[0] and typed.ne(typed.shift()).all() and 2 * len(typed) <= len(filled):
                table = _filled(table, [column], ~filled)
    return table


def _fill_dates(table: Table, when: list[str]) -> Table:
    filled = table.cells.apply(is_filled)
    if not when or not (follows := ~filled[when[0]]).any():
        return table
    labels = table.matching("|".join([roles.STATIONS, roles.COORDINATES, roles.REPLICATES]))
    result = _filled(table, [*when, *(column for column in labels if not filled[column][follows].any())], follows)
    # A date forgotten here and there would make two rows that nothing tells apart.
    is_habit = 2 * (follows.shift(-1, fill_value=False) & ~follows).sum() >= (~follows).sum()
    keys = table.matching(f"{roles.DEPTHS}|{roles.PRESSURES}|{roles.REPLICATES}|{roles.SEXES}|.*(stage|length).*")
    if not is_habit and result.cells.duplicated(list(dict.fromkeys([*when, *keys])), keep=False)[follows].any():
        return table
    return result


def _filled(table: Table, columns: list[str], rows: pd.Series) -> Table:
    """An empty line ends the reach of a value."""
    cells, lines = table.cells.copy(), table.cells.index.to_series()
    for column in columns:
        is_start = is_filled(cells[column]) | ~rows | lines.diff().ne(1)
        cells[column] = cells[column].loc[lines.where(is_start).ffill()].set_axis(cells.index)
    if count := (is_filled(cells[columns[0]]) & rows).sum():
        notify(f"{table.name}: {count} rows have no {columns[0]!r}, and took that of the row above.")
    return replace(table, cells=cells)


def to_long(table: Table) -> Table:
    """Unfold a wide table, whose headers are dates, days or months, into a column of those and one of "value"."""
    cells = table.cells
    months = [column for column in cells if fold(column).rstrip(".") in MONTH_NUMBERS]
    dates = [column for column in cells if kind_of(column) == "date" or re.fullmatch(DATE_NUMBER, column)]
    days = {column: found[1] for column in cells if (found := re.fullmatch(DAY, fold(column)))}
    if table.options.time is not None:
        return table
    if len(months) > 2 and table.matching(PARTS["year"]):
        if len(months) < 12 and (unread := [name for name in cells if name not in months][1:]):
            notify(f"{table.name}: only {len(months)} columns were taken for months, and not {listing(unread)}.")
        return unfold(table, dict(zip(months, months)), "month")
    if len(days) > 1 and not dates and not table.matching("days?|date|time"):
        return unfold(table, days, "day")
    return unfold(table, dict(zip(dates, dates)), "date") if dates else table


def unfold(table: Table, spread: dict[str, str], key: str) -> Table:
    """One row per cell of the `spread` columns, with the column's label under `key` and the cell under "value"."""
    kept = table.cells[[column for column in table.cells if column not in (*spread, key, "value")]]
    parts = [
        kept.assign(**{key: pd.Series(label, kept.index, object), "value": table.text(column)}).set_axis(
            [f"{line} ({column})" for line in kept.index]
        )
        for column, label in spread.items()
    ]
    return replace(table, cells=pd.concat(parts), rows=len(kept) * len(spread))
