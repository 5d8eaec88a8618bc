"""The plain table that every container yields, and its columns and rows by name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers import names
from recruitlib.readers.cells import CLOCK, as_text, comparable, each, is_blank, kind_of
from recruitlib.readers.options import Reading, listed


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

    def __getitem__(self, rows: Any) -> Self:
        return replace(self, cells=self.cells[rows]) if not rows.all() else self

    @property
    def is_unfolded(self) -> bool:
        """Whether each row is one cell of a wide table."""
        return self.cells.index.dtype.kind != "i"

    def text(self, column: str, most: int | None = None) -> pd.Series:
        cells = self.cells[column].iloc[:most]
        return cells if cells.dtype == object else each(cells, as_text)

    def levels(self, column: str) -> pd.Series:
        """Its values in a form that can be compared, and NaN for a blank."""
        cells = self.cells[column]
        if cells.dtype != object:
            return cells
        return each(cells, lambda text: np.nan if is_blank(text) else comparable(text)).infer_objects()

    def kind(self, column: str) -> str:
        """What most of its first cells hold: "clock", "date", "number", or "" for anything else."""
        sample = [text for text in self.text(column, 200) if not is_blank(text)]
        kinds = ["clock" if CLOCK.fullmatch(text) else kind_of(text) for text in sample]
        return next((kind for kind in ("clock", "date", "number") if 2 * kinds.count(kind) > len(kinds)), "")

    def refusal(self, line: Any, column: str, problem: str) -> InputError:
        text = as_text(self.cells.at[line, column])
        return InputError(f"{self.name}, line {line}, column {column!r}: {text!r} {problem}")

    def matching(self, pattern: str) -> list[str]:
        """The columns whose name, without case, accents and unit, is the pattern."""
        return [column for column in self.cells if re.fullmatch(pattern, names.bare(column))]

    def only(self, pattern: str, meaning: str, remedy: str) -> str | None:
        found = self.matching(pattern)
        if len(found) > 1:
            raise InputError(f"{self.name}: the {meaning} could be {listing(map(repr, found))}. Choose with {remedy}.")
        return found[0] if found else None

    def candidates(self, wanted: str) -> list[str]:
        return names.candidates(wanted, self.cells, self.aliases)

    def column(self, wanted: str, option: str = "column") -> str:
        return names.choose(self.name, str(wanted), list(self.cells), self.aliases, option)

    def select(self, where: Mapping[str, Any] | None = None) -> Self:
        """The rows that have, in each given column, the value, one of a list, or a number in a range: "0 to 2"."""
        table = self
        for name, wanted in (self.options.filters() if where is None else where).items():
            dated = [column for column in table.cells if name == "year" and table.kind(column) == "date"]
            if dated and not table.candidates(name):
                column, dates = dated[0], table.cells[dated[0]]
                texts = each(dates if dates.dtype == object else dates.dt.year, _year)
            else:
                texts = table.text(column := table.column(name, "where"))
            choices = listed(wanted if wanted is not None else "")
            kept = each(texts, lambda text, choices=choices: _is_among(text, choices), bool)
            if not kept.any():
                raise InputError(
                    f"{self.name} has no row with {name} = {wanted!r}. "
                    f"Give {argument('where')} one of {listing(texts.unique())}."
                )
            table = replace(table[kept], selected=(*table.selected, column))
        return table


def _year(date: Any) -> str:
    return "".join(re.findall(r"\d{4}", str(date))[:1])


def _is_among(text: str, choices: list[str]) -> bool:
    value = comparable(text)
    for choice in choices:
        low, _, high = map(comparable, choice.partition(" to "))
        if isinstance(value, float) and isinstance(low, float) and isinstance(high, float) and low <= value <= high:
            return True
    return value in map(comparable, choices)


def with_unit(name: str, unit: str) -> str:
    unit = unit.strip() if re.search(r"\w[(\[]|/[(\[]", unit) else unit.strip("()[] ")
    return f"{name} ({unit})" if re.search(r"[^-=_:+]", unit) and not name.endswith((")", "]")) else name


def distinct(header: list[str]) -> list[str]:
    """A repeated name gets a suffix, "Temp #2", and a missing one its position."""
    return [
        f"{name} #{header[:place].count(name)}" if name and header.count(name) > 1 else name or f"column {place}"
        for place, name in enumerate(header, 1)
    ]
