"""One small reader for each kind of file. Each yields a plain `Table`, and knows nothing of its meaning."""

from dataclasses import replace

import pandas as pd

from recruitlib.messages import InputError, argument
from recruitlib.readers.containers import archive, delimited, frames, netcdf, seabird, workbook
from recruitlib.readers.containers.encoding import as_utf8
from recruitlib.readers.options import Reading
from recruitlib.readers.source import NETCDF, File, load
from recruitlib.readers.table import Table


def open_table(file: File, options: Reading, wanted: str | None = None) -> Table:
    """`wanted` spares reading the other variables of a NetCDF file."""
    if isinstance(file, pd.DataFrame | pd.Series):
        table = frames.read(file, options)
    else:
        source = load(file)
        name, content = source.path.name, source.content
        if content is not None and archive.is_archive(name, content):
            name, content, options = archive.unpack(name, content, options)
        if content is None or content.startswith(NETCDF):
            table = netcdf.read(name, content or source.path, options, wanted)
        else:
            table = _read(name, content, options)
    if table.cells.empty:
        raise InputError(f"{table.name} has no rows of data below its header.")
    return replace(table, rows=len(table.cells))


def _read(name: str, content: bytes, options: Reading) -> Table:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is in the old Excel format, or has a password. Save it as plain xlsx or CSV.")
    if content.startswith(archive.ZIP):
        return workbook.read(name, content, options)
    text = as_utf8(name, content, options.encoding)
    if b"\0" in text:
        raise InputError(
            f"{name} is not text, xlsx, zip or NetCDF. Save the table as CSV, or read it into a DataFrame. "
            f"If it is text, give {argument('encoding')}."
        )
    return (seabird if seabird.is_cnv(text) else delimited).read(name, text, options)
