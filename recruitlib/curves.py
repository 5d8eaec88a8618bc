"""Measurements on a curve: a Series indexed by time. What never happens is NaN."""

import numpy as np
import pandas as pd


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
