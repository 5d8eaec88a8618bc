"""The plain table that is found in every kind of file, and its columns and rows by name."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import CLOCK, UNCOMPUTED, as_text, comparable, each, is_blank, kind_of
from recruitlib.readers.naming import names
from recruitlib.readers.options import Reading, listed

LINES_PER_FILE = 10**9  # in a table of several files, the lines of each start at a multiple of this


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by line. A column holds text, floats or dates, and its name ends with its unit, if any."""

    name: str
    cells: pd.DataFrame
    origin: str  # where in the file the table was found
    options: Reading = Reading()
    aliases: Mapping[str, str] = field(default_factory=dict)  # further names of columns
    selected: tuple[str, ...] = ()  # columns whose values the user has chosen
    doubt: str = ""  # a refusal, unless whole numbers are what one expects
    rows: int = 0  # before any were left out
    files: tuple[str, ...] = ()  # if there are several
    place: tuple[tuple[str, str | float], ...] = ()  # of a grid's cell or a station, by coordinate
    variable: str = ""  # the one column that was asked of a NetCDF file; the others only describe it
    may_be_land: bool = False

    def __getitem__(self, is_kept: Any) -> Self:
        if is_kept.all():
            return self
        return replace(self, cells=self.cells[is_kept])

    def without(self, columns: list[str]) -> Self:
        return replace(self, cells=self.cells.drop(columns=columns))

    def with_column(self, column: str, cells: pd.Series) -> Self:
        return replace(self, cells=self.cells.assign(**{column: cells}))

    @property
    def is_unfolded(self) -> bool:
        """Whether each row is one cell of a wide table."""
        return self.cells.index.dtype.kind != "i"

    def text(self, column: str, most: int | None = None) -> pd.Series:
        cells = self.cells[column].iloc[:most]
        return cells if cells.dtype == object else each(cells, as_text)

    def first_texts(self, column: str, most: int = 200) -> list[str]:
        """Those among its first cells that are not blank."""
        cells = self.cells[column]
        if cells.dtype.kind == "M":
            cells = self.text(column, most)
        texts = map(as_text, cells.to_numpy()[:most])
        return [text for text in texts if not is_blank(text)]

    def distinct_texts(self, column: str) -> list[str]:
        return [text for text in self.text(column).unique() if not is_blank(text)]

    def levels(self, column: str) -> pd.Series:
        """Its values in a form that can be compared, and NaN for a blank."""
        cells = self.cells[column]
        if cells.dtype != object:
            return cells
        return each(cells, _level).infer_objects()

    def kind(self, column: str) -> str:
        """What most of its first cells hold: "clock", "date", "number", or "" for anything else."""
        kinds = ["clock" if CLOCK.fullmatch(text) else kind_of(text) for text in self.first_texts(column)]
        for kind in ("clock", "date", "number"):
            if 2 * kinds.count(kind) > len(kinds):
                return kind
        return ""

    def line(self, row: Any) -> str:
        """How a message refers to a row, after the word "line"."""
        if not self.files or self.is_unfolded:
            return str(row)
        file, line = divmod(row, LINES_PER_FILE)
        return f"{line} of {self.files[file]}"

    def refusal(self, row: Any, column: str, problem: str) -> InputError:
        text = as_text(self.cells.at[row, column])
        place = f"{self.name}, line {self.line(row)}, column {column!r}"
        if text == UNCOMPUTED:
            return InputError(f"{place} is a formula with no stored value. Open the file in Excel, and save it.")
        return InputError(f"{place}: {text!r} {problem}")

    def matching(self, pattern: str) -> list[str]:
        """The columns whose name, without case, accents and unit, is the pattern."""
        return [column for column in self.cells if names.fits(column, pattern)]

    def only(self, pattern: str, meaning: str, option: str, key: str = "") -> str | None:
        """The one column that matches, if any. `option`, or its entry `key`, would choose among several."""
        return self.one_of(self.matching(pattern), meaning, option, key)

    def one_of(self, columns: list[str], meaning: str, option: str, key: str = "") -> str | None:
        if len(columns) > 1:
            way = argument(option, {key: ...} if key else ...)
            raise InputError(
                f"{self.name}: the {meaning} could be {listing(map(repr, columns), 20)}. Name one with {way}."
            )
        return columns[0] if columns else None

    def numeric(self) -> list[str]:
        return [column for column in self.cells if self.kind(column) == "number"]

    def candidates(self, wanted: str) -> list[str]:
        return names.candidates(wanted, self.cells, self.aliases)

    def column(self, wanted: str, option: str = "column") -> str:
        return names.choose(self.name, str(wanted), list(self.cells), self.aliases, option)

    def select(self, where: Mapping[str, Any] | None = None) -> Self:
        """The rows that have, in each given column, the value, one of a list, or a number in a range: "0 to 2"."""
        if where is None:
            where = self.options.filters()
        table = self
        for name, wanted in where.items():
            column, texts = table._texts_to_filter(name)
            choices = [""] if wanted is None else listed(wanted)
            is_kept = each(texts, partial(_is_among, choices=choices), bool)
            if not is_kept.any():
                raise InputError(
                    f"{self.name} has no row with {name} = {wanted!r}. "
                    f"Give {argument('where')} one of {listing(texts.unique())}."
                )
            _mention_octal(self.name, name, wanted, texts)
            table = replace(table[is_kept], selected=(*table.selected, column))
        return table

    def _texts_to_filter(self, name: str) -> tuple[str, pd.Series]:
        """The year may be asked for where the table has only dates."""
        if name == "year" and not self.candidates(name):
            for column, cells in self.cells.items():
                if self.kind(column) == "date":
                    return column, each(cells if cells.dtype == object else cells.dt.year, _year)
        column = self.column(name, "where")
        return column, self.text(column)


def _mention_octal(file: str, name: str, wanted: Any, texts: pd.Series) -> None:
    """papermill's own YAML reads 010 as 8, before we see it."""
    if type(wanted) is not int or wanted < 8:
        return
    for text in texts.unique()[:1000]:
        if re.fullmatch(f"0+{wanted:o}", text):
            notify(f"{file}: {name} = {wanted} is used. If you wrote {text} in YAML, put it in quotes.")


def _level(text: str) -> str | float:
    return np.nan if is_blank(text) else comparable(text)


def _year(date: Any) -> str:
    year = re.search(r"\d{4}", str(date))
    return year[0] if year else ""


def _is_among(text: str, choices: list[str]) -> bool:
    value = comparable(text)
    for choice in choices:
        if value == comparable(choice):
            return True
        low, _, high = map(comparable, choice.partition(" to "))
        if isinstance(value, float) and isinstance(low, float) and isinstance(high, float) and low <= value <= high:
            return True
    return False


def with_unit(name: str, unit: str) -> str:
    has_inner_brackets = re.search(r"[\w/][(\[]", unit)
    unit = unit.strip() if has_inner_brackets else unit.strip("()[] ")
    is_filler = not re.search(r"[^-=_:+]", unit)
    if is_filler or name.endswith((")", "]")):
        return name
    return f"{name} ({unit})"


def distinct(header: list[str]) -> list[str]:
    """A repeated name gets a suffix, "Temp #2", and a missing one its position."""
    totals = Counter(header)
    seen: Counter[str] = Counter()
    titles = []
    for place, name in enumerate(header, 1):
        seen[name] += 1
        if not name:
            titles.append(f"column {place}")
        elif totals[name] > 1:
            titles.append(f"{name} #{seen[name]}")
        else:
            titles.append(name)
    return titles
