"""From runs to what the paper tabulates, and the search for a stable larval survival."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import wing
from recruitlib.curves import solve
from recruitlib.forcing import days_available
from recruitlib.labat1991 import model
from recruitlib.labat1991.correspondence import Correspondence, correspondence
from recruitlib.labat1991.parameters import Parameters
from recruitlib.messages import ASSUMED, collected, notify
from recruitlib.parameters import changes

MUCH_LEFT_OUT = 20  # %

__getattr__ = wing.moved_to_fits("labat1991", "fit_cycle", "refuse_impossible_temperatures")


def daily(ensemble: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of the runs' series, side by side."""
    return pd.concat([run.series[column] for run in ensemble["run"]], axis=1, ignore_index=True)


def daily_recruits(ensemble: pd.DataFrame) -> pd.Series:
    """The recruits of each day: the mean over the runs, and over the 20 days around it."""
    cumulated = daily(ensemble, "recruited").mean(axis=1)
    return (cumulated.diff(20).shift(-10) / 20).dropna()


def law_sizes(p: Parameters) -> pd.DataFrame:
    """The mean and standard deviation of the gamma law of laying, in mm."""
    means = {"winter": p.winter_origin + 2 * p.maturity_scale, "summer": p.summer_origin + 2 * p.maturity_scale}
    return pd.DataFrame({"mean": means, "sd": np.sqrt(2) * p.maturity_scale})


def census(run: model.ShrimpRun) -> pd.DataFrame:
    """The periodic summary of the first year."""
    return run.census.loc[:365].round({"larvae": 0}).rename(columns={"day_of_year": "day of year"})


def brooding_sizes(ensemble: pd.DataFrame) -> pd.DataFrame:
    """The lengths of brooding females by cohort: those of the law of laying, and the median over the runs."""
    simulated = pd.concat([run.brooding_lengths for run in ensemble["run"]]).groupby(level=0).median()
    law = law_sizes(ensemble["run"].iloc[0].parameters).add_suffix(", the law (mm)")
    return law.join(simulated.add_suffix(", simulated (mm)")).rename_axis("cohort")


def inertia(ensemble: pd.DataFrame) -> float:
    """The median percentage of the inertia that the plane holds."""
    return ensemble["run"].map(lambda run: correspondence(run.females).percent.sum()).median()


def left_out(sampled: pd.DataFrame, plane: Correspondence) -> float:
    """The percentage of sampled animals in classes that the run never fills."""
    percent = 100 * sampled.drop(columns=plane.columns.index, errors="ignore").sum().sum() / sampled.sum().sum()
    if percent > MUCH_LEFT_OUT:
        lengths = plane.columns.index
        notify(
            f"{percent:.0f} % of the animals lie outside the scenario's {lengths.min():g} to {lengths.max():g} mm, "
            "so the correlation says little about them. Check their unit and species, or set final_length."
        )
    notify(f"{ASSUMED} the scenario's growth, mortality and temperature. Nothing is fitted to the lengths.")
    return percent


def other_starts(p: Parameters, days: int) -> list[int]:
    """The days of the year that lie so many days before and after the start of a run."""
    return [(p._in_season().start_day - 1 + shift) % 365 + 1 for shift in (-days, days)]


def day_of_year(series: pd.Series) -> np.ndarray:
    """1 on 1 January. An index of numbers is taken to hold days of the year already."""
    if isinstance(series.index, pd.DatetimeIndex):
        return series.index.day_of_year.to_numpy(float)
    return series.index.to_numpy(float) % 365


def stable_survival(sweep: Callable[..., pd.DataFrame], seeds: int, **settings: Any) -> float:
    """The larval survival at which the median yearly factor, over two years, is one. NaN if there is none.

    `sweep` is `recruitlib.sweep` bound to this model.
    """
    held = {name: settings[name] for name in sorted(settings) if name != "larval_survival"}

    def excess(survival: float, count: int) -> float:
        with collected():  # these runs are only steps of the search
            runs = sweep(**held | {"larval_survival": survival, "seed": range(count), "days": 730})
        return runs["yearly_factor"].fillna(1e3).median() - 1  # a run fails by exploding

    # A few seeds, climbing from below, find the neighbourhood without ever growing a huge population.
    rough = solve(partial(excess, count=6), 0.005, highest=1.0, step=1.5, precision=0.05)
    return rough if np.isnan(rough) else solve(partial(excess, count=seeds), rough, 1.0, step=1.08, precision=0.02)


def survival_needed(sweep: Callable[..., pd.DataFrame], scenario: Parameters) -> float:
    """`stable_survival` for a scenario, with a notice if there is none."""
    if days_available(scenario) < 730:
        notify("The temperature series is shorter than two years, so no stable survival can be found.")
        return np.nan
    settings = {name: value for name, value in changes(scenario).items() if name not in ("shrimps", "days", "seed")}
    # Named even if unchanged, as in the paper's simulations: a notebook then reuses the sweeps of an equal search.
    settings.update(male_mortality=scenario.male_mortality, female_mortality=scenario.female_mortality)
    if np.isnan(needed := stable_survival(sweep, 50, **settings)):
        notify("No larval survival keeps this scenario stable.")
    return needed
