"""Measurements on a simulated bloom."""

import math
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves, wing
from recruitlib.biktashev2003.kernel import KERNEL
from recruitlib.run import Run

__getattr__ = wing.moved_to_fits("biktashev2003", "by_day", "fit_plankton")


def timeline(run: Run) -> pd.Series:
    """The bloom is where P exceeds half of Pmax; it has collapsed when P then falls below P*."""
    p = run.parameters
    days = run.series.index.to_numpy(float)
    phytoplankton = run.series["phytoplankton"].to_numpy()
    recruited = run.series["recruited_biomass"].to_numpy()
    start = curves.crossing(days, phytoplankton, p.phytoplankton_capacity / 2)
    is_later = days > start
    end = curves.crossing(days[is_later], -phytoplankton[is_later], -p.phytoplankton_capacity / 2)
    collapse = curves.crossing(days[is_later], -phytoplankton[is_later], -p.grazing_half_saturation)
    first, middle, last = (curves.crossing(days, recruited, share * recruited[-1]) for share in (0.05, 0.5, 0.95))
    return pd.Series(
        {"bloom": start, "end": end, "collapse": collapse, "first": first, "recruited": middle, "last": last}
    )


def food_needed(run: Run, weights: pd.Series) -> pd.Series:
    """The zooplankton (µg/m³) above which a larva of each day's weight gains, found by halving an interval."""
    p = run.parameters
    kernel, c = KERNEL.outside(p)

    def threshold(day: Any, weight: float) -> float:
        kernel.note_animal(c, weight, day - p.hatching_day)
        phytoplankton = run.series.at[day, "phytoplankton"]
        low, high = 1.0, 1e9
        for _ in range(18):
            middle = math.sqrt(low * high)
            kernel.note_day(c, day, phytoplankton, middle)
            if kernel.growth(c, weight, kernel.ration(c, weight, middle)) > 0:
                high = middle
            else:
                low = middle
        return high if high < 1e9 else np.nan

    return pd.Series([threshold(day, weight) for day, weight in weights.items()], weights.index, float)
