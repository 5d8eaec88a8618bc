"""A DataFrame as a plain table."""

from typing import Any

import pandas as pd

from recruitlib.messages import InputError, argument
from recruitlib.readers.cells import as_text, each
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table, distinct, with_unit
from recruitlib.sources import name_of


def read(data: pd.DataFrame | pd.Series, options: Reading) -> Table:
    """Lines count from 1."""
    frame = _with_index_as_columns(pd.DataFrame(data))
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    names = [_name(label) for label in frame.columns]
    if options.header:
        if isinstance(options.header, int) or len(options.header) != len(names):
            raise InputError(f"For this DataFrame, {argument('header')} takes a list of {len(names)} names.")
        names = [str(name) for name in options.header]
    columns = [cells for _, cells in frame.items()]
    titles = [with_unit(name, "d") if cells.dtype.kind == "m" else name for name, cells in zip(names, columns)]
    cells = pd.DataFrame(dict(zip(distinct(titles), map(plain, columns))))
    return Table(name_of(data), cells, "its own columns", options)


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Unless it merely numbers the rows, or repeats a column."""
    if not any(frame.index.names) and pd.api.types.is_integer_dtype(frame.index):
        return frame
    if frame.index.dtype.kind == "m" and not frame.index.name:
        frame = frame.rename_axis("time")
    levels = [level for level, name in enumerate(frame.index.names) if name is None or name not in frame.columns]
    return frame.reset_index(levels, allow_duplicates=True)


def _name(label: Any) -> str:
    parts = label if isinstance(label, tuple) else [label]
    return " ".join(filter(None, map(as_text, parts)))


def plain(cells: pd.Series) -> pd.Series:
    """As floats, dates or text. Durations become days."""
    if cells.dtype == "float32":  # so that 12.3 does not become 12.300000190734863
        return cells.astype(str).astype(float)
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    if cells.dtype.kind == "m":
        return cells / pd.Timedelta(days=1)
    if cells.dtype.kind == "M":
        return cells
    return each(cells.map(as_text, na_action="ignore"), as_text)
