"""The one rule by which every published value and statement is judged."""

from collections.abc import Callable, Collection
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, suggestion
from recruitlib.tables import number_text

REPRODUCED, CLOSE, MISSED, UNCHECKABLE = VERDICTS = ("reproduced", "close", "not reproduced", "not checkable")
MARKS = dict(zip(VERDICTS, "✓≈✗○"))
COLUMNS = ["id", "item", "statement", "published", "recomputed", "verdict", "note"]
EDITED = "From an edited cell."


def verdict(target: str, value: float) -> str:
    """Judge a value against a number as printed ("44.7"), a rough one ("~200") or a bound ("<10", "60 to 100")."""
    if not np.isfinite(value):
        return MISSED
    if target[0] in "<>":
        limit = float(target[1:])
        return REPRODUCED if (value < limit if target[0] == "<" else value > limit) else MISSED
    if " to " in target:
        low, high = map(float, target.split(" to "))
        return REPRODUCED if low <= value <= high else MISSED
    published = float(target.lstrip("~"))
    gap = abs(value - published) * (1 - 1e-12)
    if target[0] == "~":
        near = min(published / 1.5, published * 1.5) <= value <= max(published / 1.5, published * 1.5)
        return REPRODUCED if gap <= 0.25 * abs(published) else CLOSE if near else MISSED
    last_digit = 10.0 ** int(Decimal(target).as_tuple().exponent)
    if gap <= max(0.05 * abs(published), last_digit):
        return REPRODUCED
    return CLOSE if gap <= 0.15 * abs(published) else MISSED


def read_published(path: Path) -> pd.DataFrame:
    """A file of `data/`, as text, so that the printed digits survive."""
    return pd.read_csv(path, comment="#", dtype=str, keep_default_na=False, encoding="utf-8-sig", index_col=0)


def tally(verdicts: pd.Series) -> str:
    return ", ".join(f"{(verdicts == name).sum()} {name}" for name in VERDICTS)


def count_dependent(claims: pd.DataFrame) -> int:
    """The reproduced claims whose note says that they are no independent test."""
    return int(
        (claims["verdict"].eq(REPRODUCED) & claims["note"].str.contains("Helped to|no test|Not independent")).sum()
    )


def for_reading(claims: pd.DataFrame) -> pd.DataFrame:
    marked = claims.assign(verdict=[f"{MARKS[name]}\xa0{name}" for name in claims["verdict"]])
    marked["recomputed"] = marked["recomputed"].astype(object).where(claims["verdict"] != UNCHECKABLE, "")
    return marked.drop(columns=["id"] if any(claims["note"]) else ["id", "note"])


class Ledger:
    """A paper's claims, filled in as its notebook computes them.

    The statements come from `data/<paper>/statements.csv`. Each has a `published` value, or our `test` of a
    qualitative statement; the test "none" marks one that cannot be checked. `cause` explains a shortfall.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._statements = read_published(folder / "statements.csv")
        self._rows: dict[str, list[Any]] = {}
        self._tables: dict[str, list[list[Any]]] = {}
        for name in self._statements.index[self._statements["test"] == "none"]:
            self.judge(name, np.nan)

    def judge(self, name: str, value: Any, is_edited: bool = False) -> list[Any]:
        """Several values are one per seed: their median is judged, and their range noted."""
        if name not in self._statements.index:
            raise InputError(
                f"There is no claim {name!r}.{suggestion(name, self._statements.index)} See statements.csv."
            )
        claim, values = self._statements.loc[name], np.atleast_1d(np.asarray(value, float))
        known = values[~np.isnan(values)]
        median = float(np.median(known)) if 2 * len(known) > len(values) else np.nan
        outcome = UNCHECKABLE if claim["test"] == "none" else verdict(claim["test"] or claim["published"], median)
        notes = [claim["note"], claim["cause"] if outcome in (CLOSE, MISSED) else ""]
        if is_edited:  # the edit may have removed the run that the claim is about
            outcome, notes = UNCHECKABLE if np.isnan(median) else outcome, [EDITED, claim["note"]]
        if len(known) > 1:
            notes.append(f"Median of {len(known)} seeds; range {number_text(min(known))} to {number_text(max(known))}.")
        target = claim["published"] or ("" if outcome == UNCHECKABLE else f"holds if {claim['test']}")
        row = [name, claim["item"], claim["statement"], target, median, outcome, " ".join(filter(None, notes))]
        self._rows[name] = row
        return row

    def judge_table(
        self, name: str, ours: pd.DataFrame, note: Callable[[str, str, str], str], is_edited: bool = False
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Judge each cell whose row and column the paper prints. Returns the table side by side, and a row per cell."""
        published = read_published(self._folder / f"{name}.csv")
        ours = ours.loc[~ours.index.duplicated(), ~ours.columns.duplicated()].rename(index=str, columns=str)
        rows = published.index.intersection(ours.index) if ours.index.isin(published.index).all() else ours.index
        published = published.reindex(
            index=rows.rename(published.index.name), columns=ours.columns.union(published.columns, False), fill_value=""
        )
        item, beside, cells, self._tables[name] = name.replace("table", "Table "), published.copy(), [], []
        for row, column in product(published.index, published.columns):
            text, value, outcome = published.at[row, column], np.nan, ""
            if column in ours:
                value = float(ours.at[row, column])
                beside.at[row, column] = number_text(value)
            if text and column in ours:
                outcome = verdict(text, value)
                digits = max(len(text.replace(".", "").lstrip("0<>")), 3)
                beside.at[row, column] = f"{text} / {number_text(value, digits)} {MARKS[outcome]}"
                key = "_".join(f"{name} {row} {column}".lower().replace("°", "").replace(",", "").split())
                remark = f"{EDITED * is_edited} {note(row, column, outcome)}".strip()
                self._tables[name].append([key, item, f"{row}; {column}", text, value, outcome, remark])
            if text or column in ours:
                cells.append((row, column, text, value, outcome))
        return beside, pd.DataFrame(cells, columns=["row", "column", "published", "recomputed", "verdict"])

    @property
    def edited(self) -> bool:
        return bool(self.table()["note"].str.startswith(EDITED).any())

    def pending(self, tables: Collection[str]) -> list[str]:
        """Where the claims stand that are not judged yet, given the tables that have been made."""
        items = [item for name, item in self._statements["item"].items() if name not in self._rows]
        unmade = [path.stem for path in sorted(self._folder.glob("table*.csv")) if path.stem not in tables]
        return list(dict.fromkeys([*items, *(name.replace("table", "Table ") for name in unmade)]))

    def table(self) -> pd.DataFrame:
        """The claims judged so far, in an order that does not depend on the order in which cells ran."""
        rows = [self._rows[name] for name in self._statements.index if name in self._rows]
        return pd.DataFrame(
            rows + [row for name in sorted(self._tables) for row in self._tables[name]], columns=COLUMNS
        )
