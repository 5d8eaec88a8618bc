"""Which row holds the names of the columns, and where the data start."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from recruitlib.messages import InputError
from recruitlib.readers.cells import fold, is_blank, kind_of
from recruitlib.readers.naming.roles import SUMMARIES
from recruitlib.readers.rules import Rules

UNIT = re.compile(
    r"[(\[].*[)\]]|[-=_:+ ]+|.*(°|µ|μ|%|‰|degrees?\b|degree_|deg ?[cfk]\b|celsius|yyyy|/\s?(l|m3|m\^3|m³|kg|ml)\b).*"
    r"|utc|gmt|[mdhc]|(?-i:K|TS)|kelvin|mm|cm|yr|mo|dy|hr|mn|psu|pss|ind\.?|units?|unitless|iso ?8601|\w+ since .*"
    r"|hours?|days?|[mun]g\b.*|\d+[sdn]",
    re.IGNORECASE,
)
NAME_WITH_UNIT = re.compile(r"[^\W\d]{4,}\s*[(\[°,]")
REACH = 10  # rows between the header and the data, at most


class Start(NamedTuple):
    """Positions among the rows."""

    header: int | None
    data: int


class Block(NamedTuple):
    """The first row of data that has possible headers above it, and those, from the top."""

    headers: list[int]
    data: int


@dataclass
class Head:
    """The first rows of a file, each without the empty cells at its end."""

    file: str
    rows: list[list[str]]

    @cached_property
    def wide(self) -> list[int]:
        """The rows with two or more cells filled."""
        return [index for index, cells in enumerate(self.rows) if sum(map(bool, cells)) > 1]

    @cached_property
    def kinds(self) -> dict[int, str]:
        """The places that mostly hold numbers or dates, going by the later rows."""
        rows = [self.rows[index] for index in self.wide if not is_footer(self.rows[index])]
        later_rows = rows[max(len(rows) // 2, len(rows) - 200) :]
        tallies: dict[int, Counter[str]] = defaultdict(Counter)
        for cells in later_rows:
            for place, cell in enumerate(cells):
                if not is_blank(cell):
                    tallies[place][kind_of(cell)] += 1
        commonest = {place: max(("number", "date", ""), key=tallies[place].__getitem__) for place in sorted(tallies)}
        return {place: kind for place, kind in commonest.items() if kind}

    @cached_property
    def key(self) -> int:
        """The first place with numbers or dates."""
        return min(self.kinds)

    @cached_property
    def last_place(self) -> int:
        """The last place with numbers or dates. Any past an empty column stand beside the table."""
        filled = {place for index in self.wide for place, cell in enumerate(self.rows[index]) if cell}
        end = self.key
        while end in filled:
            end += 1
        return max(place for place in self.kinds if place < end)

    @cached_property
    def keyed(self) -> list[int]:
        """The rows that have a number or a date in the key's place, as the data do."""
        return [index for index in range(len(self.rows)) if kind_of(self.key_cell(index)) == self.kinds[self.key]]

    def key_cell(self, index: int) -> str:
        cells = self.rows[index]
        return cells[self.key] if self.key < len(cells) else ""

    def has_typed_cell(self, index: int) -> bool:
        return any(kind_of(cell) == self.kinds.get(place) for place, cell in enumerate(self.rows[index]))

    @cached_property
    def _cells_of_data(self) -> set[tuple[int, str]]:
        return {(place, cell) for index in self.keyed[:50] for place, cell in enumerate(self.rows[index]) if cell}

    def is_data(self, index: int) -> bool:
        """Even if its key is damaged or missing: it has another typed cell, or half of its words recur below."""
        recurring = self._cells_of_data.intersection(enumerate(self.rows[index]))
        return self.has_typed_cell(index) or 2 * len(recurring) >= len(self.rows[index])

    def start_below(self, header: int, block: Block) -> Start:
        data = next(index for index in range(header + 1, block.data + 1) if self.is_data(index))
        return Start(header, data)

    @cached_property
    def block(self) -> Block | None:
        unkeyed = set(self.wide) - set(self.keyed)
        for data in self.keyed:
            headers = self._possible_headers([index for index in range(data - REACH, data) if index in unkeyed], data)
            if headers:
                return Block(headers, data)
        return None

    def _possible_headers(self, nearby: list[int], data: int) -> list[int]:
        long_enough = [index for index in nearby if len(self.rows[index]) >= self.last_place]
        just_above = data - 1
        if not long_enough and just_above in nearby and len(self.rows[data]) > self.last_place:
            is_all_words = not any(map(kind_of, self.rows[just_above]))
            return [just_above] if is_all_words else []  # the rows are too long for it, which is refused later
        headers = [index for index in long_enough if not _is_row_of_units(self.rows[index])] or long_enough[:1]
        while len(headers) > 1 and self.is_data(headers[-1]):
            headers.pop()
        return headers


HEADER: Rules[Head, Start] = Rules("Which line names the columns, unless `header` says?")


def guess(head: Head) -> Start:
    if not head.wide or (len(head.wide) == 1 and not head.kinds):
        raise InputError(f"{head.file} holds no table. It needs a header, and rows of two or more columns.")
    return HEADER.first_answer(head) or Start(None, head.keyed[0])


@HEADER.rule
def a_table_of_words(head: Head) -> Start | None:
    """With no numbers or dates to go by, the first row that is as long as the last.

    animal,day 0,day 2
    a,C1,C2
    b,C1,C3
    """
    if head.kinds:
        return None
    length = len(head.rows[head.wide[-1]])
    header = next(index for index in head.wide if len(head.rows[index]) >= length)
    return Start(header, header + 1)


@HEADER.rule
def names_units_and_processing(head: Head) -> Start | None:
    """Loggers put further rows under their names: take the one that names the time and has units below it.

    TIMESTAMP,temp
    TS,Deg C
    Smp,Avg
    2020-06-01,15
    """
    block = head.block
    if not block:
        return None
    naming_the_time = [index for index in block.headers if re.search("time|date", fold(head.key_cell(index)))]
    if not naming_the_time:
        return None
    header = naming_the_time[-1]
    has_units_below = any(map(UNIT.fullmatch, head.rows[header + 1]))
    if not has_units_below or len(head.rows[header]) < len(head.rows[block.headers[-1]]):
        return None
    return head.start_below(header, block)


@HEADER.rule
def the_words_above_the_data(head: Head) -> Start | None:
    """The nearest row of words that is about as long as the data, and is no row of units.

    Station A,2020
    date,temp
    2020-06-01,15
    """
    if not head.block:
        return None
    return head.start_below(head.block.headers[-1], head.block)


@HEADER.rule
def numbers_as_names(head: Head) -> Start | None:
    """The first row, if it starts with a word: the rest may be days or lengths. A file with none is refused.

    stage,20200601,20200615
    C1,50,12
    C2,10,40
    """
    first_row = head.rows[0]
    if len(head.rows) > 1 and not kind_of(first_row[0]) and len(first_row) > head.last_place:
        return Start(0, 1)
    return None


def _is_row_of_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if UNIT.fullmatch(cell) and not NAME_WITH_UNIT.match(cell)]
    return 2 * len(units) >= len(filled)


def is_footer(cells: list[str]) -> bool:
    """A remark on its own, or a row of totals."""
    first = cells[0]
    if len(cells) == 1 and not kind_of(first) and not re.match(r"\d", first):
        return True
    return bool(re.fullmatch(rf"(totals?|sum|mean|average|moyenne|summe|source|notes?)\b.*|{SUMMARIES}", fold(first)))
