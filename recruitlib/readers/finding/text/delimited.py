"""The table in a text file: CSV, TSV, or columns set apart by spaces."""

import csv
import io
import re
from dataclasses import replace
from itertools import islice

from recruitlib.messages import InputError
from recruitlib.readers.cells import as_text, kind_of
from recruitlib.readers.finding import layout
from recruitlib.readers.finding.text import aligned, bulk, commas, comments, separators
from recruitlib.readers.finding.text.separators import split
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table

LONGEST_CELL = 20  # lines


def read(file: str, text: bytes, options: Reading) -> Table:
    declared = re.match(rb'"?sep=(.)"?[^\w\n]*\n', text)
    if declared:
        text = b"\n" + text[declared.end() :]
    data = comments.blanked(text)
    top = _empty_lines_at_top(data)
    lines = _lines(data, top + layout.HEAD)
    first_line = lines[top] if top < len(lines) else ""
    separator = declared[1].decode() if declared else separators.guess(lines, first_line)
    _restore_comments(lines, text, _comments_that_may_name(first_line, top, separator, options))

    rows = _rows(file, lines, separator)
    found = layout.find(file, rows, options.header)
    layout.report_comments(file, comments.lost_rows(text, data, found.line or found.first, separator))
    head = found.body(rows)
    mended = commas.mend(file, found, head, separator, options.decimal)
    cells = None
    if len(lines) == top + layout.HEAD:  # there is more
        data, line_count = _without_footers(file, data, separator)
        if mended.rows == head:
            cells = bulk.read(data, line_count, head, separator, options)
        if cells is None:
            rows = _rows(file, lines + _lines(data, None)[len(lines) :], separator)
            mended = commas.mend(file, found, found.body(rows), separator, options.decimal)
    if cells is None:
        cells = layout.frame(mended.rows)
    return replace(layout.table(file, found, cells, options, len(found.row)), doubt=mended.doubt)


def _empty_lines_at_top(data: bytes) -> int:
    first_letter = re.search(rb"\S", data)
    return data.count(b"\n", 0, first_letter.start() if first_letter else len(data))


def _comments_that_may_name(first_line: str, top: int, separator: str | None, options: Reading) -> range:
    """From the line that `header` gives; or the last two, names and units, if data follow them at once."""
    if isinstance(options.header, int):
        return range(options.header - 1, max(top, options.header))
    starts_with_data = any(map(kind_of, split(first_line, separator)[:1]))
    return range(max(top - 2, 0), top) if starts_with_data else range(0)


def _restore_comments(lines: list[str], text: bytes, places: range) -> None:
    originals = _lines(text, min(places.stop, len(lines)))
    for place in range(places.start, len(originals)):
        if restored := comments.unmarked(originals[place]):
            lines[place] = restored


def _without_footers(file: str, data: bytes, separator: str | None) -> tuple[bytes, int]:
    """One remark would turn a whole column of dates into text. Also gives the number of lines left."""
    line_count = data.count(b"\n") + 1
    _, *whole_lines = data[-2000:].split(b"\n")
    from_below = []
    for offset, line in enumerate(reversed(whole_lines)):
        cells = split(line.decode(), separator)
        if any(cells):
            from_below.append((line_count - offset, cells))
    remarks = layout.footers(file, from_below)
    if remarks:
        lines_left = remarks[0] - 1
        return data.rsplit(b"\n", line_count - lines_left)[0], lines_left
    if data.endswith(b"\n"):
        line_count -= 1
    return data, line_count


def _lines(text: bytes, most: int | None) -> list[str]:
    return [line.decode().rstrip("\n") for line in islice(io.BytesIO(text), most)]


def _rows(file: str, lines: list[str], separator: str | None) -> list[layout.Row]:
    if separator is None:
        return aligned.rows(file, lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows = []
    start = 1
    try:
        for cells in reader:
            further_lines = reader.line_num - start
            if further_lines > LONGEST_CELL or (further_lines and _is_data(lines[start], separator)):
                raise csv.Error
            rows.append((start, [as_text(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{file}, line {start}: a quotation mark is never closed. Remove or close it.") from None
    return [(line, cells) for line, cells in rows if any(cells)]


def _is_data(line: str, separator: str) -> bool:
    """Whether a line inside quotation marks is a row that they swallowed, rather than the rest of a cell."""
    first, *others = line.split(separator)
    return bool(others and '"' not in first and kind_of(first.strip()))
