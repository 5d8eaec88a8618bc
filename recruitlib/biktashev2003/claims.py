"""What each figure is measured by: a value for each claim of `data/biktashev2003/statements.csv`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy

from recruitlib import curves
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.biktashev2003.experiments import Experiment
from recruitlib.run import Run

Values = dict[str, Any]


def fig01(quiet: Run, bloom: Run, settled: Run) -> Values:
    p, rise, dates = quiet.parameters, bloom.series.max() / bloom.series.iloc[0], timeline(bloom)
    zooplankton = bloom.series["zooplankton"]
    decaying = zooplankton[(zooplankton.index > dates["collapse"]) & (zooplankton.index < dates["collapse"] + 20)]
    return {
        "near_equilibrium": settled.parameters.initial_phytoplankton / settled.series["phytoplankton"].iloc[-1],
        "no_bloom_below": quiet.series["phytoplankton"].max() / p.phytoplankton_capacity,
        "no_zooplankton_rise": quiet.series["zooplankton"].max() / p.initial_zooplankton,
        "bloom_factor": rise["phytoplankton"],
        "bloom_days": dates["end"] - dates["bloom"],
        "zooplankton_factor": rise["zooplankton"],
        "post_bloom_low": bloom.series["phytoplankton"].min() / bloom.parameters.initial_phytoplankton,
        "gradual_decay": -curves.exponential_trend(decaying)["rate"],
    }


def figs_2_to_4(alone: Experiment, rich: Experiment, standard: Experiment) -> Values:
    converged = standard.run(solver="converged")  # the daily step spoils the run at Fig. 4's dot
    cut2, cut3, cut4 = (one.surface.loc[:4e4].iloc[-1] for one in (alone, rich, standard))
    feeding = converged.series[converged.series.index <= timeline(converged)["recruited"]]
    return {
        "dome_fig2": _share_of_domes(alone.surface),
        "done_by_50": timeline(alone.dot)["last"],
        "z_soars": alone.dot.series.at[100, "zooplankton"] / alone.dot.series.at[0, "zooplankton"],
        "fig3_like_fig2": cut3.max() / cut2.max(),
        "fig3_bloom": rich.dot.series["phytoplankton"].max() / rich.dot.parameters.phytoplankton_capacity,
        "fig4_peak": cut4.max(),
        "fig4_scale": np.divide(curves.peak_time(cut4), curves.peak_time(cut3)),
        "fig4_lower": cut4.max() / cut3.max(),
        "fig4_suppressed": feeding["phytoplankton"].iloc[1:].max() / converged.parameters.initial_phytoplankton,
        "fig4_z_falls": feeding["zooplankton"].diff().max(),
    }


def figs_5_to_9(ridge: Experiment, *steps: Experiment) -> Values:
    """The `steps` have fewer larvae, more larvae, less zooplankton and more zooplankton."""
    crest = ridge.surface.max(axis=1)
    local = crest.loc[:1.6e4].max()
    fewer, more, less_food, more_grazers = (timeline(step.dot) - timeline(ridge.dot) for step in steps)
    return {
        "fig5_peak": local,
        "fig5_is_local": crest.loc[1.6e4:].min() / local,
        "fig5_far_part": crest.iloc[-1] / local,
        "all_four_lower": max(step.height for step in steps) / ridge.height,
        "fewer_larvae_end_bloom": fewer["collapse"],
        "more_larvae_delay": more["recruited"],
        "less_food_delays": less_food["recruited"],
        "more_grazers_end_bloom": more_grazers["collapse"],
    }


def figs_10_and_11(batch: Experiment, spread: Experiment) -> Values:
    as_many = {"solver": "converged", "hatched_larvae": batch.marked["hatched_larvae"]}
    same_number = [one.run(**as_many) for one in (batch, spread)]
    hatched, dates = batch.dot.series.loc[batch.dot.parameters.hatching_day :], timeline(batch.dot)
    regained = curves.first_above(hatched["zooplankton"].tail(-10), hatched["zooplankton"].iloc[0])
    together, apart = (run.summary["recruited_biomass"] for run in same_number)
    return {
        "fig10_peak": batch.peak,
        "fig10_best_day": batch.summit.parameters.hatching_day,
        "dome_fig10": _share_of_domes(batch.surface),
        "triggered_bloom": dates["bloom"],
        "triggered_bloom_ends": dates["end"],
        "most_have_died": np.interp(regained, hatched.index, hatched["larvae"] / hatched["larvae"].iloc[0]),
        "fig11_peak": spread.peak,
        "spread_beats_batch": spread.peak / batch.peak,
        "same_number_spread": np.divide(apart, together),
        "fig11_bloom": timeline(spread.dot)["bloom"],
        "fig11_z_grows": spread.dot.series.at[100, "zooplankton"] / spread.dot.series.at[50, "zooplankton"],
    }


def figs_12_and_13(triggered: Experiment, batch: Experiment, month: Experiment, longer: Iterable[Experiment]) -> Values:
    """Figs 10, 12 and 13, and Fig. 12 with longer hatching."""
    unfished = batch.run(hatched_larvae=0)
    top10, top12, top13 = (timeline(one.summit) for one in (triggered, batch, month))
    alone = timeline(unfished)
    larval_life = top12["recruited"] - batch.summit.parameters.hatching_day
    return {
        "fig12_higher": batch.peak / triggered.peak,
        "fig12_precise": (batch.surface[batch.summit.parameters.hatched_larvae] > batch.peak / 2).sum(),
        "ends_together": np.max([abs(top["recruited"] - top["collapse"]) for top in (top10, top12)]),
        "ending_picks_the_day": _picked_by_the_ending(batch) / batch.peak,
        "fig13_slightly_lower": month.peak / batch.peak,
        "fig13_smoother": _steepest_step(month) / _steepest_step(batch),
        "fig13_begins_at_end": abs(top13["first"] - top13["collapse"]),
        "no_further_gain": max(one.peak for one in longer) / batch.peak,
        "bloom_is_robust": abs(timeline(batch.dot)["collapse"] - timeline(unfished)["collapse"]),
        "larval_life_shorter": larval_life / (top12["collapse"] - top12["bloom"]),
        "larval_life_shorter_halved": larval_life / (top12["end"] - top12["bloom"]),
        "larval_life_shorter_alone": larval_life / (alone["end"] - alone["bloom"]),
    }


def _picked_by_the_ending(batch: Experiment) -> float:
    """F at the best N0, on the hatching day whose larvae recruit nearest to the bloom's collapse."""
    larvae = batch.summit.parameters.hatched_larvae
    dates = batch.dates_by_hatching_day
    gaps = (dates["recruited"] - dates["collapse"]).abs()
    return batch.surface.at[gaps.idxmin(), larvae] if gaps.notna().any() else np.nan


def _steepest_step(experiment: Experiment) -> float:
    """The largest change of F from one hatching day to the next, as a share of the peak."""
    return experiment.surface.diff().abs().max(axis=None) / experiment.peak


def domes(figures: Mapping[int, Experiment]) -> pd.Series:
    """For each of the eight different surfaces, the share of its rows that are a dome. Figs 6-9 repeat Fig. 5's."""
    shares = {number: _share_of_domes(one.surface) for number, one in figures.items() if number not in (6, 7, 8, 9)}
    return pd.Series(shares)


def discussion(figures: Mapping[int, Experiment]) -> Values:
    heights = [one.height for one in figures.values()]
    batches = [one.dot for one in figures.values() if one.dot.parameters.hatching_duration == 1]
    weights = pd.concat([run.series["oldest_weight"] for run in batches], axis=1, ignore_index=True)
    on_average = pd.Series({number: one.surface.mean().max() for number, one in figures.items()}).reindex(range(10, 14))
    change = weights / weights.shift()
    is_daily = batches[0].parameters.solver == "daily"
    return {
        "dome_overall": domes(figures).mean(),
        "three_orders": np.log10(max(heights) / min(heights)),
        "spread_safer": on_average[11] / on_average[10],
        "spread_safer_bloom": on_average[13] / on_average[12],
        "never_lose_weight": 100 * (1 - weights / weights.cummax()).max(axis=None),
        "growth_capped": (change - 1 if is_daily else np.log(change)).max(axis=None),
    }


def figs_2_to_13(figures: Mapping[int, Experiment], longer: Iterable[Experiment], is_converged: bool) -> Values:
    """All of the above at once, under either solver."""
    if is_converged:
        figures, longer = {number: one.converged for number, one in figures.items()}, [one.converged for one in longer]
    return (
        figs_2_to_4(figures[2], figures[3], figures[4])
        | figs_5_to_9(*(figures[number] for number in range(5, 10)))
        | figs_10_and_11(figures[10], figures[11])
        | figs_12_and_13(figures[10], figures[12], figures[13], longer)
        | discussion(figures)
    )


def _share_of_domes(surface: pd.DataFrame) -> float:
    """Among the rows that recruit anything much, the share with one interior maximum."""
    rows = surface[surface.max(axis=1) > 0.01 * surface.max(axis=None)].to_numpy()
    return pd.Series([len(scipy.signal.find_peaks(row, prominence=row.max() / 10)[0]) == 1 for row in rows]).mean()
