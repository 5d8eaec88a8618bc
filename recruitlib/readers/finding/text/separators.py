"""What sets the cells of a text file apart."""

import csv
import re
from dataclasses import dataclass

from recruitlib.readers.cells import kind_of
from recruitlib.readers.finding.text import aligned
from recruitlib.readers.rules import Rules

SPACES = "spaces"


def split(line: str, separator: str | None) -> list[str]:
    """One line, to judge it by. A separator of None means spaces."""
    if separator is None:
        return aligned.words(line)
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


@dataclass
class Sample:
    first_line: str
    lines: list[str]  # some from further down

    def parted_by(self, separator: str) -> list[str]:
        return [line for line in self.lines if separator in line and len(split(line, separator)) > 1]


SEPARATOR: Rules[Sample, str] = Rules("What separates the cells, unless a first line `sep=;` says?")


def guess(lines: list[str], first_line: str) -> str | None:
    with_digits = [line for line in lines if re.search(r"\d", line)]
    telling = with_digits or [line for line in lines if line]
    separator = SEPARATOR.answer(Sample(first_line, telling[-100:]))
    return None if separator == SPACES else separator


def _typed_cells(lines: list[str], separator: str | None) -> list[tuple[int, int]]:
    """For each line that it parts: how many cells are numbers or dates, and how many there are."""
    rows = [split(line, separator) for line in lines]
    return [(sum(bool(kind_of(cell)) for cell in cells), len(cells)) for cells in rows if len(cells) > 1]


def _typed_count(lines: list[str], separator: str) -> int:
    return sum(typed for typed, _ in _typed_cells(lines, separator))


def _typed_shares(lines: list[str], separator: str | None) -> float:
    return sum(typed / cells for typed, cells in _typed_cells(lines, separator))


@SEPARATOR.rule
def tabs_semicolons_or_bars(sample: Sample) -> str | None:
    """If one parts most lines. The last two must also give as many numbers and dates as commas would.

    day;temp
    0;15,5
    """
    for separator in "\t;|":
        parted = sample.parted_by(separator)
        if 2 * len(parted) <= len(sample.lines):
            continue
        if separator == "\t" or _typed_count(parted, separator) >= _typed_count(parted, ","):
            return separator
    return None


@SEPARATOR.rule
def as_many_commas_in_every_line(sample: Sample) -> str | None:
    """If the first line has a comma between two words.

    day,temp
    0,15.5
    """
    commas = sample.first_line.count(",")
    is_steady = {line.count(",") for line in sample.lines} == {commas}
    if is_steady and re.search(r"[^\d ],[^\d ]", sample.first_line):
        return ","
    return None


@SEPARATOR.rule
def spaces(sample: Sample) -> str | None:
    """If they give more numbers and dates than commas do, and any commas could be decimal ones.

    day  temp
    0    15,5
    """
    by_commas = _typed_shares(sample.lines, ",")
    if _typed_shares(sample.lines, None) <= by_commas:
        return None
    with_other_commas = [line for line in sample.lines if re.search(r"\D,|,[^\d]|,$|^,", line)]
    if by_commas and 2 * len(with_other_commas) > len(sample.lines):
        return None
    return SPACES


@SEPARATOR.rule
def commas(sample: Sample) -> str:
    """In any other file.

    Our buoy
    date,temp
    2020-06-01,15.5
    """
    return ","
