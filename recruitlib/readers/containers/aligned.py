"""Rows of text whose cells are set apart by spaces."""

import re
from collections import Counter

from recruitlib.messages import InputError
from recruitlib.readers.cells import kind_of
from recruitlib.readers.containers.layout import Row


def _spans(line: str) -> list[re.Match[str]]:
    """The cells of aligned text. A time stays with its date, and a unit in brackets with its name."""
    cell = r'"[^"]*"|\d{1,2} [A-Za-z]{3,9} \d{4}|\S+(?: \d\d?:\d\d\S*(?: [AP]M\b)?| [(\[][^)\]]*[)\]])?'
    return list(re.finditer(cell, line))


def words(line: str) -> list[str]:
    return [span[0].strip('"') for span in _spans(line)]


def rows(name: str, lines: list[str]) -> list[Row]:
    data = [line for line in lines if any(map(kind_of, words(line)[:2])) and len(words(line)) > 1]
    # Cells may hold single spaces if wider gaps set the columns apart.
    by_gaps = [re.split(r"\s{2,}", line.strip()) for line in data[-300:]]
    gapped = all(len(cells) > 1 for cells in by_gaps) and not any(
        len(words(cell)) > 1 and all(map(kind_of, words(cell))) for cells in by_gaps for cell in cells
    )

    def spans(line: str, by_gap: bool) -> list[re.Match[str]]:
        return list(re.finditer(r"\S+(?: \S+)*", line)) if by_gap else _spans(line)

    widths = Counter(len(spans(line, gapped)) for line in data[-300:])
    width = max((size for size, count in widths.items() if count >= 0.1 * widths.total()), default=0)
    full = [found for found in (spans(line, gapped) for line in data[-300:]) if len(found) == width]
    extents = [(min(cell.start() for cell in column), max(cell.end() for cell in column)) for column in zip(*full)]
    is_aligned = any("  " in line for line in data) and all(
        one[1] < other[0] for one, other in zip(extents, extents[1:])
    )
    found_rows, data_lines = [], set(data)
    for number, line in enumerate(lines, 1):
        found = next(
            (option for option in (spans(line, gapped), spans(line, not gapped)) if len(option) == width), None
        )
        if not found and len(joined := _spans(re.sub(r"(?i)\b(date) (time)\b", r"\1_\2", line))) == width:
            found = joined  # two names over a date and its time, which count as one cell
        cells = [span[0].strip('"') for span in found or spans(line, gapped)]
        if not found and line in data_lines and len(cells) < width:  # blank cells: place the rest by position
            places = [_column_at(span, extents) for span in spans(line, gapped)]
            if not is_aligned or len(set(places)) < len(places):
                raise InputError(f"{name}, line {number} has {len(cells)} of {width} cells. Write NA in the gaps.")
            cells = [dict(zip(places, cells)).get(place, "") for place in range(width)]
        found_rows.append((number, [cell.strip() for cell in cells]))
    return [row for row in found_rows if any(row[1])]


def _column_at(span: re.Match[str], extents: list[tuple[int, int]]) -> int:
    overlaps = [min(span.end(), end) - max(span.start(), start) for start, end in extents]
    return overlaps.index(max(overlaps))
