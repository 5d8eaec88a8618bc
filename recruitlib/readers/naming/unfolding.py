"""A wide table, which has a column for each date, sex or replicate, as a long one."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd

from recruitlib.messages import listing, notify
from recruitlib.readers.cells import MONTH_NUMBERS, fold, kind_of
from recruitlib.readers.naming import roles
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table
from recruitlib.readers.timing.columns import PARTS

DATE_NUMBER = r"[2-6]\d{4}|(19|20)\d{6}"  # a spreadsheet's day number, or YYYYMMDD
DAY = r"(?:day|d|jour|tag) ?(\d+(?:\.\d+)?)"

WIDE: Rules[Table, Table] = Rules("Do times head the columns?")


def to_long(table: Table) -> Table:
    """A table with times for headers gets a column of those, and one of "value". Any other stays as it is."""
    if table.options.time is not None:
        return table
    return WIDE.first_answer(table) or table


@WIDE.rule
def months_beside_a_year(table: Table) -> Table | None:
    """Three or more names of months, and a column of years.

    year,Jan,Feb,Mar
    2020,9,8,10
    """
    months = {column: column for column in table.cells if fold(column).rstrip(".") in MONTH_NUMBERS}
    if len(months) < 3 or not table.matching(PARTS["year"]):
        return None
    besides_the_year = [column for column in table.cells if column not in months][1:]
    if len(months) < 12 and besides_the_year:
        notify(f"{table.name}: only {len(months)} columns were taken for months, and not {listing(besides_the_year)}.")
    return unfold(table, months, "month")


@WIDE.rule
def dates_as_names(table: Table) -> Table | None:
    """Dates, also as a spreadsheet's day numbers or in `date_format`.

    variable,2020-06-01,2020-06-15
    temp,15,17
    """
    dates = {column: column for column in table.cells if _is_date(column, table.options.date_format)}
    if not dates:
        return None
    return unfold(table, dates, "date")


@WIDE.rule
def numbered_days(table: Table) -> Table | None:
    """Two or more names such as "day 3" or "d3", in a table with no column of times.

    variable,day 0,day 3
    temp,15,17
    """
    days = {}
    for column in table.cells:
        if day := re.fullmatch(DAY, fold(column)):
            days[column] = day[1]
    if len(days) < 2 or table.matching("days?|date|time"):
        return None
    return unfold(table, days, "day")


def _is_date(name: str, date_format: str | None) -> bool:
    if kind_of(name) == "date" or re.fullmatch(DATE_NUMBER, name):
        return True
    try:
        datetime.strptime(name, date_format or "")
    except (ValueError, re.error):
        return False
    return True


def unfold_counts(table: Table) -> Table:
    """Unfold counts that stand side by side: males and females, or Rep1, Rep2 and so on."""
    for key, pattern in (("sex", roles.BY_SEX), ("replicate", roles.BY_REPLICATE)):
        spread = {column: column for column in table.matching(pattern) if table.kind(column) == "number"}
        if len(spread) > 1 and not table.matching(f"{key}|value|count|number|n"):
            return unfold(table, spread, key)
    return table


def unfold(table: Table, spread: dict[str, str], key: str) -> Table:
    """One row per cell of the `spread` columns, with the column's label under `key` and the cell under "value"."""
    replaced = {*spread, key, "value"}
    kept = table.cells[[column for column in table.cells if column not in replaced]]
    lines = [table.line(row) for row in kept.index]
    cells = kept.iloc[np.tile(np.arange(len(kept)), len(spread))]
    cells = cells.set_axis([f"{line} ({column})" for column in spread for line in lines])
    labels = np.repeat(np.array(list(spread.values()), object), len(kept))
    values = np.concatenate([table.text(column).to_numpy(object) for column in spread])
    cells = cells.assign(**{key: pd.Series(labels, cells.index, object)})
    cells = cells.assign(value=pd.Series(values, cells.index, object))
    return replace(table, cells=cells, rows=len(cells))
