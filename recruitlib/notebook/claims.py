"""The one rule by which every published value and statement is judged."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, suggestion
from recruitlib.tables import number_text

REPRODUCED, CLOSE, MISSED, UNCHECKABLE = VERDICTS = ("reproduced", "close", "not reproduced", "not checkable")
MARKS = dict(zip(VERDICTS, "✓≈✗○"))
COLUMNS = ["id", "item", "statement", "published", "recomputed", "verdict", "note", "basis", "main"]
BASES = ("independent", "assumed", "chosen", "built in")
LONGEST = 8  # rows; a longer table is shown on its side
WIDEST = 12  # columns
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


def independent_tally(claims: pd.DataFrame) -> str:
    verdicts = claims.loc[claims["basis"].eq(BASES[0]) & claims["verdict"].ne(UNCHECKABLE), "verdict"]
    return f"{verdicts.eq(REPRODUCED).sum()} of {len(verdicts)} checkable independent claims reproduced"


def conclusions(claims: pd.DataFrame) -> list[str]:
    """The main claims in Markdown, each with its verdict and what that is worth."""
    lines = []
    for claim in claims[claims["main"] == "yes"].itertuples():
        basis = "" if claim.verdict == UNCHECKABLE else f", {claim.basis}"
        lines.append(f"{MARKS[claim.verdict]} {claim.statement.partition('. Test:')[0]} (*{claim.verdict}{basis}*)")
    return lines


def for_reading(claims: pd.DataFrame) -> pd.DataFrame:
    is_checked = claims["verdict"] != UNCHECKABLE
    marked = claims.assign(
        statement=claims["statement"].mask(claims["main"] == "yes", "Main conclusion: " + claims["statement"]),
        recomputed=claims["recomputed"].astype(object).where(is_checked, ""),
        verdict=[f"{MARKS[name]}\xa0{name}" for name in claims["verdict"]],
        basis=claims["basis"].where(is_checked, ""),
    )
    return marked[[*COLUMNS[1:6], *(name for name in ("basis", "note") if any(marked[name]))]]


def in_brief(claims: pd.DataFrame) -> str:
    """How many hold, and which do not."""
    claims = claims.sort_values("main", ascending=False, kind="stable")
    held = claims["verdict"].eq(REPRODUCED).sum()
    parts = [f"Verdicts: {MARKS[REPRODUCED]} {held} of {len(claims)} reproduced."]
    for name in VERDICTS[1:]:
        short = [_in_few_words(claim) for claim in claims[claims["verdict"] == name].itertuples()]
        if short:
            more = f"; and {len(short) - 3} more" * (len(short) > 3)
            parts.append(f"{MARKS[name]} {name.capitalize()}: {'; '.join(short[:3])}{more}.")
    return " ".join(parts)


def _in_few_words(claim: Any) -> str:
    is_number = claim.verdict != UNCHECKABLE and ". Test:" not in claim.statement
    values = f" (paper {claim.published}, ours {number_text(claim.recomputed)})" if is_number else ""
    return re.split(r"\. Test:| \(", claim.statement)[0] + values


def one_above_the_other(published: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """Each of the paper's rows above ours. Both hold text; a row that the paper lacks is ours alone."""
    rows = []
    for label in ours.index:
        pair = [("paper", published.loc[label])] * bool(published.loc[label].any()) + [("ours", ours.loc[label])]
        rows += [[label * (not place), who, *cells] for place, (who, cells) in enumerate(pair)]
    return pd.DataFrame(rows, columns=["", " ", *ours.columns]).map(lambda text: text.replace(" ", "\xa0"))


def narrow(compared: pd.DataFrame) -> list[pd.DataFrame]:
    """A comparison that is too wide for a page, in halves."""
    labels, columns = list(compared.columns[:2]), list(compared.columns[2:])
    halves = [columns[: len(columns) // 2], columns[len(columns) // 2 :]] if len(columns) > WIDEST else [columns]
    return [compared[labels + half] for half in halves]


class Ledger:
    """A paper's claims, filled in as its notebook computes them.

    The statements come from `data/<paper>/statements.csv`. Each has a `published` value, or our `test` of a
    qualitative statement; the test "none" marks one that cannot be checked. `cause` explains a shortfall.
    """

    def __init__(self, folder: Path, statements: str = "statements.csv") -> None:
        self._folder = folder
        listed = read_published(folder / statements)
        self._statements = listed.reindex(columns=listed.columns.union(["basis", "main", "wrong_model"]), fill_value="")
        self._second_opinions: dict[str, str] = {}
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
        row = self._row(name, value, is_edited)
        self._rows[name] = row
        self._second_opinions.pop(name, None)
        return row

    def judge_again(self, label: str, values: dict[str, Any]) -> pd.DataFrame:
        """Judge claims under a variant too. Those whose verdict differs are returned, and say so in their notes."""
        first = pd.DataFrame([self._rows[name] for name in values], list(values), COLUMNS)
        again = pd.DataFrame([self._row(name, value, False) for name, value in values.items()], list(values), COLUMNS)
        differing = again[again["verdict"] != first["verdict"]]
        self._second_opinions = {
            name: f"With {label}: {number_text(claim['recomputed'])}, {claim['verdict']}."
            for name, claim in differing.iterrows()
        }
        added = differing[["recomputed", "verdict"]].add_suffix(f", {label}")
        return first[COLUMNS[1:6]].join(added, how="inner").reset_index(drop=True)

    def _row(self, name: str, value: Any, is_edited: bool) -> list[Any]:
        claim, values = self._statements.loc[name], np.atleast_1d(np.asarray(value, float))
        known = values[~np.isnan(values)]
        median = float(np.median(known)) if 2 * len(known) > len(values) else np.nan
        outcome = UNCHECKABLE if claim["test"] == "none" else verdict(claim["test"] or claim["published"], median)
        notes = [claim["note"], claim["cause"] if outcome in (CLOSE, MISSED) else ""]
        if is_edited:  # the edit may have removed the run that the claim is about
            outcome, notes = UNCHECKABLE if np.isnan(median) else outcome, [EDITED, claim["note"]]
        if len(known) > 1:
            notes.append(f"Median of {len(known)} seeds; range {number_text(min(known))} to {number_text(max(known))}.")
        if claim["published"] and claim["test"] not in ("", "none"):
            notes.append(f"Our test holds if {claim['test']}.")
        if claim["wrong_model"] and outcome == REPRODUCED:
            notes.append(f"It fails if {claim['wrong_model']}.")
        target = claim["published"] or ("" if outcome == UNCHECKABLE else f"holds if {claim['test']}")
        note = " ".join(filter(None, notes))
        return [name, claim["item"], claim["statement"], target, median, outcome, note, claim["basis"], claim["main"]]

    def _cell_terms(self, table: str, row: str, column: str, outcome: str) -> tuple[str, str]:
        """A cell's note and basis, from the first line of `cells.csv` that matches it."""
        for pattern, line in self._cell_lines.iterrows():
            if re.fullmatch(pattern, table) and re.fullmatch(line["row"], row) and re.fullmatch(line["column"], column):
                return f"{line['note']} {line['cause'] if outcome != REPRODUCED else ''}", line["basis"]
        raise InputError(f"cells.csv has no line for {table}, {row}, {column}. Add one.")

    @cached_property
    def _cell_lines(self) -> pd.DataFrame:
        return read_published(self._folder / "cells.csv")

    def judge_table(
        self, name: str, ours: pd.DataFrame, note: Callable[[str, str, str], str] | None, is_edited: bool = False
    ) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Judge each cell whose row and column the paper prints.

        Returns the comparison for reading, the paper's columns that we do not compute, and a row per cell.
        """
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
                beside.at[row, column] = _cell_text(value, 3)
            if text and column in ours:
                outcome = verdict(text, min(value, 1e300))  # an infinite day is later than any bound
                digits = max(len(text.replace(".", "").lstrip("0<>")), 3)
                beside.at[row, column] = f"{_cell_text(value, digits)} {MARKS[outcome]}"
                key = "_".join(f"{name} {row} {column}".lower().replace("°", "").replace(",", "").split())
                remark, basis = self._cell_terms(name, row, column, outcome)
                remark = f"{EDITED * is_edited} {note(row, column, outcome) if note else remark}".strip()
                self._tables[name].append([key, item, f"{row}; {column}", text, value, outcome, remark, basis, "no"])
            if text or column in ours:
                cells.append((row, column, text, value, outcome))
        parts = [published[ours.columns], beside[ours.columns], published.drop(columns=ours.columns)]
        paper, own, quoted = (part.T for part in parts) if len(published) > LONGEST else parts
        quoted = quoted.loc[quoted.any(axis=1), quoted.any()].rename_axis(index=" ", columns=None)
        if len(quoted.columns) > WIDEST:  # and mostly empty
            lines = [
                ", ".join(f"{name}\xa0{text}" for name, text in row.items() if text) for _, row in quoted.iterrows()
            ]
            quoted = pd.DataFrame({"measured": lines}, quoted.index)
        return (
            one_above_the_other(paper, own),
            quoted,
            pd.DataFrame(cells, columns=["row", "column", "published", "recomputed", "verdict"]),
        )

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
        rows += [row for name in sorted(self._tables) for row in self._tables[name]]
        table = pd.DataFrame(rows, columns=COLUMNS)
        notes = [f"{note} {self._second_opinions.get(name, '')}".strip() for name, note in zip(table.id, table.note)]
        return table.assign(note=pd.Series(notes, dtype=str))


def _cell_text(value: float, digits: int) -> str:
    return "after the run" if value == np.inf else number_text(value, digits)
