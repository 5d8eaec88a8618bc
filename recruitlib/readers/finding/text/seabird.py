"""The table in a Sea-Bird .cnv file."""

import io
import re

import pandas as pd

from recruitlib.messages import InputError, notify
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table, distinct

SECONDS_SINCE = {"timeK": "2000", "timeQ": "2000", "timeY": "1970", "timeN": "1970"}  # by channel
STEPS_SINCE_THE_START = {"timeS": "s", "timeM": "min", "timeH": "h"}
CELL_WIDTH = 11


def is_cnv(text: bytes) -> bool:
    head = text[:200_000]
    return head.startswith((b"*", b"#")) and b"\n# name 0 =" in head and b"\n*END*" in head


def read(file: str, text: bytes, options: Reading) -> Table:
    head, _, body = text.partition(b"\n*END*")
    facts = dict(re.findall(r"(?m)^# (\w+(?: \d+)?) = (.*\S)", head.decode()))
    channels = [value.partition(":") for key, value in facts.items() if key.startswith("name ")]
    codes = [code for code, _, _ in channels]
    titles = distinct([title.strip() if re.search("[A-Za-z]{2}", title) else code for code, _, title in channels])
    title_of = dict(zip(codes, titles))
    first_line = head.count(b"\n") + 3

    cells = _numbers(file, body, titles)
    cells.index = pd.RangeIndex(first_line, first_line + len(cells))
    is_bad = (cells / float(facts.get("bad_flag", "nan")) - 1).abs() < 1e-6
    cells = cells.mask(is_bad)
    dates = _dates({code: cells[title] for code, title in title_of.items()}, facts)
    if dates is not None:
        cells = cells.drop(columns=[title for code, title in zip(codes, titles) if code.startswith("time")])
        cells.insert(0, "date", dates.dt.round("s"))
    if "flag" in title_of and not options.keeps_everything:
        cells = _without_bad_scans(file, cells, is_bad[title_of["flag"]])
    aliases = {code: title for code, title in title_of.items() if title in cells}
    return Table(file, cells, f"Sea-Bird header on lines 1 to {first_line - 1}", options, aliases)


def _numbers(file: str, body: bytes, titles: list[str]) -> pd.DataFrame:
    try:
        cells = pd.read_csv(io.BytesIO(body), sep=r"\s+", header=None, dtype=float)
        cells.columns = titles
    except ValueError:
        cells = pd.DataFrame()
    if cells.empty or cells.isna().any(axis=None):  # long numbers can touch
        cells = pd.read_fwf(io.BytesIO(body.strip(b"\n")), widths=[CELL_WIDTH] * len(titles), names=titles)
    if not all(dtype.kind in "if" for dtype in cells.dtypes):
        raise InputError(f"{file} has something other than {len(titles)} numbers in a row. Convert it again, as ASCII.")
    return cells.astype(float)


def _without_bad_scans(file: str, cells: pd.DataFrame, is_bad: pd.Series) -> pd.DataFrame:
    if is_bad.any():
        notify(f"{file}: left out {is_bad.sum()} scans that are marked as bad, such as line {is_bad.idxmax()}.")
    return cells[~is_bad]


def _dates(channels: dict[str, pd.Series], facts: dict[str, str]) -> pd.Series | None:
    start = pd.to_datetime(facts.get("start_time", "")[:20], format="%b %d %Y %H:%M:%S", errors="coerce")
    for code, values in channels.items():
        if code in SECONDS_SINCE:
            return pd.Timestamp(SECONDS_SINCE[code]) + pd.to_timedelta(values, "s")
        if pd.notna(start) and code in STEPS_SINCE_THE_START:
            return start + pd.to_timedelta(values, STEPS_SINCE_THE_START[code])
        if pd.notna(start) and code.startswith("timeJ"):
            return _from_days_of_the_year(values, start)
    if pd.isna(start):
        return None
    lines = next(iter(channels.values())).index
    interval = re.fullmatch(r"seconds: ([\d.]+)", facts.get("interval", ""))
    step = float(interval[1]) if interval else 0  # a cast is all at its start
    return pd.Series(start + pd.to_timedelta((lines - lines[0]) * step, "s"), lines)


def _from_days_of_the_year(days: pd.Series, start: pd.Timestamp) -> pd.Series:
    """Day 1.0 is 1 January, and the count may restart each year."""
    steps = days.ffill().diff().fillna(days.iloc[0] - start.day_of_year)
    years = start.year + steps.lt(-180).cumsum()
    new_years = pd.to_datetime(pd.DataFrame({"year": years, "month": 1, "day": 1}))
    return new_years + pd.to_timedelta(days - 1, "D")
