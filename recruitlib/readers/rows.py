"""From the bytes of a file to numbered rows of text cells."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import Any

import charset_normalizer

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers.cells import kind_of
from recruitlib.readers.source import Source, refuse_large

Row = tuple[int, list[str]]
SAMPLE_LINES = 300
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030", "cp949"]
WESTERN = re.compile(r"(?:[\0-\x7f]|[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ°ºµ²³±‰–—’“”«»\xa0]{1,3}+(?![^\0-\x7f]))*+")
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")]
MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def read_rows(source: Source, sheet: str | None, encoding: str | None) -> tuple[list[Row], bool]:
    """The rows that hold anything, and whether the file is a workbook."""
    path, content = source.path, source.content
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is in the old Excel format. Save it as xlsx or CSV.")
    is_workbook = content.startswith(b"PK\x03\x04")
    rows = _workbook_rows(path, content, sheet) if is_workbook else _text_rows(path, _decode(path, content, encoding))
    trimmed = []
    for number, cells in rows:
        cells = [cell.strip().strip("\u200b\ufeff") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            trimmed.append((number, cells))
    return trimmed, is_workbook


def _workbook_rows(path: Path, content: bytes, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        refuse_large(path, sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError):
        raise InputError(f"{path.name} is damaged, or not an xlsx workbook. Save it as xlsx or CSV.") from None
    sheets = {}
    for page in book.worksheets:
        page.reset_dimensions()  # some programs record the wrong extent
        sheets[page.title] = [(number, list(map(_cell_text, row))) for number, row in enumerate(page.values, 1)]
    filled = [name for name, rows in sheets.items() if sum(sum(map(bool, cells)) > 1 for _, cells in rows) > 1]
    if sheet is None and len(filled) <= 1:
        return sheets[filled[0]] if filled else []
    if str(sheet) not in sheets:
        raise InputError(
            f"{path.name} has the sheets {listing(map(repr, filled))}. Choose one with {argument('sheet')}."
        )
    return sheets[str(sheet)]


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and re.fullmatch(r"-?\d{1,3}\.\d{3}", str(value)):
        return f"{value}0"  # a true number, so not 1.234 as a thousand and more
    return "" if value is None else value.isoformat() if isinstance(value, datetime) else str(value)


def _decode(path: Path, content: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in MARKS if content.startswith(mark)), None)
    if not encoding and content[:2000].count(0) > len(content[:2000]) / 4:
        encoding = "utf-16-le" if content[1:2000:2].count(0) > content[:2000:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"{path.name} cannot be read as {encoding}. Correct {argument('encoding')}.") from None
        text = content.decode(_likely_encoding(content), errors="replace")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{path.name} is not a text file. Save the table as CSV or xlsx.")
    return text


def _likely_encoding(content: bytes) -> str:
    """A table has too few words for sure detection, so the Western code pages are tried first."""
    attempt = content.decode(errors="replace")
    if 2 * attempt.count("\ufffd") < len(re.findall("[^\0-\x7f]", attempt)):
        return "utf-8"  # with a few damaged bytes
    wordy = b"\n".join([line for line in content.splitlines() if not line.isascii()][:SAMPLE_LINES])
    for name in ("cp1252", "mac_roman", "cp850"):
        if WESTERN.fullmatch(wordy.decode(name, errors="replace")):
            return name
    best = charset_normalizer.from_bytes(wordy, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _text_rows(path: Path, text: str) -> list[Row]:
    # Comments become blank lines, so that line numbers stay true. The last # line before the data may be the header.
    text = re.sub(r"\r\n?", "\n", text)
    text = re.sub(r"(?ms)^/\*.*?\*/", lambda block: "\n" * block[0].count("\n"), text)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0])
    comments = {
        index: line
        for index, line in enumerate(lines)
        if re.match(r'\s*"?(#(?![,;\t"]|N/A|[A-Z/0]+[!?])|%\s|//)', line)
    }
    lines = ["" if index in comments or (declared and not index) else line for index, line in enumerate(lines)]
    filled = [line for line in lines if re.search(r"\d", line)]
    separator = declared[1] if declared else _separator(filled[-SAMPLE_LINES:])
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if comments and any(map(kind_of, _split(lines[first], separator)[:1])):
        for index in (index for index in comments if first - 2 <= index < first):
            lines[index] = re.sub(r"[#%]|//", lambda mark: " " * len(mark[0]), comments[index], count=1)
    if separator is None:
        return _aligned_rows(path, lines)
    reader, rows, number = (
        csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True),
        [],
        1,
    )
    try:
        for cells in reader:
            if reader.line_num - number > 20 or (reader.line_num > number and _runs_on(lines, number, separator)):
                raise csv.Error
            rows.append((number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path.name}, line {number}: a quotation mark is never closed. Remove or close it.") from None
    return rows


def _runs_on(lines: list[str], number: int, separator: str) -> bool:
    """Whether a quoted cell that starts on this line swallows a row of data, rather than holding a line break."""
    following = lines[number].split(separator)
    return len(following) > 1 and '"' not in following[0] and bool(kind_of(following[0].strip()))


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return _words(line)
    return [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])]


def _separator(lines: list[str]) -> str | None:
    """The separator of the data lines; None for aligned text."""
    for separator in "\t;|":
        if sum(len(_split(line, separator)) > 1 for line in lines) > len(lines) / 2:
            return separator

    def clean_share(separator: str | None) -> float:
        rows = [cells for cells in (_split(line, separator) for line in lines) if len(cells) > 1]
        return sum(sum(map(bool, map(kind_of, cells))) / len(cells) for cells in rows)

    # A comma that only ever stands between digits may be a decimal comma in aligned text.
    only_decimal = sum(bool(re.search(r"\D,|,[^\d]|,$", line)) for line in lines) <= len(lines) / 2
    return None if clean_share(None) > clean_share(",") and (only_decimal or not clean_share(",")) else ","


def _spans(line: str) -> list[re.Match[str]]:
    """The cells of aligned text. A time stays with its date, and a unit in brackets with its name."""
    cell = r'"[^"]*"|\d{1,2} [A-Za-z]{3,9} \d{4}|\S+(?: \d\d?:\d\d\S*(?: [AP]M\b)?| [(\[][^)\]]*[)\]])?'
    return list(re.finditer(cell, line))


def _words(line: str) -> list[str]:
    return [span[0].strip('"') for span in _spans(line)]


def _aligned_rows(path: Path, lines: list[str]) -> list[Row]:
    data = [line for line in lines if any(map(kind_of, _words(line)[:2])) and len(_words(line)) > 1]
    # Cells may hold single spaces if wider gaps set the columns apart.
    by_gaps = [re.split(r"\s{2,}", line.strip()) for line in data[-SAMPLE_LINES:]]
    gapped = all(len(cells) > 1 for cells in by_gaps) and not any(
        len(_words(cell)) > 1 and all(map(kind_of, _words(cell))) for cells in by_gaps for cell in cells
    )

    def spans(line: str, by_gap: bool) -> list[re.Match[str]]:
        return list(re.finditer(r"\S+(?: \S+)*", line)) if by_gap else _spans(line)

    widths = Counter(len(spans(line, gapped)) for line in data[-SAMPLE_LINES:])
    width = max((size for size, count in widths.items() if count >= 0.1 * widths.total()), default=0)
    full = [found for found in (spans(line, gapped) for line in data[-SAMPLE_LINES:]) if len(found) == width]
    extents = [(min(cell.start() for cell in column), max(cell.end() for cell in column)) for column in zip(*full)]
    is_aligned = any("  " in line for line in data) and all(
        one[1] < other[0] for one, other in zip(extents, extents[1:])
    )
    rows, data_lines = [], set(data)
    for number, line in enumerate(lines, 1):
        found = next(
            (option for option in (spans(line, gapped), spans(line, not gapped)) if len(option) == width), None
        )
        cells = [span[0].strip('"') for span in found or spans(line, gapped)]
        if not found and line in data_lines and len(cells) < width:  # blank cells: place the rest by position
            places = [_column_at(span, extents) for span in spans(line, gapped)]
            if not is_aligned or len(set(places)) < len(places):
                raise InputError(f"{path.name}, line {number} has {len(cells)} of {width} cells. Write NA in the gaps.")
            cells = [dict(zip(places, cells)).get(place, "") for place in range(width)]
        rows.append((number, cells))
    return rows


def _column_at(span: re.Match[str], extents: list[tuple[int, int]]) -> int:
    overlaps = [min(span.end(), end) - max(span.start(), start) for start, end in extents]
    return overlaps.index(max(overlaps))
