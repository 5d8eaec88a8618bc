"""Plain tables of measurements, one row for each animal, stage or culture."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account, roles, units
from recruitlib.readers.containers import open_table
from recruitlib.readers.numbers import measurements
from recruitlib.readers.options import Reading, Where, refuse_unknown
from recruitlib.readers.shapes import fill_down
from recruitlib.readers.source import File, name_of
from recruitlib.readers.table import with_unit

TIME_COLUMNS = {
    "observed": r"(.* )?(time|days|hours|duration|development)( .*)?",
    "temperature": r"t|(.* )?temp.*",
    "food": r"(.* )?(food|chl|phyto|algae).*",
}
UNITS = {"observed": "d", "duration": "d", "length": "mm", "temperature": "°C"}
NITROGEN = "µg-at N/l"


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
    if "stage" in wanted and (stage := options.pop("stage", None)):
        columns["stage"] = stage
    idle = ["time", "dayfirst", "date_format", "replicates"]
    refuse_unknown(options, "columns", *["stage"] * ("stage" in wanted), idle=idle)
    table = fill_down(open_table(path, Reading(where, missing=missing, **options)), roles.CONDITIONS).select()
    if table.doubt:
        raise InputError(table.doubt)
    for column in table.matching("species|scientific name"):
        if table.levels(column).nunique() > 1:
            species = table.text(column).unique()
            raise InputError(
                f"{table.name} mixes {listing(species)}. Choose with {argument('where', {column: species[0]})}."
            )
    if unknown := columns.keys() - wanted.keys():
        raise InputError(f"{argument('columns')} has {listing(sorted(unknown))}, but its keys are {listing(wanted)}.")
    if isinstance(table.options.unit, str):
        example = argument("unit", {"food": table.options.unit})
        raise InputError(f"{table.name} has several columns. Say which the unit is for, as in {example}.")
    units.refuse_idle(table, *wanted)
    found, used = {}, dict[str, str]()
    for key, pattern in wanted.items():
        named = columns.get(key)
        name = table.column(named, "columns") if named else table.only(pattern, key, argument("columns", {key: ...}))
        if not name or table.levels(name).isna().all():
            continue
        measure = key.removesuffix("_sd")
        label, unit = name, units.given(table, name, key)
        if measure in used and not unit and not units.shown(name):
            label, unit = with_unit(name, units.shown(used[measure])), units.given(table, used[measure], measure)
        to = targets.get(measure)
        remedy = "Give times_food_unit, the number of its units that make 1 µg-at N/l" * (to == NITROGEN)
        convert = partial(units.convert, file=table.name, column=label, to=to, unit=unit, remedy=remedy) if to else None
        found[key], used[key] = table.text(name) if key == "stage" else measurements(table, name, convert), name
    account.report_flags(table, list(used.values()))
    unused = [name for name in table.cells if name not in (*used.values(), *table.selected)]
    if unused := [name for name in unused if table.cells[name].nunique() > 1]:
        notify(
            f"{table.name}: read {listing(found) or 'nothing'}; not used: {listing(unused)}. See {argument('columns')}."
        )
    return account.attach(pd.DataFrame(found, table.cells.index).rename_axis("line"), table, list(used.values()))


def read_times(path: File, food_per_unit: float = 1.0, **options: Any) -> pd.DataFrame:
    """Development times in days, under "observed", with the temperature and food of each where the file has them.

    Food is in µg-at N/l. `food_per_unit`, if not 1, is how many of the file's units make one, whatever its header says.
    """
    targets = UNITS | {"food": NITROGEN} if food_per_unit == 1 else UNITS
    times = read_measurements(path, TIME_COLUMNS, targets=targets, **options)
    if "observed" not in times or not (times["observed"].dropna() > 0).all():
        raise InputError(
            f"{name_of(path)} needs development times above 0 d. Name them: {argument('columns', {'observed': ...})}."
        )
    if len(complete := times.dropna()) < len(times):
        notify(f"{name_of(path)}: {len(times) - len(complete)} incomplete rows were left out.")
    if "food" in times and food_per_unit != 1:
        notify(f"{name_of(path)}: food was divided by times_food_unit = {food_per_unit:g}.")
    return complete.assign(food=complete["food"] / food_per_unit) if "food" in times else complete
