"""Find the table among the rows of a file, and pick its columns and rows by name."""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify, suggestion
from recruitlib.readers.cells import NUMBER, fold, is_blank, kind_of, tidy_number
from recruitlib.readers.rows import Row, read_rows
from recruitlib.readers.source import File, load

UNIT = re.compile(
    r"[(\[].*[)\]]|[-=_:+ ]+|.*(°|µ|μ|%|‰|degrees?\b|degree_|deg ?c\b|celsius|yyyy|/\s?(l|m3|m\^3|m³|kg|ml)\b).*"
    r"|utc|gmt|[mdhc]|mm|cm|yr|mo|dy|hr|mn|psu|pss|ind\.?|units?|unitless|iso ?8601|\w+ since .*|hours?|[mu]g\b.*",
    re.IGNORECASE,
)
QUALIFIERS = r".*\b(flag|qc|qf|qv|quality|sd|se|std|stdev|error)\b.*"
Where = Mapping[str, Any] | str | None


@dataclass(frozen=True)
class Table:
    """`cells` holds text, indexed by line number. A repeated header gets a suffix: "Temp #2"."""

    name: str
    cells: pd.DataFrame
    decimal: str | None = None
    selected: tuple[str, ...] = ()  # columns whose values the reader has chosen

    def refusal(self, line: int, column: str, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}, column {column!r}: {self.cells.at[line, column]!r} {problem}")

    def matching(self, pattern: str) -> list[str]:
        """The columns whose name, without case, accents and unit, is the pattern."""
        return [column for column in self.cells if re.fullmatch(pattern, bare(column))]

    def only(self, pattern: str, meaning: str, remedy: str = "Keep one such column.") -> str | None:
        found = self.matching(pattern)
        if len(found) > 1:
            raise InputError(f"{self.name}: the {meaning} could be {listing(map(repr, found))}. {remedy}")
        return found[0] if found else None

    def candidates(self, wanted: str) -> list[str]:
        """The columns that a name fits best: exactly, then without case or unit, then as the start of a word."""
        columns, key = list(self.cells), fold(wanted)
        word = rf"\b{re.escape(key)}" + ("" if len(key) > 2 and key not in ("day", "time") else r"\b")
        for fits in (
            lambda column: column == wanted,
            lambda column: fold(column) == key,
            lambda column: bare(column).replace(" ", "") == key.replace(" ", ""),
            lambda column: re.search(word, bare(column)) and not re.fullmatch(f"{QUALIFIERS}|temps", bare(column)),
        ):
            if found := [column for column in columns if fits(column)]:
                return found
        return []

    def column(self, wanted: str, option: str = "column") -> str:
        """The one column that a name fits. `option` is where the name was given."""
        found = self.candidates(str(wanted))
        if len(found) > 1:
            raise InputError(f"{self.name}: {wanted!r} fits {listing(map(repr, found))}. Give the whole column name.")
        if not found:
            names = list(self.cells)
            garbled = "" if "".join(names).isascii() else f" If these look garbled, give {argument('encoding')}."
            raise InputError(
                f"{self.name} has no column {wanted!r}.{suggestion(str(wanted), names)} "
                f"Its columns are {listing(map(repr, names), 20)}; name one with {argument(option)}.{garbled}"
            )
        return found[0]

    def select(self, where: Where) -> Self:
        """The rows that have, in each given column, the value, one of a list, or a number in a range: "0 to 2"."""
        cells, selected = self.cells, self.selected
        for name, wanted in _as_mapping(where).items():
            dated = [column for column in cells if kind_of(cells[column].iloc[0]) == "date"]
            by_year = name == "year" and dated and not self.candidates(name)
            column = dated[0] if by_year else self.column(name, "where")
            choices = [str(one) for one in (wanted if isinstance(wanted, list | tuple) else [wanted])]
            keys = {
                text: "".join(re.findall(r"\d{4}", text)[:1]) if by_year else text for text in cells[column].unique()
            }
            kept = cells[cells[column].map({text: _is_among(key, choices) for text, key in keys.items()})]
            if kept.empty:
                present = listing(dict.fromkeys(keys.values()))
                raise InputError(
                    f"{self.name} has no row with {name} = {wanted!r}. Give {argument('where')} one of {present}."
                )
            cells, selected = kept, (*selected, column)
        return replace(self, cells=cells, selected=selected)


def _is_among(text: str, choices: list[str]) -> bool:
    value = comparable(text)
    for choice in choices:
        low, _, high = map(comparable, choice.partition(" to "))
        if isinstance(value, float) and isinstance(low, float) and isinstance(high, float) and low <= value <= high:
            return True
    return value in map(comparable, choices)


def bare(column: str) -> str:
    """A column's name without case, accents or unit."""
    name = re.sub(r"(?<=.)[(\[][^)\]]*[)\]]\s*$|\s*°.*|\*", "", re.sub(r"(?<=\D)\.(?=\D)", " ", column))
    return fold(name.split(",")[0])


def comparable(text: str) -> str | float:
    """1, 1.0 and 1,0 are one value; so are "Point B" and "point b"."""
    number = tidy_number(text).replace(",", ".")
    return float(number) if NUMBER.fullmatch(number) and number.count(".") < 2 else fold(text)


def _as_mapping(where: Where) -> Mapping[str, Any]:
    if where is None or isinstance(where, Mapping):
        return where or {}
    pairs = [part.split("=") for part in re.split(r"[,;](?=[^,;]*=)", str(where))]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(
            f"{argument('where', where)} cannot be used. Write it as {argument('where', 'depth=1, site=A')}."
        )
    return {name.strip(): value.strip() for name, value in pairs}


def refuse_unknown_options(names: Iterable[str], *readers: Callable[..., Any]) -> None:
    taken = (one for reader in readers for one in inspect.signature(reader).parameters.values())
    valid = [one.name for one in taken if one.default is None]
    for name in map(str, names):
        if name not in valid:
            raise InputError(
                f"{argument(name)} is no option for reading this file.{suggestion(name, valid)} "
                f"The options are {listing(valid, 12)}."
            )


def read_table(file: File, sheet: str | None = None, encoding: str | None = None, decimal: str | None = None) -> Table:
    """Read CSV, TSV, aligned text or xlsx, passing over titles, comments, units and empty rows."""
    source = load(file)
    path = source.path
    if decimal not in (None, ".", ","):
        raise InputError(f"{argument('decimal', decimal)} cannot be used. Give '.' or ','.")
    rows, is_workbook = read_rows(source, sheet, encoding and str(encoding))
    header_index, first_data = _find_header(path.name, rows)
    header = rows[header_index][1]
    body = [row for row in rows[first_data:] if row[1] != header and not row[1][0].startswith("# ")]
    for (number, above), (_, cells) in pairwise(rows[first_data:]):
        if cells == header and len(above) == 1 and not kind_of(above[0]):
            raise InputError(f"{path.name}, line {number}: {above[0]!r} starts a second table. Give each its own file.")
    for _, units in rows[header_index + 1 : first_data][:1]:  # a units row counts like units in the header
        header = [_with_unit(name, unit) for name, unit in zip(header, units + [""] * len(header))]
    remarks = []
    while body and _is_footer(body[-1][1]):
        remarks.append(body.pop()[0])
    if remarks:
        notify(f"{path.name}: left out remarks or totals below the table, on line {listing(sorted(remarks))}.")
    if not body:
        raise InputError(f"{path.name} has no rows of data below its header.")
    if _has_row_names(header, body):
        header = ["", *header]
    for number, cells in body:
        if len(cells) > len(header) and not is_workbook:
            raise InputError(
                f"{path.name}, line {number} has {len(cells)} cells but the header has {len(header)}. Name every "
                "column; if the file has decimal commas, separate its columns with semicolons."
            )
    padded = [(cells + [""] * len(header))[: len(header)] for _, cells in body]
    frame = pd.DataFrame(padded, [number for number, _ in body], _distinct(header), dtype=object)
    return Table(
        path.name, frame.loc[:, [bool(name) or frame.iloc[:, i].any() for i, name in enumerate(header)]], decimal
    )


def _find_header(name: str, rows: list[Row]) -> tuple[int, int]:
    """The positions of the header and of the first row of data."""
    wide = [cells for _, cells in rows if sum(map(bool, cells)) > 1]
    usual: dict[int, Counter[str]] = {}
    for cells in wide[max(len(wide) // 2, len(wide) - 200) :]:
        for position, cell in enumerate(cells):
            if not is_blank(cell):
                usual.setdefault(position, Counter())[kind_of(cell)] += 1
    typed = {position: kind for position in sorted(usual) if (kind := usual[position].most_common(1)[0][0])}
    if not typed:
        raise InputError(f"{name} holds no table. It needs a header row and two or more columns, some with numbers.")

    key, key_kind = next(iter(typed.items()))

    def is_data(cells: list[str]) -> bool:
        return key < len(cells) and kind_of(cells[key]) == key_kind

    def is_damaged_data(cells: list[str]) -> bool:
        return any(kind_of(cell) == typed.get(position) for position, cell in enumerate(cells))

    def could_be_header(cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and len(cells) >= max(typed) and not is_data(cells)

    for first_data in range(1, min(len(rows), 2000)):
        if not is_data(rows[first_data][1]):
            continue
        above = [index for index in range(max(first_data - 10, 0), first_data) if could_be_header(rows[index][1])]
        names = [index for index in above if not _is_units(rows[index][1])] or above[:1]
        # Rows with a damaged or missing first cell are data all the same, and must not hide the header.
        while len(names) > 1 and is_damaged_data(rows[names[-1]][1]):
            names.pop()
        if names:
            damaged = (index for index in range(names[-1] + 1, first_data) if is_damaged_data(rows[index][1]))
            return names[-1], next(damaged, first_data)
    if len(rows) > 1 and not kind_of(rows[0][1][0]) and len(rows[0][1]) > max(typed):
        return 0, 1  # numbers as headers, such as days or lengths
    raise InputError(f"{name} has no header. Add a line above the data with a name for each column.")


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if UNIT.fullmatch(cell) and not re.match(r"[^\W\d]{4,}\s*[(\[°]", cell)]
    return 2 * len(units) >= len(filled)


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[] ")
    return f"{name} ({unit})" if re.search(r"[^-=_:+]", unit) and not name.endswith((")", "]")) else name


def _is_footer(cells: list[str]) -> bool:
    is_remark = len(cells) == 1 and not kind_of(cells[0]) and not re.match(r"\d", cells[0])
    return is_remark or bool(
        re.fullmatch(r"(totals?|sum|mean|average|moyenne|summe|source|notes?)\b.*", fold(cells[0]))
    )


def _has_row_names(header: list[str], body: list[Row]) -> bool:
    """R's write.table gives no header to its row numbers."""
    numbered = all(cells[0] == str(index) and len(cells) == len(header) + 1 for index, (_, cells) in enumerate(body, 1))
    return numbered and len(body[0][1]) > 1 and kind_of(body[0][1][1]) == "date"


def _distinct(header: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for position, name in enumerate(header, 1):
        name = name or f"column {position}"
        seen[name] += 1
        names.append(f"{name} #{seen[name]}" if header.count(name) > 1 else name)
    return names
