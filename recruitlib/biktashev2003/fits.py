"""The plankton model, fitted to a bloom that the reader observed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitlib.biktashev2003.model import simulate
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.fitting import Fit, Free, fit, misfit
from recruitlib.forcing import days_since_first
from recruitlib.messages import InputError, notify
from recruitlib.parameters import changes

SHAPED_BY = {"phytoplankton": "max_grazing", "zooplankton": "zooplankton_mortality"}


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
