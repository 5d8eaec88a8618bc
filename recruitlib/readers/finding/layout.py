"""From rows of text to a table: its names and units, its body, and what stands below it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import as_text, is_filled, kind_of
from recruitlib.readers.finding.header import REACH, UNIT, Head, Start, guess, is_footer
from recruitlib.readers.options import Header, Reading
from recruitlib.readers.table import Table, distinct, with_unit

Row = tuple[int, list[str]]  # its line, and its cells
HEAD = 2000  # the lines in which the header is sought


@dataclass(frozen=True)
class Layout:
    names: list[str]
    row: list[str]  # the header as written, with any empty cells at its end
    line: int | None
    first: int  # the first line of data

    def body(self, rows: list[Row]) -> list[Row]:
        return [(line, cells) for line, cells in rows if line >= self.first]


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def frame(rows: list[Row]) -> pd.DataFrame:
    width = max((len(cells) for _, cells in rows), default=1)
    padded = [cells + [""] * (width - len(cells)) for _, cells in rows]
    return pd.DataFrame(padded, [line for line, _ in rows], range(width), object)


def find(file: str, rows: list[Row], header: Header) -> Layout:
    lines = [line for line, _ in rows[:HEAD]]
    head = Head(file, [trimmed(cells) for _, cells in rows[:HEAD]])
    start = _as_given(head, lines, header) if isinstance(header, int) else guess(head)
    first_line = lines[start.data] if start.data < len(lines) else lines[-1] + 1
    if isinstance(header, list | tuple):
        names = [str(name) for name in header]
        return Layout(names, names, None, first_line)
    if start.header is None:
        raise InputError(
            f"{file} has no header. Give its line, as in {argument('header', 3)}, "
            f"or names for the columns, as in {argument('header', ['date', 'temperature'])}."
        )

    names = head.rows[start.header]
    _, as_written = rows[start.header]
    if start.data > start.header + 1:
        names = _with_units(names, head.rows[start.header + 1])
    if _has_row_numbers(names, head.rows[start.data :]):
        names = ["", *names]
        as_written = ["", *as_written]
    return Layout(names, as_written, lines[start.header], first_line)


def _as_given(head: Head, lines: list[int], line: int) -> Start:
    if line not in lines:
        raise InputError(f"{head.file} has no names on line {line}. Correct {argument('header', line)}.")
    header = lines.index(line)
    for index in range(header + 1, min(header + REACH, len(lines))):
        if head.has_typed_cell(index):
            return Start(header, index)
    return Start(header, header + 1)


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """A name may span the columns to its right, as "adults" does over F and M."""
    titles = []
    spanning = ""
    for name, unit in zip_longest(names, units, fillvalue=""):
        if name or not unit:
            spanning = name
        bracket = re.search(r"[(\[](.*)[)\]]$", spanning)
        if bracket and not UNIT.fullmatch(bracket[1]) and UNIT.fullmatch(unit):  # as in "Temp(1)"
            titles.append(f"{spanning} ({unit.strip('()[]')})")
        else:
            titles.append(with_unit(spanning, unit))
    return titles


def _has_row_numbers(names: list[str], body: list[list[str]]) -> bool:
    """R's write.table gives them no header."""
    for number, cells in enumerate(body, 1):
        if cells[0] != str(number) or len(cells) != len(names) + 1:
            return False
    return bool(body) and kind_of(body[0][1]) == "date"


def table(file: str, layout: Layout, body: pd.DataFrame, options: Reading, room: int | None = None) -> Table:
    """Name the columns of the body, and leave out what is no data. A cell past `room` is refused."""
    width = len(layout.names)
    filled = pd.DataFrame({place: is_filled(cells) for place, cells in body.items()})
    lines = body.index[filled.loc[:, : width - 1].any(axis=1)]
    if body[0].dtype == object:
        lines = lines.drop(_repeated_headers(file, layout, body, lines))
        lines = lines.drop(footers(file, ((line, _cells_of(body, line)) for line in lines[::-1])))
    if room is not None:
        too_long = lines.intersection(body.index[filled.loc[:, room:].any(axis=1)])
        if len(too_long):
            raise InputError(
                f"{file}, line {too_long[0]} has {len(_cells_of(body, too_long[0]))} cells but the header has {width}. "
                f"Quote any cell that holds the separator, or name every column with {argument('header', [...])}."
            )

    if len(lines) < len(body):
        body = body.loc[lines]
    body = body.reindex(columns=range(width), fill_value="")
    has_cells = filled.any()
    columns = {}
    for place, title in enumerate(distinct(layout.names)):
        if layout.names[place] or has_cells.get(place, False):
            cells = body[place]
            columns[title] = cells if cells.dtype.kind in "fM" else cells.astype(object)
    origin = f"header on line {layout.line}" if layout.line else "names as given"
    return Table(file, pd.DataFrame(columns, copy=False), origin, options)


def _cells_of(body: pd.DataFrame, line: int) -> list[str]:
    return trimmed([as_text(cell) for cell in body.loc[line]])


def _repeated_headers(file: str, layout: Layout, body: pd.DataFrame, lines: pd.Index) -> list[int]:
    """Files that were joined repeat theirs. One that differs, or has a title, starts another table."""
    names = set(filter(None, layout.row))
    repeats = []
    for line in body.index[body[0].isin(names)]:
        cells = _cells_of(body, line)
        if len(names.intersection(cells)) <= len(names) / 2:
            continue
        line_above = lines[max(lines.get_loc(line) - 1, 0)]
        above = _cells_of(body, line_above)
        if len(above) == 1 and not kind_of(above[0]):
            raise InputError(f"{file}, line {line_above} starts a second table. Give each its own file.")
        if cells != trimmed(layout.row):
            raise InputError(f"{file}, line {line} starts a second table. Give each its own file.")
        repeats.append(line)
    return repeats


def footers(file: str, from_below: Iterable[Row]) -> list[int]:
    remarks: list[int] = []
    for line, cells in from_below:
        if not is_footer(trimmed(cells)):
            break
        remarks.insert(0, line)
    if remarks:
        notify(f"{file}: left out remarks or totals below the table, on line {listing(remarks)}.")
    return remarks


def report_comments(file: str, lines: list[int]) -> None:
    """For those that look like rows of the table."""
    if lines:
        notify(f"{file}: left out line {listing(lines)} as a comment. If it is a row of data, take its mark away.")
