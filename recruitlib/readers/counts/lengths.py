"""Animals counted by length through time."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import account, units
from recruitlib.readers.cells import comparable, each, kind_of
from recruitlib.readers.containers import open_table
from recruitlib.readers.names import bare
from recruitlib.readers.numbers import Count, animals, count_column, counts
from recruitlib.readers.options import Names, Reading, Where, listed, refuse_unknown
from recruitlib.readers.shapes import fill_down, to_long, unfold, unfold_counts
from recruitlib.readers.source import File
from recruitlib.readers.table import Table, with_unit
from recruitlib.readers.times import timed

LENGTHS = r"(?!.*\b(mesh|sample|bin)\b)(.* )?(length|size|longueur|taille|laenge|lange|tl|cl)( .*)?"
CLASS = re.compile(r"[(\[\]]?([\d.,]+?)(?: ?(?:[-–;]|to|, ) ?<?([\d.,]+))?[)\[\]]? ?([cmµu]m)?")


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
    table = fill_down(open_table(path, Reading(where, time, missing, dayfirst, **options)))
    if table.doubt:
        raise InputError(table.doubt)
    table = to_long(_unfold_classes(table)).select()
    units.refuse_idle(table, "time", "length")
    usual = "value" if list(table.cells) == ["date", "value"] else "length"  # lengths, under their dates
    length = table.column(length or table.only(LENGTHS, "length", argument("length")) or usual, "length")
    table = table if count is not None else unfold_counts(table)
    counted = count_column(table, count, length)
    if bare(length) != "length" or (counted and bare(counted) not in ("count", "value")):
        notify(
            f"{table.name}: lengths were read from {length!r}" + (f" and counts from {counted!r}." if counted else ".")
        )
    lengths = _millimetres(table, length)
    if codes := listed(table.options.missing):  # a class such as "<10" is no bound on the counts
        codes = [code for code in codes if code[:1] not in "<>" or code not in set(table.text(length))]
        table = replace(table, options=replace(table.options, missing=codes or None))
    found = animals(table, counted).where(lengths.notna() | bool(counted), 0)
    if (unmeasured := found[lengths.isna()].sum()) > 0:
        notify(f"{table.name}: {unmeasured:g} animals have no length and were left out.")
    usable = lengths.notna() & (found > 0)
    if not usable.any():
        raise InputError(
            f"{table.name} has no measured animals. Check {listing(map(argument, ['length', 'count', 'where']))}."
        )
    measured, table, used = table[lengths.notna()], table[usable], [length, *filter(None, [counted])]
    moments, _ = timed(table, used)
    account.report_flags(table, used)
    for column in table.matching(r"(sex|species|scientific name|station|site).*"):
        if table.cells[column].nunique() > 1:
            notify(f"{table.name}: all values of {column!r} were added together. Choose some with {argument('where')}.")
    if moments.dtype.kind == "M":
        moments = moments.dt.normalize()
    lower = (np.floor(lengths[usable] / class_width + 1e-9) * class_width).round(6)
    result = found[usable].groupby([moments.rename("date"), lower.rename("length")]).sum().unstack(fill_value=0.0)
    return account.attach(result, measured, [*used, f"{result.sum().sum():g} animals"], result.index)


def _unfold_classes(table: Table) -> Table:
    """Where the classes head the columns."""
    classes = [name for name in table.cells if CLASS.fullmatch(name) and kind_of(name) != "date"]
    if len(classes) < 2 or table.matching(LENGTHS):
        return table
    _refuse_open_ends(table, table.cells.columns)
    return unfold(table, dict(zip(classes, classes)), "length")


def _refuse_open_ends(table: Table, classes: Iterable[str]) -> None:
    kept = [name for name in classes if name not in listed(table.options.missing)]
    if found := [name for name in kept if re.fullmatch(r"([<>≤≥]=? ?[\d.,]+|[\d.,]+ ?\+) ?(.m)?", name)]:
        raise InputError(f"{table.name}: {listing(found)} has no middle. Give each class two ends, as in 10-12.")


def _millimetres(table: Table, column: str) -> pd.Series:
    """A range counts at its middle."""
    label, texts = units.listed_beside(table, column), table.text(column)
    _refuse_open_ends(table, texts.unique())
    classes = {text: found for text in texts.unique() if (found := CLASS.fullmatch(text)) and (found[2] or found[3])}
    if classes:
        ends = {text: [comparable(found[1]), comparable(found[2] or found[1])] for text, found in classes.items()}
        middles = {
            text: f"{sum(map(float, pair)) / 2:.6f}" for text, pair in ends.items() if str not in map(type, pair)
        }
        table = replace(table, cells=table.cells.assign(**{column: each(texts, lambda one: middles.get(one, one))}))
        if len(named := {found[3] for found in classes.values()} - {None}) > 1:
            raise InputError(f"{table.name} gives lengths in {listing(sorted(named))}. Write them all in one unit.")
        label = with_unit(label, "".join(named))
        if any(found[2] for found in classes.values()):
            notify(f"{table.name}: each range of lengths counts at its middle.")
    return units.convert(counts(table, column), table.name, label, "mm", units.given(table, column, "length", True))
