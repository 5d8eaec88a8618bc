"""How many animals a row stands for."""

from typing import Literal

import pandas as pd

from recruitlib.messages import argument, notify
from recruitlib.readers.converting import units
from recruitlib.readers.converting.missing import measurements
from recruitlib.readers.naming import roles
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table
from recruitlib.readers.timing.columns import time_columns

Count = str | Literal[False] | None


def counts(table: Table, column: str) -> pd.Series:
    values = measurements(table, column, are_counts=True)
    is_negative = values < 0
    if is_negative.any():
        codes = listed(table.options.missing)
        remedy = argument("missing", [*codes, "<0"] if codes else "<0")
        raise table.refusal(is_negative.idxmax(), column, f"is negative. Correct it, or give {remedy}.")
    return values


def count_column(table: Table, count: Count, other: str) -> str | None:
    """None if each row is one animal. "N_µg", or an N beside a C, is the animal's nitrogen and no count."""
    if count:
        return table.column(count, "count")
    if count is not None:
        return None
    excluded = {other, *table.matching(roles.NO_COUNTS)}
    if table.matching("c|carbon"):
        excluded.update(table.matching("n"))
    named = table.matching(roles.COUNTS) or table.candidates("count")
    candidates = [column for column in named if column not in excluded and not units.is_amount(column)]
    return table.one_of(candidates, "count", "count")


def counts_its_sample(table: Table, column: str, measured: str, repeats_in: str | None = None) -> bool:
    """Whether a count is the number of rows in its sample, as where a sample's total is copied onto each animal.

    A sample is a date, or a date and one label. Some value of `repeats_in` must come twice in it.
    """
    numbers = pd.to_numeric(table.levels(column), errors="coerce")
    is_several = numbers > 1
    if table.is_unfolded or not is_several.any():
        return False
    when = time_columns(table, [column, measured])
    labels = [name for name in table.cells if name not in (*when, column, measured)]
    for keys in filter(None, [when, *([*when, label] for label in labels)]):
        rows_in_sample = numbers.groupby([table.text(key) for key in keys]).transform("size")
        has_repeats = repeats_in is None or table.cells.duplicated([*keys, repeats_in]).any()
        if (numbers == rows_in_sample)[is_several | (rows_in_sample > 1)].mean() > 0.9 and has_repeats:
            return True
    return False


def one_each(table: Table, total: str) -> pd.Series:
    notify(
        f"{table.name}: {total!r} is the number of rows in its sample, so each row is taken as one animal. "
        f"If a row does stand for so many, give {argument('count', total)}."
    )
    return pd.Series(1.0, table.cells.index)


def animals(table: Table, column: str | None) -> pd.Series:
    if column:
        return counts(table, column)
    notify(f"{table.name} has no column of counts, so each row is one animal. Otherwise give {argument('count')}.")
    return pd.Series(1.0, table.cells.index)


def named_columns(table: Table, *options: object) -> list[str]:
    """The columns that options such as `count` name."""
    return [column for name in options if isinstance(name, str) for column in table.candidates(name)]
