"""Measurements on a bloom, and fitting the plankton model to one that was observed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.biktashev2003.kernel import KERNEL
from recruitlib.biktashev2003.model import simulate
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.fitting import Fit, Free, fit, misfit
from recruitlib.forcing import days_since_first
from recruitlib.messages import InputError, notify
from recruitlib.parameters import changes
from recruitlib.run import Run

SHAPED_BY = {"phytoplankton": "max_grazing", "zooplankton": "zooplankton_mortality"}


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


def by_day(observed: pd.DataFrame) -> pd.DataFrame:
    """The positive values of one season, by day since the first sample."""
    days = days_since_first(observed.index)
    if days.max() > 366:
        raise InputError(f"The plankton samples span {days.max():.0f} d, but the model makes one bloom. Keep one year.")
    if unusable := (observed <= 0).sum().sum():
        notify(f"{unusable} plankton values of zero or less have no logarithm and were left out.")
    observed = observed.where(observed > 0).set_axis(days).sort_index()
    if observed.isna().all().any():
        raise InputError("A plankton column has no value above 0 µg/m³. Check the columns.")
    return observed


def fit_plankton(parameters: Parameters, observed: pd.DataFrame, names: Sequence[str]) -> tuple[Fit, pd.DataFrame]:
    """Fit the model without larvae to `phytoplankton` and `zooplankton` columns, on a log scale.

    A real bloom has no one-day step, so the solver is always the converged one. Day 0 is the first sample.
    Also returns the observations, by day.
    """
    observed = by_day(observed)
    # A bloom is a threshold effect, so the search has to start on the right side of it.
    first = {f"initial_{name}": values.dropna().iloc[0] for name, values in observed.items()}
    held = changes(parameters) | {name: value for name, value in first.items() if name in names}
    held |= {"hatched_larvae": 0, "days": int(observed.index.max()) + 1, "solver": "converged"}
    held["tolerance"] = min(parameters.tolerance, 1e-8)  # or the steps' own noise would hide the slopes
    free = Free(Parameters(**held), names)

    def residuals(estimates: dict[str, float]) -> np.ndarray:
        series = simulate(**held | estimates).series
        logs = np.column_stack(
            [np.interp(observed.index, series.index, np.log(series[name] + 1e-12)) for name in observed]
        )
        return (logs - np.log(observed.to_numpy()))[observed.notna().to_numpy()]

    samples = observed.notna().to_numpy().nonzero()[0]
    result = fit(residuals, free.start, free.bounds, precision=1e-6, groupings=[samples])
    result = replace(result, parameters=result.estimates | {"solver": "converged"})

    starts = ["initial_phytoplankton", "initial_zooplankton"]
    result = misfit.with_assumptions(result, parameters, [name for name in starts if name not in names])

    columns = observed.notna().to_numpy().nonzero()[1]
    patterns = []
    for place, name in enumerate(observed):
        days = observed.index[samples[columns == place]]
        by_day_of_season = [misfit.Suspect("the day", days, SHAPED_BY[name])]
        patterns += misfit.patterns(
            result.residuals[columns == place], by_day_of_season, 0.4, names, f"{name} values", "fit_to_plankton"
        )
    quality = f"The fitted plankton is typically {misfit.percent_off(result.residuals):.0f} % off."
    return misfit.judged(result, quality, patterns + misfit.poorness(result.residuals)), observed
