"""Animals counted by stage through time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account, quantities, repeats, roles, units
from recruitlib.readers.cells import each, is_blank, kind_of
from recruitlib.readers.containers import open_table
from recruitlib.readers.counts.labels import stages_in, understand
from recruitlib.readers.numbers import Count, animals, count_column, counts
from recruitlib.readers.options import Names, Reading, Where, refuse_unknown
from recruitlib.readers.shapes import DATE_NUMBER, fill_down, to_long, unfold, unfold_counts
from recruitlib.readers.source import File
from recruitlib.readers.table import Table
from recruitlib.readers.times import timed

Stage = str | Mapping[str, str] | None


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
    table = fill_down(open_table(path, Reading(where, time, missing, dayfirst, **options)))
    if table.doubt:
        notify(table.doubt)
    days = [name for name in table.cells if kind_of(name) == "number" and not re.fullmatch(DATE_NUMBER, name)]
    is_sheet = any(_holds_stages(table, name, stages, stage) for name in days)
    table = (unfold(table, dict(zip(days, days)), "day") if is_sheet else to_long(table)).select()
    units.refuse_idle(table, "time")
    column = _stage_column(table, stages, stage, count)
    labels = [label for label in table.text(column).unique() if not is_blank(label)] if column else list(table.cells)
    meanings = understand(table.name, labels, stages, stage)
    if not meanings:
        raise InputError(
            f"{table.name} names no stage. Use {listing(stages, 12)}, or pools such as {stages[0]}-{stages[2]}. Or "
            f"give their column as {argument('stage')}, or your own labels as {argument('stage', {'mine': stages[0]})}."
        )
    if not column and len(meanings) > 2 and (whole := {"N", "n"} & meanings.keys()):
        found = _wide(table, meanings).sum()
        if 2 * found[name := whole.pop()] == found.sum():  # not the nauplii, but the size of the sample
            del meanings[name]
    if column:
        table = table[~each(table.text(column), is_blank, bool)]
        table = table if count is not None else unfold_counts(table)
        counted = _count_column(table, column, count)
        # In one column, "Adult" and "C6" are one stage.
        first = {tuple(stages_in(name, stages)): name for name, _ in reversed(meanings.values())}
        meanings = {label: (first[tuple(stages_in(name, stages))], sex) for label, (name, sex) in meanings.items()}
    used = [column, *filter(None, [counted])] if column else list(meanings)
    moments, when = timed(table, used)
    times = pd.Index(moments.unique()).sort_values()
    if ignored := [label for label in labels if label not in (*meanings, *when, *table.selected)]:
        notify(f"{table.name}: not counted as stages: {listing(ignored)}. See {argument('stage')}.")
    if renamed := [f"{label} as {name}" for label, (name, _) in meanings.items() if name != label]:
        notify(f"{table.name}: counted {listing(renamed, 14)}.")
    account.report_flags(table, used)
    if moments.dtype.kind == "M":
        moments = (moments - moments.min()) / pd.Timedelta(days=1)
    if not column:
        result = repeats.combine(table, _wide(table, meanings), moments, [*used, *when], are_animals=True)
    else:
        stage_names, sex = (each(table.text(column), lambda x, i=i: meanings.get(x, (x, ""))[i]) for i in (0, 1))
        found = animals(table, counted)
        values = pd.DataFrame({label: found.where(stage_names == label) for label, _ in meanings.values()})
        if counted:
            result = repeats.combine(table, values, moments, [*used, *when], True, stage_names, sex)
        else:
            result = repeats.tally(table, values, moments, [*used, *when])
    if (moments < 0).any() or result.isna().all(axis=None):
        raise InputError(f"{table.name} needs counts on days from 0 onwards. Check its time and stage columns.")
    return account.attach(result.rename_axis("day"), table, list(result), times)


def _holds_stages(table: Table, column: str, stages: Sequence[str], stage: Stage) -> bool:
    """Most of its words are stages. Single letters are not enough, since they also name sexes and jars."""
    texts = [text for text in table.text(column, 200) if not is_blank(text) and not kind_of(text)]
    known = {text for text in texts if stages_in(text, stages) or (isinstance(stage, Mapping) and text in stage)}
    known -= {text for text in known if re.fullmatch("[A-Za-z]|[IVX]+|total|all", text)}
    return len(known) > 1 or 2 * sum(text in known for text in texts) > len(texts)


def _stage_column(table: Table, stages: Sequence[str], stage: Stage, count: Count) -> str | None:
    """None if the stages head the columns."""
    if isinstance(stage, str):
        is_prefix = sum(stage in name and name != stage for name in table.cells) > 1 and stage not in table.cells
        return None if is_prefix else table.column(stage, "stage")
    if named := table.only("(life |dev\\w* )?stages?|instar|stade|stadium", "stage", argument("stage")):
        return named
    found = [name for name in table.cells if _holds_stages(table, name, stages, stage)]
    if count is None and any(stages_in(name, stages) for name in table.cells if name not in table.matching("n|total")):
        return None
    if len(found) > 1:
        raise InputError(f"{table.name}: the stage could be {listing(map(repr, found))}. Give {argument('stage')}.")
    return found[0] if found else None


def _count_column(table: Table, stage: str, count: Count) -> str | None:
    rest = replace(table, cells=table.cells.drop(columns=stage))
    if found := count_column(table, count, stage):
        return found
    if count is None and not rest.matching(roles.ANIMALS):
        known = rest.matching("|".join([roles.REPLICATES, roles.SERIALS, roles.STATIONS, roles.DEPTHS]))
        known += timed(rest, [])[1]
        if numeric := [name for name in rest.cells if rest.kind(name) == "number" and name not in known]:
            raise InputError(
                f"{table.name} has no column of counts. Name it, as in {argument('count', numeric[0])}, or give "
                f"{argument('count', False)} if each row is one animal."
            )
    return None


def _wide(table: Table, meanings: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    """All in the unit of the first stage that has one; the fit finds the size of the cohort in any."""
    found = (units.given(table, label) or units.shown(label) for label in meanings)
    unit = next(
        (
            text
            for text in found
            if (parsed := quantities.parse(text)) and parsed.factors[:1] and parsed.factors[0][1] < 0
        ),
        None,
    )
    added: dict[str, pd.Series] = {}
    for label, (name, _) in meanings.items():
        values = counts(table, label)
        values = units.convert(values, table.name, label, unit, units.given(table, label)) if unit else values
        added[name] = added.get(name, 0) + values
    return pd.DataFrame(added)
