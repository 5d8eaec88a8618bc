"""One of the paper's tables beside ours, cell by cell."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from recruitlib.notebook import claims, showing
from recruitlib.tables import number_text

LONGEST = 8  # rows; a longer table is shown on its side
WIDEST = 12  # columns
LATER_THAN_ANY_DAY = 1e300
CELL_COLUMNS = ["row", "column", "published", "recomputed", "verdict"]


class Comparison(NamedTuple):
    for_reading: pd.DataFrame  # each of the paper's rows above ours
    measurements: pd.DataFrame  # the paper's columns that we do not compute
    cells: pd.DataFrame  # a row per cell, with a verdict if both sides have a value


def compare(published: pd.DataFrame, ours: pd.DataFrame) -> Comparison:
    """Cells are paired by their labels. `published` holds text."""
    ours = ours.loc[~ours.index.duplicated(), ~ours.columns.duplicated()].rename(index=str, columns=str)
    published = _with_labels_of(ours, published)
    our_texts = published.copy()
    cells = []
    for row in published.index:
        for column in published.columns:
            printed = published.at[row, column]
            if column in ours:
                value = float(ours.at[row, column])
                verdict = claims.verdict(printed, min(value, LATER_THAN_ANY_DAY)) if printed else ""
                our_texts.at[row, column] = _cell_text(value, printed, verdict)
                cells.append((row, column, printed, value, verdict))
            elif printed:
                cells.append((row, column, printed, np.nan, ""))

    measurements = published.drop(columns=ours.columns)
    their_texts = published[ours.columns]
    our_texts = our_texts[ours.columns]
    if len(published) > LONGEST:
        measurements = measurements.T
        their_texts = their_texts.T
        our_texts = our_texts.T
    return Comparison(
        _one_above_the_other(their_texts, our_texts), _compact(measurements), pd.DataFrame(cells, columns=CELL_COLUMNS)
    )


def show(comparison: Comparison) -> None:
    for part in _narrow_parts(comparison.for_reading):
        showing.table(part)
    legend = "✓ reproduced, ≈ close, ✗ not reproduced."
    if comparison.cells["published"].eq("").any():
        legend += " A value without a mark is not in the paper."
    showing.aside(legend)
    if not comparison.measurements.empty:
        showing.table(comparison.measurements, "The measurements that the paper sets beside its model")


def _with_labels_of(ours: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Our rows, in the paper's order if it has them all. Our columns, and then the paper's further ones."""
    rows = ours.index
    if rows.isin(published.index).all():
        rows = published.index.intersection(rows)
    columns = ours.columns.union(published.columns, sort=False)
    return published.reindex(index=rows.rename(published.index.name), columns=columns, fill_value="")


def _cell_text(value: float, printed: str, verdict: str) -> str:
    printed_digits = len(printed.replace(".", "").lstrip("0<>"))
    text = "after the run" if value == np.inf else number_text(value, max(printed_digits, 3))
    if verdict:
        text += f" {claims.MARKS[verdict]}"
    return text


def _one_above_the_other(theirs: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for label in ours.index:
        if theirs.loc[label].any():
            rows.append([label, "paper", *theirs.loc[label]])
            rows.append(["", "ours", *ours.loc[label]])
        else:
            rows.append([label, "ours", *ours.loc[label]])
    table = pd.DataFrame(rows, columns=["", " ", *ours.columns])
    return table.map(lambda text: text.replace(" ", "\xa0"))


def _compact(measurements: pd.DataFrame) -> pd.DataFrame:
    """Without empty rows and columns. A table that is still too wide is mostly empty, and gets a line a row."""
    measurements = measurements.loc[measurements.any(axis=1), measurements.any()]
    measurements = measurements.rename_axis(index=" ", columns=None)
    if len(measurements.columns) <= WIDEST:
        return measurements
    lines = []
    for _, row in measurements.iterrows():
        lines.append(", ".join(f"{name}\xa0{text}" for name, text in row.items() if text))
    return pd.DataFrame({"measured": lines}, measurements.index)


def _narrow_parts(table: pd.DataFrame) -> list[pd.DataFrame]:
    """A table that is too wide for a page, in halves."""
    labels = list(table.columns[:2])
    columns = list(table.columns[2:])
    if len(columns) <= WIDEST:
        return [table]
    middle = len(columns) // 2
    return [table[labels + columns[:middle]], table[labels + columns[middle:]]]
