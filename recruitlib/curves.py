"""Measurements on a curve: a Series indexed by time, or a function. What never happens is NaN."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import scipy  # loads its slow parts on first use


def peak_time(curve: pd.Series) -> float:
    return float(curve.idxmax()) if curve.max() > 0 else np.nan


def first_above(curve: pd.Series, level: float) -> float:
    return crossing(curve.index.to_numpy(float), curve.to_numpy(float), level)


def last_above(curve: pd.Series, level: float) -> float:
    return first_above(curve.iloc[::-1], level)


def crossing(times: np.ndarray, values: np.ndarray, level: float) -> float:
    """The interpolated time at which the values first exceed a level."""
    if not (above := values > level).any():
        return np.nan
    index = int(above.argmax())
    pair = slice(max(index - 1, 0), index + 1)
    return float(np.interp(level, values[pair], times[pair]))


def width(curve: pd.Series, height: float = 0.5) -> float:
    """The width at a share of the peak's height."""
    return last_above(curve, height * curve.max()) - first_above(curve, height * curve.max())


def slope(curve: pd.Series) -> pd.Series:
    return pd.Series(np.gradient(curve, curve.index), curve.index)


def skewness(curve: pd.Series) -> float:
    """Of time, taking the curve as its distribution. Positive means a tail of latecomers."""
    if not curve.sum() > 0:
        return np.nan
    offset = curve.index - np.average(curve.index, weights=curve)
    return float(np.average(offset**3, weights=curve) / np.average(offset**2, weights=curve) ** 1.5)


def exponential_trend(curve: pd.Series) -> pd.Series:
    """`rate` and `r2` of a straight line through the logarithm of the curve."""
    usable = curve[(curve > 0) & curve.index.notna()]
    if usable.index.nunique() < 3 or usable.nunique() < 2:
        return pd.Series({"rate": np.nan, "r2": np.nan})
    times, logs = usable.index.to_numpy(float), np.log(usable.to_numpy(float))
    return pd.Series({"rate": np.polyfit(times, logs, 1)[0], "r2": np.corrcoef(times, logs)[0, 1] ** 2})


def solve(function: Callable[[float], float], start: float, highest: float, step: float, precision: float) -> float:
    """The positive value, up to `highest`, at which a rising function is zero, bracketed by factors of `step`."""
    known: dict[float, float] = {}

    def remembered(value: float) -> float:
        if value not in known:
            known[value] = function(value)
        return known[value]

    one = min(max(start, 1e-6), highest)
    for _ in range(30):
        other = min(one * step, highest) if remembered(one) < 0 else one / step
        if remembered(one) * remembered(other) <= 0:
            return float(scipy.optimize.brentq(remembered, one, other, rtol=precision))
        one = other
    return np.nan
