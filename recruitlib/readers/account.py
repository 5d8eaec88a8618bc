"""One line on what was read. Each reader leaves it in its result's `attrs`."""

import re
from typing import TypeVar

import pandas as pd

from recruitlib.messages import argument, listing, notify
from recruitlib.readers.names import FLAGS, bare
from recruitlib.readers.table import Table

Result = TypeVar("Result", pd.Series, pd.DataFrame)


def attach(result: Result, table: Table, columns: list[str], times: pd.Index | None = None) -> Result:
    """`table` holds the rows that were used."""
    used = (
        f"{len(table.cells)} of " * (len(table.cells) < table.rows)
        + f"{table.rows} {'cells' if table.is_unfolded else 'rows'}"
    )
    named = listing([column for column in columns if column != "value" or not table.is_unfolded], 12)
    parts = [table.origin, named, used, "" if times is None else span(times)]
    result.attrs["read"] = f"{table.name}: {'; '.join(filter(None, parts))}"
    return result


def span(times: pd.Index) -> str:
    """Of distinct times, in order."""
    is_dated = isinstance(times, pd.DatetimeIndex)
    ends = [f"{end:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if is_dated else f"day {end:g}" for end in times[[0, -1]]]
    if len(times) == 1:
        return f"one time, {ends[0]}"
    steps = pd.Series((times[1:] - times[:-1]) / (pd.Timedelta(days=1) if is_dated else 1))
    step = steps.median()
    unit, size = next((one for one in (("d", 1), ("h", 24), ("min", 1440)) if step * one[1] > 0.999), ("s", 86400))
    pace = "every" if steps.max() - steps.min() < 1e-6 * step else "median step"
    return f"{len(times)} times from {ends[0]} to {ends[1]}, {pace} {step * size:.3g} {unit}"


def report_flags(table: Table, columns: list[str]) -> None:
    """A flag belongs to the column that it names, or else to the one before it; a lone flag belongs to all."""
    names = list(table.cells)
    flags = [name for name in names if re.fullmatch(FLAGS, bare(name)) or (name[0] == "q" and name[1:] in names)]
    unused = []
    for flag in (flag for flag in flags if flag not in (*table.selected, *columns)):
        owners = [
            name
            for name in names
            if name not in flags and (flag == f"q{name}" or f" {bare(name)} " in f" {bare(flag)} ")
        ]
        if set(columns) & set(owners or (columns if len(flags) == 1 else [names[names.index(flag) - 1]])):
            unused.append(flag)
    if unused:
        found = listing(f"{flag!r} ({listing(filter(None, table.text(flag).unique()), 5)})" for flag in unused)
        example = argument("where", {unused[0]: ...})
        notify(f"{table.name}: the quality flags in {found} were not used. Keep the good rows with {example}.")
