"""Unquoted decimal commas in a comma-separated file, which cut a number into two cells."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from recruitlib.messages import InputError, argument
from recruitlib.readers.cells import kind_of
from recruitlib.readers.finding.layout import Layout, Row, trimmed
from recruitlib.readers.naming.names import bare, fits
from recruitlib.readers.naming.roles import NOTES

LONGEST_ROW = 24  # cells, beyond which the ways to join them are too many to try


class Mended(NamedTuple):
    rows: list[Row]
    doubt: str = ""  # which only the meaning of the table can settle


@dataclass
class Shape:
    """How long the rows of this file are when no number is cut."""

    layout: Layout
    rows: list[Row]

    @cached_property
    def uncut(self) -> list[list[str]]:
        return [cells for _, cells in self.rows if _has_decimal_point(cells) or not _cuts(cells)]

    @cached_property
    def usual_length(self) -> int:
        """With the commas that the file puts at the end of a line."""
        room = len(self.layout.row)
        return max([room, *(len(cells) for cells in self.uncut if not any(cells[room:]))])

    @cached_property
    def _places_of_notes(self) -> list[int]:
        return [place for place, name in enumerate(self.layout.names) if place and fits(name, NOTES)]

    def _spills(self, cells: list[str]) -> bool:
        """Whether a number lies where only words or nothing should."""
        width = len(self.layout.names)
        if len(cells) > width and kind_of(cells[width]):
            return True
        return any(_is_second_half(cells, place) for place in self._places_of_notes)

    @cached_property
    def _spills_anyway(self) -> bool:
        return any(map(self._spills, self.uncut))

    def surplus(self, cells: list[str]) -> int:
        """How many numbers of a row seem to be cut."""
        if len(cells) <= self.usual_length:
            if self._spills_anyway or not self._spills(cells):
                return 0
            return max(len(trimmed(cells)) - len(self.layout.names), 1)
        starts_with_day = re.match(r"days?\b|t(ime)?$|age", bare(self.layout.names[0]))
        if starts_with_day and _cuts(cells) == [0] and not any(cells[self.usual_length :]):  # as in "3,15,"
            return 0
        return len(cells) - self.usual_length


def mend(file: str, layout: Layout, rows: list[Row], separator: str | None, decimal: str | None) -> Mended:
    """Join the halves if `decimal` says so and there is one way to do it. Otherwise refuse."""
    if separator != "," or decimal == ".":
        return Mended(rows)
    shape = Shape(layout, rows)
    cut = {line: cells for line, cells in rows if shape.surplus(cells) and _cuts(cells)}
    if not cut:
        return Mended(rows)
    joined = {line: _joined(cells, shape.surplus(cells)) for line, cells in cut.items()}
    ambiguous = [line for line in cut if not joined[line]]
    if decimal == "," and not ambiguous:
        return Mended([(line, joined.get(line, cells)) for line, cells in rows])

    line = ambiguous[0] if ambiguous else next(iter(cut))
    cells = cut[line]
    length = len(cells) if len(cells) > shape.usual_length else len(trimmed(cells))
    remedy = "Save it with semicolons between columns" if ambiguous else f"Give {argument('decimal', ',')}"
    message = f"{file}, line {line} has {length} cells, as if decimal commas had cut its numbers in two. {remedy}"
    room = len(layout.row)
    if any(cells[room:]):
        raise InputError(f"{message}.")
    doubt = f"{message}; if not, {argument('decimal', '.')}."
    may_all_end_with_a_comma = len(cut) == len(rows) and all(len(cells) == room + 1 for cells in cut.values())
    if not may_all_end_with_a_comma:
        raise InputError(doubt)
    return Mended(rows, doubt)


def _has_decimal_point(cells: list[str]) -> bool:
    return any(re.fullmatch(r"-?\d*\.\d+", cell) for cell in cells)


def _is_second_half(cells: list[str], place: int) -> bool:
    return place < len(cells) and cells[place].isdigit() and bool(re.fullmatch(r"[-+]?\d+", cells[place - 1]))


def _cuts(cells: list[str]) -> list[int]:
    """The places of the cells that could be the whole part of a number."""
    return [place - 1 for place in range(1, len(cells)) if _is_second_half(cells, place)]


def _joined(cells: list[str], count: int) -> list[str]:
    """The row with that many pairs of cells joined, or nothing if there is not exactly one way."""
    if len(cells) >= LONGEST_ROW:
        return []
    ways = list(islice(filter(_are_apart, combinations(_cuts(cells), count)), 2))
    if len(ways) != 1:
        return []
    joined = list(cells)
    for place in reversed(ways[0]):
        joined[place : place + 2] = [f"{cells[place]},{cells[place + 1]}"]
    return joined


def _are_apart(places: tuple[int, ...]) -> bool:
    return all(later - earlier > 1 for earlier, later in pairwise(places))
