"""When each row was measured: a date, or days since a start."""

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify, unique
from recruitlib.readers.cells import MONTH_NUMBERS, each, fold, kind_of
from recruitlib.readers.converting.numbers import numbers
from recruitlib.readers.naming.names import fits
from recruitlib.readers.table import Table
from recruitlib.readers.timing import clocks, dates, numbered
from recruitlib.readers.timing.columns import CLOCK_NAMES, DATE_NAMES, DAYS_NAMES, parts_among, time_columns

PARTS_OF_A_DATE = ("year", "month", "day", "day of year")
PARTS_IN_ORDER = ("year", "month", "day", "hour", "minute", "second")


def timed(table: Table, measured: list[str]) -> tuple[pd.Series, list[str]]:
    """The time of every row, in UTC where the file gives a zone, and the columns that give it.

    `measured` are columns known to hold something else.
    """
    columns = time_columns(table, measured)
    if not columns:
        raise InputError(
            f"{table.name}: none of {listing(map(repr, table.cells))} looks like a time. Give {argument('time')}."
        )
    asides = clocks.asides(table)
    main_columns = [column for column in columns if column not in asides] or columns
    moments = _from_columns(table, main_columns)
    if asides and moments.dtype.kind == "M" and not are_whole_days(moments):
        moments = clocks.corrected(table, moments, asides)
    if moments.hasnans:
        raise table.refusal(moments.isna().idxmax(), columns[0], "gives no time. Fill it in or remove the row.")
    return moments, unique([*columns, *asides])


def mention_stray_date(table: Table, moments: pd.Series) -> None:
    """A mistyped year leaves a gap of most of a year at least, and longer than all the rest of the record."""
    times = moments.drop_duplicates().sort_values()
    if moments.dtype.kind != "M" or len(times) < 3:
        return
    gaps = times.diff().iloc[1:]
    place = int(gaps.argmax())
    if gaps.iloc[place] > max(gaps.sum() / 2, pd.Timedelta(days=300)):
        ends = [f"{times.iloc[end]:%Y-%m-%d} (line {table.line(times.index[end])})" for end in (place, place + 1)]
        notify(f"{table.name} has a gap from {ends[0]} to {ends[1]}. Check that no year is mistyped.")


def are_whole_days(moments: pd.Series) -> bool:
    whole = moments.dt.normalize() if moments.dtype.kind == "M" else moments // 1
    return bool((moments.eq(whole) | moments.isna()).all())


def _from_columns(table: Table, columns: list[str]) -> pd.Series:
    first, *further = columns
    if table.options.date_format and further:
        joined = table.text(first).str.cat([table.text(column) for column in further], " ")
        moments = dates.by_format(table, " ".join(columns), joined)
        if not moments.hasnans:  # or else the format is of the date alone
            return moments

    if _is_date_in_parts(table, first, further):
        parts = _date_parts(table, columns)
        days = _from_parts(table, parts, columns)
        clock_columns = [column for column in columns if column not in parts.values()]
    else:
        days = _from_one_column(table, first)
        clock_columns = further
    if not clock_columns or not are_whole_days(days):
        return days

    seconds = clocks.of_columns(table, columns, clock_columns)
    if days.dtype.kind == "M":
        return days + clocks.as_duration(seconds)
    return days + seconds / 86400


def _is_date_in_parts(table: Table, first: str, further: list[str]) -> bool:
    if not further or table.kind(first) == "date" or fits(first, DATE_NAMES):
        return False
    is_day_and_clock = fits(first, DAYS_NAMES) and all(fits(column, CLOCK_NAMES) for column in further)
    return not is_day_and_clock


def _from_one_column(table: Table, column: str) -> pd.Series:
    if table.cells[column].dtype.kind == "M":
        return _in_utc(table.cells[column], column)
    holds_numbers = all(kind_of(text) == "number" for text in table.first_texts(column))
    if holds_numbers and not table.options.date_format:
        return numbered.read(table, column)
    return dates.from_text(table, column)


def _in_utc(moments: pd.Series, column: str) -> pd.Series:
    if moments.dt.tz is not None:
        return moments.dt.tz_convert(None)
    zone = clocks.header_zone(column)
    if zone and not are_whole_days(moments):
        return moments - pd.Timedelta(seconds=zone)
    return moments


def _date_parts(table: Table, columns: list[str]) -> dict[str, str]:
    """By their names, or else by their order."""
    parts = parts_among(table, columns)
    if "year" not in parts and len(columns) > 2:
        parts = dict(zip(PARTS_IN_ORDER, columns))
    if "year" not in parts or not parts.keys() & {"month", "day of year"}:
        raise InputError(
            f"{table.name}: {listing(columns)} give no date. In {argument('time')}, name the year, month and day."
        )
    return {part: column for part, column in parts.items() if part in PARTS_OF_A_DATE}


def _from_parts(table: Table, parts: dict[str, str], columns: list[str]) -> pd.Series:
    if "month" in parts and table.cells[parts["month"]].dtype == object:
        table = table.with_column(parts["month"], each(table.cells[parts["month"]], _month_in_digits))
    values = {part: numbers(table, column) for part, column in parts.items()}
    years = each(values["year"], dates.full_year, float)

    if "day of year" in values and "day" not in values:
        day_of_year = values["day of year"].where(values["day of year"].between(1, 367))
        moments = dates.new_years(years) + clocks.as_duration(86400 * (day_of_year - 1))
    else:
        if "day" not in values:
            notify(f"{table.name} {dates.MONTHS_ONLY}")
        calendar = pd.DataFrame({"year": years, "month": values["month"], "day": values.get("day", 15)})
        moments = pd.to_datetime(calendar, errors="coerce")

    is_wrong = moments.isna() & years.notna()
    if is_wrong.any():
        row = is_wrong.idxmax()
        cells = listing(table.text(column)[row] for column in columns)
        raise InputError(f"{table.name}, line {table.line(row)}: {cells} is no date. Correct it.")
    return moments


def _month_in_digits(text: str) -> str:
    return str(MONTH_NUMBERS.get(fold(text).rstrip("."), text))
