"""The table in a Sea-Bird .cnv file."""

import io
import re

import pandas as pd

from recruitlib.messages import InputError
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table, distinct

# Each channel of time: its unit, and its origin if that is not the start of the record.
CLOCKS = {"timeK": ("s", "2000"), "timeQ": ("s", "2000"), "timeY": ("s", "1970"), "timeN": ("s", "1970")}
CLOCKS |= {"timeS": ("s", ""), "timeM": ("min", ""), "timeH": ("h", "")}


def is_cnv(text: bytes) -> bool:
    return text.startswith((b"*", b"#")) and b"\n# name 0 =" in text[:200_000] and b"\n*END*" in text[:200_000]


def read(name: str, text: bytes, options: Reading) -> Table:
    head, _, body = text.partition(b"\n*END*")
    facts = dict(re.findall(r"(?m)^# (\w+(?: \d+)?) = (.*\S)", head.decode()))
    channels = [value.partition(":") for key, value in facts.items() if key.startswith("name ")]
    codes = [code for code, _, _ in channels]
    titles = distinct([title.strip() if re.search("[A-Za-z]{2}", title) else code for code, _, title in channels])
    try:
        cells = pd.read_csv(io.BytesIO(body), sep=r"\s+", header=None, dtype=float)
        cells.columns = titles
    except ValueError:
        cells = pd.DataFrame()
    if cells.empty or cells.isna().any(axis=None):  # cells are 11 wide, so long numbers can touch
        cells = pd.read_fwf(io.BytesIO(body.strip(b"\n")), widths=[11] * len(titles), names=titles)
    if not all(dtype.kind in "if" for dtype in cells.dtypes):
        raise InputError(f"{name} has something other than {len(titles)} numbers in a row. Convert it again, as ASCII.")
    first = head.count(b"\n") + 3
    cells = cells.astype(float).set_axis(pd.RangeIndex(first, first + len(cells)))
    cells = cells.mask((cells / float(facts.get("bad_flag", "nan")) - 1).abs() < 1e-6)
    dates = _dates(dict(zip(codes, (column for _, column in cells.items()))), facts)
    if dates is not None:
        cells = cells.drop(columns=[title for code, title in zip(codes, titles) if code.startswith("time")])
        cells.insert(0, "date", dates.dt.round("s"))
    aliases = {code: title for code, title in zip(codes, titles) if title in cells}
    return Table(name, cells, f"Sea-Bird header on lines 1 to {first - 1}", options, aliases)


def _dates(channels: dict[str, pd.Series], facts: dict[str, str]) -> pd.Series | None:
    start = pd.to_datetime(facts.get("start_time", "")[:20], format="%b %d %Y %H:%M:%S", errors="coerce")
    for code, values in channels.items():
        unit, origin = CLOCKS.get(code, ("", ""))
        if origin or (unit and pd.notna(start)):
            return (pd.Timestamp(origin) if origin else start) + pd.to_timedelta(values, unit)
        if code.startswith("timeJ") and pd.notna(start):  # day 1.0 is 1 January; the count may restart each year
            restarts = values.ffill().diff().fillna(values.iloc[0] - start.day_of_year).lt(-180).cumsum()
            new_year = pd.to_datetime(pd.DataFrame({"year": start.year + restarts, "month": 1, "day": 1}))
            return new_year + pd.to_timedelta(values - 1, "D")
    if pd.isna(start):
        return None
    lines = next(iter(channels.values())).index
    step = re.fullmatch(r"seconds: ([\d.]+)", facts.get("interval", ""))  # or else a cast, all at its start
    return pd.Series(start + pd.to_timedelta((lines - lines[0]) * (float(step[1]) if step else 0), "s"), lines)
