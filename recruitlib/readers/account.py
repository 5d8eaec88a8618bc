"""One line on what was read. Each reader leaves it in its result's `attrs`."""

from typing import Any, TypeVar

import pandas as pd

from recruitlib.messages import listing
from recruitlib.readers.table import Table

Result = TypeVar("Result", pd.Series, pd.DataFrame)
STEPS_IN_A_DAY = {"d": 1, "h": 24, "min": 1440, "s": 86400}


def attach(result: Result, table: Table, columns: list[str], times: pd.Index | None = None) -> Result:
    """`table` holds the rows that were used."""
    used = f"{table.rows} rows"
    if table.is_unfolded:
        used = f"{table.rows} cells"
        columns = [column for column in columns if column != "value"]
    if len(table.cells) < table.rows:
        used = f"{len(table.cells)} of {used}"
    parts = [table.origin, listing(columns, 12), used]
    if times is not None:
        parts.append(span(times))
    result.attrs["read"] = f"{table.name}: {'; '.join(filter(None, parts))}"
    return result


def span(times: pd.Index) -> str:
    """Of distinct times, in order."""
    if len(times) == 1:
        return f"one time, {_in_words(times[0])}"
    steps = pd.Series(times[1:] - times[:-1])
    if isinstance(times, pd.DatetimeIndex):
        steps = steps / pd.Timedelta(days=1)
    step = steps.median()
    pace = "every" if steps.max() - steps.min() < 1e-6 * step else "median step"
    return f"{len(times)} times from {_in_words(times[0])} to {_in_words(times[-1])}, {pace} {_duration(step)}"


def _in_words(time: Any) -> str:
    if isinstance(time, pd.Timestamp):
        return f"{time:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"day {time:g}"


def _duration(days: float) -> str:
    large_enough = [unit for unit, steps in STEPS_IN_A_DAY.items() if days * steps > 0.999]
    unit = large_enough[0] if large_enough else "s"
    return f"{days * STEPS_IN_A_DAY[unit]:.3g} {unit}"
