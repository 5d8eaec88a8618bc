"""Dates and clock times from text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from sys import intern
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.cells import MONTH_NUMBERS, each, fold, is_blank, tidy_number
from recruitlib.readers.clocks import clock_seconds, header_zone, seconds
from recruitlib.readers.table import Table

CLOCK_START = re.compile(r"(?<![\d:+])\d\d?(?:[:hH]\d| ?[apAP][mM]\b)")
MONTHS_ONLY = "gives months without days; each value is placed on the 15th."


def full_year(year: float) -> float:
    return year if not year < 100 else year + (2000 if year < 50 else 1900)


def by_format(table: Table, column: str, texts: pd.Series) -> pd.Series:
    """`date_format` for the whole text, such as a date and an odd clock time."""
    date_format = str(table.options.date_format)
    zone = header_zone(column) * bool(re.search("%[HI]", date_format) and "%z" not in date_format.lower())
    try:
        moments = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True)
    except (ValueError, re.error) as problem:
        raise InputError(f"{argument('date_format', date_format)} cannot be used: {problem}.") from None
    return moments.dt.tz_localize(None) - pd.Timedelta(seconds=zone)


def from_text(table: Table, column: str) -> pd.Series:
    texts, date_format = table.text(column), table.options.date_format
    moments = by_format(table, column, texts) if date_format else None
    if moments is None or moments.isna().all():
        # A long record has few distinct days and clock times, so the two are parted and each is read once.
        stamps, zone = texts.to_numpy(), header_zone(column)
        cuts = np.fromiter((found.start() if (found := CLOCK_START.search(one)) else 99 for one in stamps), np.int32)
        days = _column((intern(text[:cut]) for text, cut in zip(stamps, cuts.data)), texts)
        clocks = _column((intern(text[cut:]) for text, cut in zip(stamps, cuts.data)), texts)
        if date_format:
            moments = by_format(table, column, each(days, lambda day: day.rstrip(" ,T")))
        else:
            moments = each(
                days, _days(table, column, [one for one in days.unique() if not is_blank(one)]).get, "M8[us]"
            )
        moments += seconds(each(clocks, lambda clock: clock_seconds(clock, zone) if clock else 0, float))
    if wrong := [line for line, text in texts[moments.isna()].items() if not is_blank(text)]:
        remedy = f"Correct it, or check {argument('date_format', date_format or ...)} and {argument('time')}."
        raise table.refusal(wrong[0], column, f"is not a date. {remedy}")
    return moments


def _column(texts: Iterator[str], like: pd.Series) -> pd.Series:
    return pd.Series(np.fromiter(texts, object, len(like)), like.index, object, copy=False)


def _days(table: Table, column: str, texts: list[str]) -> dict[str, datetime | None]:
    fields = {text: _fields(text) for text in texts}
    # Three numbers that do not start with a whole year can be read in several orders.
    unsure = {text.rstrip(" ,T"): found for text, found in fields.items() if len(found) == 3 and len(found[0]) < 3}
    dayfirst = str(table.options.dayfirst).lower() in ("true", "yes", "1")
    if unsure and table.options.dayfirst is None:
        _refuse_year_first(table, unsure)
        dayfirst = _is_day_first(table, column, unsure)
    if short := [text for text, found in unsure.items() if len(found[2]) < 3]:
        notify(f"{table.name}: dates such as {short[0]!r} are read with the year last, from 1950 to 2049.")
    if any(len(found) == 2 for found in fields.values()):
        notify(f"{table.name} {MONTHS_ONLY}")
    if any(found[1].isdigit() for found in unsure.values()) and any(re.match(r"\d{4}-\d+-", text) for text in texts):
        notify(f"{table.name} spells its dates in two ways. Check that a spreadsheet has not swapped days and months.")
    return {
        text: _year_last(found, dayfirst) if len(found) == 3 and len(found[0]) < 3 else _date(*found)
        for text, found in fields.items()
    }


def _fields(text: str) -> list[str]:
    """The parts of a date. A month's name is put second, and a year that leaves no doubt first."""
    text = (
        re.sub("[t ,]+$", "", fold(tidy_number(text))) if not re.search("(?i)[a-z]{2}$", text.strip()) else fold(text)
    )
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return list(compact.groups())
    digits, words = re.findall(r"\d+", text), re.findall("[a-z]+", text)
    months = [word for word in words if word in MONTH_NUMBERS][-1:]
    if (words and not months) or len(digits) + len(months) not in (2, 3):
        return []
    if len(digits) + len(months) == 2:
        return sorted([*digits, *months], key=lambda part: not re.fullmatch(r"\d{4}", part)) * (4 in map(len, digits))
    return [digits[0], *months, *digits[1:]]


def _date(year: str = "", month: str = "", day: str = "15") -> datetime | None:
    with suppress(ValueError, OverflowError):
        if 1700 < full_year(int(year)) < 2200:
            return datetime(int(full_year(int(year))), MONTH_NUMBERS.get(month) or int(month), int(day))
    return None


def _year_last(found: list[str], dayfirst: bool) -> datetime | None:
    day, month, year = found if dayfirst or not found[1].isdigit() else (found[1], found[0], found[2])
    return _date(year, month, day)


def _refuse_year_first(table: Table, unsure: dict[str, list[str]]) -> None:
    """Short dates mostly end with the year. That is in doubt if the other way sorts them, or spans less."""

    def merit(dates: list[Any]) -> tuple[bool, bool, float]:
        if None in dates:
            return False, False, 0
        return True, sorted(dates) in (dates, dates[::-1]), -(max(dates) - min(dates)).days

    if any(len(found[2]) > 2 or len(found[0]) < 2 for found in unsure.values()):
        return
    year_first = [_date(*found) for found in unsure.values()]
    year_last = max(([_year_last(found, way) for found in unsure.values()] for way in (True, False)), key=merit)
    if merit(year_first) > merit(year_last):
        text, (first, month, _) = next(iter(unsure.items()))
        layout = re.sub(r"\w+(\W+)\w+(\W+)\w+", rf"%y\1{'%m' if month.isdigit() else '%b'}\2%d", text)
        readings = [f"{year_first[0]:%Y-%m-%d} with {argument('date_format', layout)}"]
        if other := year_last[0]:
            readings.append(f"{other:%Y-%m-%d} with {argument('dayfirst', other.day == int(first))}")
        raise InputError(f"{table.name}: {text!r} may have its year first. It reads as {', or as '.join(readings)}.")


def _is_day_first(table: Table, column: str, unsure: dict[str, list[str]]) -> bool:
    dates = {text: (int(found[0]), int(found[1])) for text, found in unsure.items() if found[1].isdigit()}
    day_first = next((text for text, (first, _) in dates.items() if first > 12), None)
    month_first = next((text for text, (_, second) in dates.items() if second > 12), None)
    if day_first and month_first:
        raise InputError(f"{table.name} has both {day_first!r} and {month_first!r}. Write all dates as YYYY-MM-DD.")
    if day_first or month_first:
        return bool(day_first)
    if hint := re.search(r"(dd|jj|tt)\W?mm|mm\W?dd|mon/day", fold(column)):
        return bool(hint[1])
    if all(re.match(r"\d+\.", text) or first == second for text, (first, second) in dates.items()):
        return True  # dotted dates put the day first everywhere
    raise InputError(
        f"{table.name}: dates such as {next(iter(dates))!r} could have the day or the month first. "
        f"Give {argument('dayfirst', True)} or {argument('dayfirst', False)}."
    )
