"""What each figure and table is measured by: a value for each claim of `data/vandenbosch1994/statements.csv`."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from recruitlib.vandenbosch1994.experiments import largest_shift, shares_of

Values = dict[str, Any]


def fig01(fed: pd.DataFrame) -> Values:
    """`fed` holds each measure of the stages, by food."""
    durations, carbon, length = fed["duration"].drop(columns="adult"), fed["carbon"], fed["length"]
    poor, middling, rich = (row for _, row in fed.reindex([50, 2000, 4000]).iterrows())
    enlarged, saved = rich["carbon"] / poor["carbon"], poor["duration"] - rich["duration"]
    return {
        "food_shortens": 100 * (1 - durations / durations.shift()).min(axis=None),
        "food_enlarges": 100 * (carbon / carbon.shift() - 1).min(axis=None),
        "food_lengthens": 100 * (length / length.shift() - 1).drop(columns="N1").min(axis=None),
        "size_saturates": rich["length", "adult"] / middling["length", "adult"],
        "later_size": enlarged["C5"] / enlarged["N2"],
        "later_days": saved["C5"] / saved["N1"],
    }


def fig02(lasting: pd.DataFrame, without_maintenance: pd.Series, acartia_theta: float) -> Values:
    """`lasting` holds the stage durations for each θ."""
    lasting = lasting.reindex(columns=list({0.7, 0.85, 1, acartia_theta}))
    stretch = lasting.loc["C5"] / lasting.loc["N1"]
    return {
        "anisochronal": (lasting / lasting.shift())[0.85].min(),
        "lower_theta": stretch[0.7] / stretch[0.85],
        "isochronal": lasting[1].max() / lasting[1].min() - 1,
        "maintenance_explains": without_maintenance["C5"] / without_maintenance["N1"],
        "acartia": lasting[acartia_theta].max() / lasting[acartia_theta].min(),
    }


def fig03(shares: pd.DataFrame) -> Values:
    poor, middling, rich = (row for _, row in shares.reindex([50, 200, 4000]).iterrows())
    return {
        "share_at_200": 100 * (middling / rich - 1).abs().max(),
        "early_share_grows": poor["N1"] / rich["N1"],
        "five_percent": largest_shift(shares.cumsum(axis=1)),
    }


def table4(estimates: pd.DataFrame) -> Values:
    cyclops, calanus = estimates["C. vicinus"], estimates["C. pacificus"]
    return {
        "allometry_in_range": (estimates.loc["sigma"] - 2.5).abs().max(),
        "theta_in_range": estimates.loc["theta"].min(),
        "maintenance_alike": estimates.loc["beta2"].max() / estimates.loc["beta2"].min(),
        "kappa_like_vidal": estimates.loc["kappa"].min(),
        "gamma_low": calanus["gamma"],
        "gamma_high": cyclops["gamma"],
        "beta1_small": calanus["beta1"] / calanus["beta2"],
        "eta_larger_in_small": cyclops["eta"] / calanus["eta"],
    }


def fig05(runs: pd.Series, default_adults: pd.Series, species: Iterable[pd.DataFrame]) -> Values:
    """`runs` is C. pacificus by each method; `species` holds each one's durations at a low and a high food.

    The printed formulas give no run if the reader has replaced an equation that they solve. None is no verdict.
    """
    solved = {method: run.series for method, run in runs.dropna().items()}
    gap = {method: (stages / solved["integrated"] - 1).abs() for method, stages in solved.items()}
    values = dict.fromkeys(["eq15_holds", "eq16_holds", "eq19_default", "eq19_holds", "calanus_eq19"])
    if "eq19" in solved:
        values["eq15_holds"] = gap["exact"]["duration"].max()
        values["eq16_holds"] = gap["eq16"]["carbon"].max()
        values["eq19_default"] = abs(default_adults.iloc[1] / default_adults.iloc[0] - 1)
        values["eq19_holds"] = gap["eq19"].at["adult", "carbon"]
        values["calanus_eq19"] = solved["eq19"].at["adult", "carbon"]
    return values | {
        "calanus_exact": solved["exact"].at["adult", "carbon"],
        "other_sets": max(100 * (one.iloc[0] / one.iloc[-1] - 1).abs().max() for one in map(shares_of, species)),
    }


def proposed_test(
    modelled: pd.Series, law: pd.Series, near_threshold: pd.Series, histories: list[pd.DataFrame]
) -> Values:
    """`near_threshold` is the duration just below and just above it; the two `histories` reach C1 at one length."""
    below, above = near_threshold.notna().astype(int)
    values = {
        "log_law": (modelled / law - 1).abs().max(),
        "threshold_exists": below - above,
        "history_free": abs(histories[0] / histories[1] - 1).at["C1", "duration"],
    }
    if law.isna().all():  # a reader's equations may have no c and d
        values |= dict.fromkeys(["log_law", "threshold_exists"])
    return values
