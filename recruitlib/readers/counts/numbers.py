"""How many animals a row stands for."""

from typing import Literal

import pandas as pd

from recruitlib.messages import argument, notify
from recruitlib.readers.converting import units
from recruitlib.readers.converting.missing import measurements
from recruitlib.readers.naming import roles
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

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


def animals(table: Table, column: str | None) -> pd.Series:
    if column:
        return counts(table, column)
    notify(f"{table.name} has no column of counts, so each row is one animal. Otherwise give {argument('count')}.")
    return pd.Series(1.0, table.cells.index)


def named_columns(table: Table, *options: object) -> list[str]:
    """The columns that options such as `count` name."""
    return [column for name in options if isinstance(name, str) for column in table.candidates(name)]
