"""A time that is written as one plain number."""

import re
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.converting import units
from recruitlib.readers.converting.numbers import numbers
from recruitlib.readers.naming.names import fits
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table
from recruitlib.readers.timing import dates
from recruitlib.readers.timing.columns import DATE_NAMES, DAYS_NAMES

SINCE = r"(day|hour|minute|second)s since (\d{4}-\d\d?-\d\d?(?:[ T][\d:]+)?)(?:\.0*)? ?([-+]\d\d?(?::?\d\d)?)?"
FORMATS_BY_DIGITS = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
CODES_BY_LETTERS = {"yyyy": "%Y", "yy": "%y", "mm": "%m", "dd": "%d"}


@dataclass
class Column:
    table: Table
    name: str
    values: pd.Series
    unit: str | None  # as the option gives it

    @cached_property
    def known(self) -> pd.Series:
        return self.values.dropna()

    @cached_property
    def in_days(self) -> pd.Series:
        return units.convert(self.values, self.table.name, self.name, "d", self.unit)


NUMBERED_TIME: Rules[Column, pd.Series] = Rules("What time does a plain number give?")


def read(table: Table, name: str) -> pd.Series:
    column = Column(table, name, numbers(table, name), units.given(table, name, "time"))
    return NUMBERED_TIME.answer(column)


def _after(origin: pd.Timestamp | pd.Series, steps: pd.Series, step: str) -> pd.Series:
    return origin + pd.to_timedelta(steps, step).dt.round("s")


@NUMBERED_TIME.rule
def counted_from_a_date(column: Column) -> pd.Series | None:
    """The header, or the option `unit`, gives the step and the origin.

    time (days since 2020-01-01),temp
    4,15
    """
    since = re.search(SINCE, column.unit or column.name)
    if not since:
        return None
    step, origin, zone = since.groups()
    start = pd.Timestamp(origin)
    if zone:
        start = pd.Timestamp(f"{start.isoformat()}{zone}").tz_convert(None)
    return _after(start, column.values, step)


@NUMBERED_TIME.rule
def digits_of_a_date(column: Column) -> pd.Series | None:
    """Eight to fourteen digits that start with a year.

    date,temp
    20200601,15
    """
    if column.unit:
        return None
    for digits, date_format in FORMATS_BY_DIGITS.items():
        century = 10 ** (digits - 2)
        if not column.known.between(17 * century, 22 * century).all():
            continue
        moments = pd.to_datetime(column.table.text(column.name), format=date_format, errors="coerce")
        if moments.count() == len(column.known):
            return moments
        if digits == 8:  # which refuses the first that is no date
            return dates.from_text(column.table, column.name)
    return None


@NUMBERED_TIME.rule
def digits_in_another_order(column: Column) -> None:
    """Where the header spells out some other order of digits, the file is refused with the format that fits.

    date (mmddyy),temp
    011599,15
    """
    spelling = re.search(r"(?<![a-z])(yyyy|yy|mm|dd){3}(?![a-z])", column.name.lower())
    if column.unit or not spelling:
        return
    date_format = re.sub("yyyy|yy|mm|dd", lambda letters: CODES_BY_LETTERS[letters[0]], spelling[0])
    problem = f"may be a date in digits. If so, give {argument('date_format', date_format)}."
    raise column.table.refusal(column.known.index[0], column.name, problem)


@NUMBERED_TIME.rule
def decimal_years(column: Column) -> pd.Series | None:
    """A column named year. Whole years are refused.

    year,temp
    2020.45,15
    """
    if column.unit or not fits(column.name, r".*\b(year|yr|annee|jahr)"):
        return None
    file = column.table.name
    if (column.known % 1 == 0).all():
        raise InputError(
            f"{file}: {column.name!r} gives only years. To place each value on 1 January, give "
            f"{argument('date_format', '%Y')}."
        )
    notify(f"{file}: {column.name!r} is read as decimal years.")
    starts = dates.new_years(column.values // 1)
    days_in_year = 365 + starts.dt.is_leap_year
    return _after(starts, column.values % 1 * days_in_year, "D")


@NUMBERED_TIME.rule
def spreadsheet_days(column: Column) -> pd.Series | None:
    """From 10 000 to 80 000, in no other unit and without a leading zero.

    date,temp
    43983,15
    """
    if column.unit or column.in_days is not column.values or not column.known.between(10_000, 80_000).all():
        return None
    if any(text.startswith("0") for text in column.table.first_texts(column.name)):
        return None
    notify(f"{column.table.name}: {column.name!r} is read as spreadsheet day numbers, counted from 1899-12-30.")
    return _after(pd.Timestamp("1899-12-30"), column.values, "D")


@NUMBERED_TIME.rule
def neither_date_nor_day(column: Column) -> None:
    """Any other number is refused if its column is named date, or if it starts beyond day 1500.

    date,temp
    1591000000,15
    """
    is_named_date = fits(column.name, DATE_NAMES) and not fits(column.name, DAYS_NAMES)
    if column.unit or not (is_named_date or column.in_days.abs().min() > 1500):
        return
    since_1970 = argument("unit", {column.name: "seconds since 1970-01-01"})
    problem = f"is neither a date nor a day of the run. Give {argument('date_format')}, or a unit as in {since_1970}."
    raise column.table.refusal(column.known.index[0], column.name, problem)


@NUMBERED_TIME.rule
def time_since_the_start(column: Column) -> pd.Series:
    """In days, unless a unit says otherwise.

    time (h),temp
    36,15
    """
    return column.in_days
