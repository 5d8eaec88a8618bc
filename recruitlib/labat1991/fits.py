"""The paper's yearly cycle of temperature, fitted to the reader's measurements."""

from dataclasses import replace

import numpy as np
import pandas as pd

from recruitlib.fitting import Fit, fit, misfit
from recruitlib.fitting.misfit import Suspect
from recruitlib.forcing import days_since_first, refuse_impossible
from recruitlib.labat1991 import model
from recruitlib.labat1991.analysis import day_of_year
from recruitlib.labat1991.parameters import Parameters
from recruitlib.messages import InputError, notify
from recruitlib.parameters import fields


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
    result = replace(result, parameters=dict(result.estimates))
    quality = f"The cycle is typically {result.rms:.1f} °C off."
    return misfit.judged(result, quality, _patterns(pd.Series(result.residuals, temperature.index)))


def _patterns(misses: pd.Series) -> list[str]:
    """Among the means of months and of years, since neighbouring days share their weather."""
    remedy = "No parameter of one cosine gives that. Drive the scenario with the series itself, as temperature_file."
    by_month = misses.groupby(day_of_year(misses) // 30.5).mean()
    angles = 4 * np.pi * (by_month.index + 0.5) / 12
    halves = [Suspect("a half-yearly wave", wave(angles), otherwise=remedy) for wave in (np.sin, np.cos)]
    by_year = misses.groupby(days_since_first(misses.index).to_numpy() // 365.25).mean()
    years = [Suspect("the year", by_year.index, otherwise=remedy)]
    return misfit.patterns(by_month, halves, 2.0, ()) + misfit.patterns(by_year, years, 1.0, ())


def _spells(times: pd.Index) -> list[np.ndarray]:
    """Weather lasts for weeks, and whole years are warm or cold, so neighbouring samples are not independent."""
    elapsed = days_since_first(times).to_numpy()
    blocks = [elapsed // length for length in (61, 365.25)]
    return [block for block in blocks if len(np.unique(block)) >= 3]
