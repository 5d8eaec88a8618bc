"""Which columns of a table give the time."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from recruitlib.messages import InputError, argument, unique
from recruitlib.readers.converting.numbers import numbers
from recruitlib.readers.naming.names import fits
from recruitlib.readers.options import listed
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table
from recruitlib.readers.timing import clocks

PARTS = {
    "year": "year|yr|yy|yyyy|annee|an|jahr|ano",
    "month": "month|mon|mo|mm|mois|monat|mes",
    "day": "day|dd|dy|da|day of month|jour|tag|dia",
    "day of year": "doy|yday|day of year|julian( day)?|jday|yearday",
    "hour": clocks.HOUR_NAMES,
    "minute": "minute|mn|min",
    "second": "second|sec|ss",
}
DATE_NAMES = r"(.* )?(date|datum|fecha|datetime|timestamp)\b.*|time ?stamp.*|time( utc)?"
DAYS_NAMES = r"days?( .*)?|t|time( d| days)?|age|jours?|tage?"
HOURS_NAMES = r"(hours?|minutes|seconds|weeks|elapsed)( .*)?|(time|age) (h|hrs?|hours?|min|s|sec)|week"
CLOCK_NAMES = r"(.* )?(time|hour|heure|zeit|uhrzeit|hora)\b.*|hh:?mm(:?ss)?|utc|gmt|clock"
CLOCK_NUMBER_NAMES = (
    r"((local|utc|gmt|start|event|sampl\w+) )?(time|zeit|uhrzeit)( (utc|gmt|local|hhmm.*))?"
    r"|hhmm(ss)?|(hour|hr) ?(minute|min|mn)"
)


@dataclass
class Suspects:
    """The columns whose names or contents suggest a time."""

    table: Table
    measured: Collection[str]  # these are known to hold something else

    def named(self, pattern: str) -> list[str]:
        return [column for column in self.table.matching(pattern) if column not in self.measured]

    @cached_property
    def parts(self) -> dict[str, str]:
        parts = parts_among(self.table, self.named(".*"))
        if "minute" in parts and not self._counts_to_sixty(parts["minute"]):
            del parts["minute"]
        if "second" in parts and not ("minute" in parts and self._counts_to_sixty(parts["second"])):
            del parts["second"]
        return parts

    def _counts_to_sixty(self, column: str) -> bool:
        """ "Min" may be a minimum, and "SS" suspended solids."""
        if not fits(column, "min|ss"):
            return True
        if self.table.matching("max|maximum") and fits(column, "min"):
            return False
        values = pd.to_numeric(self.table.levels(column), errors="coerce").dropna()
        return bool(values.isin(range(61)).all())

    @cached_property
    def clock_texts(self) -> list[str]:
        return [column for column in self.named(CLOCK_NAMES) if self.table.kind(column) == "clock"]

    @cached_property
    def clock(self) -> list[str]:
        """The one column of times of day, if there is one."""
        if self.clock_texts:
            return self.clock_texts[:1]
        return [column for column in self.named(CLOCK_NUMBER_NAMES) if clocks.is_numbered(self.table, column)][:1]

    @cached_property
    def days(self) -> list[str]:
        named = [column for column in self.named(DAYS_NAMES) if column != "T"]  # a capital T is temperature
        return [column for column in named if column not in self.clock_texts]

    @cached_property
    def has_month_or_year(self) -> bool:
        return bool(self.named(f"{PARTS['month']}|{PARTS['year']}"))


TIME_COLUMNS: Rules[Suspects, list[str]] = Rules("Which columns give the time, unless `time` names them?")


def time_columns(table: Table, measured: Collection[str] = ()) -> list[str]:
    """One column, a date and a clock time, or year, month and so on. Empty if none gives the time."""
    if table.options.time is not None:
        return [table.column(name, "time") for name in listed(table.options.time)]
    return TIME_COLUMNS.first_answer(Suspects(table, measured)) or []


@TIME_COLUMNS.rule
def a_column_of_dates(suspects: Suspects) -> list[str] | None:
    """The one column that holds dates, or else is named so, with the time of day if another gives it.

    sampled,time,temp
    2020-06-01,08:30,15
    """
    table = suspects.table
    dated = [column for column in suspects.named(".*") if table.kind(column) == "date"]
    if not dated:
        taken = {*suspects.clock_texts, *suspects.parts.values(), *suspects.days}
        dated = [column for column in suspects.named(DATE_NAMES) if column not in taken]
    date = table.one_of(dated, "date", "time")
    if date is None:
        return None
    clock = suspects.clock
    if not clock and "hour" in suspects.parts:
        clock = [suspects.parts[part] for part in ("hour", "minute") if part in suspects.parts]
    return unique([date, *clock])


@TIME_COLUMNS.rule
def year_month_and_day(suspects: Suspects) -> list[str] | None:
    """Columns for the year and the month, or the day of the year, with any finer parts.

    year,month,day,hour,temp
    2020,6,1,8,15
    """
    parts = suspects.parts
    if "year" not in parts or not parts.keys() & {"month", "day of year"}:
        return None
    return unique([*parts.values(), *suspects.clock])


@TIME_COLUMNS.rule
def hours_since_the_start(suspects: Suspects) -> list[str] | None:
    """A column named for another unit of time, in a table without days, months or years.

    hours,temp
    36,15
    """
    if suspects.days or suspects.has_month_or_year:
        return None
    elapsed = [column for column in suspects.named(HOURS_NAMES) if column not in suspects.clock_texts]
    return _with_hour_of_day(suspects, elapsed)


@TIME_COLUMNS.rule
def part_of_a_calendar(suspects: Suspects) -> None:
    """A month, week, quarter or season that makes no whole date is refused.

    month,day,temp
    6,20,18
    """
    calendar = suspects.named(f"{PARTS['month']}|week|quarter|season")
    if calendar and (suspects.days or suspects.has_month_or_year):
        raise InputError(
            f"{suspects.table.name}: {calendar[0]!r} gives no full date. Add columns for year, month and day, "
            f"or name the time with {argument('time')}."
        )


@TIME_COLUMNS.rule
def days_since_the_start(suspects: Suspects) -> list[str] | None:
    """A column named day, time or age, with the hour of the day if another gives it.

    day,hour,temp
    1,12,15
    """
    return _with_hour_of_day(suspects, suspects.days)


@TIME_COLUMNS.rule
def years_alone(suspects: Suspects) -> list[str] | None:
    """A column of years, which must then have decimals.

    year,temp
    2020.45,15
    """
    return suspects.named(f"{PARTS['year']}|decimal year")[:1] or None


@TIME_COLUMNS.rule
def a_clock_alone(suspects: Suspects) -> None:
    """Hours and minutes without a day are refused: they may be times of day, or durations.

    time,temp
    12:00,15
    """
    if suspects.clock_texts:
        raise InputError(
            f"{suspects.table.name}: {suspects.clock_texts[0]!r} holds hours and minutes, and no column gives the day. "
            "Add a column of dates or, for the time since a start, write days as plain numbers: in Excel, "
            "format the column as Number."
        )


def _with_hour_of_day(suspects: Suspects, elapsed: list[str]) -> list[str] | None:
    table = suspects.table
    column = table.one_of(elapsed, "time", "time")
    if column is None:
        return None
    if suspects.clock_texts:
        return [column, suspects.clock_texts[0]]
    for hour in suspects.named(PARTS["hour"]):
        if table.kind(hour) == "number" and numbers(table, hour).max() < 24:  # or else it counts from the start
            return unique([column, hour])
    return [column]


def parts_among(table: Table, columns: list[str]) -> dict[str, str]:
    """The column for each of year, month, day and so on, as far as the names tell."""
    named = {part: [column for column in columns if fits(column, pattern)] for part, pattern in PARTS.items()}
    named["minute"] = named["month"][1:] + named["minute"]  # buoys write MM and mm
    if not named["hour"]:
        named["minute"] = []
    if not named["minute"]:
        named["second"] = []
    if named["year"] and named["month"]:
        named["day"] += [column for column in columns if _is_day_called_date(table, column)]
    elif named["year"]:
        named["day of year"] += named.pop("day")
    return {part: candidates[0] for part, candidates in named.items() if candidates}


def _is_day_called_date(table: Table, column: str) -> bool:
    return fits(column, "date") and bool(table.text(column, 200).str.fullmatch(r"\d?\d?").all())
