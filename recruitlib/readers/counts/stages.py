"""Animals counted by stage through time."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account
from recruitlib.readers.cells import each, is_blank, kind_of
from recruitlib.readers.converting import quantities, units
from recruitlib.readers.counts.labels import Meaning, Stage, understand
from recruitlib.readers.counts.numbers import (
    Count,
    animals,
    count_column,
    counts,
    counts_its_sample,
    named_columns,
    one_each,
)
from recruitlib.readers.counts.stage_names import stages_in
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.merging import repeats
from recruitlib.readers.naming import flags, roles
from recruitlib.readers.naming.filling import fill_down
from recruitlib.readers.naming.names import fits
from recruitlib.readers.naming.unfolding import DATE_NUMBER, to_long, unfold, unfold_counts
from recruitlib.readers.options import Names, Reading, Where, refuse_unknown
from recruitlib.readers.table import Table
from recruitlib.readers.timing.moments import mention_stray_date, timed
from recruitlib.sources import File

STAGE_COLUMNS = r"(life |dev\w* )?stages?|instar|stade|stadium"


def read_stage_counts(
    path: File,
    stages: Sequence[str],
    where: Where = None,
    time: Names = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    *,
    stage: Stage = None,
    count: Count = None,
    **options: Any,
) -> pd.DataFrame:
    """Mean counts by day, with a column for each stage or pool of stages. Dates count from the first.

    `stage` names the column of stages or the prefix of their headers, or it maps labels to stages. `count` names the
    column of counts, and is False if each row is one animal.
    """
    refuse_unknown(options, "stage", "count")
    table = open_table(path, Reading(where, time, missing, dayfirst, **options))
    table = fill_down(table, measured=named_columns(table, count))
    if table.doubt:
        notify(table.doubt)
    table = _with_times_in_a_column(table, stages, stage).select()
    units.refuse_idle(table, "time")
    column = _stage_column(table, stages, stage, count)
    if column:
        return _from_column_of_stages(table, column, stages, stage, count)
    return _from_column_for_each_stage(table, stages, stage)


def _with_times_in_a_column(table: Table, stages: Sequence[str], stage: Stage) -> Table:
    """A rearing sheet has a row for each animal, and its stage under the number of each day."""
    days = [name for name in table.cells if kind_of(name) == "number" and not re.fullmatch(DATE_NUMBER, name)]
    if any(_holds_stages(table, day, stages, stage) for day in days):
        return unfold(table, dict(zip(days, days)), "day")
    return to_long(table)


def _from_column_for_each_stage(table: Table, stages: Sequence[str], stage: Stage) -> pd.DataFrame:
    labels = list(table.cells)
    meanings = _meanings(table, labels, stages, stage)
    meanings = _without_sample_size(table, meanings)
    moments, known = _times(table, list(meanings), labels, meanings)
    days = _as_days(moments)
    by_day = repeats.combine(table, _side_by_side(table, meanings), days, known, are_animals=True)
    return _checked(by_day, table, moments)


def _from_column_of_stages(
    table: Table, column: str, stages: Sequence[str], stage: Stage, count: Count
) -> pd.DataFrame:
    labels = table.distinct_texts(column)
    meanings = _under_one_name(_meanings(table, labels, stages, stage), stages)
    has_no_stage = each(table.text(column), is_blank, bool)
    if has_no_stage.any() and not table.is_unfolded:
        example = f"such as line {table.line(has_no_stage.idxmax())}"
        notify(f"{table.name}: left out {has_no_stage.sum()} rows with no {column!r}, {example}.")
    table = table[~has_no_stage]
    if count is None:
        table = unfold_counts(table)
    counted = _count_column(table, column, count)
    used = [column, counted] if counted else [column]
    moments, known = _times(table, used, labels, meanings)

    is_total = count is None and counted is not None and counts_its_sample(table, counted, column, repeats_in=column)

    days = _as_days(moments)
    names = each(table.text(column), lambda label: meanings.get(label, Meaning(label)).name)
    sexes = each(table.text(column), lambda label: meanings.get(label, Meaning(label)).sex)
    numbers = one_each(table, str(counted)) if is_total else animals(table, counted)
    values = pd.DataFrame({meaning.name: numbers.where(names == meaning.name) for meaning in meanings.values()})
    if counted and not is_total:
        by_day = repeats.combine(table, values, days, known, are_animals=True, stage=names, labelled_sex=sexes)
    else:
        by_day = repeats.tally(table, values, days, known)
    return _checked(by_day, table, moments)


def _meanings(table: Table, labels: list[str], stages: Sequence[str], stage: Stage) -> dict[str, Meaning]:
    meanings = understand(table.name, labels, stages, stage)
    if meanings:
        return meanings
    raise InputError(
        f"{table.name} names no stage. Use {listing(stages, 12)}, or pools such as {stages[0]}-{stages[2]}. "
        f"Or say which stage each of your labels is, as in {argument('stage', _example(labels, stages, stage))}."
    )


def _example(labels: list[str], stages: Sequence[str], stage: Stage) -> dict[str, Any]:
    """With a prefix, the number that follows it suggests the stage: Cfin1 for C1."""
    example: dict[str, Any] = {}
    if isinstance(stage, str):
        for label in labels:
            number = re.match(rf"{re.escape(stage)}\W?(\d)(?!\d)", label)
            suggested = number and (stages_in(f"C{number[1]}", stages) or stages_in(number[1], stages))
            if suggested:
                example[label] = suggested[0]
    return example or {labels[-1] if labels else "mine": ...}


def _without_sample_size(table: Table, meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """An N that is the sum of the other columns is not the nauplii."""
    sizes = [label for label in ("N", "n") if label in meanings]
    if len(meanings) <= 2 or not sizes:
        return meanings
    totals = _side_by_side(table, meanings).sum()
    if 2 * totals[meanings[sizes[0]].name] != totals.sum():
        return meanings
    return {label: meaning for label, meaning in meanings.items() if label != sizes[0]}


def _under_one_name(meanings: dict[str, Meaning], stages: Sequence[str]) -> dict[str, Meaning]:
    """In one column, "Adult" and "C6" are one stage."""
    first_name: dict[tuple[str, ...], str] = {}
    renamed = {}
    for label, meaning in meanings.items():
        covered = tuple(stages_in(meaning.name, stages))
        renamed[label] = meaning._replace(name=first_name.setdefault(covered, meaning.name))
    return renamed


def _times(
    table: Table, used: list[str], labels: list[str], meanings: Mapping[str, Meaning]
) -> tuple[pd.Series, list[str]]:
    """The time of each row, and all the columns that have been read. Reports the labels that have not."""
    moments, time_columns = timed(table, used)
    explained = {*meanings, *time_columns, *table.selected}
    ignored = [label for label in labels if label not in explained]
    if ignored:
        notify(f"{table.name}: not counted as stages: {listing(ignored)}. See {argument('stage')}.")
    renamed = [f"{label} as {meaning.name}" for label, meaning in meanings.items() if meaning.name != label]
    if renamed:
        notify(f"{table.name}: counted {listing(renamed, 14)}.")
    flags.report_unused(table, used)
    mention_stray_date(table, moments)
    return moments, [*used, *time_columns]


def _as_days(moments: pd.Series) -> pd.Series:
    if moments.dtype.kind == "M":
        return (moments - moments.min()) / pd.Timedelta(days=1)
    return moments


def _checked(by_day: pd.DataFrame, table: Table, moments: pd.Series) -> pd.DataFrame:
    if (by_day.index < 0).any() or by_day.isna().all(axis=None):
        raise InputError(f"{table.name} needs counts on days from 0 onwards. Check its time and stage columns.")
    times = pd.Index(moments.unique()).sort_values()
    return account.attach(by_day.rename_axis("day"), table, list(by_day), times)


def _holds_stages(table: Table, column: str, stages: Sequence[str], stage: Stage) -> bool:
    """Most of its words are stages. Single letters are not enough, since they also name sexes and jars."""
    words = [text for text in table.first_texts(column) if not kind_of(text)]
    own_labels = stage if isinstance(stage, Mapping) else {}
    known = {word for word in set(words) if word in own_labels or stages_in(word, stages)}
    known = {word for word in known if not re.fullmatch("[A-Za-z]|[IVX]+|total|all", word)}
    return len(known) > 1 or 2 * sum(word in known for word in words) > len(words)


def _stage_column(table: Table, stages: Sequence[str], stage: Stage, count: Count) -> str | None:
    """None if the stages head the columns."""
    if isinstance(stage, str):
        is_prefix = stage not in table.cells and sum(stage in name for name in table.cells) > 1
        return None if is_prefix else table.column(stage, "stage")
    if named := table.only(STAGE_COLUMNS, "stage", "stage"):
        return named
    has_stage_for_header = any(stages_in(name, stages) for name in table.cells if not fits(name, "n|total"))
    if count is None and has_stage_for_header:
        return None
    holding = [name for name in table.cells if _holds_stages(table, name, stages, stage)]
    if len(holding) > 1:
        raise InputError(
            f"{table.name}: the stage could be {listing(map(repr, holding))}. Name one with {argument('stage')}. "
            f"If these are dates, say how they are written with {argument('date_format')}, in %d, %m and %Y."
        )
    return holding[0] if holding else None


def _count_column(table: Table, stage_column: str, count: Count) -> str | None:
    """Rows count as single animals unasked only if no column could hold their numbers."""
    counted = count_column(table, count, stage_column)
    rest = table.without([stage_column])
    if counted or count is not None or rest.matching(roles.ANIMALS):
        return counted
    _, time_columns = timed(rest, [])
    labels = rest.matching(f"{roles.REPLICATES}|{roles.SERIALS}|{roles.STATIONS}|{roles.DEPTHS}")
    explained = {*time_columns, *labels}
    numeric = [column for column in rest.numeric() if column not in explained]
    if numeric:
        raise InputError(
            f"{table.name} has no column of counts. If it is among {listing(map(repr, numeric))}, name it with "
            f"{argument('count')}. If each row is one animal, give {argument('count', False)}."
        )
    return None


def _side_by_side(table: Table, meanings: Mapping[str, Meaning]) -> pd.DataFrame:
    """All in the unit of the first stage that has one; the fit finds the size of the cohort in any."""
    common_unit = _first_density(table, list(meanings))
    added: dict[str, pd.Series] = {}
    for label, meaning in meanings.items():
        values = counts(table, label)
        if common_unit:
            values = units.convert(values, table.name, label, common_unit, units.given(table, label))
        added[meaning.name] = added.get(meaning.name, 0) + values
    return pd.DataFrame(added)


def _first_density(table: Table, columns: list[str]) -> str | None:
    for column in columns:
        text = units.given(table, column) or units.shown(column)
        unit = quantities.parse(text)
        if unit and unit.factors and unit.factors[0].power < 0:
            return text
    return None
