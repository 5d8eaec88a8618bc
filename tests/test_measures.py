"""A measure must fail on a made-up input that lacks what it looks for. Every main conclusion has such an input."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from recruitlib import PAPERS, biktashev2003, carlotti1989, labat1991, nival1988, sweep, vandenbosch1994
from recruitlib.biktashev2003 import claims as fish
from recruitlib.biktashev2003.experiments import Experiment
from recruitlib.carlotti1989 import analysis as copepod_analysis
from recruitlib.carlotti1989 import claims as copepods
from recruitlib.labat1991 import claims as shrimps
from recruitlib.nival1988 import analysis as larval_analysis
from recruitlib.nival1988 import claims as larvae
from recruitlib.notebook import claims
from recruitlib.notebook.ledger import Ledger
from recruitlib.vandenbosch1994 import claims as moults
from recruitlib.vandenbosch1994 import experiments

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
LACKING = []


def lacks(paper, *names):
    """The function below measures a made-up input that lacks what these claims state."""

    def register(measured):
        LACKING.append((paper, names, measured))
        return measured

    return register


def verdict(paper, name, value):
    return Ledger(ROOT / "data" / paper).judge(name, value).verdict


def main_conclusions(paper):
    statements = claims.read_published(ROOT / "data" / paper / "statements.csv")
    return set(statements.query("main == 'yes' and test != 'none'").index)


def bell(days, peak, width):
    return np.exp(-(((np.asarray(days) - peak) / width) ** 2) / 2)


# nival1988


def fasts_that_give(alone, hunted):
    """The recruits without a fast, and after each of the four."""
    run = nival1988.simulate()
    rows = pd.DataFrame({"run": run, **run.summary}, index=["never starved", *larvae.ONSETS])
    unselective = pd.DataFrame({"recruits_percent": [40.0, 40.0]})
    return larvae.table5(rows.assign(recruits_percent=alone), rows.assign(recruits_percent=hunted), unselective)


@lacks("nival1988", "starvation_lowers", "timing_decisive", "starvation_delays", "stage2_extended")
@lacks("nival1988", "potential_peaks_day5", "worst_is_5_7", "general_predator")
def fasts_without_effect():
    return fasts_that_give(40.0, 20.0)


@lacks("nival1988", "starvation_lowers", "timing_slight")
def one_harmless_fast():
    return fasts_that_give([40.0, 30, 40, 30, 30], 20.0)


@lacks("nival1988", "lag_matters", "late_food_slows", "late_food_lowers", "late_food_less_spread")
@lacks("nival1988", "late_predators_spare", "late_food_less_predation")
def pulses_whose_dates_do_not_matter():
    matched = pd.DataFrame(10.0, range(21), ["early", "late"])
    return larvae.fig12(matched, pd.DataFrame({"recruits_percent": [40.0, 40.0], "recruitment_day": 11.0}))


@lacks("nival1988", "cb_lengthens", "k_steepens", "cw_translates")
def coefficients_without_effect():
    return larvae.fig05(pd.Series(dict.fromkeys(["A", "B1", "B2", "C1", "C2", "D1", "D2"], nival1988.simulate())))


@lacks("nival1988", "late_tail", "output_lower", "balance_at_peak", "input_at_inflexion", "output_at_inflexion")
def flows_with_an_early_tail_and_an_unrelated_stage():
    days = pd.Index(np.arange(480) / 24)
    inflow, outflow = (bell(days, day, 0.5) + 0.2 * bell(days, day - 2, 1) for day in (6, 9))
    curves = {"entered stage 2": inflow.cumsum(), "entered stage 3": 2 * outflow.cumsum(), "stage 2": bell(days, 14, 2)}
    return larvae.fig06(pd.DataFrame(curves, days))


@lacks("nival1988", "early_fast_lengthens", "early_fast_kills", "late_fast_spares_next", "criterion_matters")
def stages_that_ignore_a_fast():
    regimes = pd.MultiIndex.from_product([[0, 2], [0, 1, 2]])
    return larvae.fig09(pd.DataFrame(3.0, regimes, larval_analysis.durations(nival1988.simulate()).index))


@lacks("nival1988", "food_threshold")
def moults_in_proportion_to_food():
    runs = {food: SimpleNamespace(series=pd.DataFrame({"entered stage 2": [10.0 * food]})) for food in range(9)}
    return larvae.table4(pd.Series(runs))


# carlotti1989

TEMPERATURES = [10, 16, 18, 20, 25]


@cache
def culture():
    return carlotti1989.simulate(days=25, offspring=False)


def table5():
    return claims.read_published(ROOT / "data/carlotti1989/table5.csv")


def weighing(curve):
    """The culture, with every animal at the weight that `curve` gives for the day."""
    founders = culture().founders.copy()
    founders["number"] = 1.0
    founders["weight"] = np.outer(curve(founders.index.to_numpy()), np.ones(12))
    return replace(culture(), founders=founders)


@lacks("carlotti1989", "weight_sigmoid")
def exponential_weight():
    return copepods.fig04(weighing(lambda day: np.exp(day / 8)))


@lacks("carlotti1989", "weight_sigmoid")
def saturating_weight():
    return copepods.fig04(weighing(lambda day: 2 - np.exp(-day / 4)))


@lacks("carlotti1989", "weight_sigmoid")
def weight_that_rises_and_falls():
    return copepods.fig04(weighing(lambda day: 1 + bell(day, 12, 3)))


@lacks("carlotti1989", "weight_sigmoid")
def weight_that_rises_in_two_steps():
    return copepods.fig04(weighing(lambda day: 3 + np.tanh(day - 8) + np.tanh(day - 16)))


@lacks("carlotti1989", "biomass_top", "biomass_dips", "biomass_climbs")
def biomass_without_a_dip():
    return copepods.fig05(weighing(lambda day: np.exp(day / 8)))


def slowed(factor):
    """The culture, with all its dates and durations multiplied."""
    run = culture()
    stages = run.stages.assign(duration=factor * run.stages["duration"], peak_day=factor * run.stages["peak_day"])
    summary = {name: factor * value for name, value in run.summary.items()}
    return replace(run, stages=stages, summary=summary, founders=run.founders.set_axis(factor * run.founders.index))


def warmed_with_q10(q10):
    return pd.Series({degrees: slowed(q10 ** ((22.5 - degrees) / 10)) for degrees in TEMPERATURES})


@lacks("carlotti1989", "above_ingestion")
def development_a_little_flatter_than_feeding():
    return copepods.fig07(warmed_with_q10(2.55), table5())


@lacks("carlotti1989", "constant_q10", "equiproportional")
def one_stage_that_stalls_in_the_cold():
    days = warmed_with_q10(3.5).apply(copepod_analysis.development)
    days.loc[10, ["C5", "pre-adult"]] += 10
    return copepods.durations_alone(days, table5())


def test_a_constant_q10_and_equal_proportions_can_pass():
    values = copepods.fig07(warmed_with_q10(3.5), table5())
    assert values["constant_q10"] == pytest.approx(1) and values["equiproportional"] == pytest.approx(0, abs=1e-9)


@lacks("carlotti1989", "exponential_any_food", "growth_falls_below_3")
def steady_gain_on_any_food():
    run = weighing(lambda day: 5e-4 + 6e-4 * day)
    run = replace(run, stages=run.stages.assign(peak_weight=5e-4 + 6e-4 * run.stages["peak_day"]))
    return copepods.fig10(pd.Series(dict.fromkeys([1, 3, 13], run)))


@lacks("carlotti1989", "low_food_later", "low_food_longer")
def nauplii_that_ignore_food():
    return copepods.fig08(dict.fromkeys([2, 13], culture().series[["N1", "N2", "N3", "N4"]]))


@lacks("carlotti1989", "pulse_higher", "pulse_longer", "pulse_later", "growth_ends_at_zero")
def moults_that_ignore_food():
    inside = copepod_analysis.second_stage(pd.Series(dict.fromkeys([copepods.AMPLE, copepods.LIMITING], culture())))
    inside["growth"] = 0.2
    return copepods.fig11(inside)


@lacks("carlotti1989", "coincidence_worst", "early_fast_worse", "starvation_delays")
def losses_that_merely_multiply():
    alone = pd.DataFrame({"recruits_percent": [16.0, 8, 8], "run": culture()})
    return copepods.fig13(alone, alone.assign(recruits_percent=[8.0, 4, 4]), pd.Series([10.0] * 3))


# labat1991

DAYS = np.arange(1001)


@cache
def shrimp_run():
    return labat1991.simulate()


def recruiting(daily_recruits, yearly_factor=1.0):
    """The measures of Fig. 4, for an ensemble with these recruits on each day of the run."""
    run = replace(shrimp_run(), series=shrimp_run().series.assign(recruited=np.cumsum(daily_recruits)))
    runs = pd.DataFrame([{"run": run, **run.summary, "yearly_factor": yearly_factor}] * 3)
    return shrimps.fig04(runs, runs, runs, runs)


AUTUMN_LARGER = ["autumn_larger_1", "autumn_larger_2", "autumn_larger_again_1", "autumn_larger_again_2"]


@lacks("labat1991", "two_peaks", "turns_bimodal", "peaks_widen", "too_fast_without", *AUTUMN_LARGER)
def one_hump_a_year():
    return recruiting(np.round(100 * bell(DAYS % 365, 280, 60)))


@lacks("labat1991", "two_peaks", "stable_1", "stable_2", "turns_bimodal", "yearly_period", *AUTUMN_LARGER)
def plain_growth():
    return recruiting(10 * 2 ** (DAYS / 365), yearly_factor=2.0)


@lacks("labat1991", "two_peaks", *AUTUMN_LARGER)
def plain_growth_with_the_noise_of_counting():
    return recruiting(np.random.default_rng(0).poisson(3 * 2 ** (DAYS / 365)))


@lacks("labat1991", *AUTUMN_LARGER)
def a_larger_spring_peak():
    return recruiting(100 * bell(DAYS % 365, 160, 20) + 60 * bell(DAYS % 365, 290, 20))


def test_two_peaks_are_measured_by_their_heights():
    values = recruiting(50 * bell(DAYS % 365, 160, 20) + 100 * bell(DAYS % 365, 290, 20))
    assert [values[name].median() for name in AUTUMN_LARGER] == pytest.approx([2] * 4, rel=0.01)
    assert values["two_peaks"].median() < 0.05


def test_the_noise_of_a_real_run_makes_no_second_peak():
    one_generation = sweep(labat1991, seed=range(20), days=400, summer_origin=30, keep_runs=True, progress=False)
    assert one_generation["run"].map(shrimps.low_between_peaks).median() == 1


@lacks("labat1991", "double_cycle", "double_cycle_again", "first_year_delay", "large_sizes_minor", "closing_in_1")
def one_cohort_that_circles_the_sizes_once_a_year():
    """It grows narrower, so its path moves away from the centre."""
    sizes = shrimp_run().females
    angles = np.subtract.outer(sizes.index.to_numpy() / 365, sizes.columns.to_numpy() / len(sizes.columns))
    sharpness = 2 + sizes.index.to_numpy()[:, None] / 365
    circling = pd.DataFrame(np.exp(sharpness * np.cos(2 * np.pi * angles)), sizes.index, sizes.columns)
    runs = pd.DataFrame({"run": [replace(shrimp_run(), females=circling)]})
    return shrimps.fig05(runs, runs) | shrimps.fig06(runs, runs)


# vandenbosch1994

FOODS = [20, 50, 200, 2000, 4000]


def alike_on_any_food():
    return experiments.by_food(pd.Series(dict.fromkeys(FOODS, vandenbosch1994.simulate())))


@lacks("vandenbosch1994", "food_shortens", "food_enlarges", "food_lengthens", "later_size", "later_days")
def an_animal_that_ignores_food():
    return moults.fig01(alike_on_any_food())


@lacks("vandenbosch1994", "size_saturates")
def length_in_proportion_to_food():
    fed = alike_on_any_food()
    fed["length", "adult"] = fed.index
    return moults.fig01(fed)


def stages_lasting(days):
    stages = vandenbosch1994.simulate().series.index.drop("adult")
    lasting = pd.DataFrame(dict.fromkeys([0.7, 0.85, 1, 1.08], days), stages)
    return moults.fig02(lasting, lasting[1], acartia_theta=1.08)


@lacks("vandenbosch1994", "anisochronal", "lower_theta")
def equal_stages():
    return stages_lasting([2.0] * 11)


@lacks("vandenbosch1994", "anisochronal", "isochronal", "acartia")
def one_long_stage_in_the_middle():
    return stages_lasting([2.0] * 5 + [3.0] + [2.0] * 5)


@lacks("vandenbosch1994", "share_at_200", "five_percent", "early_share_grows")
def a_last_stage_that_alone_feels_hunger():
    durations = alike_on_any_food()["duration"].copy()
    durations["C5"] *= 1 + 100 / durations.index
    return moults.fig03(experiments.shares_of(durations))


def test_perfectly_equal_proportions_meet_the_bound():
    values = moults.fig03(experiments.shares_of(alike_on_any_food()["duration"]))
    assert verdict("vandenbosch1994", "five_percent", values["five_percent"]) == claims.REPRODUCED


# biktashev2003

HATCHES = pd.Index(np.arange(1, 31) / 10, name="hatched_larvae")


def surface_like(row, summit=None):
    """An experiment whose F is the same `row` on every hatching day."""
    axes = {"hatching_day": range(71), "hatched_larvae": HATCHES}
    experiment = Experiment(biktashev2003, axes, (2, 54), initial_phytoplankton=1e4)
    experiment.surface = pd.DataFrame([row] * 71, axes["hatching_day"], HATCHES)
    experiment.summit = summit or experiment.dot
    return experiment


def general_statements(row):
    return fish.discussion(dict.fromkeys(range(2, 14), surface_like(row)))


@lacks("biktashev2003", "dome_overall", "spread_safer", "spread_safer_bloom", "three_orders")
def recruitment_that_levels_off():
    return general_statements((HATCHES / (1 + HATCHES)).to_numpy())


@lacks("biktashev2003", "dome_overall")
def two_domes():
    return general_statements(bell(HATCHES, 1, 0.2) + bell(HATCHES, 2, 0.2))


@lacks("biktashev2003", "spread_beats_batch", "dome_fig10")
def a_season_that_gains_nothing():
    return fish.figs_10_and_11(*[surface_like(HATCHES.to_numpy())] * 2)


@lacks("biktashev2003", "fig12_higher", "fig12_precise", "fig13_smoother")
@lacks("biktashev2003", "larval_life_shorter", "larval_life_shorter_halved", "ends_together", "fig13_begins_at_end")
def a_short_bloom_and_dates_that_do_not_matter():
    run = biktashev2003.simulate(hatched_larvae=2)
    days = run.series.index
    series = run.series.assign(phytoplankton=1e5 * bell(days, 30, 5), recruited_biomass=1.0 * (days > 80))
    experiment = surface_like(bell(HATCHES, 2, 0.3), summit=replace(run, series=series))
    return fish.figs_12_and_13(experiment, experiment, experiment, [experiment])


@lacks("biktashev2003", "ending_picks_the_day", "fig13_smoother")
def a_best_day_long_before_the_two_endings_meet():
    batch, lower = (surface_like(bell(HATCHES, 2, 0.3)) for _ in range(2))
    batch.surface = batch.surface.mul(bell(range(71), 10, 3), axis=0)
    lower.surface = batch.surface / 2
    return fish.figs_12_and_13(batch, batch, lower, [batch])


@pytest.mark.parametrize(("paper", "names", "measured"), LACKING, ids=[case[2].__name__ for case in LACKING])
def test_a_measure_fails_without_its_feature(paper, names, measured):
    values = measured()
    assert not [name for name in names if verdict(paper, name, values[name]) != claims.MISSED]
    assert all(np.isfinite(values[name]).all() for name in main_conclusions(paper) & set(names))


@pytest.mark.parametrize("paper", PAPERS)
def test_every_main_conclusion_has_such_an_input(paper):
    covered = {name for own, names, _ in LACKING if own == paper for name in names}
    assert main_conclusions(paper) <= covered
