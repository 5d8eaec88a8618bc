"""Animals counted by length through time."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify, unique
from recruitlib.readers import account
from recruitlib.readers.cells import comparable, each, kind_of
from recruitlib.readers.converting import units
from recruitlib.readers.counts.numbers import (
    Count,
    animals,
    count_column,
    counts,
    counts_its_sample,
    named_columns,
    one_each,
)
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.merging import mixtures
from recruitlib.readers.naming import flags, roles
from recruitlib.readers.naming.filling import fill_down
from recruitlib.readers.naming.names import bare
from recruitlib.readers.naming.unfolding import to_long, unfold, unfold_counts
from recruitlib.readers.options import Names, Reading, Where, listed, refuse_unknown
from recruitlib.readers.table import Table, with_unit
from recruitlib.readers.timing.moments import mention_stray_date, timed
from recruitlib.sources import File

LENGTHS = r"(?!.*\b(mesh|sample|bin)\b)(.* )?(length|size|longueur|taille|laenge|lange|tl|cl)( .*)?"
CLASS = re.compile(r"[(\[\]]?([\d.,]+?)(?: ?(?:[-–;]|to|, ) ?<?([\d.,]+))?[)\[\]]? ?([cmµu]m)?")
OPEN_CLASS = re.compile(r"([<>≤≥]=? ?[\d.,]+|[\d.,]+ ?\+) ?(.m)?")


def read_length_counts(
    path: File,
    class_width: float = 1.0,
    where: Where = None,
    length: str | None = None,
    count: Count = None,
    time: Names = None,
    missing: Any = None,
    dayfirst: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Animals by date (rows) and length class (columns, by lower bound in mm). Catches on one date are added."""
    refuse_unknown(options, "length", "count", idle=["replicates"])
    table = open_table(path, Reading(where, time, missing, dayfirst, **options))
    table = fill_down(table, measured=named_columns(table, length, count))
    if table.doubt:
        raise InputError(table.doubt)
    table = to_long(_unfold_classes(table)).select()
    units.refuse_idle(table, "time", "length")
    length_column = _length_column(table, length)
    if count is None:
        table = unfold_counts(table)
    counted = count_column(table, count, length_column)
    lengths = _millimetres(table, length_column)
    is_total = count is None and counted is not None and counts_its_sample(table, counted, length_column)
    total, counted = (counted, None) if is_total else (None, counted)
    _report_columns(table, length_column, counted)

    numbers = one_each(table, total) if total else _measured_animals(table, length_column, lengths, counted)
    if total and lengths.isna().any():
        notify(f"{table.name}: {lengths.isna().sum()} rows have no length and were left out.")
    is_usable = lengths.notna() & (numbers > 0)
    if not is_usable.any():
        to_check = listing(map(argument, ["length", "count", "where"]))
        raise InputError(f"{table.name} has no measured animals. Check {to_check}.")
    used = [length_column, counted] if counted else [length_column]
    dates = _dates(table[is_usable], used)

    classes = (np.floor(lengths[is_usable] / class_width + 1e-9) * class_width).round(6)
    by_class = numbers[is_usable].groupby([dates.rename("date"), classes.rename("length")]).sum()
    result = by_class.unstack(fill_value=0.0)
    return account.attach(result, table[lengths.notna()], [*used, f"{by_class.sum():g} animals"], result.index)


def _length_column(table: Table, chosen: str | None) -> str:
    if chosen:
        return table.column(chosen, "length")
    named = table.matching(LENGTHS)
    if len(named) > 1:  # a net or a pixel has a size too, and the animals' may go by another name
        table.one_of(unique([*named, *table.numeric()]), "length", "length")
    if named:
        return named[0]
    if list(table.cells) == ["date", "value"]:  # lengths, under their dates
        return "value"
    return table.column("length", "length")


def _report_columns(table: Table, length: str, counted: str | None) -> None:
    """Unless their names leave no doubt."""
    if bare(length) == "length" and bare(counted or "count") in ("count", "value"):
        return
    counts_too = f" and counts from {counted!r}" if counted else ""
    notify(f"{table.name}: lengths were read from {length!r}{counts_too}.")


def _measured_animals(table: Table, length: str, lengths: pd.Series, counted: str | None) -> pd.Series:
    if listed(table.options.missing):
        open_classes = [text for text in table.distinct_texts(length) if text.startswith(("<", ">"))]
        table = _without_codes(table, open_classes)
    numbers = animals(table, counted)
    unmeasured = numbers[lengths.isna()].sum()
    if counted and unmeasured > 0:
        notify(f"{table.name}: {unmeasured:g} animals have no length and were left out.")
    return numbers


def _without_codes(table: Table, open_classes: list[str]) -> Table:
    """A class such as "<10" in the option `missing` is no bound on the counts."""
    codes = [code for code in listed(table.options.missing) if code not in open_classes]
    return replace(table, options=replace(table.options, missing=codes or None))


def _dates(table: Table, used: list[str]) -> pd.Series:
    moments, time_columns = timed(table, used)
    flags.report_unused(table, used)
    dates = moments.dt.normalize() if moments.dtype.kind == "M" else moments
    mention_stray_date(table, dates)
    _mention_what_is_pooled(table, dates, [*used, *time_columns])
    return dates


def _mention_what_is_pooled(table: Table, dates: pd.Series, known: list[str]) -> None:
    """By the rule for series, which would refuse these. Length frequencies are often pooled on purpose."""
    replicates = [column for column in table.matching(roles.REPLICATES) if column not in known]
    rows = mixtures.Rows(table, dates.to_frame("time"), dates.duplicated(keep=False), replicates)
    mixed, _ = mixtures.find(rows, known + replicates)
    mixtures.mention_changes(rows, [*known, *replicates, *mixed], moving=[])
    for column, values in mixed.items():
        notify(
            f"{table.name}: all values of {column!r} were added together: {listing(values, 5)}. "
            f"Choose some with {argument('where', {**table.options.filters(), column: ...})}."
        )


def _unfold_classes(table: Table) -> Table:
    """Where the classes head the columns."""
    classes = [name for name in table.cells if CLASS.fullmatch(name) and kind_of(name) != "date"]
    if len(classes) < 2 or table.matching(LENGTHS):
        return table
    _refuse_open_ends(table, table.cells.columns)
    left_out = [name for name in table.cells if OPEN_CLASS.fullmatch(name)]
    if left_out:
        notify(f"{table.name}: left out the animals under {listing(left_out)}.")
        table = _without_codes(table.without(left_out), left_out)
    return unfold(table, dict(zip(classes, classes)), "length")


def _refuse_open_ends(table: Table, classes: Iterable[str]) -> None:
    left_out = listed(table.options.missing)
    open_ended = [name for name in classes if OPEN_CLASS.fullmatch(name) and name not in left_out]
    if open_ended:
        raise InputError(
            f"{table.name}: {listing(open_ended)} has no middle. Give each class two ends, as in 10-12, "
            f"or leave those animals out with {argument('missing', [*left_out, *open_ended])}."
        )


def _millimetres(table: Table, column: str) -> pd.Series:
    """A range counts at its middle."""
    texts = table.distinct_texts(column)
    _refuse_open_ends(table, texts)
    middles = {}
    units_in_cells = set()
    has_ranges = False
    for text in texts:
        parts = CLASS.fullmatch(text)
        if not parts or not (parts[2] or parts[3]):
            continue
        low = comparable(parts[1])
        high = comparable(parts[2] or parts[1])
        if isinstance(low, float) and isinstance(high, float):
            middles[text] = f"{(low + high) / 2:.6f}"
        if parts[2]:
            has_ranges = True
        if parts[3]:
            units_in_cells.add(parts[3])
    if len(units_in_cells) > 1:
        raise InputError(
            f"{table.name} gives lengths in {listing(sorted(units_in_cells))}. Write them all in one unit."
        )
    if has_ranges:
        notify(f"{table.name}: each range of lengths counts at its middle.")

    label = with_unit(units.listed_beside(table, column), "".join(units_in_cells))
    if middles:
        table = table.with_column(column, each(table.text(column), lambda text: middles.get(text, text)))
    unit = units.given(table, column, "length", is_main=True)
    return units.convert(counts(table, column), table.name, label, "mm", unit, key="length")
