"""One measured variable through time."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import MONTH_NUMBERS, fold, is_blank, kind_of
from recruitlib.readers.numbers import measurements
from recruitlib.readers.source import File
from recruitlib.readers.table import QUALIFIERS, Table, Where, bare, comparable, read_table
from recruitlib.readers.times import PARTS, Time, time_columns, times

STATIONS = (
    r".*\b(station\w*|stn\w*|site(id|name|code)?|nomsite|estacion|location|buoy|mooring|region|area"
    r"|tank|treatment|species)\b.*"
)
POSITIONS = (
    r".*\b(depth\w*|dep[hs]m?|prof|prof[ou]nd\w+|tiefe|pressure|pres|level|layer"
    r"|lat|latitude|lon|long|longitude)\b.*|z"
)
REPLICATES = r".*\b(rep|replicate|cast|sample|bottle|label|id|flag|qc|qf|quality|comments?|notes?|remarks?|column)\b.*"
DATE_NUMBER = r"[2-6]\d{4}|(19|20)\d{6}"  # a spreadsheet's day number, or YYYYMMDD
VALUES = r"value|values|result|valeur|wert|measurement( ?value)?"


def read_series(
    path: File,
    column: str,
    time: Time = None,
    where: Where = None,
    missing: Any = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """Read one variable from CSV, TSV, aligned text or xlsx, as floats sorted by date or by day.

    `column` is a header, with or without its unit, or the variable's name in a long or wide table. `time` names the
    time column, or several such as year, month and day. `where` keeps some rows: `{"depth": 1}`. `missing` lists
    codes, or bounds such as "<0". The other options settle what a file leaves open; the error says which is needed.
    """
    table = read_table(path, sheet, encoding, decimal)
    table, name = _as_column(to_long(table, time), str(column))
    table = table.select(where)
    values = measurements(table, name, missing).dropna()
    if values.empty:
        raise InputError(
            f"{table.name} has no values in {name!r}. Check the column, {argument('where')} and {argument('missing')}."
        )
    table = replace(table, cells=table.cells.loc[values.index])
    moments, when = timed(table, time, dayfirst, [name])
    refuse_mixtures(table, moments, [name, *when])
    series = values.groupby(moments).mean()
    if len(series) < len(moments):
        notify(f"{table.name}, {name}: {len(moments)} values fall on {len(series)} times; replicates were averaged.")
    series.index.name = "time" if isinstance(series.index, pd.DatetimeIndex) else "day"
    return series.rename(str(column) if name in table.matching(VALUES) else name)


def timed(table: Table, time: Time, dayfirst: bool | None, others: list[str]) -> tuple[pd.Series, list[str]]:
    """The time of every row, and the columns that give it. `others` are columns known to hold something else."""
    columns = time_columns(replace(table, cells=table.cells.drop(columns=others)), time)
    if not columns:
        raise InputError(
            f"{table.name}: none of {listing(map(repr, table.cells))} looks like a time. Give {argument('time')}."
        )
    moments = times(table, columns, dayfirst)
    if moments.isna().any():
        raise table.refusal(
            moments.index[moments.isna()][0], columns[0], "gives no time. Fill it in or remove the row."
        )
    return moments, columns


def to_long(table: Table, time: Time = None) -> Table:
    """Unfold a wide table, whose headers are dates or months, into the columns "date" or "month", and "value"."""
    cells = table.cells
    dates = [column for column in cells if kind_of(column) == "date" or re.fullmatch(DATE_NUMBER, column)]
    months = [column for column in cells if fold(column).rstrip(".") in MONTH_NUMBERS]
    spread, key = (months, "month") if len(months) > 2 and table.matching(PARTS["year"]) else (dates, "date")
    if not spread or time is not None:
        return table
    if key == "month" and len(months) < 12 and (unread := [name for name in cells if name not in months][1:]):
        notify(f"{table.name}: only {len(months)} columns were taken for months, and not {listing(unread)}.")
    return unfold(table, spread, key)


def unfold(table: Table, spread: list[str], key: str) -> Table:
    """One row per cell of the `spread` columns, with the header under `key` and the cell under "value"."""
    kept = [column for column in table.cells if column not in (*spread, key, "value")]
    long = table.cells.melt(kept, spread, key, "value", ignore_index=False)
    long.index = [f"{line} ({header})" for line, header in zip(long.index, long[key])]
    return replace(table, cells=long.astype(object))


def _as_column(table: Table, wanted: str) -> tuple[Table, str]:
    """The column that holds the variable. In a long table that is the value column, in the rows that name it."""
    values = table.matching(VALUES)
    if len(values) == 1 and not table.candidates(wanted):
        for column in table.cells:
            names = pd.DataFrame(columns=[text for text in table.cells[column].unique()[:1000] if text])
            if Table(table.name, names).candidates(wanted):
                return table.select({column: Table(table.name, names).column(wanted)}), values[0]
        others = table.cells.drop(columns=["month", "value"], errors="ignore").head(1)
        if "month" in table.cells and others.map(kind_of).eq("number").all(axis=None):
            return table, values[0]  # years by months: the table holds one variable, and does not name it
    name = table.column(wanted)
    if fold(wanted) not in (fold(name), bare(name)):
        notify(f"{table.name}: {wanted!r} was taken to mean the column {name!r}.")
    return table, name


def refuse_mixtures(table: Table, moments: pd.Series, known: list[str], places: str = POSITIONS) -> None:
    """Rows from several depths or stations must not pass for replicates."""
    days = moments.dt.normalize() if pd.api.types.is_datetime64_any_dtype(moments) else moments
    mixed, drifting = {}, []
    for column in (column for column in table.cells if column not in (*known, *table.selected)):
        texts = table.cells[column]
        is_station, is_position = column in table.matching(STATIONS), column in table.matching(places)
        if not (is_station or is_position or moments.duplicated().any()):
            continue
        levels = texts.map({text: comparable(text) for text in texts.unique() if not is_blank(text)})
        if levels.nunique() < 2 or column in table.matching(QUALIFIERS):
            continue
        is_label = levels.dropna().map(type).eq(str).mean() > 0.5 and column not in table.matching(REPLICATES)
        if is_station or (
            (is_position or is_label) and levels.groupby(days if is_position else moments).nunique().max() > 1
        ):
            mixed[column] = texts[levels.notna()].unique()
        elif is_position:
            drifting.append(f"{column} ({listing(texts.unique(), 4)})")
    if mixed:
        found = " and ".join(f"{column!r} ({listing(levels)})" for column, levels in mixed.items())
        example = {column: comparable(levels[0]) for column, levels in mixed.items()}
        raise InputError(
            f"{table.name} mixes several values of {found}. Choose with {argument('where', example)}; to average "
            "several on purpose, give them as a list."
        )
    if drifting:
        notify(f"{table.name}: these change from one date to another: {listing(drifting)}. See {argument('where')}.")
