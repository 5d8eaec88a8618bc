"""A paper's claims, filled in as its notebook computes them."""

import re
from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, suggestion, unique
from recruitlib.notebook import claims
from recruitlib.notebook.claims import CLOSE, MISSED, REPRODUCED, UNCHECKABLE, Claim
from recruitlib.notebook.comparison import Comparison, compare
from recruitlib.tables import number_text

EDITED = "From an edited cell."
NO_TEST = "none"
CellNote = Callable[[str, str, str], str]


class Ledger:
    """The statements come from `data/<paper>/statements.csv`.

    Each has a `published` value, or our `test` of a qualitative statement; the test "none" marks one that cannot be
    checked. `cause` explains a shortfall.
    """

    def __init__(self, folder: Path, statements: str = "statements.csv") -> None:
        self._folder = folder
        self._statements = claims.read_published(folder / statements)
        self._judged_statements: dict[str, Claim] = {}
        self._judged_tables: dict[str, list[Claim]] = {}
        self._second_opinions: dict[str, str] = {}
        for name, test in self._statements["test"].items():
            if test == NO_TEST:
                self.judge(name, np.nan)

    def judge(self, name: str, value: Any, is_edited: bool = False) -> Claim:
        """Several values are one per seed: their median is judged, and their range noted. None gets no verdict."""
        names = self._statements.index
        if name not in names:
            raise InputError(f"There is no claim {name!r}.{suggestion(name, names)} See statements.csv.")
        claim = _judged(self._statements.loc[name], value, is_edited)
        self._judged_statements[name] = claim
        self._second_opinions.pop(name, None)
        return claim

    def judge_again(self, label: str, values: dict[str, Any]) -> pd.DataFrame:
        """Judge claims under a variant too. Those whose verdict differs are returned, and say so in their notes."""
        self._second_opinions = {}
        rows = []
        for name, value in values.items():
            first = self._judged_statements[name]
            again = _judged(self._statements.loc[name], value, is_edited=False)
            if again.verdict != first.verdict:
                self._second_opinions[name] = f"With {label}: {number_text(again.recomputed)}, {again.verdict}."
                as_usual = [getattr(first, column) for column in claims.READABLE_COLUMNS]
                rows.append([*as_usual, again.recomputed, again.verdict])
        return pd.DataFrame(rows, columns=[*claims.READABLE_COLUMNS, f"recomputed, {label}", f"verdict, {label}"])

    def judge_table(self, name: str, ours: pd.DataFrame, note: CellNote | None, is_edited: bool = False) -> Comparison:
        """Judge each cell whose row and column the paper prints."""
        comparison = compare(claims.read_published(self._folder / f"{name}.csv"), ours)
        judged_cells = comparison.cells[comparison.cells["verdict"] != ""]
        self._judged_tables[name] = [self._of_cell(name, cell, note, is_edited) for cell in judged_cells.itertuples()]
        return comparison

    def pending(self, tables: Collection[str]) -> list[str]:
        """Where the claims stand that are not judged yet, given the tables that have been made."""
        items = [item for name, item in self._statements["item"].items() if name not in self._judged_statements]
        for path in sorted(self._folder.glob("table*.csv")):
            if path.stem not in tables:
                items.append(_item(path.stem))
        return unique(items)

    def table(self) -> pd.DataFrame:
        """The claims judged so far, in an order that does not depend on the order in which cells ran."""
        judged = []
        for name in self._statements.index:
            if name in self._judged_statements:
                claim = self._judged_statements[name]
                note = _joined(claim.note, self._second_opinions.get(name, ""))
                judged.append(claim._replace(note=note))
        for name in sorted(self._judged_tables):
            judged += self._judged_tables[name]
        return claims.as_table(judged)

    def verdicts(self) -> dict[str, str]:
        """The verdict of each claim judged so far, by id, without those that can never be checked."""
        never_checked = self._statements.index[self._statements["test"] == NO_TEST]
        return {claim.id: claim.verdict for claim in self.table().itertuples() if claim.id not in never_checked}

    def values(self) -> dict[str, str]:
        """Our value of each claim judged so far, by id, as it is shown."""
        return {claim.id: number_text(claim.recomputed) for claim in self.table().itertuples()}

    def has_edited_claims(self) -> bool:
        return any(note.startswith(EDITED) for note in self.table()["note"])

    def _of_cell(self, table: str, cell: Any, note: CellNote | None, is_edited: bool) -> Claim:
        terms = self._terms_of_cell(table, cell.row, cell.column)
        if note:
            remark = note(cell.row, cell.column, cell.verdict)
        elif cell.verdict == REPRODUCED:
            remark = terms["note"]
        else:
            remark = _joined(terms["note"], terms["cause"])
        if is_edited:
            remark = _joined(EDITED, remark)
        words = f"{table} {cell.row} {cell.column}".lower().replace("°", "").replace(",", "").split()
        return Claim(
            id="_".join(words),
            item=_item(table),
            statement=f"{cell.row}; {cell.column}",
            published=cell.published,
            recomputed=cell.recomputed,
            verdict=cell.verdict,
            note=remark.strip(),
            basis=terms["basis"],
            main="no",
        )

    def _terms_of_cell(self, table: str, row: str, column: str) -> pd.Series:
        """The basis, note and cause of a table's cell: the first line of `cells.csv` that matches it."""
        for pattern, line in self._cell_lines.iterrows():
            if re.fullmatch(pattern, table) and re.fullmatch(line["row"], row) and re.fullmatch(line["column"], column):
                return line
        raise InputError(f"cells.csv has no line for {table}, {row}, {column}. Add one.")

    @cached_property
    def _cell_lines(self) -> pd.DataFrame:
        return claims.read_published(self._folder / "cells.csv")


def _judged(statement: pd.Series, value: Any, is_edited: bool) -> Claim:
    values = np.atleast_1d(np.asarray(value, float))
    known = values[~np.isnan(values)]
    are_most_known = 2 * len(known) > len(values)
    median = float(np.median(known)) if are_most_known else np.nan

    has_lost_its_run = is_edited and np.isnan(median)  # the edit may have removed the run that it is about
    if statement["test"] == NO_TEST or value is None or has_lost_its_run:
        verdict = UNCHECKABLE
    else:
        verdict = claims.verdict(statement["test"] or statement["published"], median)

    target = statement["published"]
    if not target and verdict != UNCHECKABLE:
        target = f"holds if {statement['test']}"
    return Claim(
        id=str(statement.name),
        item=statement["item"],
        statement=statement["statement"],
        published=target,
        recomputed=median,
        verdict=verdict,
        note=_note(statement, verdict, known, is_edited),
        basis=statement["basis"],
        main=statement["main"],
    )


def _note(statement: pd.Series, verdict: str, values: np.ndarray, is_edited: bool) -> str:
    sentences = [statement["note"]]
    if is_edited:  # the cause that we know of is that of the published run
        sentences.insert(0, EDITED)
    elif verdict in (CLOSE, MISSED):
        sentences.append(statement["cause"])
    if len(values) > 1:
        span = f"{number_text(values.min())} to {number_text(values.max())}"
        sentences.append(f"Median of {len(values)} seeds; range {span}.")
    if statement["published"] and statement["test"] not in ("", NO_TEST):
        sentences.append(f"Our test holds if {statement['test']}.")
    if statement["wrong_model"] and verdict == REPRODUCED:
        sentences.append(f"It fails if {statement['wrong_model']}.")
    return _joined(*sentences)


def _joined(*sentences: str) -> str:
    return " ".join(sentence for sentence in sentences if sentence)


def _item(table: str) -> str:
    return table.replace("table", "Table ")
