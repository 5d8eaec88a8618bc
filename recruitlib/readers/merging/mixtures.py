"""Whether a column shows that rows come from several places, instruments or treatments."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import islice

import pandas as pd
from pandas.api.typing import SeriesGroupBy

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import comparable
from recruitlib.readers.merging import positions
from recruitlib.readers.naming import roles
from recruitlib.readers.naming.names import QUALIFIERS, fits
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table


class Verdict(Enum):
    HARMLESS = "harmless"
    MIXTURE = "mixture"


@dataclass
class Rows:
    table: Table
    keys: pd.DataFrame  # what identifies a row: its time, and perhaps its stage and sex
    is_shared: pd.Series  # whether another row has the same keys
    replicates: list[str]

    @cached_property
    def shared(self) -> pd.DataFrame:
        return self.keys[self.is_shared]

    @cached_property
    def days(self) -> pd.Series:
        moments = self.keys["time"]
        if moments.dtype.kind == "M":
            return (moments - pd.Timestamp(0)) / pd.Timedelta(days=1)
        return moments

    @cached_property
    def groups(self) -> pd.Series:
        """A number for each set of rows that share their keys."""
        return self.shared.groupby(list(self.shared)).ngroup()

    @cached_property
    def samples(self) -> pd.Series | None:
        """A number for each replicate, if the replicates tell all the shared rows apart."""
        if not self.replicates:
            return None
        labels = pd.DataFrame({name: self.table.text(name) for name in self.replicates})
        samples = labels.groupby(self.replicates).ngroup()
        if pd.DataFrame({"group": self.groups, "sample": samples[self.groups.index]}).duplicated().any():
            return None
        return samples


@dataclass
class Column:
    """One that does not hold the same value throughout."""

    rows: Rows
    name: str
    levels: pd.Series

    def is_named(self, pattern: str) -> bool:
        return fits(self.name, pattern)

    @cached_property
    def kind(self) -> str:
        return self.rows.table.kind(self.name)

    @cached_property
    def holds_words(self) -> bool:
        return bool(self.levels.dtype != float and self.levels.dropna().map(type).ne(float).mean() > 0.5)

    @cached_property
    def at_one_time(self) -> SeriesGroupBy:
        return self.levels[self.rows.groups.index].groupby(self.rows.groups)

    @cached_property
    def is_measured(self) -> bool:
        """Fractions that seldom come back are readings, whatever the name: "tank temp", "temp sensor"."""
        if self.levels.dtype != float or self.is_named(f"{roles.NUMBERED_LABELS}|{roles.POSITIONS}"):
            return False
        if self.is_named(roles.ONE_OF_SEVERAL):
            return True
        has_fractions = (self.levels.dropna() % 1 != 0).any()
        return bool(has_fractions) and self.levels.nunique() > min(6, self.levels.count() / 2)


MIXTURE: Rules[Column, Verdict] = Rules("Does a column that varies make the rows a mixture, which is refused?")


def refuse(rows: Rows, known: list[str]) -> None:
    """`known` columns give the values, the time and the replicates."""
    mixed, moving = find(rows, known)
    if mixed:
        raise _refusal(rows.table, mixed)
    mention_changes(rows, known, moving)


def mention_changes(rows: Rows, known: list[str], moving: list[str]) -> None:
    """Positions that move, and words that take turns, as lakes do that are sampled on different days."""
    table = rows.table
    changing = list(moving)
    for name in table.cells:
        if name not in known and _words_take_turns(rows, name):
            changing.append(f"{name} ({listing(table.distinct_texts(name), 4)})")
    if changing:
        notify(f"{table.name}: these change from one time to another: {listing(changing)}. See {argument('where')}.")


def _words_take_turns(rows: Rows, name: str) -> bool:
    table = rows.table
    if table.cells[name].dtype != object or table.kind(name) or fits(name, f"{roles.PLACES}|{roles.INSTRUMENTS}"):
        return False
    column = Column(rows, name, table.levels(name))
    if _is_aside(column) or not column.holds_words:
        return False
    in_order = column.levels[rows.days.sort_values(kind="stable").index].dropna()
    turns = in_order.ne(in_order.shift()).sum()
    return bool(1 < in_order.nunique() <= turns / 2)


def find(rows: Rows, known: list[str]) -> tuple[dict[str, list[str]], list[str]]:
    """The values of each column that makes the rows a mixture, and in words the positions that merely move."""
    table = rows.table
    suspects = table.matching(f"{roles.PLACES}|{roles.INSTRUMENTS}")
    if len(rows.shared):
        suspects = list(table.cells)
    mixed = {}
    moving = []
    for name in suspects:
        if name in known:
            continue
        column = Column(rows, name, _levels(table, name))
        if column.levels.nunique() < 2 or _is_aside(column):
            continue
        if MIXTURE.first_answer(column) is Verdict.MIXTURE:
            mixed[name] = list(table.text(name)[column.levels.notna()].unique())
        elif positions.has_moved(name, column.levels):
            moving.append(f"{name} ({listing(table.text(name).unique(), 4)})")
    return mixed, moving


def _levels(table: Table, name: str) -> pd.Series:
    levels = table.levels(name)
    if fits(name, roles.POSITIONS) and table.kind(name) == "number":
        return pd.to_numeric(levels, errors="coerce")
    return levels


def _is_aside(column: Column) -> bool:
    """A flag, an error, a note or a count of readings."""
    is_flag = column.name.startswith("q") and column.name[1:] in column.rows.table.cells
    return is_flag or column.is_named(f"{QUALIFIERS}|{roles.NOTES}|{roles.READINGS}")


def _refusal(table: Table, mixed: dict[str, list[str]]) -> InputError:
    shown = listing((f"{name!r} ({listing(texts)})" for name, texts in mixed.items()), 4)
    # From one row, so that the values go together.
    complete = table.cells.index[pd.DataFrame({name: table.levels(name) for name in mixed}).notna().all(axis=1)]
    names = list(mixed) if len(complete) else list(mixed)[:1]
    example = {name: _as_typed(table.text(name)[complete[0]] if len(complete) else mixed[name][0]) for name in names}
    where = argument("where", {**table.options.filters(), **example})
    message = (
        f"{table.name} mixes several values of {shown}. "
        f"Choose with {where}, or average them with {argument('replicates', list(mixed))}."
    )
    if any(table.kind(name) == "clock" or fits(name, ".*time.*") for name in mixed):
        message += f" If it is the time of day, add it to {argument('time')}."
    return InputError(message)


def _as_typed(text: str) -> str | float:
    value = comparable(text)
    if isinstance(value, str):
        return text
    return int(value) if value.is_integer() else value


def _mixture_if(condition: object) -> Verdict:
    return Verdict.MIXTURE if condition else Verdict.HARMLESS


@MIXTURE.rule
def a_second_time_stamp(column: Column) -> Verdict | None:
    """No. Neither does a flag, an error, a note or a count of readings.

    date,time,end time,temp
    2020-06-01,08:00,08:10,15
    2020-06-01,08:00,08:20,16
    """
    has_time_of_day = (column.rows.days % 1 != 0).any()
    if column.kind == "date" or (column.kind == "clock" and has_time_of_day):
        return Verdict.HARMLESS
    return None


@MIXTURE.rule
def stations_and_treatments(column: Column) -> Verdict | None:
    """Yes, even at different times. So do tanks and species.

    day,site,temp
    0,A,15
    1,B,9
    """
    if column.is_named(roles.STATIONS) and not column.is_measured:
        return Verdict.MIXTURE
    return None


@MIXTURE.rule
def instruments_that_alternate(column: Column) -> Verdict | None:
    """Yes. An instrument may be replaced, but not back and forth in a day, nor at one time.

    day,logger,temp
    0.1,A,15
    0.2,B,9
    0.3,A,15
    """
    if not column.is_named(roles.INSTRUMENTS) or column.is_measured:
        return None
    days = column.rows.days
    in_order = column.levels[days.sort_values(kind="stable").index].dropna()
    is_swap = in_order.ne(in_order.shift()).iloc[1:]
    swaps_by_day = is_swap.groupby(days // 1).sum()
    return _mixture_if(swaps_by_day.max() > 1 or column.at_one_time.nunique().max() > 1)


@MIXTURE.rule
def places_within_a_day(column: Column) -> Verdict | None:
    """Yes for a depth, unless it moves like a tide: up to 3 m an hour and 16 m a day. A ship may drift by 0.1°.

    day,depth,temp
    0.40,1,15
    0.41,20,9
    """
    if not column.is_named(roles.POSITIONS):
        return None
    levels = column.levels
    days = column.rows.days
    by_day = levels.groupby(days // 1)
    if levels.dtype != float:
        is_mixture = by_day.nunique().max() > 1
    elif not column.is_named(roles.PRESSURES) and levels.nunique() <= 6 and _comes_back(levels, by_day):
        is_mixture = True
    else:
        is_mixture = positions.differ_within_days(column.name, levels, days)
    return Verdict.MIXTURE if is_mixture else None


@MIXTURE.rule
def no_time_is_shared(column: Column) -> Verdict | None:
    """No: the remaining rules are about rows that share a time.

    day,depth,temp
    0,1,15
    7,2,16
    """
    return None if len(column.rows.shared) else Verdict.HARMLESS


@MIXTURE.rule
def row_numbers(column: Column) -> Verdict | None:
    """No, if no two rows have the same.

    day,id,temp
    0,a,15
    0,b,16
    """
    if column.is_named(roles.SERIALS) and column.levels.dropna().is_unique:
        return Verdict.HARMLESS
    return None


@MIXTURE.rule
def words_that_differ_at_one_time(column: Column) -> Verdict | None:
    """Yes, unless they name replicates: a cast, sample, tow, bottle or jar. Those are averaged.

    day,method,temp
    0,CTD,15
    0,bucket,16
    """
    if not column.holds_words and not column.is_named("time"):
        return None
    return _mixture_if(column.at_one_time.nunique().max() > 1)


@MIXTURE.rule
def cultures_kept_differently(column: Column) -> Verdict | None:
    """Yes, if counts of one time come from temperatures or foods that differ by over a tenth.

    day,temp,C1
    0,15,50
    0,20,40
    """
    are_animals = "sex" in column.rows.keys
    if not are_animals or column.levels.dtype != float or not column.is_named(roles.CONDITIONS):
        return None
    return _mixture_if((column.at_one_time.max() > 1.1 * column.at_one_time.min()).any())


@MIXTURE.rule
def measured_in_each_replicate(column: Column) -> Verdict | None:
    """No. Where replicates explain every row, only a number that gathers several of them can be a treatment.

    day,jar,pH,temp
    0,1,7.6,15
    0,2,8.1,16
    """
    samples = column.rows.samples
    if samples is None:
        return None
    values_by_sample = column.levels.groupby(samples).nunique()
    if values_by_sample.max() > 1 or len(values_by_sample) <= column.levels.nunique():
        return Verdict.HARMLESS
    return None


@MIXTURE.rule
def numbers_that_come_back(column: Column) -> Verdict:
    """Yes, if the same few come back at most times, as names do. Any other number is a further measurement.

    day,unit,temp
    0,411,15
    0,412,9
    1,411,16
    1,412,9
    """
    return _mixture_if(_comes_back(column.levels, column.at_one_time))


def _comes_back(levels: pd.Series, groups: SeriesGroupBy) -> bool:
    """Whether most groups hold one and the same set of values, which is at least half of all."""
    distinct = levels.nunique()
    if distinct > levels.count() / 2 or distinct > 2 * groups.nunique().max():
        return False
    if groups.ngroups == 1:  # nothing can come back, but a design gives each value its share of the rows
        shares = levels.value_counts()
        if shares.max() > 2 * shares.min() - 1:
            return False
    sets = pd.Series([frozenset(group.dropna()) for _, group in islice(groups, 300)]).value_counts()
    commonest = sets.index[0]
    return bool(len(commonest) >= max(2, distinct / 2) and sets.iloc[0] > sets.sum() / 2)
