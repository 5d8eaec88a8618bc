"""A date or a label that is typed once for several rows. A measurement is never filled down."""

import re
from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from recruitlib.messages import InputError, listing, notify, unique
from recruitlib.readers.cells import each, fold, is_filled
from recruitlib.readers.naming import roles
from recruitlib.readers.naming.names import fits
from recruitlib.readers.table import Table
from recruitlib.readers.timing.columns import time_columns

# These tell apart the rows of one date.
KEYS = f"{roles.DEPTHS}|{roles.PRESSURES}|{roles.REPLICATES}|{roles.SEXES}|.*(stage|length).*"


def fill_down(table: Table, measured: Collection[str] = ()) -> Table:
    """Give a row with no date, station or sample that of the row above, where the file shows that to be its habit.

    `measured` are columns that the caller is about to read as values.
    """
    if _has_gaps(table):
        table = _fill_dates(table, measured)
        table = _fill_labels(table, measured)
    return _without_summaries(table)


def fill_down_design(table: Table) -> Table:
    """The same for an experiment, which has no dates. Its temperatures and foods may each head a block of rows."""
    if _has_gaps(table):
        table = _fill_labels(table, measured=())
        for column in table.matching(roles.CONDITIONS):
            table = _fill_condition(table, column)
    return _without_summaries(table)


def _has_gaps(table: Table) -> bool:
    return not all(is_filled(cells).all() for _, cells in table.cells.items())


def _labels(table: Table, measured: Collection[str]) -> list[str]:
    """The columns that name a station or a sample. Numbers do so only under a name that says nothing else."""
    labels = []
    for column in table.matching(f"{roles.STATIONS}|{roles.REPLICATES}"):
        if column in measured:
            continue
        if fits(column, roles.NUMBERED_LABELS) or table.kind(column) != "number":
            labels.append(column)
    return labels


def _is_typed_once(cells: pd.Series) -> bool:
    """It starts filled, never repeats the value above, and is mostly empty."""
    filled = is_filled(cells)
    typed = cells[filled]
    return bool(filled.iloc[0] and typed.ne(typed.shift()).all() and 2 * len(typed) <= len(cells))


def _fill_labels(table: Table, measured: Collection[str]) -> Table:
    for column in _labels(table, measured):
        if _is_typed_once(table.cells[column]):
            table = _fill(table, [column], ~is_filled(table.cells[column]))
    return table


def _fill_condition(table: Table, column: str) -> Table:
    """Blocks of one size show a design. In others, the gaps may be values that nobody measured."""
    if not _is_typed_once(table.cells[column]):
        return table
    filled = is_filled(table.cells[column])
    block_sizes = filled.cumsum().value_counts()
    doubt = " The blocks differ in size: where it is not known, write NA." if block_sizes.nunique() > 1 else ""
    return _fill(table, [column], ~filled, doubt)


def _fill_dates(table: Table, measured: Collection[str]) -> Table:
    try:
        when = time_columns(table, measured)
    except InputError:  # it will be raised again when the time is needed
        return table
    if not when:
        return table
    is_undated = ~is_filled(table.cells[when[0]])
    if not is_undated.any():
        return table

    keys = table.matching(KEYS)
    is_sequel = _sequels(table, is_undated, keys)
    places = _labels(table, measured) + [one for one in table.matching(roles.COORDINATES) if one not in measured]
    left_out_too = [column for column in places if not is_filled(table.cells[column])[is_sequel].any()]
    # A date forgotten here and there would make two rows that nothing tells apart.
    filled = _filled(table, unique([*when, *left_out_too]), is_sequel)
    has_twins = filled.cells.duplicated(unique([*when, *keys]), keep=False)[is_sequel].any()
    if has_twins and not _is_habit(is_sequel):
        return table
    _report(filled, when[0], is_sequel)
    return filled


def _sequels(table: Table, is_undated: pd.Series, keys: list[str]) -> pd.Series:
    """The undated rows, less those without the replicate or depth that the others have: they may be totals."""
    is_sequel = is_undated
    for key in keys:
        has_key = is_filled(table.cells[key])
        if has_key[is_sequel].mean() > 0.5 and not fits(key, roles.SEXES):
            is_sequel = is_sequel & has_key
    return is_sequel


def _is_habit(is_sequel: pd.Series) -> bool:
    """Whether half of the dated rows have an undated one below them."""
    is_dated = ~is_sequel
    heads_a_block = is_dated & is_sequel.shift(-1, fill_value=False)
    return bool(2 * heads_a_block.sum() >= is_dated.sum())


def _fill(table: Table, columns: list[str], rows: pd.Series, doubt: str = "") -> Table:
    filled = _filled(table, columns, rows)
    _report(filled, columns[0], rows, doubt)
    return filled


def _filled(table: Table, columns: list[str], rows: pd.Series) -> Table:
    """An empty line ends the reach of a value."""
    cells = table.cells.copy()
    lines = cells.index.to_series()
    follows_a_gap = lines.diff().ne(1)
    for column in columns:
        keeps_its_own = is_filled(cells[column]) | ~rows | follows_a_gap
        line_to_copy = lines.where(keeps_its_own).ffill()
        cells[column] = cells[column].loc[line_to_copy].set_axis(cells.index)
    return replace(table, cells=cells)


def _report(filled: Table, column: str, rows: pd.Series, doubt: str = "") -> None:
    count = (is_filled(filled.cells[column]) & rows).sum()
    if count:
        notify(f"{filled.name}: {count} rows have no {column!r}, and took that of the row above.{doubt}")


def _without_summaries(table: Table) -> Table:
    """A row whose replicate is called "mean" or "total" is no further replicate."""
    chosen = [column for name in table.options.filters() for column in table.candidates(name)]
    for column in table.matching(f"{roles.REPLICATES}|{roles.ANIMALS}"):
        cells = table.cells[column]
        if cells.dtype != object or column in chosen:
            continue
        is_summary = each(cells, _names_a_summary, bool)
        if is_summary.any() and not is_summary.all():
            summaries = listing(cells[is_summary].unique())
            notify(f"{table.name}: left out {is_summary.sum()} rows whose {column!r} is {summaries}.")
            table = table[~is_summary]
    return table


def _names_a_summary(text: str) -> bool:
    return bool(re.fullmatch(roles.SUMMARIES, fold(text)))
