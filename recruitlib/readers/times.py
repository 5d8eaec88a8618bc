"""When each row of a table was measured: dates in their usual spellings, or days since a start."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import CLOCK, MONTH_NUMBERS, fold, is_blank, kind_of, tidy_number
from recruitlib.readers.numbers import numbers
from recruitlib.readers.table import Table

PARTS = {
    "year": "year|yr|yy|yyyy|annee|an|jahr|ano",
    "month": "month|mon|mo|mm|mois|monat|mes",
    "day": "day|dd|dy|da|day of month|jour|tag|dia",
    "day of year": "doy|yday|day of year|julian( day)?|jday|yearday",
    "hour": "hour|hr|hh|heure|stunde|hora",
    "minute": "minute|mn",
}
DATE_NAMES = r"(.* )?(date|datum|fecha|datetime|timestamp)\b.*|time( utc)?"
ELAPSED_NAMES = r"days?( .*)?|t|time( d| days)?|age|jours?|tage?"
CLOCK_NAMES = r"(.* )?(time|hour|heure|zeit|uhrzeit|hora)\b.*"
STAMP = re.compile(
    r"(?P<date>.*?)[t ,_]*(?:(?<![\d:+])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)? ?(?P<zone>[-+]\d\d(?::?\d\d)?)?)?"
)
Time = str | Sequence[str] | None


def time_columns(table: Table, time: Time) -> list[str]:
    """The columns that give the time: one, a date and a clock time, or year, month and so on. Empty if none does."""
    if time is not None:
        return [table.column(name, "time") for name in (time if isinstance(time, list | tuple) else [str(time)])]
    kinds = {column: _usual_kind(table.cells[column]) for column in table.cells}
    parts = _parts(table, list(table.cells))
    named = [column for column in table.matching(DATE_NAMES) if kinds[column] != "clock"]
    named = [column for column in named if column not in parts.values()]
    dated = [column for column in kinds if kinds[column] == "date"] or [
        column for column in named if column not in table.matching(ELAPSED_NAMES)
    ]
    if len(dated) > 1:
        raise InputError(
            f"{table.name}: the date could be {listing(map(repr, dated))}. Choose with {argument('time')}."
        )
    clocks = [column for column in table.matching(CLOCK_NAMES) if kinds[column] == "clock"][:1]
    if dated:
        return dated + (clocks or table.matching(PARTS["hour"])[:1])
    if "year" in parts and parts.keys() & {"month", "day of year"}:
        return [*parts.values(), *clocks]
    if calendar := table.matching(f"{PARTS['month']}|week|quarter|season"):
        raise InputError(f"{table.name}: {calendar[0]!r} gives no full date. Add columns for year, month and day.")
    elapsed = table.matching(ELAPSED_NAMES)
    elapsed = [column for column in elapsed if column != "T"]  # a capital T is temperature
    if len(elapsed) > 1:
        raise InputError(
            f"{table.name}: the time could be {listing(map(repr, elapsed))}. Choose with {argument('time')}."
        )
    return elapsed or table.matching(PARTS["year"] + "|decimal year")[:1]


def _parts(table: Table, columns: list[str]) -> dict[str, str]:
    """The column for each of year, month, day and so on, as far as the names tell."""
    found = {part: [name for name in table.matching(pattern) if name in columns] for part, pattern in PARTS.items()}
    found["minute"] += found["month"][1:]  # buoys write MM for the month and mm for the minute
    if found["year"] and found["month"]:
        days = [name for name in table.matching("date") if name in columns]
        found["day"] += [name for name in days if table.cells[name].str.fullmatch(r"\d?\d").all()]
    elif found["year"]:
        found["day"], found["day of year"] = [], found["day of year"] + found["day"]
    return {part: names[0] for part, names in found.items() if names}


def _usual_kind(texts: pd.Series) -> str:
    sample = [text for text in texts.head(200) if not is_blank(text)]
    if 2 * sum(bool(CLOCK.fullmatch(text)) for text in sample) > len(sample):
        return "clock"
    return "date" if 2 * sum(kind_of(text) == "date" for text in sample) > len(sample) else ""


def times(table: Table, columns: list[str], dayfirst: bool | None) -> pd.Series:
    """By line: dates (in UTC, where the file gives a zone), or days as floats. Missing where the cell is blank."""
    if isinstance(dayfirst, str):  # as papermill passes it
        dayfirst = dayfirst.lower() in ("true", "yes")
    first, others = columns[0], columns[1:]
    clocks = [column for column in others if _usual_kind(table.cells[column]) == "clock"]
    if (
        len(others) > len(clocks)
        and _usual_kind(table.cells[first]) != "date"
        and first not in table.matching(DATE_NAMES)
    ):
        moments = _from_parts(table, [column for column in columns if column not in clocks])
    elif all(is_blank(text) or kind_of(text) == "number" for text in table.cells[first].head(200)):
        moments = _from_numbers(table, first)
    else:
        moments = _from_text(table, first, dayfirst)
    if pd.api.types.is_datetime64_any_dtype(moments) and (moments.dropna() == moments.dropna().dt.normalize()).all():
        for column in clocks:
            moments = moments + pd.to_timedelta(table.cells[column].map(_clock_offset))
        for column in set(others[:1]) & set(table.matching(PARTS["hour"])) - set(clocks):
            moments = moments + pd.to_timedelta(numbers(table, column).where(lambda hour: hour <= 24).fillna(0), "h")
    return moments


def _clock_offset(text: str) -> timedelta:
    stamp = STAMP.fullmatch(text.lower())
    if not stamp or not stamp["hour"]:
        return timedelta()
    if int(stamp["hour"]) > 24 or int(stamp["minute"]) > 59:
        raise InputError(f"{text!r} is no time of day. Correct it.")
    hour, second = int(stamp["hour"]), float((stamp["second"] or "0").replace(",", "."))
    if stamp["half"]:
        hour = hour % 12 + 12 * (stamp["half"] == "pm")
    zone = (stamp["zone"] or "+00").replace(":", "")
    shift = timedelta(hours=int(zone[:3]), minutes=int(zone[0] + (zone[3:] or "0")))
    return timedelta(hours=hour, minutes=int(stamp["minute"]), seconds=second) - shift


def _from_parts(table: Table, columns: list[str]) -> pd.Series:
    named = _parts(table, columns)
    if len(named) < len(columns) and len(columns) > 2:
        named = dict(zip(["year", "month", "day", "hour", "minute"], columns))
    if "year" not in named or not named.keys() & {"month", "day of year"}:
        raise InputError(
            f"{table.name}: {listing(columns)} give no date. In {argument('time')}, name the year, month and day."
        )
    parts = {}
    for part, column in named.items():
        texts = table.cells[column].map(lambda text: str(MONTH_NUMBERS.get(fold(text).rstrip("."), text)))
        parts[part] = numbers(Table(table.name, texts.to_frame(), table.decimal), column)
    parts["year"] = parts["year"].map(_full_year)
    if "day" not in parts and "day of year" not in parts:
        notify(f"{table.name} gives months without days; each value is placed on the 15th.")
    day_of_year = parts.pop("day of year", None)
    if day_of_year is not None and "day" not in parts:
        moments = pd.to_datetime(pd.DataFrame({"year": parts["year"], "month": 1, "day": 1}), errors="coerce")
        moments = moments + pd.to_timedelta(day_of_year.where(day_of_year.between(1, 367)) - 1, "D")
        moments = moments + pd.to_timedelta(60 * parts.get("hour", 0) + parts.get("minute", 0), "min")
    else:
        moments = pd.to_datetime(pd.DataFrame({"day": 15, **parts}), errors="coerce")
    wrong = moments.isna() & parts["year"].notna()
    if wrong.any():
        line = wrong.idxmax()
        raise InputError(
            f"{table.name}, line {line}: {listing(table.cells.loc[line, columns])} is no date. Correct it."
        )
    return moments


def _full_year(year: float) -> float:
    return year if not year < 100 else year + (2000 if year < 50 else 1900)


def _from_numbers(table: Table, column: str) -> pd.Series:
    values = numbers(table, column)
    known = values.dropna()
    if known.between(1e7, 3e7).all():
        return _from_text(table, column, None)
    for digits, layout in ((10, "%Y%m%d%H"), (12, "%Y%m%d%H%M"), (14, "%Y%m%d%H%M%S")):
        stamps = table.cells[column].where(table.cells[column].str.fullmatch(rf"(19|20)\d{{{digits - 2}}}"))
        if (moments := pd.to_datetime(stamps, format=layout, errors="coerce")).count() == len(known):
            return moments
    if since := re.search(r"(day|hour|minute|second)s since (\d{4}-\d\d?-\d\d?([ T][\d:]+)?)", column):
        return pd.Timestamp(since[2]) + pd.to_timedelta(values, since[1]).dt.round("s")
    if column in table.matching(r".*\b(year|yr|annee|jahr)"):
        if (known % 1 == 0).all():
            raise InputError(
                f"{table.name}: {column!r} gives only years. Name the columns of a full date in {argument('time')}."
            )
        notify(f"{table.name}: {column!r} is read as decimal years.")
        starts = pd.to_datetime(pd.DataFrame({"year": values // 1, "month": 1, "day": 1}), errors="coerce")
        return starts + pd.to_timedelta(values % 1 * (365 + starts.dt.is_leap_year), "D").dt.round("s")
    require_days(table, column)
    if known.between(10_000, 80_000).all():
        notify(f"{table.name}: {column!r} is read as spreadsheet day numbers, counted from 1899-12-30.")
        return pd.Timestamp("1899-12-30") + pd.to_timedelta(values, "D").dt.round("s")
    is_date = column in table.matching(DATE_NAMES) and column not in table.matching(ELAPSED_NAMES)
    if is_date or known.abs().min() > 1500:
        raise table.refusal(
            known.index[0], column, "is neither a date nor a day of the run. Write dates as YYYY-MM-DD."
        )
    return values


def require_days(table: Table, column: str) -> None:
    if re.search(r"\b(h|hrs?|hours?|min|minutes?|s|sec|seconds?|weeks?|months?)\b", fold(column)):
        raise InputError(f"{table.name}: {column!r} is not in days. Convert it to days.")


def _from_text(table: Table, column: str, dayfirst: bool | None) -> pd.Series:
    texts = table.cells[column]
    fields = {text: _date_fields(text) for text in texts.unique() if not is_blank(text)}
    # Three numbers that do not start with the year have day and month in either order.
    open_order = {text: found for text, found in fields.items() if len(found) == 3 and len(found[0]) < 3}
    if open_order and dayfirst is None:
        dayfirst = _infer_order(table, column, open_order)
    if any(len(found[2]) < 3 for found in open_order.values()):
        notify(
            f"{table.name}: dates such as {next(iter(open_order))!r} are read with the year last, from 1950 to 2049."
        )
    if any(len(found) == 2 for found in fields.values()):
        notify(f"{table.name} gives months without days; each value is placed on the 15th.")
    if open_order and any(len(found) == 3 and re.match(r"\d{4}-", text) for text, found in fields.items()):
        notify(f"{table.name} spells its dates in two ways. Check that a spreadsheet has not swapped days and months.")
    moments = {}
    for text, found in fields.items():
        try:
            if text in open_order:
                found = [found[2], found[1], found[0]] if dayfirst else [found[2], found[0], found[1]]
            year, month, day = map(int, [*found, "15"] if len(found) == 2 else found)
            if not 1700 < _full_year(year) < 2200:
                raise ValueError
            moments[text] = datetime(int(_full_year(year)), month, day) + _clock_offset(text)
        except ValueError:
            remedy = f"is not a date. Correct it, or check {argument('time')} and {argument('dayfirst')}."
            raise table.refusal(texts.index[texts == text][0], column, remedy) from None
    return pd.to_datetime(texts.map(moments))


def _date_fields(text: str) -> list[str]:
    """The numbers of a date as written; year, month, day where a month name or eight digits settle the order."""
    text = fold(tidy_number(text))
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return list(compact.groups())
    date = match["date"] if (match := STAMP.fullmatch(text)) else ""
    digits = re.findall(r"\d+", date)
    months = [MONTH_NUMBERS[word] for word in re.findall("[a-z]+", date) if word in MONTH_NUMBERS]
    if months and len(digits) in (1, 2):
        year = digits.pop(0 if len(digits[0]) == 4 else -1)
        return [f"{_full_year(int(year)):04}", str(months[-1]), *digits] if digits or len(year) == 4 else []
    if re.search("[a-z]", date):
        return []
    return (
        sorted(digits, key=len, reverse=True)
        if len(digits) == 2 and max(map(len, digits)) == 4
        else digits * (len(digits) == 3)
    )


def _infer_order(table: Table, column: str, dates: dict[str, list[str]]) -> bool:
    day_first = next((text for text, found in dates.items() if int(found[0]) > 12), None)
    month_first = next((text for text, found in dates.items() if int(found[1]) > 12), None)
    if day_first and month_first:
        raise InputError(f"{table.name} has both {day_first!r} and {month_first!r}. Write all dates as YYYY-MM-DD.")
    if day_first or month_first:
        return bool(day_first)
    if hint := re.search(r"(dd|jj|tt)\W?mm|mm\W?(dd)", fold(column)):
        return bool(hint[1])
    if all(re.match(r"\d+\.", text) or int(found[0]) == int(found[1]) for text, found in dates.items()):
        return True  # dotted dates put the day first everywhere
    raise InputError(
        f"{table.name}: dates such as {next(iter(dates))!r} could have the day or the month first. "
        f"Give {argument('dayfirst', True)} or {argument('dayfirst', False)}."
    )
