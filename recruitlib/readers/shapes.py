"""Undo what makes a spreadsheet easy to type: a date given once for its rows, and a column for each date."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from recruitlib.messages import InputError, listing, notify
from recruitlib.readers import roles
from recruitlib.readers.cells import MONTH_NUMBERS, each, fold, is_filled, kind_of
from recruitlib.readers.table import Table
from recruitlib.readers.times import PARTS, time_columns

DATE_NUMBER = r"[2-6]\d{4}|(19|20)\d{6}"  # a spreadsheet's day number, or YYYYMMDD
DAY = r"(?:day|d|jour|tag) ?(\d+(?:\.\d+)?)"


def fill_down(table: Table, conditions: str = "") -> Table:
    """Give a row with no date, station or sample that of the row above, where the file shows that to be its habit.

    A table with `conditions`, a pattern for further such columns, has no dates.
    """
    if not all(is_filled(column).all() for _, column in table.cells.items()):
        with suppress(InputError):  # it will be raised when the time is needed
            table = table if conditions else _fill_dates(table, time_columns(table))
        for column in table.matching(f"{roles.STATIONS}|{roles.REPLICATES}|{conditions}"):
            filled = is_filled(table.cells[column])
            typed = table.cells[column][filled]
            if filled.iloc[0] and typed.ne(typed.shift()).all() and 2 * len(typed) <= len(filled):
                table = _filled(table, [column], ~filled)
    return _without_summaries(table)


def _without_summaries(table: Table) -> Table:
    """A row whose replicate is called "mean" or "total" is no further replicate."""
    for column in table.matching(f"{roles.REPLICATES}|{roles.ANIMALS}"):
        if table.cells[column].dtype == object:
            is_summary = each(table.cells[column], lambda text: bool(re.fullmatch(roles.SUMMARIES, fold(text))), bool)
            is_chosen = any(column in table.candidates(name) for name in table.options.filters())
            if 0 < is_summary.sum() < len(is_summary) and not is_chosen:
                found = listing(table.cells[column][is_summary].unique())
                notify(f"{table.name}: left out {is_summary.sum()} rows whose {column!r} is {found}.")
                table = table[~is_summary]
    return table


def _fill_dates(table: Table, when: list[str]) -> Table:
    filled = table.cells.apply(is_filled)
    if not when or not (follows := ~filled[when[0]]).any():
        return table
    keys = table.matching(f"{roles.DEPTHS}|{roles.PRESSURES}|{roles.REPLICATES}|{roles.SEXES}|.*(stage|length).*")
    for key in (key for key in keys if filled[key][follows].mean() > 0.5 and key not in table.matching(roles.SEXES)):
        follows &= filled[key]  # a row without the replicate or depth that the others have may be their total
    labels = table.matching("|".join([roles.STATIONS, roles.COORDINATES, roles.REPLICATES]))
    result = _filled(table, [*when, *(column for column in labels if not filled[column][follows].any())], follows)
    # A date forgotten here and there would make two rows that nothing tells apart.
    is_habit = 2 * (follows.shift(-1, fill_value=False) & ~follows).sum() >= (~follows).sum()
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


def unfold_counts(table: Table) -> Table:
    """Unfold counts that stand side by side: males and females, or Rep1, Rep2 and so on."""
    for key, pattern in (("sex", roles.BY_SEX), ("replicate", roles.BY_REPLICATE)):
        spread = [column for column in table.matching(pattern) if table.kind(column) == "number"]
        if len(spread) > 1 and not table.matching(f"{key}|value|count|number|n"):
            return unfold(table, dict(zip(spread, spread)), key)
    return table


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
