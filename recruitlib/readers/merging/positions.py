"""Whether depths or coordinates differ by more than a moored instrument or a ship on station would move."""

import re

import pandas as pd

from recruitlib.readers.naming import roles
from recruitlib.readers.naming.names import fits

# Of water, near enough to tell a tide from a profile.
METRES = {"kpa": 0.1, "hpa": 0.01, "mbar": 0.01, "mb": 0.01, "psi": 0.69, "pa": 1e-4, "bar": 10, "cm": 0.01, "ft": 0.3}
# A moored instrument sees the tide: at most this range in a day, at this speed, give or take the waves.
TIDE_METRES = 16
TIDE_METRES_PER_HOUR = 3
WAVE_METRES = 0.2
DRIFT_DEGREES = 0.1


def has_moved(column: str, levels: pd.Series) -> bool:
    """Over the whole record."""
    if not fits(column, f"{roles.DEPTHS}|{roles.COORDINATES}"):
        return False
    if levels.dtype != float:
        return True
    leeway = DRIFT_DEGREES if fits(column, roles.COORDINATES) else WAVE_METRES
    return bool(levels.max() - levels.min() > leeway)


def differ_within_days(column: str, levels: pd.Series, days: pd.Series) -> bool:
    by_day = levels.groupby(days // 1)
    daily_ranges = (by_day.max() - by_day.min())[by_day.count() > 1]
    if not daily_ranges.gt(0).any():
        return False
    if fits(column, roles.COORDINATES):
        return bool(daily_ranges.max() > DRIFT_DEGREES)
    metres_per_unit = _metres_per_unit(column, levels)
    if metres_per_unit == 1 and (levels.dropna() % 0.5 == 0).all():  # chosen depths, not measured ones
        return True
    if (metres_per_unit * daily_ranges > TIDE_METRES).mean() > 0.1:
        return True
    return _outruns_the_tide(metres_per_unit * levels, days)


def _metres_per_unit(column: str, levels: pd.Series) -> float:
    for word in re.findall("[a-z]+", column.lower()):
        if word in METRES:
            return METRES[word]
    is_of_air = fits(column, roles.PRESSURES) and levels.min() > 850 and levels.max() < 1100
    if is_of_air and "db" not in column.lower():
        return METRES["hpa"]
    return 1


def _outruns_the_tide(metres: pd.Series, days: pd.Series) -> bool:
    """In over a tenth of the steps or of the hours, so that lowering a logger once does not count."""
    track = pd.DataFrame({"metres": metres, "hours": 24 * days}).sort_values("hours", kind="stable")
    is_same_day = (track["hours"] // 24).diff() == 0
    steps = track.diff().abs()[is_same_day]
    is_jump = steps["metres"] > WAVE_METRES + TIDE_METRES_PER_HOUR * steps["hours"]
    by_hour = track["metres"].groupby(track["hours"] // 1)
    is_cast = by_hour.max() - by_hour.min() > WAVE_METRES + TIDE_METRES_PER_HOUR
    return bool(is_jump.mean() > 0.1 or is_cast.mean() > 0.1)
