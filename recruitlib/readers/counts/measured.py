"""Plain tables of measurements, one row for each animal, stage or culture."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account
from recruitlib.readers.converting import units
from recruitlib.readers.converting.missing import measurements
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.naming import flags, roles
from recruitlib.readers.naming.filling import fill_down_design
from recruitlib.readers.options import Reading, Where, refuse_unknown
from recruitlib.readers.source import File, name_of
from recruitlib.readers.table import Table, with_unit

TIME_COLUMNS = {
    "observed": r"(.* )?(time|days|hours|duration|development)( .*)?",
    "temperature": r"t|(.* )?temp.*",
    "food": r"(.* )?(food|chl|phyto|algae).*",
}
UNITS = {"observed": "d", "duration": "d", "length": "mm", "temperature": "°C"}
NITROGEN = "µg-at N/l"
OPTIONS_OF_DATED_TABLES = ["time", "dayfirst", "date_format", "replicates"]


def read_measurements(
    path: File,
    wanted: Mapping[str, str],
    where: Where = None,
    columns: Mapping[str, str] | None = None,
    missing: Any = None,
    *,
    targets: Mapping[str, str] = UNITS,
    **options: Any,
) -> pd.DataFrame:
    """The columns that match the patterns in `wanted`, under its keys. `columns` names those that match none.

    All are numbers, except "stage". Rows are indexed by line, and must be of one species. `targets` gives the units
    wanted, by key; an error such as "length_sd" is in the unit of its measure.
    """
    columns = dict(columns or {})
    own_options = ["columns"]
    if "stage" in wanted:
        own_options.append("stage")
        if stage := options.pop("stage", None):
            columns["stage"] = stage
    refuse_unknown(options, *own_options, idle=OPTIONS_OF_DATED_TABLES)
    table = fill_down_design(open_table(path, Reading(where, missing=missing, **options))).select()
    if table.doubt:
        raise InputError(table.doubt)
    _refuse_several_species(table)
    _refuse_idle_options(table, wanted, columns)

    column_of = _columns_by_key(table, wanted, columns)
    values = {key: _values(table, key, column_of, targets) for key in column_of}
    used = list(column_of.values())
    flags.report_unused(table, used)
    unused = [name for name in table.cells if name not in used and name not in table.selected]
    unused = [name for name in unused if table.cells[name].nunique() > 1]
    if unused:
        read = listing(values) or "nothing"
        notify(f"{table.name}: read {read}; not used: {listing(unused)}. See {argument('columns')}.")
    result = pd.DataFrame(values, table.cells.index).rename_axis("line")
    if table.files:
        result = result.rename(index=table.line)
    return account.attach(result, table, used)


def _refuse_several_species(table: Table) -> None:
    for column in table.matching(roles.SPECIES):
        if table.levels(column).nunique() > 1:
            species = table.distinct_texts(column)
            example = argument("where", {**table.options.filters(), column: species[0]})
            raise InputError(f"{table.name} mixes {listing(species)}. Choose with {example}.")


def _refuse_idle_options(table: Table, wanted: Mapping[str, str], columns: Mapping[str, str]) -> None:
    unknown = columns.keys() - wanted.keys()
    if unknown:
        raise InputError(f"{argument('columns')} has {listing(sorted(unknown))}, but its keys are {listing(wanted)}.")
    if isinstance(table.options.unit, str):
        example = argument("unit", {"food": table.options.unit})
        raise InputError(f"{table.name} has several columns. Say which the unit is for, as in {example}.")
    units.refuse_idle(table, *wanted)


def _columns_by_key(table: Table, wanted: Mapping[str, str], chosen: Mapping[str, str]) -> dict[str, str]:
    """An empty column counts as none."""
    column_of = {}
    for key, pattern in wanted.items():
        column = table.column(chosen[key], "columns") if chosen.get(key) else table.only(pattern, key, "columns", key)
        if column and table.levels(column).notna().any():
            column_of[key] = column
    return column_of


def _values(table: Table, key: str, column_of: Mapping[str, str], targets: Mapping[str, str]) -> pd.Series:
    column = column_of[key]
    if key == "stage":
        return table.text(column)
    measure = key.removesuffix("_sd")
    to = targets.get(measure)
    if not to:
        return measurements(table, column)

    label = column
    unit = units.given(table, column, key)
    if measure != key and measure in column_of and not unit and not units.shown(column):
        label = with_unit(column, units.shown(column_of[measure]))
        unit = units.given(table, column_of[measure], measure)
    remedy = f"times_food_unit, the number of its units that make 1 {NITROGEN}" if to == NITROGEN else ""
    convert = partial(units.convert, file=table.name, column=label, to=to, unit=unit, remedy=remedy)
    return measurements(table, column, convert)


def read_times(path: File, food_per_unit: float = 1.0, **options: Any) -> pd.DataFrame:
    """Development times in days, under "observed", with the temperature and food of each where the file has them.

    Food is in µg-at N/l. `food_per_unit`, if not 1, is how many of the file's units make one, whatever its header says.
    """
    targets = dict(UNITS)
    if food_per_unit == 1:
        targets["food"] = NITROGEN
    times = read_measurements(path, TIME_COLUMNS, targets=targets, **options)
    file = name_of(path)
    if "observed" not in times or not (times["observed"].dropna() > 0).all():
        raise InputError(
            f"{file} needs development times above 0 d. Name them: {argument('columns', {'observed': ...})}."
        )
    complete = times.dropna()
    if len(complete) < len(times):
        notify(f"{file}: {len(times) - len(complete)} incomplete rows were left out.")
    if "food" not in times or food_per_unit == 1:
        return complete
    notify(f"{file}: food was divided by times_food_unit = {food_per_unit:g}.")
    return complete.assign(food=complete["food"] / food_per_unit)
