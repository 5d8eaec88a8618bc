"""The one rule by which every published value and statement is judged, and how verdicts are put into words."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from recruitlib.storage.published import PublishedClaim
from recruitlib.tables import number_text

REPRODUCED = "reproduced"
CLOSE = "close"
MISSED = "not reproduced"
UNCHECKABLE = "not checkable"
MARKS = {REPRODUCED: "✓", CLOSE: "≈", MISSED: "✗", UNCHECKABLE: "○"}
VERDICTS = tuple(MARKS)
BASES = ("independent", "assumed", "chosen", "built in")
BASES_IN_WORDS = {
    "assumed": ", with values that we had to assume",
    "chosen": ", but no independent test",
    "built in": ", by the form of the equations",
}
SELF_CONTRADICTED = "Our copy of the paper's own table fails this test too"  # in a note
OUR_TEST = ". Test:"  # parts a statement from the measure that we chose for it
MOST_NAMED = 3  # shortfalls of one kind, in a summary


class Claim(NamedTuple):
    id: str
    item: str
    statement: str
    published: str
    recomputed: float
    verdict: str
    note: str
    basis: str
    main: str


COLUMNS = list(Claim._fields)
READABLE_COLUMNS = ["item", "statement", "published", "recomputed", "verdict"]


def verdict(target: str, value: float) -> str:
    """Judge a value against a number as printed ("44.7"), a rough one ("~200") or a bound ("<10", "60 to 100")."""
    if not np.isfinite(value):
        return MISSED
    if target.startswith(("<", ">")) or " to " in target:
        return REPRODUCED if _meets_bound(target, value) else MISSED
    if target.startswith("~"):
        return _verdict_on_rough_figure(float(target[1:]), value)
    return _verdict_on_number(target, value)


def _meets_bound(bound: str, value: float) -> bool:
    if bound.startswith("<"):
        return value < float(bound[1:])
    if bound.startswith(">"):
        return value > float(bound[1:])
    low, high = bound.split(" to ")
    return float(low) <= value <= float(high)


def _verdict_on_rough_figure(published: float, value: float) -> str:
    if _gap(published, value) <= 0.25 * abs(published):
        return REPRODUCED
    low, high = sorted([published / 1.5, published * 1.5])
    if low <= value <= high:
        return CLOSE
    return MISSED


def _verdict_on_number(printed: str, value: float) -> str:
    published = float(printed)
    last_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    gap = _gap(published, value)
    if gap <= max(0.05 * abs(published), last_digit):
        return REPRODUCED
    if gap <= 0.15 * abs(published):
        return CLOSE
    return MISSED


def _gap(published: float, value: float) -> float:
    """A hair less, so that a value right on a limit is inside it despite rounding."""
    return abs(value - published) * (1 - 1e-12)


def read_published(path: Path) -> pd.DataFrame:
    """A file of `data/`, as text, so that the printed digits survive."""
    return pd.read_csv(path, comment="#", dtype=str, keep_default_na=False, encoding="utf-8-sig", index_col=0)


def as_table(claims: Iterable[Claim]) -> pd.DataFrame:
    return pd.DataFrame(list(claims), columns=COLUMNS)


def tally(verdicts: pd.Series) -> str:
    return ", ".join(f"{verdicts.eq(name).sum()} {name}" for name in VERDICTS)


def tally_by_basis(claims: pd.DataFrame) -> pd.DataFrame:
    """How many of the checkable claims have each basis (rows) and each verdict (columns)."""
    counts = pd.crosstab(claims["basis"], claims["verdict"])
    return counts.reindex(index=BASES, columns=[REPRODUCED, CLOSE, MISSED], fill_value=0).rename_axis(columns=None)


def conclusions(claims: pd.DataFrame) -> list[str]:
    """The main claims in Markdown, each with its verdict and what that is worth."""
    lines = []
    for claim in claims[claims["main"] == "yes"].itertuples():
        statement = claim.statement.partition(OUR_TEST)[0]
        label = claim.verdict
        if SELF_CONTRADICTED in str(claim.note):
            label += ", but our copy of the paper's own table fails it too"
        elif claim.verdict != UNCHECKABLE:
            label += BASES_IN_WORDS.get(claim.basis, "")
        lines.append(f"{MARKS[claim.verdict]} {statement} (*{label}*)")
    return lines


def for_reading(claims: pd.DataFrame) -> pd.DataFrame:
    is_checked = claims["verdict"] != UNCHECKABLE
    is_main = claims["main"] == "yes"
    marked = claims.copy()
    marked["statement"] = claims["statement"].mask(is_main, "Main conclusion: " + claims["statement"])
    marked["recomputed"] = claims["recomputed"].astype(object).where(is_checked, "")
    marked["verdict"] = [f"{MARKS[name]}\xa0{name}" for name in claims["verdict"]]
    marked["basis"] = claims["basis"].where(is_checked, "")
    filled_columns = [name for name in ("basis", "note") if any(marked[name])]
    return marked[READABLE_COLUMNS + filled_columns]


def in_brief(claims: pd.DataFrame) -> str:
    """How many hold, and which do not, the main ones first."""
    claims = claims.sort_values("main", ascending=False, kind="stable")
    reproduced = claims["verdict"].eq(REPRODUCED).sum()
    sentences = [f"Verdicts: {MARKS[REPRODUCED]} {reproduced} of {len(claims)} reproduced."]
    for name in (CLOSE, MISSED, UNCHECKABLE):
        shortfalls = [_in_few_words(claim) for claim in claims[claims["verdict"] == name].itertuples()]
        if len(shortfalls) > MOST_NAMED:
            shortfalls[MOST_NAMED:] = [f"and {len(shortfalls) - MOST_NAMED} more"]
        if shortfalls:
            sentences.append(f"{MARKS[name]} {name.capitalize()}: {'; '.join(shortfalls)}.")
    return " ".join(sentences)


def _in_few_words(claim: Any) -> str:
    words = re.split(r"\. Test:| \(", claim.statement)[0]
    if SELF_CONTRADICTED in claim.note:
        return f"{words} (nor by our copy of the paper's table)"
    if claim.verdict == UNCHECKABLE or OUR_TEST in claim.statement:
        return words
    return f"{words} (paper {claim.published}, ours {number_text(claim.recomputed)})"


def changed_verdicts(published: Mapping[str, PublishedClaim], verdicts: Mapping[str, str]) -> list[str]:
    """The ids of the claims whose verdict is not that of the published model, main conclusions first."""
    changed = [name for name, claim in published.items() if verdicts.get(name, claim.verdict) != claim.verdict]
    return sorted(changed, key=lambda name: not published[name].is_main)


def changes_in_words(
    published: Mapping[str, PublishedClaim], verdicts: Mapping[str, str], values: Mapping[str, str]
) -> list[str]:
    """A sentence on how many verdicts differ. Then a line for each statement, and one for the cells of each table."""
    changed = changed_verdicts(published, verdicts)
    if not changed:
        return [f"All {len(verdicts)} verdicts judged so far are as under the published model."]
    judged_main = sum(claim.is_main for name, claim in published.items() if name in verdicts)
    summary = f"Verdicts that differ from the published model's: {len(changed)} of the {len(verdicts)} judged"
    if judged_main:
        changed_main = sum(published[name].is_main for name in changed)
        summary += f", and {changed_main} of the {judged_main} main conclusions among them"
    lines = [f"{summary}."]
    cells_by_table: dict[str, list[str]] = {}
    for name in changed:
        claim = published[name]
        if claim.is_cell:
            cells_by_table.setdefault(claim.item, []).append(name)
        else:
            place = "Main conclusion" if claim.is_main else claim.item
            lines.append(f"{MARKS[verdicts[name]]} {place}: {_change(claim, verdicts[name], values.get(name))}")
    for table, names in cells_by_table.items():
        worst = max(names, key=lambda name: VERDICTS.index(verdicts[name]))
        count = f"{len(names)} cells differ, such as" if len(names) > 1 else "one cell differs,"
        change = _change(published[worst], verdicts[worst], values.get(worst))
        lines.append(f"{MARKS[verdicts[worst]]} {table}: {count} {change}")
    return lines


def _change(claim: PublishedClaim, verdict: str, value: str | None) -> str:
    words = f"{claim.statement.partition(OUR_TEST)[0]}. Was {claim.verdict}, now {verdict}."
    if not claim.value or not value or verdict == UNCHECKABLE:
        return words
    target = f"it {claim.target}" if claim.target.startswith("holds") else f"the paper has {claim.target}"
    return f"{words} Our value went from {claim.value} to {value}; {target}."
