"""Find the table among rows of text: its header, its units, and where its data start and end."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile, zip_longest

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import as_text, fold, is_blank, is_filled, kind_of
from recruitlib.readers.options import Header, Reading
from recruitlib.readers.roles import SUMMARIES
from recruitlib.readers.table import Table, distinct, with_unit

Row = tuple[int, list[str]]
HEAD = 2000  # the lines in which the header is sought
UNIT = re.compile(
    r"[(\[].*[)\]]|[-=_:+ ]+|.*(°|µ|μ|%|‰|degrees?\b|degree_|deg ?[cfk]\b|celsius|yyyy|/\s?(l|m3|m\^3|m³|kg|ml)\b).*"
    r"|utc|gmt|[mdhc]|(?-i:K|TS)|kelvin|mm|cm|yr|mo|dy|hr|mn|psu|pss|ind\.?|units?|unitless|iso ?8601|\w+ since .*"
    r"|hours?|days?|[mun]g\b.*|\d+[sdn]",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    names: list[str]
    row: list[str]  # the header as written, with any empty cells at its end
    line: int | None
    first: int  # the first line of data

    def body(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if row[0] >= self.first]


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((place for place, cell in enumerate(cells, 1) if cell), default=0)]


def frame(rows: list[Row]) -> pd.DataFrame:
    width = max((len(cells) for _, cells in rows), default=1)
    padded = [cells + [""] * (width - len(cells)) for _, cells in rows]
    return pd.DataFrame(padded, [line for line, _ in rows], range(width), object)


def find(name: str, rows: list[Row], header: Header) -> Layout:
    lines, cells = [line for line, _ in rows[:HEAD]], [trimmed(cells) for _, cells in rows[:HEAD]]
    typed = _typed_columns(cells)
    if isinstance(header, int):
        if header not in lines:
            raise InputError(f"{name} has no names on line {header}. Correct {argument('header', header)}.")
        top = lines.index(header)
        below = range(top + 1, min(top + 10, len(cells)))
        first = next((index for index in below if _has_data(cells[index], typed)), top + 1)
    else:
        top, first = _guess(name, cells, typed)
    start = lines[first] if first < len(lines) else lines[-1] + 1
    if isinstance(header, list | tuple):
        return Layout(list(map(str, header)), list(map(str, header)), None, start)
    if top < 0:
        raise InputError(
            f"{name} has no header. Give its line, as in {argument('header', 3)}, "
            f"or names for the columns, as in {argument('header', ['date', 'temperature'])}."
        )
    names, row = cells[top], rows[top][1]
    for units in cells[top + 1 : first][:1]:
        names = _with_units(names, units)
    if _has_row_names(names, cells[first:]):
        names, row = ["", *names], ["", *row]
    return Layout(names, row, lines[top], start)


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """A name may span the columns to its right, as "adults" does over F and M."""
    result, last = [], ""
    for name, unit in zip_longest(names, units, fillvalue=""):
        last = name or last * bool(unit)
        has_unit = re.search(r"[(\[](.*)[)\]]$", last)
        is_aside = has_unit and unit and not UNIT.fullmatch(has_unit[1]) and UNIT.fullmatch(unit)  # as in "Temp(1)"
        result.append(f"{last} ({unit.strip('()[]')})" if is_aside else with_unit(last, unit))
    return result


def _typed_columns(rows: list[list[str]]) -> dict[int, str]:
    """The places that mostly hold numbers or dates, going by the later rows."""
    wide = [cells for cells in rows if sum(map(bool, cells)) > 1 and not _is_footer(cells)]
    usual: dict[int, Counter[str]] = {}
    for cells in wide[max(len(wide) // 2, len(wide) - 200) :]:
        for place, cell in enumerate(cells):
            if not is_blank(cell):
                usual.setdefault(place, Counter())[kind_of(cell)] += 1
    kinds = {place: max(("number", "date", ""), key=usual[place].__getitem__) for place in sorted(usual)}
    return {place: kind for place, kind in kinds.items() if kind}


def _has_data(cells: list[str], typed: dict[int, str]) -> bool:
    return any(kind_of(cell) == typed.get(place) for place, cell in enumerate(cells))


def _guess(name: str, rows: list[list[str]], typed: dict[int, str]) -> tuple[int, int]:
    """The positions of the header, or -1, and of the first row of data."""
    wide = [index for index, cells in enumerate(rows) if sum(map(bool, cells)) > 1]
    if len(wide) < 2 and not (wide and typed):
        raise InputError(f"{name} holds no table. It needs a header, and rows of two or more columns.")
    if not typed:  # words only, such as the stage of each animal
        top = next(index for index in wide if len(rows[index]) >= len(rows[wide[-1]]))
        return top, top + 1
    key, key_kind = next(iter(typed.items()))
    # Numbers past an empty column stand beside the table.
    gap = next((place for place in range(key, max(typed)) if not any(any(rows[i][place:][:1]) for i in wide)), None)
    width = max(place for place in typed if gap is None or place < gap)
    data = [index for index, cells in enumerate(rows) if key < len(cells) and kind_of(cells[key]) == key_kind]
    others, words = set(wide) - set(data), {cell for index in data[:50] for cell in enumerate(rows[index]) if cell[1]}

    def is_data(index: int) -> bool:
        return _has_data(rows[index], typed) or 2 * len(words & set(enumerate(rows[index]))) >= len(rows[index])

    for first in data:
        near = [index for index in range(first - 10, first) if index in others]
        above = [index for index in near if len(rows[index]) >= width]
        if not above and len(rows[first]) > width:  # its rows may be too long, which is refused later
            above = [index for index in near[-1:] if index == first - 1 and not any(map(kind_of, rows[index]))]
        named = [index for index in above if not _is_units(rows[index])] or above[:1]
        # Rows with a damaged or missing first cell are data all the same, and must not hide the header.
        while len(named) > 1 and is_data(named[-1]):
            named.pop()
        if named:
            # Loggers put rows of units and of processing under their names.
            timed = [index for index in named if re.search("time|date", fold("".join(rows[index][key:][:1])))]
            top = timed[-1] if timed and any(map(UNIT.fullmatch, rows[timed[-1] + 1])) else named[-1]
            top = top if len(rows[top]) >= len(rows[named[-1]]) else named[-1]
            return top, next(index for index in range(top + 1, first + 1) if is_data(index))
    if len(rows) > 1 and not kind_of(rows[0][0]) and len(rows[0]) > width:
        return 0, 1  # numbers as headers, such as days or lengths
    return -1, data[0]


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if UNIT.fullmatch(cell) and not re.match(r"[^\W\d]{4,}\s*[(\[°,]", cell)]
    return 2 * len(units) >= len(filled)


def _has_row_names(names: list[str], body: list[list[str]]) -> bool:
    """R's write.table gives no header to its row numbers."""
    numbered = all(cells[0] == str(index) and len(cells) == len(names) + 1 for index, cells in enumerate(body, 1))
    return bool(body) and numbered and kind_of(body[0][1]) == "date"


def table(name: str, found: Layout, body: pd.DataFrame, options: Reading, room: int | None = None) -> Table:
    """Name the columns of the body, and leave out what is no data. A cell past `room` is refused."""
    width = len(found.names)
    filled = pd.DataFrame({place: is_filled(column) for place, column in body.items()})
    lines = body.index[filled.loc[:, : width - 1].any(axis=1)]

    def cells_of(line: int) -> list[str]:
        return trimmed(list(map(as_text, body.loc[line])))

    if body[0].dtype == object:
        named = set(filter(None, found.row))
        again = [line for line in body.index[body[0].isin(named)] if len(named & {*cells_of(line)}) > len(named) / 2]
        for line in again:
            above = lines[max(lines.get_loc(line) - 1, 0)]
            is_title = len(cells_of(above)) == 1 and not kind_of(cells_of(above)[0])
            if is_title or cells_of(line) != trimmed(found.row):
                raise InputError(
                    f"{name}, line {above if is_title else line} starts a second table. Give each its own file."
                )
        lines = lines.drop(again)
        lines = lines.drop(footers(name, ((line, cells_of(line)) for line in lines[::-1])))
    if room is not None and len(long := lines.intersection(body.index[filled.loc[:, room:].any(axis=1)])):
        raise InputError(
            f"{name}, line {long[0]} has {len(cells_of(long[0]))} cells but the header has {width}. "
            f"Quote any cell that holds the separator, or name every column with {argument('header', [...])}."
        )
    cells = (body if len(lines) == len(body) else body.loc[lines]).reindex(columns=range(width), fill_value="")
    kept = [place for place, title in enumerate(found.names) if title or (place in filled and filled[place].any())]
    cells = pd.DataFrame({distinct(found.names)[place]: _as_read(cells[place]) for place in kept}, copy=False)
    return Table(name, cells, f"header on line {found.line}" if found.line else "names as given", options)


def _as_read(column: pd.Series) -> pd.Series:
    return column if column.dtype.kind in "fM" else column.astype(object)


def footers(name: str, from_below: Iterable[Row]) -> list[int]:
    remarks = sorted(line for line, _ in takewhile(lambda row: _is_footer(trimmed(row[1])), from_below))
    if remarks:
        notify(f"{name}: left out remarks or totals below the table, on line {listing(remarks)}.")
    return remarks


def _is_footer(cells: list[str]) -> bool:
    is_remark = len(cells) == 1 and not kind_of(cells[0]) and not re.match(r"\d", cells[0])
    return is_remark or bool(
        re.fullmatch(rf"(totals?|sum|mean|average|moyenne|summe|source|notes?)\b.*|{SUMMARIES}", fold(cells[0]))
    )
