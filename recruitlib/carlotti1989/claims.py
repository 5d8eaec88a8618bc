"""What each figure and table is measured by: a value for each claim of `data/carlotti1989/statements.csv`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.carlotti1989.analysis import (
    SATING_FOOD,
    YOUNG,
    biomass,
    critical_weights,
    development,
    growth_curve,
    growth_trends,
    ingestion_q10,
    literature,
    local_q10,
    mean_weight,
    stage_weights,
)
from recruitlib.carlotti1989.kernel import NO_CEILING
from recruitlib.carlotti1989.model import CopepodRun, evaluate
from recruitlib.carlotti1989.parameters import STAGES, Parameters

Values = dict[str, Any]
AMPLE, LIMITING = "ample food", "limiting food"


def calibration(p: Parameters) -> Values:
    adult = STAGES.index("adult")
    weight = evaluate(p, "critical_weight", adult, 20.0)
    at_critical_weight = (
        weight,
        p.max_ingestion[adult] * evaluate(p, "appetite", SATING_FOOD, 20.0),
        weight,
        NO_CEILING,
    )
    eaten = evaluate(p, "ingestion", *at_critical_weight, stage=adult, temperature=20.0)
    excreted = p.assimilation * eaten - evaluate(p, "growth", *at_critical_weight, 20.0, stage=adult)
    return {
        "ingestion_q10": ingestion_q10(p),
        "f2_is_one": Parameters(reading="printed").temperature_scale * p.temperature_base**20,
        "most_eggs": evaluate(p, "reproduction", 1e3 * weight, weight, stage=adult) / p.egg_weight,
        "ration_share": 100 * eaten / weight,
        "daily_losses": 100 * excreted / weight,
    }


def fig03(culture: CopepodRun) -> Values:
    founders = culture.founders["number"]
    return {
        "n6_scarce": founders["N6"].max() / founders[["N5", "C1"]].max().min(),
        "stages_asymmetric": founders[STAGES[1:-1]].apply(curves.skewness).min(),
        "second_generation": culture.series["hatched"].iloc[-1] / culture.parameters.nauplii - 1,
    }


def fig04(culture: CopepodRun) -> Values:
    table4 = stage_weights(culture)["model"]
    founders, peaks = culture.founders["number"], culture.stages.drop("adult")
    mean = mean_weight(culture)
    steps = table4.diff()
    dominance = founders.div(founders.sum(axis=1), axis=0).max()
    excess = pd.Series(peaks["peak_weight"].array / np.interp(peaks["peak_day"], mean.index, mean))
    return {
        "weight_sigmoid": unlike_an_s(mean),
        "largest_gain": steps["adult"] / steps.drop("adult").max(),
        "peaks_overstate": excess.reset_index().corr("spearman").iloc[0, 1],
        "stages_overlap_more": dominance["C5"] / dominance["N2"],
        "adult_like_measured": table4["adult"],
    }


def unlike_an_s(curve: pd.Series) -> float:
    """An S starts and ends slowly, with no fall or pause between. The worst offence, over the fastest gain."""
    gain = curves.slope(curve)
    pause = np.minimum(gain.cummax(), gain[::-1].cummax()[::-1]) - gain
    return max(abs(gain.iloc[0]), abs(gain.iloc[-1]), -gain.min(), pause.max()) / gain.max()


def fig05(culture: CopepodRun) -> Values:
    total = biomass(culture).sum(axis=1)
    top = total.loc[:7].idxmax()
    low = total.loc[top:10].idxmin()
    return {
        "biomass_top": top if low > top else np.nan,
        "biomass_dips": 100 * (1 - total[low] / total[top]),
        "n6_c1_dominate": culture.founders["number"].loc[top:low].idxmax(axis=1).isin(["N6", "C1"]).mean(),
        "biomass_climbs": curves.peak_time(curves.slope(total).loc[low:]),
    }


def durations_alone(days: pd.DataFrame, table5: pd.DataFrame) -> Values:
    """What follows from durations by temperature (rows), so that the paper's own can be put to the same tests."""
    q10 = local_q10(days)
    neunes = table5.filter(like="Neunes").iloc[:, 0][YOUNG].astype(float)
    return {
        "log_linear": days[["naupliar", "pre-adult"]].apply(curves.exponential_trend).loc["r2"].min(),
        "constant_q10": q10.max() / q10.min(),
        "like_neunes": (days.reindex([18]).iloc[0] / neunes - 1)[YOUNG].abs().median(),
        "equiproportional": _share_change(days),
    }


def fig07(warmed: pd.Series, table5: pd.DataFrame) -> Values:
    """`warmed` holds a run for each temperature."""
    days, trends = warmed.apply(development), growth_trends(warmed)
    printed, weights = days.reindex([10, 16, 18, 20, 25]), warmed.apply(lambda run: growth_curve(run).set_axis(STAGES))
    q10 = printed.loc[10] / printed.loc[20]
    q10["growth"] = np.exp(10 * curves.exponential_trend(trends["rate"])["rate"])
    quoted = literature(table5)
    measured = quoted[(quoted["phase"] == "generation") & quoted["study"].str.match("Haq|Bern|D'Ap")]
    ours, (cold, warm) = printed["generation"][measured["temperature"]].to_numpy(), weights.reindex([10, 25]).to_numpy()
    return durations_alone(days, table5) | {
        "naupliar_q10": q10["naupliar"],
        "total_q10": q10["pre-adult"],
        "development_q10": q10[["naupliar", "pre-adult"]].mean(),
        "growth_q10": q10["growth"],
        "above_ingestion": q10[["naupliar", "pre-adult", "growth"]].min() / ingestion_q10(warmed.iloc[0].parameters),
        "heavier_when_faster": (warm / cold)[1:].min(),
        "like_generations": (ours / measured[["low", "high"]].mean(axis=1) - 1).abs().max(),
        "exponential_any_temperature": trends["r2"].min(),
    }


def fig08(by_food: Mapping[float, pd.DataFrame]) -> Values:
    ample, limiting = by_food[max(by_food)], by_food[min(by_food)]
    return {
        "low_food_later": (limiting.apply(curves.peak_time) - ample.apply(curves.peak_time)).drop("N1").min(),
        "low_food_longer": (limiting.apply(curves.width) - ample.apply(curves.width)).min(),
    }


def fig09(fed: pd.Series) -> Values:
    """`fed` holds a run for each food level."""
    results = fed.apply(lambda run: pd.Series(run.summary)).reindex([0.5, 1, 3, 4, 13])
    days = results["preadult_days"]
    return {
        "saturated_above_4": days[4] / days[13],
        "strong_from_1_to_3": days[1] / days[3],
        "die_below_half": results.at[0.5, "recruits_percent"],
    }


def fig10(fed: pd.Series) -> Values:
    trends = growth_trends(fed)
    rate = trends["rate"].reindex([1, 3, 13])
    return {
        "exponential_any_food": trends["r2"].min(),
        "growth_falls_below_3": (rate[3] - rate[1]) / (rate[13] - rate[1]),
        "equiproportional_food": _share_change(fed.apply(development)),
    }


def fig11(inside: pd.DataFrame) -> Values:
    """`inside` holds the `growth` and `moulting` of N2 through time, for each diet."""
    pulses, growth = inside["moulting"], inside["growth", AMPLE]
    return {
        "pulse_higher": pulses[AMPLE].max() / pulses[LIMITING].max(),
        "pulse_longer": np.divide(curves.width(pulses[LIMITING]), curves.width(pulses[AMPLE])),
        "pulse_later": 24 * (curves.peak_time(pulses[LIMITING]) - curves.peak_time(pulses[AMPLE])),
        "growth_ends_at_zero": growth.iloc[-1] / growth.max(),
        "pulse_asymmetric": pulses.apply(curves.skewness).min(),
    }


def fig12(snapshots: Mapping[str, pd.DataFrame], p: Parameters) -> Values:
    """`snapshots` holds the older age classes of each diet."""
    critical_c4 = critical_weights(snapshots, p)["C4"]

    def mean_weights(classes: pd.DataFrame) -> pd.Series:
        return (classes["weight"] * classes["number"]).groupby("stage").sum() / classes["number"].groupby("stage").sum()

    gain = 100 * (mean_weights(snapshots[AMPLE]) / mean_weights(snapshots[LIMITING]) - 1).reindex(["C3", "C4", "C5"])
    c4 = snapshots[AMPLE].query("stage == 'C4'")
    return {
        "weights_spread": c4["number"].where(c4["weight"] > critical_c4).sum(min_count=1) / c4["number"].sum(),
        "heavier_c4": gain["C4"],
    }


def fig13(alone: pd.DataFrame, hunted: pd.DataFrame, arrival: pd.Series) -> Values:
    """Each is without a fast, then with an early and a late one. `arrival` is the pre-adult time."""
    panels = {
        f"{side}{row + 1}": value
        for side, runs in zip("AB", (alone, hunted))
        for row, value in enumerate(runs["recruits_percent"])
    }
    recruits = pd.Series(panels).reindex(["A2", "A3", "B2", "B3"])
    entered = alone["run"].iloc[0].founders["entered"].iloc[-1]
    lost = 1 - entered.shift(-1) / entered
    return {
        "loss_at_n6_c1": lost[["N6", "C1"]].max() / lost.drop(["N6", "C1"]).max(),
        "starvation_delays": arrival.iloc[1:].min() - arrival.iloc[0],
        "early_fast_worse": recruits["A2"] / recruits["A3"],
        "coincidence_worst": (recruits["B2"] / recruits["A2"]) / (recruits["B3"] / recruits["A3"]),
    }


def fig14(fixed: pd.Series, lowered: pd.Series) -> Values:
    """Released notebooks ask for these. They hang on constants that the paper does not print, so have no value."""
    return dict.fromkeys(["lighter_when_warm", "total_time_unchanged", "stage_times_unchanged"])


def _share_change(days: pd.DataFrame) -> float:
    """The most that any stage's share of the pre-adult time strays from its mean, in percent of it."""
    shares = days[YOUNG].div(days["pre-adult"], axis=0)
    return 100 * (shares / shares.mean() - 1).abs().max(axis=None)
