"""The table on one sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
import zlib
from dataclasses import replace
from typing import Any

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import UNCOMPUTED, as_text, kind_of
from recruitlib.readers.finding import archive, layout
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table

# A formula that no value follows. Programs that write workbooks leave the computing to Excel.
EMPTY_FORMULA = re.compile(rb"(</f>|<f [^>]*/>)(<v ?/>|<v></v>)?</c>")
HIDDEN_ROW = re.compile(rb'<(\w+:)?row [^>]*hidden="(1|true)"')


def read(file: str, content: bytes, options: Reading) -> Table:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            sheets, hidden = _sheets(file, content, options.sheet)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError, ValueError):
        raise InputError(f"{file} is damaged, or not an xlsx workbook. Save it as xlsx or CSV.") from None
    if not sheets:
        raise InputError(f"{file} has no sheet that can be read, as in the Strict format. Save it as an ordinary xlsx.")
    title = _chosen_title(file, sheets, options.sheet)
    comments = {line: cells for line, cells in sheets[title] if cells[0].startswith("# ") and line != options.header}
    rows = [(line, cells) for line, cells in sheets[title] if line not in comments]
    try:
        found = layout.find(file, rows, options.header)
    except InputError:  # as in a text file, the last comment above the data may then hold the names
        above = [line for line in comments if rows and line < rows[0][0]]
        if not above or options.header is not None:
            raise
        rows.insert(0, (above[-1], comments.pop(above[-1])))
        found = layout.find(file, rows, options.header)
    used_though_hidden = [line for line, _ in found.body(rows) if line in hidden[title]]
    if used_though_hidden:
        notify(f"{file}: row {listing(used_though_hidden)} is hidden in the sheet, and was read like the others.")
    below_the_header = [line for line in comments if line > (found.line or found.first)]
    layout.report_comments(file, [line for line in below_the_header if any(comments[line][1:])])
    table = layout.table(file, found, layout.frame(found.body(rows)), options)
    return replace(table, origin=f"sheet {title!r}, {table.origin}")


def _sheets(file: str, content: bytes, wanted: str | None) -> tuple[dict[str, list[layout.Row]], dict[str, set[int]]]:
    """The rows of the one that is wanted, or else of all, and the lines that are hidden."""
    import openpyxl

    packed = archive.opened(file, content)
    markup = [packed.read(part) for part in packed.namelist() if "worksheets/" in part]
    has_merged_cells = any(b"mergeCell " in text for text in markup)
    has_empty_formulas = any(map(EMPTY_FORMULA.search, markup))
    has_hidden_rows = any(map(HIDDEN_ROW.search, markup))
    is_quick = not (has_merged_cells or has_empty_formulas or has_hidden_rows)  # the quick mode knows of none
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=is_quick, data_only=True)
    if has_empty_formulas:
        _mark_empty_formulas(book, openpyxl.load_workbook(io.BytesIO(content)))
    pages = [page for page in book.worksheets if page.title == str(wanted)] or book.worksheets
    hidden = {page.title: set() if is_quick else _hidden_lines(page) for page in pages}
    return {page.title: _rows(page, is_quick) for page in pages}, hidden


def _hidden_lines(page: Any) -> set[int]:
    return {line for line, row in page.row_dimensions.items() if row.hidden}


def _mark_empty_formulas(values: Any, formulas: Any) -> None:
    for page in formulas.worksheets:
        cells = [cell for row in page.rows for cell in row if cell.data_type == "f"]
        for cell in cells:
            stored = values[page.title][cell.coordinate]
            if stored.value is None and stored.data_type == "n":  # an empty text is a value
                stored.value = UNCOMPUTED


def _rows(page: Any, is_quick: bool) -> list[layout.Row]:
    if is_quick:
        page.reset_dimensions()  # some programs record the wrong extent
    rows = [[as_text(value) for value in row] for row in page.values]
    if not is_quick:
        for merged in page.merged_cells.ranges:
            _spread_date(rows[merged.min_row - 1 : merged.max_row], merged.min_col - 1)
    return [(line, cells) for line, cells in enumerate(rows, 1) if any(cells)]


def _spread_date(rows: list[list[str]], place: int) -> None:
    """A date in merged cells holds for all their rows."""
    if len(rows) > 1 and kind_of(rows[0][place]) == "date":
        for cells in rows[1:]:
            cells[place] = rows[0][place]


def _chosen_title(file: str, sheets: dict[str, list[layout.Row]], wanted: str | None) -> str:
    filled = [title for title, rows in sheets.items() if _holds_a_table(rows)]
    if wanted is not None and str(wanted) in sheets:
        return str(wanted)
    titles = filled or list(sheets)
    if wanted is None and len(filled) <= 1:
        return titles[0]
    example = argument("sheet", titles[0])
    raise InputError(f"{file} has the sheets {listing(map(repr, titles))}. Choose one, as in {example}.")


def _holds_a_table(rows: list[layout.Row]) -> bool:
    wide_rows = [cells for _, cells in rows if sum(map(bool, cells)) > 1]
    return len(wide_rows) > 1
