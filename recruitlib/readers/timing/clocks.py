"""Times of day and their zones."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.cells import CLOCK, each, is_blank
from recruitlib.readers.converting import units
from recruitlib.readers.converting.numbers import numbers
from recruitlib.readers.naming.names import fits
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table

HOUR_NAMES = "hour|hr|hh|heure|stunde|hora"
ZONE_NAMES = "tz( cd)?|time ?zone|(utc|gmt) offset"
NAMED_ZONE = r"(?<![A-Za-z])([ECMP][SD]T|AK[SD]T|[CEW]ES?T|BST|MES?Z|AE[SD]T|JST)(?![A-Za-z])"
HOUR = r"([01]?\d|2[0-4])"


def header_zone(column: str) -> float:
    """Seconds ahead of UTC, from a name such as "Date Time, GMT-07:00"."""
    if named := re.search(NAMED_ZONE, column):
        notify(f"Times marked {named[0]} stay in that zone. An offset in its place, as in UTC-8, makes them UTC.")
    offset = re.search(r"(?:utc|gmt) ?([-+]) ?(\d\d?(?::?\d\d)?)(?!\d)", column.lower().replace("−", "-"))
    if not offset:
        return 0.0
    return _offset_seconds(offset[1] + offset[2])


def _offset_seconds(zone: str) -> float:
    """Of "+2", "-07:00" or "+0530"."""
    sign = -1.0 if zone[0] == "-" else 1.0
    digits = zone[1:].replace(":", "")
    if len(digits) <= 2:
        return sign * 3600 * int(digits)
    return sign * (3600 * int(digits[:-2]) + 60 * int(digits[-2:]))


def clock_seconds(text: str, zone: float) -> float:
    """Since midnight in UTC, or NaN if it is no time of day. `zone` counts unless the text has its own."""
    clock = CLOCK.fullmatch(" ".join(text.split()))
    if not clock:
        return np.nan
    hour = int(clock["hour"])
    minute = int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if hour > 24 or minute > 59:
        return np.nan
    if clock["half"]:
        hour %= 12
        if clock["half"].lower() == "p":
            hour += 12
    if clock["zone"]:
        zone = _offset_seconds(clock["zone"])
    elif clock["utc"]:
        zone = 0
    return 3600 * hour + 60 * minute + second - zone


def as_duration(seconds: pd.Series) -> pd.Series:
    return (seconds * 1e6).round().astype("timedelta64[us]")


def is_numbered(table: Table, column: str) -> bool:
    """Whether it holds clock times as numbers: 0600, 1430, 143000 or 06.30."""
    if table.kind(column) != "number" or re.search(r"[(\[](d|days?|h|min|s)[)\]]", column):
        return False
    texts = table.distinct_texts(column)
    if all(re.fullmatch(rf"{HOUR}[.,][0-5]\d", text) for text in texts):
        return any(map(_is_no_decimal_hour, texts))
    could_be_clocks = all(re.fullmatch(rf"{HOUR}?([0-5]?\d|([0-5]\d){{2}})", text) for text in texts)
    return could_be_clocks and any(len(text) > 2 for text in texts)


def _is_no_decimal_hour(text: str) -> bool:
    """As 06.50 and 9.30 are not, while 9.25 may be a quarter past."""
    if text.startswith("0"):
        return text[1].isdigit()
    return not text.endswith(("00", "25", "50"))


@dataclass
class Clock:
    table: Table
    column: str
    finer: list[str]  # the columns of minutes and seconds
    zone: float


TIME_OF_DAY: Rules[Clock, pd.Series] = Rules("What time of day does a column beside the date give?")


def of_columns(table: Table, all_columns: list[str], clock_columns: list[str]) -> pd.Series:
    """Seconds since midnight in UTC. A row without a time of day is at midnight."""
    column, *finer = clock_columns
    seconds = TIME_OF_DAY.answer(Clock(table, column, finer, header_zone(" ".join(all_columns))))
    if seconds.hasnans:
        dates_alone = argument("time", [one for one in all_columns if one not in clock_columns])
        problem = f"is no time of day. Write it as 14:30, or do without the times of day: {dates_alone}."
        raise table.refusal(seconds.isna().idxmax(), column, problem)
    return seconds


@TIME_OF_DAY.rule
def written_as_a_clock(clock: Clock) -> pd.Series | None:
    """Hours and minutes, with or without seconds, AM or PM, and an offset from UTC.

    date,time,temp
    2020-06-01,6:30 PM,15
    """
    if clock.table.kind(clock.column) == "number":
        return None
    return each(clock.table.text(clock.column), partial(_seconds_or_midnight, zone=clock.zone), float)


def _seconds_or_midnight(text: str, zone: float) -> float:
    return clock_seconds(text, zone) if re.search(r"\d", text) else 0


@TIME_OF_DAY.rule
def clock_in_digits(clock: Clock) -> pd.Series | None:
    """The same without its colon.

    date,time,temp
    2020-06-01,0630,15
    """
    table = clock.table
    if not is_numbered(table, clock.column):
        return None
    notify(f"{table.name}: {clock.column!r} is read as a clock time, so that 0630 or 06.30 is half past six.")
    digits = each(table.text(clock.column), _digits)
    hhmmss = pd.to_numeric(digits)
    if digits.str.len().max() < 5:
        hhmmss = hhmmss * 100
    seconds = hhmmss // 10_000 * 3600 + hhmmss // 100 % 100 * 60 + hhmmss % 100
    return (seconds - clock.zone).fillna(0)


def _digits(text: str) -> str:
    return "" if is_blank(text) else re.sub("[.,]", "", text)


@TIME_OF_DAY.rule
def hours_or_fractions_of_a_day(clock: Clock) -> None:
    """Numbers that all lie below 1 are refused until a unit says which they are.

    date,hour,temp
    2020-06-01,0.25,15
    """
    table = clock.table
    if 0 < numbers(table, clock.column).max() < 1 and not _unit(clock):
        raise InputError(
            f"{table.name}: {clock.column!r} may hold hours, or fractions of a day as spreadsheets write them. "
            f"Give {argument('unit', {clock.column: 'h'})} or {argument('unit', {clock.column: 'd'})}."
        )


def _unit(clock: Clock) -> str:
    return units.given(clock.table, clock.column) or units.shown(clock.column)


@TIME_OF_DAY.rule
def hours_minutes_and_seconds(clock: Clock) -> pd.Series:
    """Each in a column of its own.

    date,hour,minute,temp
    2020-06-01,18,30,15
    """
    table = clock.table
    hours = numbers(table, clock.column)
    if _unit(clock) in ("d", "day", "days"):
        hours = 24 * hours
    lost = hours.index[hours > 24]  # such as a code for no value
    if len(lost):
        example = f"such as line {table.line(lost[0])}"
        notify(f"{table.name}: {clock.column!r} is no hour on {len(lost)} rows, {example}; they are at 00:00.")
    seconds = 3600 * hours.where(hours.between(0, 24))
    for column, size in zip(clock.finer, (60, 1)):
        seconds = seconds + size * numbers(table, column).fillna(0)
    return (seconds - clock.zone).fillna(0)


def asides(table: Table) -> list[str]:
    """Columns of their own for AM and PM, or for the zone."""
    halves = [column for column, cells in table.cells.items() if _holds_am_or_pm(cells)]
    return halves + table.matching(ZONE_NAMES)


def _holds_am_or_pm(cells: pd.Series) -> bool:
    return cells.dtype == object and all(text.upper() in ("AM", "PM") for text in cells.to_numpy()[:50])


def corrected(table: Table, moments: pd.Series, asides: list[str]) -> pd.Series:
    for column in asides:
        texts = table.text(column).str.upper()
        if fits(column, ZONE_NAMES):
            moments = moments - as_duration(each(texts, _zone_of_cell, float))
        else:
            written = moments.dt.hour
            meant = (written % 12 + 12 * texts.eq("PM")).where(written <= 12, written)
            moments = moments + as_duration(3600.0 * (meant - written))
    return moments


def _zone_of_cell(text: str) -> float:
    return header_zone(f"UTC{text}" if text.startswith(("+", "-")) else text)
