"""One measured variable through time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers import account
from recruitlib.readers.cells import fold
from recruitlib.readers.converting import units
from recruitlib.readers.converting.missing import measurements
from recruitlib.readers.converting.temperatures import is_temperature
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.merging import repeats
from recruitlib.readers.naming import flags, names, roles
from recruitlib.readers.naming.filling import fill_down
from recruitlib.readers.naming.unfolding import to_long
from recruitlib.readers.options import Header, Names, Reading, Units, Where, refuse_unknown
from recruitlib.readers.table import Table, with_unit
from recruitlib.readers.timing.moments import timed
from recruitlib.sources import File


class Variable(NamedTuple):
    table: Table  # its rows
    column: str
    label: str  # its name and unit. In a long table, the column is merely called "value"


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
    """Read one variable from a file, several files, or a pandas or xarray object.

    Parameters
    ----------
    path : path, pattern, list of paths, DataFrame, DataArray or Dataset
        Text, a workbook or NetCDF. A pattern such as "sst_*.nc" names several files.
    column : str
        A header, with or without its unit, or the variable's name in a long or wide table.
    time : str or list of str, optional
        The time column, or several such as year, month and day.
    where : dict or str, optional
        Which rows to keep, or which point of a grid: `{"depth": 1}`.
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


def read_for_notebook(path: File, column: str, to: str | None, remedy: str, options: Mapping[str, Any]) -> pd.Series:
    """`remedy` names a parameter that supplies what a conversion would have to assume."""
    refuse_unknown(options)
    return read(path, column, Reading(**options), to, remedy)


def read(path: File, wanted: str, options: Reading, to: str | None, remedy: str = "") -> pd.Series:
    table = open_table(path, options, wanted)
    table = to_long(fill_down(table, measured=table.candidates(wanted)))
    if table.doubt:
        raise InputError(table.doubt)
    variable = _variable(table, wanted)
    values, unit, is_converted = _values(variable, wanted, to, remedy)

    table, column, label = variable
    table = table[values.notna()]
    moments, time_columns = timed(table, [column])
    flags.report_unused(table, [column])
    are_animals = bool(table.matching(roles.SEXES)) and names.fits(label, roles.ABUNDANCE)
    merged = repeats.combine(table, values.dropna().to_frame(column), moments, [column, *time_columns], are_animals)

    series = merged[column].rename_axis("time" if moments.dtype.kind == "M" else "day")
    series.name = wanted if names.fits(column, roles.VALUES) else column
    series.attrs["unit"] = unit
    if is_converted:
        series.name = with_unit(units.without_unit(series.name), unit)
        label = f"{label} as {unit}"
    return account.attach(series, table, [label], series.index)


def _variable(table: Table, wanted: str) -> Variable:
    table, column, label = _in_long_table(table, wanted) or _in_own_column(table, wanted)
    table = table.select()
    if names.fits(column, roles.VALUES):
        label = units.listed_beside(table, label)
    return Variable(table, column, label)


def _in_long_table(table: Table, wanted: str) -> Variable | None:
    """There the variable's name picks the rows."""
    value_columns = table.matching(roles.VALUES)
    if len(value_columns) != 1 or table.candidates(wanted):
        return None
    (values,) = value_columns
    for column, cells in table.cells.items():
        if cells.dtype != object:
            continue
        labels = [text for text in cells.unique()[:1000] if text]
        if names.candidates(wanted, labels):
            label = names.choose(table.name, wanted, labels, {})
            return Variable(table.select({column: label}), values, with_unit(label, units.shown(values)))
    others = table.cells.columns.drop(["month", "value"], errors="ignore")
    if "month" in table.cells and all(table.kind(column) == "number" for column in others):
        return Variable(table, values, wanted)  # years by months: the table holds one variable, and does not name it
    return None


def _in_own_column(table: Table, wanted: str) -> Variable:
    column = None
    if wanted == "temperature" and not table.candidates(wanted):  # the notebooks' default
        column = table.one_of([name for name in table.cells if is_temperature(name)], wanted, "column")
    column = column or table.column(wanted)
    if fold(wanted) not in (fold(column), names.bare(column)) and wanted not in table.aliases:
        notify(f"{table.name}: {wanted!r} was taken to mean the column {column!r}.")
    return Variable(table, column, column)


def _values(variable: Variable, wanted: str, to: str | None, remedy: str) -> tuple[pd.Series, str, bool]:
    """The values, their unit, and whether they were converted to it."""
    table, column, label = variable
    with_label = replace(table, aliases={**table.aliases, label: column})
    given_unit = units.given(with_label, column, wanted, is_main=True)
    if label == column:  # a long table has further variables, which the option may name too
        units.refuse_idle(table, "time", wanted)
    is_converted = False

    def convert(values: pd.Series) -> pd.Series:
        nonlocal is_converted
        converted = units.convert(values, table.name, label, to, given_unit, remedy)
        is_converted = converted is not values
        return converted

    values = measurements(table, column, convert)
    if values.isna().all():
        raise InputError(
            f"{table.name} has no values in {column!r}. Check it, {argument('where')} and {argument('missing')}."
        )
    if is_converted:
        return values, to or "°C", True
    return values, given_unit or units.shown(label), False
