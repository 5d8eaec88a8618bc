"""The body of a long text file, parsed by pandas as its first rows suggest."""

import io
import re
import warnings
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.readers.cells import THOUSANDS, decimal_marks, is_blank
from recruitlib.readers.containers import layout
from recruitlib.readers.options import Reading

ISO = r"(19|20)\d\d-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:\d\d)?)?"
BLANKS = ["", "NA", "NaN", "nan", "NAN", "MM"]


def read(
    data: bytes, lines: int, head: list[layout.Row], separator: str | None, options: Reading
) -> pd.DataFrame | None:
    """None if pandas would part the rows otherwise than the careful reader, which then has to read them all."""
    if not head:
        return None
    sample, first = layout.frame(head), head[0][0]
    filled = {place: [text for text in column.unique() if not is_blank(text)] for place, column in sample.items()}
    marks = {options.decimal} if options.decimal else decimal_marks([t for one in filled.values() for t in one[:300]])
    mark = "," if marks == {","} and separator != "," else "."
    # Leading zeros and long integers are codes or clock times, and 1.200 beside 850 is in doubt: those stay text.
    number = re.compile(rf"[-+]?(0\d?|[1-9]\d{{0,14}})([{mark}]\d+)?([eE][-+]?\d+)?").fullmatch
    numeric = [
        place
        for place, texts in filled.items()
        if all(map(number, texts))
        and (marks == {mark} or not any(map(THOUSANDS.fullmatch, texts)) or all("." in text for text in texts))
        and (marks <= {mark} or not any(map(THOUSANDS.fullmatch, texts)))
    ]
    dated = [place for place, texts in filled.items() if texts and all(map(re.compile(ISO).fullmatch, texts))]
    is_long = any(len(text) > 15 for place in numeric for text in filled[place][:50])
    if separator is None and not options.date_format and any(" " in one[0] for one in filled.values() if one):
        whole = io.BytesIO(data)  # a time stays with its date; in blocks, to spare memory
        blocks = iter(lambda: whole.read(2**20) + whole.readline(), b"")
        data = b"".join(re.sub(rb" (?<=\d )(?=\d\d?:\d\d)", b"T", block) for block in blocks)
    start = sum(map(len, islice(io.BytesIO(data), first - 1)))

    def parse(numeric: list[int], dated: list[int]) -> Any:
        (stream := io.BytesIO(data)).seek(start)
        with warnings.catch_warnings(action="ignore"):
            return pd.read_csv(
                stream,
                sep=separator or r"\s+",
                header=None,
                decimal=mark,
                dtype={place: object for place in sample if place not in (*numeric, *dated)},
                parse_dates=dated or False,
                date_format="ISO8601",
                keep_default_na=False,
                na_values=dict.fromkeys([*numeric, *dated], BLANKS),
                skip_blank_lines=False,
                skipinitialspace=True,
                float_precision="round_trip" if is_long else None,
            )

    try:
        body = parse(numeric, dated := [] if options.date_format else dated)
        typed = [place for place in body if body[place].dtype.kind in ("iuf" if place in numeric else "M")]
        if len(typed) < len(numeric) + len(dated):  # something further down is no number
            del body
            body = parse([place for place in numeric if place in typed], [place for place in dated if place in typed])
    except (ValueError, IndexError):
        return None
    if body.shape != (lines - first + 1, sample.shape[1]):
        return None
    body.index = pd.RangeIndex(first, first + len(body))
    for place, column in body.items():
        if place not in typed:
            texts = np.fromiter(map(str.strip, column.fillna("").to_numpy(object)), object, len(body))
            body[place] = pd.Series(texts, body.index, object)
        elif place in numeric:
            body[place] = column.astype(float)
    if separator is None:  # a blank cell leaves no trace between spaces, but the row comes out short
        cells = len(re.findall(rb"\S+", data[start : data.index(b"\n", start)]))
        solid = np.frombuffer(data, np.uint8, offset=start) > 32
        if np.count_nonzero(solid[1:] > solid[:-1]) + solid[0] != cells * len(body) or cells != body.shape[1]:
            return None
    return body
