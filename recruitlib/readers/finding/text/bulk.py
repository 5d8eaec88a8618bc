"""The body of a long text file, parsed by pandas as its first rows suggest."""

import io
import re
import warnings
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from recruitlib.readers.cells import THOUSANDS, decimal_marks, is_blank
from recruitlib.readers.finding import layout
from recruitlib.readers.options import Reading

ISO = re.compile(r"(19|20)\d\d-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:\d\d)?)?")
BLANKS = ["", "NA", "NaN", "nan", "NAN", "MM"]


@dataclass(frozen=True)
class Plan:
    """How pandas is to parse the columns, by their places."""

    width: int
    decimal: str
    numbers: frozenset[int]
    dates: frozenset[int]
    has_long_numbers: bool

    @property
    def typed(self) -> frozenset[int]:
        return self.numbers | self.dates


def read(
    data: bytes, line_count: int, head: list[layout.Row], separator: str | None, options: Reading
) -> pd.DataFrame | None:
    """None if pandas would part the rows otherwise than the careful reader, which then has to read them all."""
    if not head:
        return None
    first_line = head[0][0]
    samples = [[text for text in cells.unique() if not is_blank(text)] for _, cells in layout.frame(head).items()]
    plan = _plan(samples, separator, options)
    has_spaced_times = any(" " in texts[0] for texts in samples if texts)
    if separator is None and has_spaced_times and not options.date_format:
        data = _with_times_joined(data)
    start = sum(map(len, islice(io.BytesIO(data), first_line - 1)))

    try:
        body = _parse(data, start, separator, plan)
        achieved = _as_achieved(plan, body)
        if achieved != plan:  # something further down is no number
            del body
            plan = achieved
            body = _parse(data, start, separator, plan)
    except (ValueError, IndexError):
        return None
    if body.shape != (line_count - first_line + 1, plan.width):
        return None
    if separator is None and not _has_every_cell(data, start, body):
        return None
    body.index = pd.RangeIndex(first_line, first_line + len(body))
    return pd.DataFrame({place: _plain(cells, place, plan) for place, cells in body.items()}, copy=False)


def _plan(samples: list[list[str]], separator: str | None, options: Reading) -> Plan:
    marks = decimal_marks([text for texts in samples for text in texts[:300]])
    if options.decimal:
        marks = {options.decimal}
    decimal = "," if marks == {","} and separator != "," else "."
    numbers = [place for place, texts in enumerate(samples) if _are_plain_numbers(texts, decimal, marks)]
    dates = [place for place, texts in enumerate(samples) if texts and all(map(ISO.fullmatch, texts))]
    if options.date_format:
        dates = []
    has_long_numbers = any(len(text) > 15 for place in numbers for text in samples[place][:50])
    return Plan(len(samples), decimal, frozenset(numbers), frozenset(dates), has_long_numbers)


def _are_plain_numbers(texts: list[str], decimal: str, marks: set[str]) -> bool:
    """Leading zeros and long integers are codes or clock times, and 1.200 beside 850 is in doubt: those stay text."""
    plain = re.compile(rf"[-+]?(0\d?|[1-9]\d{{0,14}})([{decimal}]\d+)?([eE][-+]?\d+)?")
    if not all(map(plain.fullmatch, texts)):
        return False
    if marks == {decimal} or not any(map(THOUSANDS.fullmatch, texts)):
        return True
    return not marks and all("." in text for text in texts)


def _with_times_joined(data: bytes) -> bytes:
    """A time stays with its date. In blocks, to spare memory."""
    stream = io.BytesIO(data)
    blocks = []
    while block := stream.read(2**20) + stream.readline():
        blocks.append(re.sub(rb" (?<=\d )(?=\d\d?:\d\d)", b"T", block))
    return b"".join(blocks)


def _parse(data: bytes, start: int, separator: str | None, plan: Plan) -> pd.DataFrame:
    stream = io.BytesIO(data)
    stream.seek(start)
    with warnings.catch_warnings(action="ignore"):
        return pd.read_csv(
            stream,
            sep=separator or r"\s+",
            header=None,
            decimal=plan.decimal,
            dtype=dict.fromkeys(set(range(plan.width)) - plan.typed, object),
            parse_dates=sorted(plan.dates) or False,
            date_format="ISO8601",
            keep_default_na=False,
            na_values=dict.fromkeys(plan.typed, BLANKS),
            skip_blank_lines=False,
            skipinitialspace=True,
            float_precision="round_trip" if plan.has_long_numbers else None,
        )


def _as_achieved(plan: Plan, body: pd.DataFrame) -> Plan:
    numbers = [place for place, dtype in body.dtypes.items() if dtype.kind in "iuf"]
    dates = [place for place, dtype in body.dtypes.items() if dtype.kind == "M"]
    return replace(plan, numbers=plan.numbers.intersection(numbers), dates=plan.dates.intersection(dates))


def _plain(cells: pd.Series, place: int, plan: Plan) -> pd.Series:
    if place in plan.numbers:
        return cells.astype(float)
    if place in plan.dates:
        return cells
    texts = np.fromiter(map(str.strip, cells.fillna("").to_numpy(object)), object, len(cells))
    return pd.Series(texts, cells.index, object, copy=False)


def _has_every_cell(data: bytes, start: int, body: pd.DataFrame) -> bool:
    """A blank cell leaves no trace between spaces, but the file comes out short of words."""
    in_first_line = len(data[start : data.index(b"\n", start)].split())
    is_letter = np.frombuffer(data, np.uint8, offset=start) > 32
    word_count = np.count_nonzero(is_letter[1:] > is_letter[:-1]) + is_letter[0]
    return in_first_line == body.shape[1] and word_count == body.size
