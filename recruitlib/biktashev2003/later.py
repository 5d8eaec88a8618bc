"""A trial on later measurements: can timing alone make recruitment vary as much as it does?"""

import numpy as np
import pandas as pd
import scipy

from recruitlib import style
from recruitlib.style import marks

YEARS = 18
SETS = 4000
FEEDING_DAYS = 100  # of the rival


def swings(runs: pd.DataFrame, zooplankton: pd.Series, timing_sd: float) -> pd.Series:
    """The spread of ln(recruitment) between years, when the hatching day is normal around the best date.

    `runs` is a sweep over the hatching day, for one length of season, and `zooplankton` is that without larvae.
    """
    by_day = runs.set_index("hatching_day")
    logs = np.log(by_day[["recruited_biomass", "recruits"]].clip(lower=1e-300))
    logs["rival"] = np.log(_mean_food(zooplankton, by_day.index, int(runs["hatching_duration"].iloc[0])))
    quantiles = timing_sd * scipy.special.ndtri((np.arange(2000) + 0.5) / 2000)

    def around(centre: float, name: str, offsets: np.ndarray = quantiles) -> np.ndarray:
        return np.interp(centre + offsets, logs.index, logs[name])  # days before 0 count as day 0

    def best_day(name: str) -> float:
        return max(logs.index, key=lambda day: around(day, name).mean())

    years = np.random.default_rng(0).normal(0, timing_sd, (SETS, YEARS))

    def spread(name: str) -> tuple[float, float, float]:
        """Around the day that is best by that measure: the SD, and the likely range of that of some years."""
        centre = best_day(name)
        low, high = np.quantile(around(centre, name, years).std(axis=1, ddof=1), [0.05, 0.95])
        return around(centre, name).std(), low, high

    spreads = {"best day for F": best_day("recruited_biomass")}
    spreads.update(zip(["SD of ln F", "F, from", "F, to"], spread("recruited_biomass")))
    spreads.update(zip(["SD of ln numbers", "numbers, from", "numbers, to"], spread("recruits")))
    spreads["SD of the rival"] = around(spreads["best day for F"], "rival").std()
    return pd.Series(spreads)


@style.on_white()
def plot(spreads: pd.DataFrame, measured: pd.Series) -> style.Figure:
    """`spreads` has a row of `swings` for each label, and `measured` the SD of each species."""
    figure = style.new_figure(10, 3.8)
    measures = {"A  In biomass": "F", "B  In numbers": "numbers"}
    for axes, (title, measure) in zip(figure.subplots(1, 2, sharex=True, sharey=True), measures.items()):
        axes.hlines(spreads.index, spreads[f"{measure}, from"], spreads[f"{measure}, to"], color=style.SKY, lw=7)
        axes.plot(spreads[f"SD of ln {measure}"], spreads.index, "o", color=style.BLUE, ms=7)
        for species, spread in measured.items():
            axes.axvline(spread, color="black", ls="--", lw=1)
            marks.label(axes, str(species), (spread, -0.9), (3, -1))
        axes.set(title=title, xlabel="Swing between years (SD of ln)", ylim=(len(spreads) - 0.5, -0.9))
    figure.axes[0].set_xlim(left=0)
    figure.data = spreads
    return figure


def _mean_food(zooplankton: pd.Series, first_days: pd.Index, season: int) -> np.ndarray:
    """Over each cohort's first days, and then over the cohorts of the season."""
    by_cohort = zooplankton[::-1].rolling(FEEDING_DAYS).mean()
    return by_cohort.rolling(season).mean().loc[first_days].to_numpy()
