"""The table in a text file: CSV, TSV, or columns set apart by spaces."""

import csv
import io
import re
from dataclasses import replace
from itertools import islice

from recruitlib.messages import InputError
from recruitlib.readers.cells import as_text, kind_of
from recruitlib.readers.containers import aligned, bulk, commas, layout
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table

COMMENT = re.compile(rb'\n[ \t]*"?(?:#(?![,;\t"]|N/A|[A-Z/0]+[!?])|%[ \t]|//).*')


def read(name: str, text: bytes, options: Reading) -> Table:
    declared = re.match(rb'"?sep=(.)"?[^\w\n]*\n', text)
    data = _without_comments(b"\n" + text[declared.end() :] if declared else text)
    blank = re.match(rb"\s*", data)[0].count(b"\n")  # type: ignore[index]
    lines = _lines(data, blank + layout.HEAD)
    filled = [line for line in lines if re.search(r"\d", line)] or [line for line in lines if line]
    separator = declared[1].decode() if declared else _separator(filled[-100:], "".join(lines[blank : blank + 1]))
    # The header may be the last comment above the data.
    is_bare = any(map(kind_of, _split("".join(lines[blank : blank + 1]), separator)[:1]))
    first = options.header - 1 if isinstance(options.header, int) else blank - 2 * is_bare
    last = max(blank, first + isinstance(options.header, int))
    for index, line in list(enumerate(_lines(text, min(last, len(lines)))))[max(first, 0) :]:
        if COMMENT.match(f"\n{line}".encode()):
            lines[index] = re.sub(r"[#%]|//", lambda mark: " " * len(mark[0]), line, count=1)

    rows = _rows(name, lines, separator)
    found = layout.find(name, rows, options.header)
    body, room, doubt = commas.mend(name, found, found.body(rows), separator, options.decimal)
    cells = None
    if len(lines) == blank + layout.HEAD:
        data, count = _without_footers(name, data, separator)
        cells = bulk.read(data, count, body, separator, options) if body == found.body(rows) else None
        if cells is None:
            rows = _rows(name, lines + _lines(data, None)[len(lines) :], separator)
            body, room, doubt = commas.mend(name, found, found.body(rows), separator, options.decimal)
    table = layout.table(name, found, layout.frame(body) if cells is None else cells, options, room)
    return replace(table, doubt=doubt)


def _without_comments(text: bytes) -> bytes:
    """They become empty lines, so that line numbers stay true."""
    if b"*" in text:
        text = re.sub(rb"(?s)\n/\*.*?\*/", lambda block: b"\n" * block[0].count(b"\n"), b"\n" + text)[1:]
    is_marked = any(mark in text for mark in (b"#", b"%", b"/")) and (
        COMMENT.match(b"\n" + text[:99]) or COMMENT.search(text)
    )
    return COMMENT.sub(b"\n", b"\n" + text)[1:] if is_marked else text


def _without_footers(name: str, data: bytes, separator: str | None) -> tuple[bytes, int]:
    """One remark would turn a whole column of dates into text. Also gives the number of lines left."""
    count, tail = data.count(b"\n") + 1, data[-2000:].split(b"\n")[:0:-1]
    rows = ((count - index, _split(line.decode(), separator)) for index, line in enumerate(tail))
    if remarks := layout.footers(name, (row for row in rows if any(row[1]))):
        return data.rsplit(b"\n", count - remarks[0] + 1)[0], remarks[0] - 1
    return data, count - data.endswith(b"\n")


def _lines(text: bytes, most: int | None) -> list[str]:
    return [line.decode().rstrip("\n") for line in islice(io.BytesIO(text), most)]


def _rows(name: str, lines: list[str], separator: str | None) -> list[layout.Row]:
    if separator is None:
        return aligned.rows(name, lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, number = [], 1
    try:
        for cells in reader:
            if reader.line_num - number > 20 or (reader.line_num > number and _is_data(lines[number], separator)):
                raise csv.Error
            rows.append((number, list(map(as_text, cells))))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{name}, line {number}: a quotation mark is never closed. Remove or close it.") from None
    return [row for row in rows if any(row[1])]


def _is_data(line: str, separator: str) -> bool:
    """Whether a line inside quotation marks is a row that they swallowed, rather than the rest of a cell."""
    first, *others = line.split(separator)
    return bool(others and '"' not in first and kind_of(first.strip()))


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return aligned.words(line)
    return [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])]


def _separator(lines: list[str], top: str) -> str | None:
    """The one that parts most lines into numbers and dates; None for spaces."""

    def typed(separator: str | None, among: list[str], as_share: bool = False) -> float:
        rows = [cells for cells in (_split(line, separator) for line in among) if len(cells) > 1]
        return sum(sum(map(bool, map(kind_of, cells))) / (len(cells) if as_share else 1) for cells in rows)

    for separator in "\t;|":
        parted = [line for line in lines if separator in line and len(_split(line, separator)) > 1]
        # It may only stand inside the cells of a comma-separated file.
        if len(parted) > len(lines) / 2 and (separator == "\t" or typed(separator, parted) >= typed(",", parted)):
            return separator
    if re.search(r"[^\d ],[^\d ]", top) and {line.count(",") for line in lines} == {top.count(",")}:
        return ","
    # A comma that only ever stands between digits may be a decimal comma in aligned text.
    only_decimal = sum(bool(re.search(r"\D,|,[^\d]|,$|^,", line)) for line in lines) <= len(lines) / 2
    by_commas = typed(",", lines, as_share=True)
    return None if typed(None, lines, as_share=True) > by_commas and (only_decimal or not by_commas) else ","
