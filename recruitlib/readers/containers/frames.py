"""A DataFrame as a plain table."""

import pandas as pd

from recruitlib.messages import InputError, argument
from recruitlib.readers.cells import as_text, each
from recruitlib.readers.options import Reading
from recruitlib.readers.source import name_of
from recruitlib.readers.table import Table, distinct, with_unit


def read(data: pd.DataFrame | pd.Series, options: Reading) -> Table:
    """The index counts as columns, unless it merely numbers the rows. Lines count from 1."""
    frame = pd.DataFrame(data)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.rename_axis("time") if frame.index.dtype.kind == "m" and not frame.index.name else frame
        kept = [level for level, name in enumerate(frame.index.names) if name is None or name not in frame.columns]
        frame = frame.reset_index(kept, allow_duplicates=True)
    parts = [label if isinstance(label, tuple) else [label] for label in frame.columns]
    header = [" ".join(filter(None, map(as_text, label))) for label in parts]
    if isinstance(options.header, int) or (options.header and len(options.header) != len(header)):
        raise InputError(f"For this DataFrame, {argument('header')} takes a list of {len(header)} names.")
    header = [str(name) for name in options.header or header]
    columns = [column for _, column in frame.set_axis(pd.RangeIndex(1, len(frame) + 1)).items()]
    header = [with_unit(name, "d" * (column.dtype.kind == "m")) for name, column in zip(header, columns)]
    cells = pd.DataFrame(dict(zip(distinct(header), map(plain, columns))))
    return Table(name_of(data), cells, "its own columns", options)


def plain(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "iuf":
        is_single = column.dtype == "float32"  # so that 12.3 does not become 12.300000190734863
        return (column.astype(str) if is_single else column).astype(float)
    if column.dtype.kind == "m":
        return column / pd.Timedelta(days=1)
    return column if column.dtype.kind == "M" else each(column.map(as_text, na_action="ignore"), as_text)
