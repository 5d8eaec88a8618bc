"""Plain tables of measurements, one row for each animal, stage or culture."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account
from recruitlib.readers.cells import UNCOMPUTED, as_text, each, fold
from recruitlib.readers.converting import units
from recruitlib.readers.converting.missing import measurements
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.naming import flags, roles
from recruitlib.readers.naming.filling import fill_down_design
from recruitlib.readers.options import Reading, Where, listed, refuse_unknown
from recruitlib.readers.table import Table, with_unit
from recruitlib.sources import File, name_of

TIME_COLUMNS = {
    "observed": r"(?!.*(fast|starv))(.* )?(time|days|hours|duration|development)( .*)?",
    "temperature": r"t|(.* )?temp.*",
    "food": r"(.* )?(food|chl|phyto|algae).*",
    "fast start": r"(fast|starv)\w* (start|from|begin)\w*( .*)?|start of (the )?(fast|starv).*",
    "fast end": r"(fast|starv)\w* (end|until|to)( .*)?|end of (the )?(fast|starv).*",
    "fast length": r"(fast|fasted|starv\w+)( (length|days|duration|d|h))?|(days|length)( of)? (fast|starv)\w*",
}
UNITS = {"observed": "d", "duration": "d", "length": "mm", "temperature": "°C"}
FAST = {"fast start": "d", "fast end": "d", "fast length": "d"}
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
    stage_of_label: dict[str, str] = {}
    own_options = ["columns", "levels"]
    levels = options.pop("levels", None) or {}
    if "stage" in wanted:
        own_options.append("stage")
        stage = options.pop("stage", None)
        if isinstance(stage, Mapping):
            stage_of_label = {str(label): str(name) for label, name in stage.items()}
        elif stage:
            columns["stage"] = stage
    refuse_unknown(options, *own_options, idle=OPTIONS_OF_DATED_TABLES)
    table = fill_down_design(open_table(path, Reading(where, missing=missing, **options))).select()
    if table.doubt:
        raise InputError(table.doubt)
    _refuse_several_species(table)
    _refuse_idle_options(table, wanted, columns)

    column_of = _columns_by_key(table, wanted, columns)
    for key, column in column_of.items():
        if key != "stage":
            table = _with_amounts(table, column, levels)
    values = {key: _values(table, key, column_of, targets) for key in column_of}
    if "stage" in values:
        values["stage"] = values["stage"].replace(stage_of_label)
    used = list(column_of.values())
    flags.report_unused(table, used)
    unused = [name for name in table.cells if name not in used and name not in table.selected]
    unused = [name for name in unused if table.cells[name].nunique() > 1]
    if unused:
        read = listing(values) or "nothing"
        notify(
            f"{table.name}: read {read}; not used: {listing(unused)}. Rows that differ in those are pooled. "
            f"See {argument('columns')} and {argument('where')}."
        )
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


def _with_amounts(table: Table, column: str, levels: Any) -> Table:
    """Words such as "lo" and "hi" become the amounts that the option `levels` gives them."""
    if not isinstance(levels, Mapping):
        raise InputError(f"{argument('levels', levels)} cannot be used. Write it as {argument('levels', {'lo': 2})}.")
    if table.cells[column].dtype != object:
        return table
    amounts = {fold(str(word)): as_text(amount) for word, amount in levels.items()}
    if amounts:
        table = table.with_column(column, each(table.text(column), lambda text: amounts.get(fold(text), text)))
    codes = listed(table.options.missing)
    texts = [text for text in table.distinct_texts(column) if text not in codes]
    words = [text for text in texts if not re.search(r"\d", text) and text != UNCOMPUTED]
    if words and (len(words) == len(texts) or amounts):
        example = argument("levels", {**levels, **dict.fromkeys(words, ...)})
        raise InputError(
            f"{table.name}: {column!r} holds {listing(map(repr, words))}, where the model needs amounts. "
            f"Say what each stands for, in the column's unit: {example}."
        )
    return table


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
    """Development times in days, under "observed", with the temperature, food and fast of each if the file has them.

    Food is in µg-at N/l. `food_per_unit`, if not 1, is how many of the file's units make one, whatever its header says.
    """
    targets = UNITS | FAST
    if food_per_unit == 1:
        targets["food"] = NITROGEN
    times = read_measurements(path, TIME_COLUMNS, targets=targets, **options)
    file = name_of(path)
    if "observed" not in times or not (times["observed"].dropna() > 0).all():
        raise InputError(
            f"{file} needs development times above 0 d. Name them: {argument('columns', {'observed': ...})}."
        )
    times = _with_starvation(times, file)
    complete = times.dropna(subset=times.columns.drop("starvation", errors="ignore"))
    if len(complete) < len(times):
        notify(f"{file}: {len(times) - len(complete)} incomplete rows were left out.")
    if "food" not in times or food_per_unit == 1:
        return complete
    notify(f"{file}: food was divided by times_food_unit = {food_per_unit:g}.")
    return complete.assign(food=complete["food"] / food_per_unit)


def _with_starvation(times: pd.DataFrame, file: str) -> pd.DataFrame:
    """The columns of a fast as one, in the form that a model takes. A row without an end or a length has none."""
    fasts = times.filter(FAST)
    if fasts.columns.empty:
        return times
    if list(fasts) == ["fast start"]:
        raise InputError(f"{file} gives the start of each fast. Add a column 'fast end' or 'fast length', in days.")
    if "fast start" not in fasts:
        notify(f"{file} has no column 'fast start', so every fast is taken to start on day 0.")
        fasts = fasts.assign(**{"fast start": 0.0})
    starts = fasts["fast start"]
    ends = fasts["fast end"] if "fast end" in fasts else starts + fasts["fast length"]
    is_given = fasts.drop(columns="fast start").gt(0).any(axis=1)
    is_wrong = (is_given & ~(ends >= starts)) | (starts.gt(0) & ends.isna())
    if is_wrong.any():
        raise InputError(f"{file}, line {is_wrong.idxmax()}: a fast needs a start, and an end that is no earlier.")
    periods = [(start, end) if end > start else None for start, end in zip(starts.tolist(), ends.tolist())]
    return times.drop(columns=list(FAST), errors="ignore").assign(starvation=pd.Series(periods, times.index, object))
