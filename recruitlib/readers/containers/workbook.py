"""The table on one sheet of an xlsx workbook."""

import io
import warnings
import zipfile
import zlib
from dataclasses import replace
from typing import Any

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers.cells import as_text, kind_of
from recruitlib.readers.containers import archive, layout
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table


def read(name: str, content: bytes, options: Reading) -> Table:
    import openpyxl

    packed = archive.opened(name, content)
    try:
        # The quick, read-only mode does not know which cells are merged.
        is_merged = any(b"mergeCell " in packed.read(part) for part in packed.namelist() if "worksheets/" in part)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=not is_merged, data_only=True)
            pages = [page for page in book.worksheets if page.title == str(options.sheet)] or book.worksheets
            sheets = {page.title: _rows(page, is_merged) for page in pages}
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError, ValueError):
        raise InputError(f"{name} is damaged, or not an xlsx workbook. Save it as xlsx or CSV.") from None
    filled = [title for title, rows in sheets.items() if sum(sum(map(bool, cells)) > 1 for _, cells in rows) > 1]
    sheet = str(options.sheet) if options.sheet is not None or len(filled) > 1 else [*filled, *sheets][0]
    if sheet not in sheets:
        raise InputError(f"{name} has the sheets {listing(map(repr, filled))}. Choose one with {argument('sheet')}.")
    found = layout.find(name, sheets[sheet], options.header)
    table = layout.table(name, found, layout.frame(found.body(sheets[sheet])), options)
    return replace(table, origin=f"sheet {sheet!r}, {table.origin}")


def _rows(page: Any, is_merged: bool) -> list[layout.Row]:
    if not is_merged:
        page.reset_dimensions()  # some programs record the wrong extent
    rows = [list(map(as_text, row)) for row in page.values]
    for merged in page.merged_cells.ranges if is_merged else []:
        first, *others = rows[merged.min_row - 1 : merged.max_row] or [[]]
        if others and kind_of(first[merged.min_col - 1]) == "date":
            for cells in others:
                cells[merged.min_col - 1] = first[merged.min_col - 1]
    return [(line, cells) for line, cells in enumerate(rows, 1) if any(cells) and not cells[0].startswith("# ")]
