"""The order of day, month and year in a date such as 01/02/20."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from recruitlib.messages import InputError, argument
from recruitlib.readers.cells import MONTH_NUMBERS, fold
from recruitlib.readers.rules import Rules
from recruitlib.readers.table import Table


def full_year(year: float) -> float:
    if year < 50:
        return year + 2000
    if year < 100:
        return year + 1900
    return year


def date(year: str = "", month: str = "", day: str = "15") -> datetime | None:
    with suppress(ValueError, OverflowError):
        whole_year = int(full_year(int(year)))
        if 1700 < whole_year < 2200:
            return datetime(whole_year, MONTH_NUMBERS.get(month) or int(month), int(day))
    return None


def with_year_last(fields: list[str], is_day_first: bool) -> datetime | None:
    first, second, year = fields
    if is_day_first or not second.isdigit():
        return date(year, second, first)
    return date(year, first, second)


@dataclass
class Dates:
    file: str
    column: str
    fields: dict[str, list[str]]  # the three parts of each text

    @cached_property
    def leading(self) -> dict[str, tuple[int, int]]:
        """The first two numbers of each date whose month has no name."""
        return {text: (int(first), int(second)) for text, (first, second, _) in self.fields.items() if second.isdigit()}


DAY_FIRST: Rules[Dates, bool] = Rules("Does the day come before the month, unless `dayfirst` says?")


def is_day_first(table: Table, column: str, fields: dict[str, list[str]]) -> bool:
    if table.options.dayfirst is not None or not fields:
        return str(table.options.dayfirst).lower() in ("true", "yes", "1")
    return DAY_FIRST.answer(Dates(table.name, column, fields))


@DAY_FIRST.rule
def the_year_may_come_first(dates: Dates) -> None:
    """A two-digit year is taken to come last. That is refused if the other way sorts the dates, or spans less.

    date,temp
    19/06/01,15
    19/06/02,16
    """
    all_fields = list(dates.fields.values())
    if any(len(last) > 2 or len(first) < 2 for first, _, last in all_fields):
        return
    year_first = [date(*fields) for fields in all_fields]
    day_first = [with_year_last(fields, True) for fields in all_fields]
    month_first = [with_year_last(fields, False) for fields in all_fields]
    year_last = max(day_first, month_first, key=_merit)
    if _merit(year_first) <= _merit(year_last):
        return

    text = next(iter(dates.fields))
    month_code = "%m" if all_fields[0][1].isdigit() else "%b"
    date_format = re.sub(r"\w+(\W+)\w+(\W+)\w+", rf"%y\1{month_code}\2%d", text)
    readings = f"{year_first[0]:%Y-%m-%d} with {argument('date_format', date_format)}"
    if year_last[0]:
        readings += f", or as {year_last[0]:%Y-%m-%d} with {argument('dayfirst', year_last is day_first)}"
    raise InputError(f"{dates.file}: {text!r} may have its year first. It reads as {readings}.")


def _merit(reading: list[datetime | None]) -> tuple[bool, bool, int]:
    """A better reading gives only real dates; then, gives them in order; then, spans less."""
    dates = [one for one in reading if one]
    if len(dates) < len(reading):
        return False, False, 0
    is_in_order = sorted(dates) in (dates, dates[::-1])
    return True, is_in_order, -(max(dates) - min(dates)).days


@DAY_FIRST.rule
def a_number_above_twelve(dates: Dates) -> bool | None:
    """It can only be the day. A file that has it in both places is refused.

    date,temp
    19/01/2020,15
    """
    day_first = [text for text, (first, _) in dates.leading.items() if first > 12]
    month_first = [text for text, (_, second) in dates.leading.items() if second > 12]
    if day_first and month_first:
        raise InputError(
            f"{dates.file} has both {day_first[0]!r} and {month_first[0]!r}. Write all dates as YYYY-MM-DD."
        )
    if day_first or month_first:
        return bool(day_first)
    return None


@DAY_FIRST.rule
def the_header_spells_it(dates: Dates) -> bool | None:
    """In English, French or German letters.

    date (mm/dd/yyyy),temp
    01/02/2020,15
    """
    spelling = re.search(r"(?P<day_first>dd|jj|tt)\W?mm|mm\W?dd|mon/day", fold(dates.column))
    if not spelling:
        return None
    return bool(spelling["day_first"])


@DAY_FIRST.rule
def dots_or_no_doubt(dates: Dates) -> bool | None:
    """Dates with dots have the day first in every country. With a named month, or as 02/02, it does not matter.

    date,temp
    01.02.2020,15
    """
    for text, (first, second) in dates.leading.items():
        if first != second and not re.match(r"\d+\.", text):
            return None
    return True


@DAY_FIRST.rule
def either_way(dates: Dates) -> None:
    """Anything else is refused.

    date,temp
    01/02/2020,15
    """
    raise InputError(
        f"{dates.file}: dates such as {next(iter(dates.leading))!r} could have the day or the month first. "
        f"Give {argument('dayfirst', True)} or {argument('dayfirst', False)}."
    )
