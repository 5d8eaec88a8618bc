"""Which columns of a table give the time, and when each row was measured: a date, or days since a start."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import clocks, dates, units
from recruitlib.readers.cells import MONTH_NUMBERS, each, fold, is_blank, kind_of
from recruitlib.readers.numbers import numbers
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

PARTS = {
    "year": "year|yr|yy|yyyy|annee|an|jahr|ano",
    "month": "month|mon|mo|mm|mois|monat|mes",
    "day": "day|dd|dy|da|day of month|jour|tag|dia",
    "day of year": "doy|yday|day of year|julian( day)?|jday|yearday",
    "hour": "hour|hr|hh|heure|stunde|hora",
    "minute": "minute|mn|min",
    "second": "second|sec|ss",
}
DATE_NAMES = r"(.* )?(date|datum|fecha|datetime|timestamp)\b.*|time ?stamp.*|time( utc)?"
ELAPSED_NAMES = r"days?( .*)?|t|time( d| days)?|age|jours?|tage?"
HOURS_NAMES = r"(hours?|minutes|seconds|weeks|elapsed)( .*)?|(time|age) (h|hrs?|hours?|min|s|sec)"
CLOCK_NAMES = r"(.* )?(time|hour|heure|zeit|uhrzeit|hora)\b.*|hh:?mm(:?ss)?|utc|gmt|clock"
CLOCK_NUMBER_NAMES = (
    r"((local|utc|gmt|start|event|sampl\w+) )?(time|zeit|uhrzeit)( (utc|gmt|local|hhmm.*))?"
    r"|hhmm(ss)?|(hour|hr) ?(minute|min|mn)"
)


def timed(table: Table, others: list[str]) -> tuple[pd.Series, list[str]]:
    """The time of every row, in UTC where the file gives a zone, and the columns that give it.

    `others` are columns known to hold something else.
    """
    columns = time_columns(replace(table, cells=table.cells.drop(columns=others)))
    if not columns:
        raise InputError(
            f"{table.name}: none of {listing(map(repr, table.cells))} looks like a time. Give {argument('time')}."
        )
    asides = clocks.asides(table)
    moments = _moments(table, [column for column in columns if column not in asides] or columns)
    if asides and moments.dtype.kind == "M" and not _are_days(moments):
        moments = clocks.corrected(table, moments, asides)
    if moments.hasnans:
        raise table.refusal(moments.isna().idxmax(), columns[0], "gives no time. Fill it in or remove the row.")
    return moments, list(dict.fromkeys([*columns, *asides]))


def time_columns(table: Table) -> list[str]:
    """One column, a date and a clock time, or year, month and so on. Empty if none gives the time."""
    if table.options.time is not None:
        return [table.column(name, "time") for name in listed(table.options.time)]
    kinds, parts = {column: table.kind(column) for column in table.cells}, _parts(table, list(table.cells))
    elapsed = [column for column in table.matching(ELAPSED_NAMES) if column != "T"]  # a capital T is temperature
    hours = [column for column in table.matching(CLOCK_NAMES) if kinds[column] == "clock"]
    named = [column for column in table.matching(DATE_NAMES) if column not in (*hours, *parts.values(), *elapsed)]
    dated = [column for column in kinds if kinds[column] == "date"] or named
    numbered = [column for column in table.matching(CLOCK_NUMBER_NAMES) if clocks.is_numbered(table, column)]
    if dated:
        hours = (
            hours[:1]
            or numbered[:1]
            or [parts[part] for part in ("hour", "minute") if part in parts and "hour" in parts]
        )
        return [_one(table, dated, "date"), *(clock for clock in hours if clock != dated[0])]
    if "year" in parts and parts.keys() & {"month", "day of year"}:
        return [*parts.values(), *(clock for clock in (hours or numbered)[:1] if clock not in parts.values())]
    elapsed = [column for column in elapsed if column not in hours]
    if not elapsed and not table.matching(f"{PARTS['month']}|{PARTS['year']}"):
        elapsed = table.matching(f"{HOURS_NAMES}|week")
    elif calendar := table.matching(f"{PARTS['month']}|week|quarter|season"):
        raise InputError(
            f"{table.name}: {calendar[0]!r} gives no full date. Add columns for year, month and day, "
            f"or name the time with {argument('time')}."
        )
    if elapsed:
        hours = hours[:1] or [column for column in table.matching(PARTS["hour"]) if _is_hour(table, column)][:1]
        return list(dict.fromkeys([_one(table, elapsed, "time"), *hours]))
    return table.matching(PARTS["year"] + "|decimal year")[:1]


def _one(table: Table, columns: list[str], meaning: str) -> str:
    if len(columns) > 1:
        raise InputError(
            f"{table.name}: the {meaning} could be {listing(map(repr, columns))}. Choose with {argument('time')}."
        )
    return columns[0]


def _parts(table: Table, columns: list[str]) -> dict[str, str]:
    """The column for each of year, month, day and so on, as far as the names tell."""
    found = {part: [name for name in table.matching(pattern) if name in columns] for part, pattern in PARTS.items()}
    found["minute"] = (found["month"][1:] + found["minute"]) * bool(found["hour"])  # buoys write MM and mm
    found["second"] *= bool(found["minute"])
    if found["year"] and found["month"]:
        days = [name for name in table.matching("date") if name in columns]
        found["day"] += [name for name in days if table.text(name, 200).str.fullmatch(r"\d?\d?").all()]
    elif found["year"]:
        found["day"], found["day of year"] = [], found["day of year"] + found["day"]
    return {part: names[0] for part, names in found.items() if names}


def _is_hour(table: Table, column: str) -> bool:
    """Whether it holds the hour within a day, rather than the hours since the start."""
    return table.kind(column) == "number" and bool(numbers(table, column).max() < 24)


def _moments(table: Table, columns: list[str]) -> pd.Series:
    first, others = columns[0], columns[1:]
    if table.options.date_format and others:
        joined = table.text(first).str.cat([table.text(column) for column in others], " ")
        if not (moments := dates.by_format(table, " ".join(columns), joined)).hasnans:
            return moments
    is_whole = table.kind(first) == "date" or first in table.matching(DATE_NAMES) or not others
    is_elapsed = first in table.matching(ELAPSED_NAMES) and all(c in table.matching(CLOCK_NAMES) for c in others)
    if not (is_whole or is_elapsed):
        parts = _parts(table, columns)
        if "year" not in parts and len(columns) > 2:
            parts = dict(zip(["year", "month", "day", "hour", "minute", "second"], columns))
        moments = _from_parts(table, parts, columns)
        others = [column for column in columns if column not in map(parts.get, ("year", "month", "day", "day of year"))]
    elif table.cells[first].dtype.kind == "M":
        moments = table.cells[first]
        if moments.dt.tz is not None:
            return moments.dt.tz_convert(None)
        if (zone := clocks.header_zone(first)) and not _are_days(moments):
            return moments - pd.Timedelta(seconds=zone)
    elif not table.options.date_format and all(is_blank(t) or kind_of(t) == "number" for t in table.text(first, 200)):
        moments = _from_numbers(table, first)
    else:
        moments = dates.from_text(table, first)
    if not others or not _are_days(moments):
        return moments
    clock = clocks.of_columns(table, others, clocks.header_zone(" ".join(columns)))
    return moments + (clocks.seconds(clock) if moments.dtype.kind == "M" else clock / 86400)


def _are_days(moments: pd.Series) -> bool:
    whole = moments.dt.normalize() if moments.dtype.kind == "M" else moments // 1
    return bool((moments.eq(whole) | moments.isna()).all())


def _from_parts(table: Table, named: dict[str, str], columns: list[str]) -> pd.Series:
    if "year" not in named or not named.keys() & {"month", "day of year"}:
        raise InputError(
            f"{table.name}: {listing(columns)} give no date. In {argument('time')}, name the year, month and day."
        )
    if "month" in named and table.cells[named["month"]].dtype == object:
        months = each(table.cells[named["month"]], lambda text: str(MONTH_NUMBERS.get(fold(text).rstrip("."), text)))
        table = replace(table, cells=table.cells.assign(**{named["month"]: months}))
    parts = {part: numbers(table, named[part]) for part in ("year", "month", "day", "day of year") if part in named}
    parts["year"] = each(parts["year"], dates.full_year, float)
    day_of_year = parts.pop("day of year", None)
    if day_of_year is not None and "day" not in parts:
        moments = _new_years(parts["year"]) + clocks.seconds(
            86400 * (day_of_year.where(day_of_year.between(1, 367)) - 1)
        )
    else:
        if "day" not in parts:
            notify(f"{table.name} {dates.MONTHS_ONLY}")
        moments = pd.to_datetime(pd.DataFrame({"day": 15, **parts}), errors="coerce")
    if (wrong := moments.isna() & parts["year"].notna()).any():
        cells = listing(table.text(column)[wrong.idxmax()] for column in columns)
        raise InputError(f"{table.name}, line {wrong.idxmax()}: {cells} is no date. Correct it.")
    return moments


def _new_years(years: pd.Series) -> pd.Series:
    return pd.to_datetime(pd.DataFrame({"year": years, "month": 1, "day": 1}), errors="coerce")


def _from_numbers(table: Table, column: str) -> pd.Series:
    values, unit = numbers(table, column), units.given(table, column, "time")
    known = values.dropna()
    if since := re.search(r"(day|hour|minute|second)s since (\d{4}-\d\d?-\d\d?([ T][\d:]+)?)", unit or column):
        return pd.Timestamp(since[2]) + pd.to_timedelta(values, since[1]).dt.round("s")
    for digits, layout in ((8, "%Y%m%d"), (10, "%Y%m%d%H"), (12, "%Y%m%d%H%M"), (14, "%Y%m%d%H%M%S")):
        if not unit and known.between(17 * 10 ** (digits - 2), 22 * 10 ** (digits - 2)).all():
            moments = pd.to_datetime(table.text(column), format=layout, errors="coerce")
            if digits == 8 or moments.count() == len(known):
                return moments if moments.count() == len(known) else dates.from_text(table, column)
    if not unit and column in table.matching(r".*\b(year|yr|annee|jahr)"):
        if (known % 1 == 0).all():
            raise InputError(
                f"{table.name}: {column!r} gives only years. Name the columns of a full date in {argument('time')}."
            )
        notify(f"{table.name}: {column!r} is read as decimal years.")
        starts = _new_years(values // 1)
        return starts + pd.to_timedelta(values % 1 * (365 + starts.dt.is_leap_year), "D").dt.round("s")
    days = units.convert(values, table.name, column, "d", unit)
    if days is values and not unit and known.between(10_000, 80_000).all():
        notify(f"{table.name}: {column!r} is read as spreadsheet day numbers, counted from 1899-12-30.")
        return pd.Timestamp("1899-12-30") + pd.to_timedelta(values, "D").dt.round("s")
    is_date = column in table.matching(DATE_NAMES) and column not in table.matching(ELAPSED_NAMES)
    if not unit and (is_date or np.nanmin(days.abs()) > 1500):
        since_1970 = argument("unit", {column: "seconds since 1970-01-01"})
        remedy = f"Give {argument('date_format')}, or a unit as in {since_1970}."
        raise table.refusal(known.index[0], column, f"is neither a date nor a day of the run. {remedy}")
    return days
