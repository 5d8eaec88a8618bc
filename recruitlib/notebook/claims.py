"""The one rule by which every published value and statement is judged."""

from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.tables import number_text

REPRODUCED, CLOSE, MISSED, UNCHECKABLE = VERDICTS = ("reproduced", "close", "not reproduced", "not checkable")
MARKS = dict(zip(VERDICTS, "✓≈✗○"))
COLUMNS = ["id", "item", "statement", "published", "recomputed", "verdict", "note"]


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
    return pd.read_csv(path, comment="#", dtype=str, keep_default_na=False, index_col=0)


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

    def judge(self, name: str, value: Any) -> list[Any]:
        """Several values are one per seed: their median is judged, and their range noted."""
        claim, values = self._statements.loc[name], np.atleast_1d(np.asarray(value, float))
        known = values[~np.isnan(values)]
        median = float(np.median(known)) if 2 * len(known) > len(values) else np.nan
        outcome = UNCHECKABLE if claim["test"] == "none" else verdict(claim["test"] or claim["published"], median)
        notes = [claim["note"], claim["cause"] if outcome in (CLOSE, MISSED) else ""]
        if len(known) > 1:
            notes.append(f"Median of {len(known)} seeds; range {number_text(min(known))} to {number_text(max(known))}.")
        target = claim["published"] or ("" if outcome == UNCHECKABLE else f"holds if {claim['test']}")
        row = [name, claim["item"], claim["statement"], target, median, outcome, " ".join(filter(None, notes))]
        self._rows[name] = row
        return row

    def judge_table(
        self, name: str, ours: pd.DataFrame, note: Callable[[str, str, str], str]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Judge each cell that we recomputed. Returns the table side by side, and one row per cell."""
        published = read_published(self._folder / f"{name}.csv")
        item, beside, cells = name.replace("table", "Table "), published.copy(), []
        for (row, column), text in published.stack().items():
            value, outcome = np.nan, ""
            if text and column in ours:
                value = float(ours.at[row, column])
                outcome = verdict(text, value)
                digits = max(len(text.replace(".", "").lstrip("0<>")), 3)
                beside.at[row, column] = f"{text} / {number_text(value, digits)} {MARKS[outcome]}"
                key = "_".join(f"{name} {row} {column}".lower().replace("°", "").replace(",", "").split())
                self._rows[key] = [key, item, f"{row}; {column}", text, value, outcome, note(row, column, outcome)]
            if text:
                cells.append((row, column, text, value, outcome))
        return beside, pd.DataFrame(cells, columns=["row", "column", "published", "recomputed", "verdict"])

    def complete(self) -> pd.DataFrame:
        for name in self._statements.index[self._statements["test"] == "none"]:
            self.judge(name, np.nan)
        if missing := [name for name in self._statements.index if name not in self._rows]:
            raise RuntimeError(f"These claims are not computed yet: {', '.join(missing)}. Run the cells above first.")
        return pd.DataFrame(self._rows.values(), columns=COLUMNS)
