"""Whether a column shows that rows come from several places, instruments or treatments."""

import re
from itertools import islice

import pandas as pd
from pandas.api.typing import SeriesGroupBy

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers import roles
from recruitlib.readers.cells import comparable
from recruitlib.readers.names import QUALIFIERS
from recruitlib.readers.table import Table

# Of water, near enough to tell a tide from a profile.
METRES = {"kpa": 0.1, "hpa": 0.01, "mbar": 0.01, "mb": 0.01, "psi": 0.69, "pa": 1e-4, "bar": 10, "cm": 0.01, "ft": 0.3}
# A moored instrument sees the tide: at most this range in a day, at this speed, give or take the waves.
TIDE_METRES, TIDE_METRES_PER_HOUR, WAVE_METRES = 16, 3, 0.2
DRIFT_DEGREES = 0.1


def refuse(table: Table, rows: pd.DataFrame, is_shared: pd.Series, replicates: list[str], known: list[str]) -> None:
    """`rows` holds what identifies a row: its time, and perhaps its stage and sex. `is_shared` marks the repeats."""
    harmless = [*known, *table.matching(f"{QUALIFIERS}|{roles.NOTES}"), *(f"q{column}" for column in table.cells)]
    places, positions = table.matching(f"{roles.PLACES}|{roles.INSTRUMENTS}"), table.matching(roles.POSITIONS)
    mixed, moving = {}, []
    for column in (one for one in (table.cells if is_shared.any() else places) if one not in harmless):
        levels = table.levels(column)
        if column in positions and table.kind(column) == "number":
            levels = pd.to_numeric(levels, errors="coerce")
        if levels.nunique() < 2:
            continue
        if (column in places and _is_elsewhere(table, column, levels, rows["time"])) or (
            is_shared.any() and _tells_apart(table, column, levels, rows[is_shared], replicates)
        ):
            mixed[column] = table.text(column)[levels.notna()].unique()
        elif column in table.matching(f"{roles.DEPTHS}|{roles.COORDINATES}"):
            leeway = DRIFT_DEGREES if column in table.matching(roles.COORDINATES) else WAVE_METRES
            if levels.dtype != float or levels.max() - levels.min() > leeway:
                moving.append(f"{column} ({listing(table.text(column).unique(), 4)})")
    if mixed:
        found = " and ".join(f"{column!r} ({listing(texts)})" for column, texts in mixed.items())
        example = {column: _as_typed(texts[0]) for column, texts in mixed.items()}
        clocks = [column for column in mixed if table.kind(column) == "clock" or column in table.matching(".*time.*")]
        raise InputError(
            f"{table.name} mixes several values of {found}. Choose with {argument('where', example)}, or average "
            f"them with {argument('replicates', list(mixed))}."
            + f" If it is the time of day, add it to {argument('time')}."
            * bool(clocks)
        )
    if moving:
        notify(f"{table.name}: these change from one time to another: {listing(moving)}. See {argument('where')}.")


def _as_typed(text: str) -> str | float:
    value = comparable(text)
    return text if isinstance(value, str) else int(value) if value.is_integer() else value


def _tells_apart(table: Table, column: str, levels: pd.Series, shared: pd.DataFrame, replicates: list[str]) -> bool:
    """A word does if it differs at one time. A number does if the same few come back, as names do."""
    if column in table.matching(roles.SERIALS) and levels.dropna().is_unique:
        return False
    at_one_time = levels[shared.index].groupby([shared[key] for key in shared])
    is_word = levels.dtype != float and levels.dropna().map(type).ne(float).mean() > 0.5
    if is_word or column in table.matching(f"{roles.INSTRUMENTS}|time"):
        return bool(at_one_time.nunique().max() > 1)
    if "sex" in shared and levels.dtype == float and column in table.matching(roles.CONDITIONS):
        return bool((at_one_time.max() > 1.1 * at_one_time.min()).any())  # cultures kept differently
    labels = [table.text(name) for name in replicates]
    if labels and not pd.concat([shared, *labels], axis=1, join="inner", ignore_index=True).duplicated().any():
        # The replicates explain every row, so only a treatment that holds several of them is a mixture.
        within = levels.groupby(labels).nunique()
        if within.max() > 1 or len(within) <= levels.nunique():
            return False
    return _recurs(levels, at_one_time)


def _recurs(levels: pd.Series, groups: SeriesGroupBy) -> bool:
    """Whether most groups hold one and the same set of values, which is at least half of all."""
    count = levels.nunique()
    if count > min(levels.count() / 2, 2 * groups.nunique().max()):
        return False
    sets = pd.Series([frozenset(group.dropna()) for _, group in islice(groups, 300)]).value_counts()
    return bool(len(sets.index[0]) >= max(2, count / 2) and sets.iloc[0] > sets.sum() / 2)


def _is_elsewhere(table: Table, column: str, levels: pd.Series, moments: pd.Series) -> bool:
    """Places differ even if they were not visited at the very same time."""
    if column in table.matching(roles.STATIONS):
        return True
    days = (moments - pd.Timestamp(0)) / pd.Timedelta(days=1) if moments.dtype.kind == "M" else moments
    daily = levels.groupby(days // 1)
    if column not in table.matching(roles.POSITIONS):
        in_order = levels[days.sort_values(kind="stable").index].dropna()
        swaps = in_order.ne(in_order.shift()).iloc[1:].groupby(days // 1).sum()
        return bool(swaps.max() > 1)  # an instrument may be replaced, but not back and forth in a day
    if levels.dtype != float:
        return bool(daily.nunique().max() > 1)
    spans = (daily.max() - daily.min())[daily.count() > 1]
    if not spans.gt(0).any():
        return False
    if column not in table.matching(roles.PRESSURES) and levels.nunique() <= 6 and _recurs(levels, daily):
        return True
    if column in table.matching(roles.COORDINATES):
        return bool(spans.max() > DRIFT_DEGREES)
    size = _metres(table, column, levels)
    if size == 1 and (levels.dropna() % 0.5 == 0).all():  # chosen depths, not measured ones
        return True
    return _outruns_the_tide(size * levels, days) or bool((size * spans > TIDE_METRES).mean() > 0.1)


def _metres(table: Table, column: str, levels: pd.Series) -> float:
    named = [METRES[word] for word in re.findall("[a-z]+", column.lower()) if word in METRES]
    is_air = column in table.matching(roles.PRESSURES) and levels.min() > 850 and levels.max() < 1100
    return named[0] if named else METRES["hpa"] if is_air and "db" not in column.lower() else 1


def _outruns_the_tide(metres: pd.Series, days: pd.Series) -> bool:
    """In over a tenth of the steps or of the hours, so that lowering a logger once does not count."""
    track = pd.DataFrame({"metres": metres, "hours": 24 * days}).sort_values("hours", kind="stable")
    steps = track.diff().abs()[(track["hours"] // 24).diff() == 0]
    hourly = track["metres"].groupby(track["hours"] // 1)
    is_step = steps["metres"] > WAVE_METRES + TIDE_METRES_PER_HOUR * steps["hours"]
    is_cast = hourly.max() - hourly.min() > WAVE_METRES + TIDE_METRES_PER_HOUR
    return bool(max(is_step.mean(), is_cast.mean()) > 0.1)
