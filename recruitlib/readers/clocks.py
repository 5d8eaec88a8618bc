"""Times of day and their zones."""

import re

import numpy as np
import pandas as pd

from recruitlib.messages import argument, notify
from recruitlib.readers.cells import CLOCK, each, is_blank
from recruitlib.readers.numbers import numbers
from recruitlib.readers.table import Table

ZONES = "tz( cd)?|time ?zone|(utc|gmt) offset"
HOUR = r"([01]?\d|2[0-4])"


def header_zone(column: str) -> float:
    """Seconds ahead of UTC, from a name such as "Date Time, GMT-07:00"."""
    if named := re.search(r"(?<![A-Za-z])([ECMP][SD]T|AK[SD]T|[CEW]ES?T|BST|MES?Z|AE[SD]T|JST)(?![A-Za-z])", column):
        notify(f"Times marked {named[0]} stay in that zone. An offset in its place, as in UTC-8, makes them UTC.")
    found = re.search(r"(?:utc|gmt) ?([-+]) ?(\d\d?(?::?\d\d)?)(?!\d)", column.lower().replace("−", "-"))
    return _offset(found[1] + found[2]) if found else 0.0


def _offset(zone: str) -> float:
    digits = zone[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, 0)
    return float(f"{zone[0]}1") * (3600 * int(hours) + 60 * int(minutes))


def clock_seconds(text: str, zone: float) -> float:
    """Since midnight in UTC, or NaN if it is no time of day. `zone` counts unless the text has its own."""
    clock = CLOCK.fullmatch(" ".join(text.split()))
    if not clock or int(clock["hour"]) > 24 or int(clock["minute"] or 0) > 59:
        return np.nan
    hour = int(clock["hour"]) % 12 + 12 * (clock["half"].lower() == "p") if clock["half"] else int(clock["hour"])
    zone = _offset(clock["zone"]) if clock["zone"] else 0 if clock["utc"] else zone
    return 3600 * hour + 60 * int(clock["minute"] or 0) + float((clock["second"] or "0").replace(",", ".")) - zone


def seconds(values: pd.Series) -> pd.Series:
    return (values * 1e6).round().astype("timedelta64[us]")


def is_numbered(table: Table, column: str) -> bool:
    """Whether it holds clock times as numbers: 0600, 1430, 143000 or 06.30."""
    if table.kind(column) != "number" or re.search(r"[(\[](d|days?|h|min|s)[)\]]", column):
        return False
    texts = [text for text in table.text(column).unique() if not is_blank(text)]
    if all(re.fullmatch(rf"{HOUR}[.,][0-5]\d", text) for text in texts):
        return any(re.fullmatch(r"0\d.*|[1-9].*(?<!00)(?<!25)(?<!50)", text) for text in texts)  # or else quarters
    is_clock = all(re.fullmatch(rf"{HOUR}?([0-5]?\d|([0-5]\d){{2}})", text) for text in texts)
    return is_clock and any(len(text) > 2 for text in texts)


def of_columns(table: Table, columns: list[str], zone: float) -> pd.Series:
    """Seconds, from a clock time or from hours, minutes and seconds. A row without one is at midnight."""
    first, texts = columns[0], table.text(columns[0])
    if table.kind(first) != "number":
        found = each(texts, lambda text: clock_seconds(text, zone) if re.search(r"\d", text) else 0, float)
    elif is_numbered(table, first):
        notify(f"{table.name}: {first!r} is read as a clock time, so that 0630 or 06.30 is half past six.")
        digits = each(texts, lambda text: "" if is_blank(text) else re.sub("[.,]", "", text))
        values = pd.to_numeric(digits) * (100 if digits.str.len().max() < 5 else 1)
        found = (values // 10_000 * 3600 + values // 100 % 100 * 60 + values % 100 - zone).fillna(0)
    else:
        hours = numbers(table, first)
        hours = hours * (24 if hours.max() < 1 else 1)  # a spreadsheet's fraction of a day
        rest = sum(numbers(table, column).fillna(0) * size for column, size in zip(columns[1:], (60, 1)))
        found = (3600 * hours.where(hours.between(0, 24)) + rest - zone).fillna(0)
        if len(lost := hours.index[hours > 24]):  # such as a code for no value
            notify(
                f"{table.name}: {first!r} is no hour on {len(lost)} rows, such as line {lost[0]}; they are at 00:00."
            )
    if found.hasnans:
        remedy = f"is no time of day. Correct it, or give {argument('date_format')} for the date and the time."
        raise table.refusal(found.isna().idxmax(), first, remedy)
    return found


def asides(table: Table) -> list[str]:
    """Columns of their own for AM and PM, or for the zone."""
    halves = [name for name in table.cells if {*table.text(name, 50).str.upper()} <= {"AM", "PM"}]
    return halves + table.matching(ZONES)


def corrected(table: Table, moments: pd.Series, columns: list[str]) -> pd.Series:
    for column in columns:
        texts = table.text(column).str.upper()
        if column in table.matching(ZONES):
            moments = moments - seconds(each(texts, lambda text: header_zone(re.sub("^(?=[-+])", "UTC", text)), float))
        else:
            hours = moments.dt.hour
            moments = moments + seconds(3600.0 * (hours % 12 + 12 * texts.eq("PM") - hours).where(hours <= 12, 0))
    return moments
