"""The paper's own estimates, on the reader's data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.fitting import Fit, fit, solve
from recruitlib.forcing import days_since_first, refuse_impossible
from recruitlib.labat1991 import model
from recruitlib.labat1991.parameters import Parameters
from recruitlib.messages import InputError, collected, notify
from recruitlib.parameters import fields


def day_of_year(series: pd.Series) -> np.ndarray:
    """1 on 1 January. An index of numbers is taken to hold days of the year already."""
    if isinstance(series.index, pd.DatetimeIndex):
        return series.index.day_of_year.to_numpy(float)
    return series.index.to_numpy(float) % 365


def refuse_impossible_temperatures(temperature: pd.Series) -> None:
    refuse_impossible("temperature", fields.about(Parameters.model_fields["temperature"]), temperature)


def fit_cycle(temperature: pd.Series) -> Fit:
    """The mean, half-range and coldest day of [TEMPERATURE], by least squares.

    From three years on, the errors include the differences between years; before, they describe the years given.
    """
    temperature = temperature.dropna()
    if temperature.empty:
        raise InputError("The temperature series is empty. Give measurements from a year or more.")
    refuse_impossible_temperatures(temperature)
    days, values = day_of_year(temperature), temperature.to_numpy(float)
    if len(np.unique(days // 92)) < 4:
        notify("The temperatures miss part of the year, so the fitted cycle is an extrapolation there.")
    # The day is sought a year on, where it is far from zero and cannot wrap.
    start = {
        "mean_temperature": values.mean(),
        "temperature_swing": values.std(),
        "coldest_day": days[values.argmin()] + 365,
    }
    result = fit(
        lambda cycle: model.temperature_cycle(Parameters().model_copy(update=cycle), days) - values,
        start,
        {"temperature_swing": (0, 40)},
        groupings=_spells(temperature.index),
        positions=["mean_temperature", "coldest_day"],
    )
    result.estimates["coldest_day"] %= 365
    return replace(result, parameters=dict(result.estimates))


def _spells(times: pd.Index) -> list[np.ndarray]:
    """Weather lasts for weeks, and whole years are warm or cold, so neighbouring samples are not independent."""
    elapsed = days_since_first(times).to_numpy()
    blocks = [elapsed // length for length in (61, 365.25)]
    return [block for block in blocks if len(np.unique(block)) >= 3]


def stable_survival(sweep: Callable[..., pd.DataFrame], seeds: int, **settings: Any) -> float:
    """The larval survival at which the median yearly factor, over two years, is one. NaN if there is none.

    `sweep` is `recruitlib.sweep` bound to this model.
    """

    def excess(survival: float, count: int) -> float:
        with collected():  # these runs are only steps of the search
            runs = sweep(**settings | {"larval_survival": survival, "seed": range(count), "days": 730})
        return runs["yearly_factor"].fillna(1e3).median() - 1  # a run fails by exploding

    # A few seeds, climbing from below, find the neighbourhood without ever growing a huge population.
    rough = solve(partial(excess, count=6), 0.005, highest=1.0, step=1.5, precision=0.05)
    return rough if np.isnan(rough) else solve(partial(excess, count=seeds), rough, 1.0, step=1.08, precision=0.02)
