"""Hand each kind of file to its reader."""

import zipfile
from collections.abc import Callable, Iterable
from dataclasses import replace

import pandas as pd
from tqdm import tqdm

from recruitlib.messages import InputError, argument, collected, listing, notify
from recruitlib.readers.finding import archive, frames, joining, workbook
from recruitlib.readers.finding.netcdf import files as netcdf
from recruitlib.readers.finding.netcdf.handover import HandedOver
from recruitlib.readers.finding.netcdf.tabling import refuse_land
from recruitlib.readers.finding.text import delimited, seabird
from recruitlib.readers.finding.text.encoding import as_utf8
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table
from recruitlib.sources import NETCDF, ZIP, File, Source, Sources, is_xarray, load, name_of, netcdf_members

OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def open_table(file: File, options: Reading, wanted: str | None = None) -> Table:
    """`wanted` spares reading the other variables of a NetCDF file."""
    if isinstance(file, pd.DataFrame | pd.Series):
        table = frames.read(file, options)
    elif is_xarray(file):
        table = netcdf.of_object(name_of(file), file, options, wanted)
    else:
        table = _of_source(load(file), options, wanted)
    if table.cells.empty:
        raise InputError(f"{table.name} has no rows of data below its header.")
    refuse_land(table)
    return replace(table, rows=len(table.cells))


def _of_source(source: Source | Sources, options: Reading, wanted: str | None) -> Table:
    if isinstance(source, Sources):
        parts = source.parts
        return _of_several(source.name, parts, lambda name: _of_file(name, parts[name], options, wanted))
    return _of_file(source.name, source, options, wanted)


def _of_file(name: str, source: Source, options: Reading, wanted: str | None) -> Table:
    if source.content is not None:
        return _of_content(name, source.content, options, wanted)
    with source.path.open("rb") as file:
        is_zip = file.read(4) == ZIP
    if not is_zip:
        return netcdf.of_file(name, source.path, options, wanted)

    members = netcdf_members(source.path)
    if options.sheet is not None:
        if not archive.named(members, options.sheet):
            raise InputError(f"{name} holds {listing(map(repr, members))}. Correct {argument('sheet')}, or omit it.")
        members = archive.named(members, options.sheet)
    with zipfile.ZipFile(source.path) as packed:

        def of_member(member: str) -> Table:
            return netcdf.of_file(f"{name}/{member}", archive.member_of(packed, source.path, member), options, wanted)

        return _of_several(name, members, of_member)


def _of_several(name: str, files: Iterable[str], table_of: Callable[[str], Table]) -> Table:
    """A notice that several files give is shown for the first, with their number."""
    tables = {}
    sharing: dict[str, list[str]] = {}
    for file in tqdm(files, unit="file", delay=2, leave=False):
        with collected() as notices:
            try:
                tables[file] = table_of(file)
            except HandedOver as refusal:
                raise InputError(f"{refusal} Do so for each file, and join the series with pandas.concat.") from None
        for notice in notices:
            sharing.setdefault(notice.replace(tables[file].name, ""), []).append(notice)
    for first, *others in sharing.values():
        notify(f"{first} So it is with {len(others)} more files." if others else first)
    return joining.joined(name, tables)


def _of_content(name: str, content: bytes, options: Reading, wanted: str | None) -> Table:
    if archive.is_archive(name, content):
        name, content, options = archive.unpack(name, content, options)
    if content.startswith(NETCDF):
        return netcdf.of_file(name, content, options, wanted)
    if content.startswith(OLD_EXCEL):
        raise InputError(f"{name} is in the old Excel format, or has a password. Save it as plain xlsx or CSV.")
    if content.startswith(ZIP):
        return workbook.read(name, content, options)
    text = as_utf8(name, content, options.encoding)
    if b"\0" in text:
        raise InputError(
            f"{name} is not text, xlsx, zip or NetCDF. Save the table as CSV, or read it into a DataFrame. "
            f"If it is text, give {argument('encoding')}."
        )
    if seabird.is_cnv(text):
        return seabird.read(name, text, options)
    return delimited.read(name, text, options)
