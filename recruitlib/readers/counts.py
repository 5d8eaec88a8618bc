"""Animals counted through time, by stage or by length, and plain tables of measurements."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import fold, is_blank, kind_of
from recruitlib.readers.numbers import measurements
from recruitlib.readers.series import POSITIONS, refuse_mixtures, timed, to_long, unfold
from recruitlib.readers.source import File
from recruitlib.readers.table import Table, Where, bare, comparable, read_table, refuse_unknown_options
from recruitlib.readers.times import Time, require_days

COUNTS = r"(count|counts|number|n|frequency|freq|abundance|value|individuals)( .*)?"
LENGTHS = r"(?!.*\b(mesh|sample|bin)\b)(.* )?(length|size|longueur|taille|laenge|lange|tl|cl)( .*)?"
POOLS = {
    "n|naup|nauplii|nauplius": "N1-N6",
    "c|cop|copepodites?|copepodids?": "C1-C5",
    "c6|adults?|ad": "adult",
}
TIME_COLUMNS = {
    "observed": r"(.* )?(time|days|duration|development)( .*)?",
    "temperature": r"t|(.* )?temp.*",
    "food": r"(.* )?(food|chl|phyto|algae).*",
}
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}


def _open(path: File, options: dict[str, Any], reader: Callable[..., Any]) -> Table:
    refuse_unknown_options(options, reader, read_table)
    return read_table(path, **options)


def _choose(option: str, example: Any = ...) -> str:
    return f"Choose with {argument(option, example)}."


def _column_of_counts(table: Table) -> str:
    if len(found := table.candidates("count")) != 1:
        raise InputError(f"{table.name} needs one column 'count'. Rename one of {listing(map(repr, table.cells), 20)}.")
    return found[0]


def _counts(table: Table, column: str, missing: Any) -> pd.Series:
    values = measurements(table, column, missing, are_counts=True)
    if (values < 0).any():
        raise table.refusal(
            values.lt(0).idxmax(), column, f"is negative. Correct it, or give {argument('missing', '<0')}."
        )
    return values


def stages_in(label: str, stages: Sequence[str]) -> list[str]:
    """The model's stages that a label covers: "C3", "CIII", "L2", "N1-N3", "C5+adult", "nauplii", "total"."""
    keys = [stage.lower().replace("stage ", "") for stage in stages]
    bracket = re.search(r"[(\[](.*)[)\]]", label)  # a unit is passed over; anything else says what is counted
    if bracket and not re.match(r"(ind|n|no|counts?|number|#|per)(?!\w)|.*[/%]", bracket[1].lower()):
        return stages_in(bracket[1], stages)
    label = re.sub(r"naupli(us|i) (?=[\divIV])", "n", label.replace(",", "+"), flags=re.IGNORECASE)
    label = re.sub(r"copepodi(te|d)s? (?=[\divIV])", "c", label, flags=re.IGNORECASE)
    label = next((pool for names, pool in POOLS.items() if re.fullmatch(names, bare(label))), bare(label)).lower()
    if label in ("total", "all"):
        return list(stages)
    covered: list[str] = []
    for part in re.split(r"\s*[+&]\s*", label):
        ends, letter = [], ""
        for end in re.split(r"\s*(?:-|–| to |(?<=\d) (?=[nc]\d))\s*", part):
            if found := re.fullmatch(r"(stage|zoea|[nclzs])? ?(\d|[iv]+)", end):
                letter = found[1] or letter
                end = f"{letter if letter in ('n', 'c') else ''}{ROMAN.get(found[2], found[2])}"
            ends.append("adult" if re.fullmatch("c6|adults?", end) else end)
        if not set(ends) <= set(keys):
            return []
        covered += stages[keys.index(ends[0]) : keys.index(ends[-1]) + 1]
    return covered


def read_stage_counts(
    path: File,
    stages: Sequence[str],
    where: Where = None,
    time: Time = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Mean counts by day, with a column for each stage or pool of stages. Dates count from the first."""
    table = to_long(_open(path, options, read_stage_counts), time).select(where)
    stage = table.only("stages?|instar|stade", "stage")
    if stage:
        count = table.only(COUNTS, "count") or _column_of_counts(table)
        labels, used = list(table.cells[stage].unique()), [stage, count]
    else:
        labels = used = [column for column in table.cells if stages_in(column, stages)]
    known = [label for label in labels if stages_in(label, stages)]
    if not known:
        raise InputError(f"{table.name} names no stage. Use {listing(stages, 12)}, or pools: {stages[0]}-{stages[2]}.")
    moments, when = timed(table, time, dayfirst, used)
    sexes, replicates = table.matching("sex") if stage else [], table.matching("rep|replicate|bottle|jar|culture")
    refuse_mixtures(table, moments, [*used, *when, *sexes, *replicates], f"{POSITIONS}|(.* )?(temp|food).*")
    if ignored := [label for label in (labels if stage else table.cells) if label not in (*known, *when)]:
        notify(f"{table.name}: not counted as stages: {listing(ignored)}.")
    if stage:
        values = _counts(table, count, missing)
        counts = pd.DataFrame({label: values.where(table.cells[stage] == label) for label in known})
        if sexes or replicates or not table.cells[[stage]].assign(time=moments).duplicated().any():
            # The rows of one sample are added, and a stage that has no row there was not found.
            sample = [moments.rename("moment"), *(table.cells[name] for name in replicates)]
            unknown = pd.DataFrame({label: values.isna() & table.cells[stage].eq(label) for label in known})
            counts = counts.groupby(sample).sum().mask(unknown.groupby(sample).any())
            moments = pd.Series(counts.index.get_level_values("moment"), counts.index)
    else:
        counts = pd.DataFrame({label: _counts(table, label, missing) for label in known})
    if pd.api.types.is_datetime64_any_dtype(moments):
        moments = (moments - moments.min()) / pd.Timedelta(days=1)
    if (moments < 0).any() or counts.isna().all(axis=None):
        raise InputError(f"{table.name} needs counts on days from 0 onwards. Check its time and stage columns.")
    if counts.groupby(moments).count().max(axis=None) > 1:
        notify(f"{table.name}: replicates on the same day were averaged.")
    return counts.groupby(moments).mean().rename_axis("day")


def read_length_counts(
    path: File,
    class_width: float = 1.0,
    where: Where = None,
    length: str | None = None,
    count: str | Literal[False] | None = None,
    time: Time = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Animals by date (rows) and length class (columns, by lower bound in mm). Catches on one date are added."""
    table = _open(path, options, read_length_counts)
    classes = [column for column in table.cells if kind_of(re.sub(r"\s*mm$", "", column)) == "number"]
    if vague := [
        name
        for name in table.cells
        if re.fullmatch(r"[<>≤≥]=? ?[\d.,]+|[\d.,]+ ?(\+|[-–] ?\d{1,2})", name) and not kind_of(name)
    ]:
        raise InputError(f"{table.name}: head each length class with one number, its middle, not {listing(vague)}.")
    if len(classes) > 1 and not table.matching(LENGTHS):
        cells = unfold(table, classes, "length").cells
        table = replace(table, cells=cells.assign(length=cells["length"].str.removesuffix("mm").str.strip()))
    table = to_long(table, time).select(where)
    length = table.column(length or table.only(LENGTHS, "length", _choose("length")) or "length", "length")
    count = table.only(COUNTS, "count", _choose("count")) if count is None else count and table.column(count, "count")
    if bare(length) != "length" or (count and bare(count) not in ("count", "value")):
        notify(f"{table.name}: lengths were read from {length!r}" + (f" and counts from {count!r}." if count else "."))
    per_unit = {"cm": 10.0, "µm": 1e-3, "um": 1e-3}
    to_mm = next((scale for unit, scale in per_unit.items() if re.search(rf"\b{fold(unit)}\b", fold(length))), 1.0)
    lengths = _counts(table, length, missing) * to_mm
    animals = _counts(table, count, missing) if count else lengths.notna().astype(float)
    if not count:
        notify(f"{table.name} has no column of counts, so each row is one animal. Otherwise give {argument('count')}.")
    if (unmeasured := animals[lengths.isna()].sum()) > 0:
        notify(f"{table.name}: {unmeasured:g} animals have no length and were left out.")
    usable = lengths.notna() & (animals > 0)
    if not usable.any():
        raise InputError(
            f"{table.name} has no measured animals. Check {listing(map(argument, ['length', 'count', 'where']))}."
        )
    table = replace(table, cells=table.cells[usable])
    moments, _ = timed(table, time, dayfirst, [length, *([count] if count else [])])
    for column in table.matching(r"(sex|species|station|site).*"):
        if table.cells[column].nunique() > 1:
            notify(f"{table.name}: all values of {column!r} were added together. Choose some with {argument('where')}.")
    if pd.api.types.is_datetime64_any_dtype(moments):
        moments = moments.dt.normalize()
    lower = (np.floor(lengths[usable] / class_width + 1e-9) * class_width).round(6)
    return animals[usable].groupby([moments.rename("date"), lower.rename("length")]).sum().unstack(fill_value=0.0)


def read_measurements(
    path: File,
    wanted: Mapping[str, str],
    where: Where = None,
    columns: Mapping[str, str] | None = None,
    missing: Any = None,
    **options: Any,
) -> pd.DataFrame:
    """The columns that match the patterns in `wanted`, under its keys. `columns` names those that match none.

    All are numbers, except "stage". Rows are indexed by line, and must be of one species.
    """
    table = _open(path, options, read_measurements).select(where)
    for column in table.matching("species"):
        if table.cells[column].map(comparable).nunique() > 1:
            species = table.cells[column].unique()
            raise InputError(
                f"{table.name} mixes {listing(species)}. Choose with {argument('where', {column: species[0]})}."
            )
    if unknown := (columns or {}).keys() - wanted.keys():
        raise InputError(f"{argument('columns')} has {listing(sorted(unknown))}, but its keys are {listing(wanted)}.")
    found, unused = {}, list(table.cells)
    for key, pattern in wanted.items():
        named = (columns or {}).get(key)
        name = table.column(named, "columns") if named else table.only(pattern, key, _choose("columns", {key: ...}))
        if name and not table.cells[name].map(is_blank).all():
            unused = [other for other in unused if other != name]
            if key in ("observed", "duration"):
                require_days(table, name)
            if key == "length" and re.search(r"\b(cm|[uμ]m)\b", fold(name)):
                raise InputError(f"{table.name}: {name!r} is not in mm. Convert it.")
            found[key] = table.cells[name] if key == "stage" else measurements(table, name, missing)
    if unused := [name for name in unused if name not in table.selected and table.cells[name].nunique() > 1]:
        notify(
            f"{table.name}: read {listing(found) or 'nothing'}; not used: {listing(unused)}. See {argument('columns')}."
        )
    return pd.DataFrame(found, table.cells.index).rename_axis("line")


def read_times(path: File, food_per_unit: float = 1.0, **options: Any) -> pd.DataFrame:
    """Development times in days, under "observed", with the temperature and food of each where the file has them."""
    times = read_measurements(path, TIME_COLUMNS, **options)
    if "observed" not in times or not (times["observed"].dropna() > 0).all():
        raise InputError(
            f"{Path(path).name} needs development times above 0 d. Name them: {argument('columns', {'observed': ...})}."
        )
    if len(complete := times.dropna()) < len(times):
        notify(f"{Path(path).name}: {len(times) - len(complete)} incomplete rows were left out.")
    return complete.assign(food=complete["food"] / food_per_unit) if "food" in times else complete
