"""Dates and clock times from text."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from sys import intern

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.cells import MONTH_NUMBERS, each, fold, is_blank, tidy_number
from recruitlib.readers.table import Table
from recruitlib.readers.timing import order
from recruitlib.readers.timing.clocks import as_duration, clock_seconds, header_zone
from recruitlib.readers.timing.order import full_year as full_year

CLOCK_START = re.compile(r"(?<![\d:+])\d\d?(?:[:hH]\d| ?[apAP][mM]\b)")
NO_CLOCK = 99  # a place beyond the end of any date
MONTHS_ONLY = "gives months without days; each value is placed on the 15th."


def new_years(years: pd.Series) -> pd.Series:
    return pd.to_datetime(pd.DataFrame({"year": years, "month": 1, "day": 1}), errors="coerce")


def by_format(table: Table, column: str, texts: pd.Series) -> pd.Series:
    """`date_format` for the whole text, such as a date and an odd clock time."""
    date_format = str(table.options.date_format)
    try:
        moments = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True).dt.tz_localize(None)
    except (ValueError, re.error) as problem:
        raise InputError(f"{argument('date_format', date_format)} cannot be used: {problem}.") from None
    zone = header_zone(column)
    if re.search("%[HI]", date_format) and "%z" not in date_format.lower():
        return moments - pd.Timedelta(seconds=zone)
    return moments


def from_text(table: Table, column: str) -> pd.Series:
    texts = table.text(column)
    date_format = table.options.date_format
    moments = by_format(table, column, texts) if date_format else None
    if moments is None or moments.isna().all():
        moments = _by_day_and_clock(table, column, texts)
    for row, text in texts[moments.isna()].items():
        if not is_blank(text):
            remedy = f"Correct it, or check {argument('date_format', date_format or ...)} and {argument('time')}."
            raise table.refusal(row, column, f"is not a date. {remedy}")
    return moments


def _by_day_and_clock(table: Table, column: str, texts: pd.Series) -> pd.Series:
    """A long record has few distinct days and clock times, so the two are parted and each is read once."""
    stamps = texts.to_numpy()
    cuts = np.fromiter(map(_start_of_clock, stamps), np.int32).data
    days = _column((intern(text[:cut]) for text, cut in zip(stamps, cuts)), like=texts)
    clocks = _column((intern(text[cut:]) for text, cut in zip(stamps, cuts)), like=texts)
    if table.options.date_format:
        midnights = by_format(table, column, each(days, _trimmed))
    else:
        date_of = _dates(table, column, [day for day in days.unique() if not is_blank(day)])
        midnights = each(days, date_of.get, "M8[us]")
    return midnights + as_duration(each(clocks, partial(_seconds, zone=header_zone(column)), float))


def _start_of_clock(text: str) -> int:
    clock = CLOCK_START.search(text)
    return clock.start() if clock else NO_CLOCK


def _column(texts: Iterator[str], like: pd.Series) -> pd.Series:
    return pd.Series(np.fromiter(texts, object, len(like)), like.index, object, copy=False)


def _trimmed(day: str) -> str:
    return day.rstrip(" ,T")


def _seconds(clock: str, zone: float) -> float:
    return clock_seconds(clock, zone) if clock else 0


def _dates(table: Table, column: str, texts: list[str]) -> dict[str, datetime | None]:
    fields_of = {text: _fields(text) for text in texts}
    unsure = {_trimmed(text): fields for text, fields in fields_of.items() if _has_unsure_order(fields)}
    is_day_first = order.is_day_first(table, column, unsure)

    two_digit_years = [text for text, fields in unsure.items() if len(fields[2]) < 3]
    if two_digit_years:
        notify(f"{table.name}: dates such as {two_digit_years[0]!r} are read with the year last, from 1950 to 2049.")
    if any(len(fields) == 2 for fields in fields_of.values()):
        notify(f"{table.name} {MONTHS_ONLY}")
    has_year_first = any(re.match(r"\d{4}-\d+-", text) for text in texts)
    if has_year_first and any(fields[1].isdigit() for fields in unsure.values()):
        notify(f"{table.name} spells its dates in two ways. Check that a spreadsheet has not swapped days and months.")

    dates = {}
    for text, fields in fields_of.items():
        if _has_unsure_order(fields):
            dates[text] = order.with_year_last(fields, is_day_first)
        else:
            dates[text] = order.date(*fields)
    return dates


def _has_unsure_order(fields: list[str]) -> bool:
    """Three parts that do not start with a whole year."""
    return len(fields) == 3 and len(fields[0]) < 3


def _fields(text: str) -> list[str]:
    """The parts of a date, or none. A month's name is put second, and the year first if there is no day."""
    ends_with_word = re.search("(?i)[a-z]{2}$", text.strip())
    text = fold(text) if ends_with_word else re.sub("[t ,]+$", "", fold(tidy_number(text)))
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return list(compact.groups())

    digits = re.findall(r"\d+", text)
    words = re.findall("[a-z]+", text)
    month = [word for word in words if word in MONTH_NUMBERS][-1:]
    if words and not month:
        return []
    fields = [*digits[:1], *month, *digits[1:]]
    if len(fields) == 3:
        return fields
    years = [part for part in digits if len(part) == 4]
    if len(fields) == 2 and years:
        fields.remove(years[0])
        return [years[0], *fields]
    return []
