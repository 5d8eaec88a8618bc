"""Rows of text whose cells are set apart by spaces."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from recruitlib.messages import InputError
from recruitlib.readers.cells import kind_of
from recruitlib.readers.finding.layout import Row

Spans = list[re.Match[str]]
# A time stays with its date, and a unit in brackets with its name.
WORD = re.compile(r'"[^"]*"|\d{1,2} [A-Za-z]{3,9} \d{4}|\S+(?: \d\d?:\d\d\S*(?: [AP]M\b)?| [(\[][^)\]]*[)\]])?')
PHRASE = re.compile(r"\S+(?: \S+)*")  # where wider gaps set the columns apart


def words(line: str) -> list[str]:
    return [word.strip('"') for word in WORD.findall(line)]


class Columns:
    """What the rows of data show of them."""

    def __init__(self, data: list[str]) -> None:
        self.cell = PHRASE if all(map(_is_parted_by_gaps, data)) else WORD
        rows = [list(self.cell.finditer(line)) for line in data]
        lengths = Counter(map(len, rows))
        self.count = max((length for length, times in lengths.items() if times >= 0.1 * len(rows)), default=0)
        full_rows = [spans for spans in rows if len(spans) == self.count]
        extents = [_extent(column) for column in zip(*full_rows)]
        self.starts = np.array([start for start, _ in extents])
        self.ends = np.array([end for _, end in extents])
        is_padded = any("  " in line for line in data)
        self.are_aligned = is_padded and all(left[1] < right[0] for left, right in pairwise(extents))

    def whole(self, line: str) -> Spans | None:
        """One cell for each column, if the line can be parted so."""
        other_cell = WORD if self.cell is PHRASE else PHRASE
        with_one_name = re.sub(r"(?i)\b(date) (time)\b", r"\1_\2", line)  # over a date and its time, which are one cell
        for cell, text in ((self.cell, line), (other_cell, line), (WORD, with_one_name)):
            spans = list(cell.finditer(text))
            if len(spans) == self.count:
                return spans
        return None

    def place_of(self, span: re.Match[str]) -> int:
        overlaps = np.minimum(span.end(), self.ends) - np.maximum(span.start(), self.starts)
        return int(overlaps.argmax())


def rows(file: str, lines: list[str]) -> list[Row]:
    data = [line for line in lines if _is_data(line)]
    columns = Columns(data[-300:])
    data_lines = set(data)
    found = []
    for number, line in enumerate(lines, 1):
        spans = columns.whole(line) or list(columns.cell.finditer(line))
        cells = [span[0].strip('"').strip() for span in spans]
        if line in data_lines and len(cells) < columns.count:  # blank cells: place the rest by position
            cell_at = {columns.place_of(span): cell for span, cell in zip(spans, cells)}
            if not columns.are_aligned or len(cell_at) < len(cells):
                raise InputError(
                    f"{file}, line {number} has {len(cells)} of {columns.count} cells. Write NA in the gaps."
                )
            cells = [cell_at.get(place, "") for place in range(columns.count)]
        if any(cells):
            found.append((number, cells))
    return found


def _is_data(line: str) -> bool:
    cells = words(line)
    return len(cells) > 1 and any(map(kind_of, cells[:2]))


def _is_parted_by_gaps(line: str) -> bool:
    """It has wide gaps, and no two numbers stand closer than that."""
    phrases = re.split(r"\s{2,}", line.strip())
    for phrase in phrases:
        parts = words(phrase)
        if len(parts) > 1 and all(map(kind_of, parts)):
            return False
    return len(phrases) > 1


def _extent(column: tuple[re.Match[str], ...]) -> tuple[int, int]:
    return min(span.start() for span in column), max(span.end() for span in column)
