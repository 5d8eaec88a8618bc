"""One measured variable through time."""

import re
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers import account, names, repeats, roles, units
from recruitlib.readers.cells import fold
from recruitlib.readers.containers import open_table
from recruitlib.readers.numbers import measurements
from recruitlib.readers.options import Header, Names, Reading, Units, Where
from recruitlib.readers.shapes import fill_down, to_long
from recruitlib.readers.source import File
from recruitlib.readers.table import Table, with_unit
from recruitlib.readers.times import timed


def read_series(
    path: File,
    column: str,
    time: Names = None,
    where: Where = None,
    missing: Any = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header: Header = None,
    date_format: str | None = None,
    replicates: Names | Literal[False] = None,
    unit: Units = None,
    to: str | None = None,
) -> pd.Series:
    """Read one variable from a file or a DataFrame.

    Parameters
    ----------
    path : path or DataFrame
        Text, a workbook or NetCDF.
    column : str
        A header, with or without its unit, or the variable's name in a long or wide table.
    time : str or list of str, optional
        The time column, or several such as year, month and day.
    where : dict or str, optional
        Which rows to keep: `{"depth": 1}`.
    missing : optional
        Codes for a missing value, or bounds such as "<0".
    dayfirst, decimal, sheet, encoding, header, date_format, replicates : optional
        These settle what a file leaves open. The error says which is needed.
    unit, to : str, optional
        The file's unit, and the one wanted. Temperatures become °C.

    Returns
    -------
    Series
        Floats, sorted by date or by day.

    Examples
    --------
    >>> table = pd.DataFrame({"day": [0, 1], "Temp (°F)": [50, 59]})
    >>> recruitlib.read_series(table, "Temp").round().tolist()
    [10.0, 15.0]
    """
    options = Reading(where, time, missing, dayfirst, date_format, replicates, unit, header, decimal, sheet, encoding)
    return read(path, str(column), options, to)


def read(path: File, column: str, options: Reading, to: str | None, remedy: str = "") -> pd.Series:
    """`remedy` names a parameter that supplies what a conversion would have to assume."""
    table = to_long(fill_down(open_table(path, options, column)))
    if table.doubt:
        raise InputError(table.doubt)
    table, name, label = _as_column(table, column)
    table = table.select()
    label = units.listed_beside(table, label) if name in table.matching(roles.VALUES) else label
    unit = units.given(replace(table, aliases={**table.aliases, label: name}), name, column, is_main=True)
    if label == name:  # a long table has further variables, which the option may name too
        units.refuse_idle(table, "time", column)
    converted = []

    def convert(values: pd.Series) -> pd.Series:
        result = units.convert(values, table.name, label, to, unit, remedy)
        converted.append(result is not values)
        return result

    values = measurements(table, name, convert)
    if values.isna().all():
        raise InputError(
            f"{table.name} has no values in {name!r}. Check the column, {argument('where')} and {argument('missing')}."
        )
    table = table[values.notna()]
    moments, when = timed(table, [name])
    account.report_flags(table, [name])
    are_animals = bool(table.matching(roles.SEXES) and re.search(roles.ABUNDANCE, names.bare(label)))
    series = repeats.combine(table, values.dropna().to_frame(name), moments, [name, *when], are_animals)[name]
    series = series.rename_axis("time" if isinstance(series.index, pd.DatetimeIndex) else "day")
    title = column if name in table.matching(roles.VALUES) else name
    series.attrs["unit"] = (to or "°C") if converted[0] else unit or units.shown(label)
    series.name = with_unit(units.without_unit(title), series.attrs["unit"]) if converted[0] else title
    return account.attach(series, table, [label + f" as {series.attrs['unit']}" * converted[0]], series.index)


def _as_column(table: Table, wanted: str) -> tuple[Table, str, str]:
    """The column that holds the variable, and the variable's name. In a long table that name picks the rows."""
    values = table.matching(roles.VALUES)
    if len(values) == 1 and not table.candidates(wanted):
        for column in (column for column in table.cells if table.cells[column].dtype == object):
            labels = [text for text in table.cells[column].unique()[:1000] if text]
            if names.candidates(wanted, labels):
                label = names.choose(table.name, wanted, labels, {})
                return table.select({column: label}), values[0], with_unit(label, units.shown(values[0]))
        others = table.cells.columns.drop(["month", "value"], errors="ignore")
        if "month" in table.cells and all(table.kind(column) == "number" for column in others):
            return table, values[0], wanted  # years by months: the table holds one variable, and does not name it
    name = table.column(wanted)
    if fold(wanted) not in (fold(name), names.bare(name)) and wanted not in table.aliases:
        notify(f"{table.name}: {wanted!r} was taken to mean the column {name!r}.")
    return table, name, name
