"""Each cause, direction or size given in a notebook's prose is checked, on the figure beside it where that has the run.

The quoted words must still be there.
"""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import scipy
from helpers import ROOT
from kernels import stored
from pytest import approx

from recruitlib import biktashev2003, carlotti1989, curves, labat1991, nival1988, sweep, vandenbosch1994
from recruitlib.biktashev2003 import later as fish_later
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.carlotti1989 import analysis as copepods
from recruitlib.carlotti1989 import claims as copepod_claims
from recruitlib.labat1991 import claims as shrimp_claims
from recruitlib.labat1991.analysis import daily
from recruitlib.labat1991.idea import family
from recruitlib.nival1988 import analysis as larvae
from recruitlib.nival1988 import claims as larval_claims
from recruitlib.notebook.ledger import Ledger
from recruitlib.parameters import options
from recruitlib.vandenbosch1994 import experiments

QUOTES = []
FASTS = [(1, 3), (3, 5), (5, 7), (7, 9)]
RECRUITS = "recruits_percent"


def says(paper, *quotes):
    QUOTES.extend((paper, quote) for quote in quotes)
    return lambda test: test


@cache
def prose(paper):
    return " ".join(cell.source for cell in stored(paper).cells if cell.cell_type == "markdown")


def drawn(paper, name):
    return pd.read_csv(ROOT / "figures" / paper / f"{name}.csv")


def runs(model, **values):
    return sweep(model, progress=False, **values)


def ranks(paper):
    """Of each coefficient with the outcome of "How firm is the conclusion?"."""
    return drawn(paper, "sensitivity").corr("spearman")["outcome"].drop("outcome")


def panel(paper, name, start):
    """The rows of one panel of a figure's data, by their first column."""
    table = drawn(paper, name)
    rows = table[table["panel"].str.startswith(start)].dropna(axis=1, how="all").drop(columns="panel")
    return rows.groupby(rows.columns[0], sort=False).first()


# nival1988


@says("nival1988", "over twice as long in stage 2", "hardly changes how many are alive", "fewer than half as many")
def test_the_idea_of_nival1988():
    fed, starved = panel("nival1988", "idea", "always"), panel("nival1988", "idea", "no food")
    assert starved["stage"].eq("stage 2").sum() > 2 * fed["stage"].eq("stage 2").sum()
    left = starved.iloc[-1, 2:] / fed.iloc[-1, 2:]
    assert left["no predator"] > 0.9 and left["with predator"] < 0.5


@says("nival1988", "from 0.072 to 0.08", "every fast costs about a quarter", "Nearly all of that loss remains")
@says("nival1988", "less than half as many as the best", "that dip is gone")
def test_a_fast_acts_by_delay_and_its_date_by_the_choice_of_prey():
    p = nival1988.Parameters()
    growth = nival1988.EQUATIONS["budget"](p, 0, 3.5, p.food)
    assert [nival1988.EQUATIONS["mortality"](p, budget) for budget in (growth, -1)] == approx([0.072, 0.08], abs=5e-4)
    safe = panel("nival1988", "timing", "A")
    usual, mild = (1 - safe.iloc[1:] / safe.iloc[0]).to_numpy().T
    assert usual == approx(0.25, abs=0.04) and (mild > 0.9 * usual).all()
    hunted = panel("nival1988", "timing", "B").iloc[1:]
    selective, general = hunted.min() / hunted.max()
    assert selective < 0.5 and general > 0.8


@says("nival1988", "almost nothing moults below a weight of 3.7", "near its highest by 4.3")
def test_the_switch_of_fig4():
    table = drawn("nival1988", "fig04").set_index("Weight (µg-at N)")
    rates = table.loc[table["Recent budget Sb (µg-at N/d)"] == 1, "T"]
    assert rates[3.7] < 0.1 * rates.max() and rates[4.3] > 0.89 * rates.max()


@says("nival1988", "With five times that chance, the tail is gone", "peaks about a third of the way through")
def test_the_tail_is_a_matter_of_chance():
    flows = panel("nival1988", "fig06", "A")
    assert curves.skewness(flows["input"]) > 1 and abs(curves.skewness(flows.iloc[:, -1])) < 0.3
    assert drawn("nival1988", "fig07")["model"].idxmax() + 1 == approx(29 / 3, abs=1)


@says("nival1988", "lengthens stage 1 by well over a day", "hardly touch stage 2")
def test_a_fast_in_stage_1():
    assert panel("nival1988", "fig09", "B1").iloc[:, :3].diff().min(axis=None) > 1.3
    assert np.ptp(panel("nival1988", "fig09", "B2").iloc[:, :3].to_numpy()) < 0.5


@says("nival1988", "delays the recruits and costs more of them than the step before")
def test_each_step_down_in_food():
    fed = runs(nival1988, food=[8, 7, 6, 5])
    assert fed[RECRUITS].diff().dropna().is_monotonic_decreasing and fed["recruitment_day"][:3].is_monotonic_increasing


@says("nival1988", "no larva moults", "makes that wave about twice as long", "is off by up to a tenth")
def test_the_waves_stall():
    fed, starved = (nival1988.simulate(starvation=fast).series for fast in (None, (5, 7)))
    assert np.ptp(starved["entered stage 3"].loc[5.3:7]) < 1e-9
    assert curves.width(starved["stage 2"]) / curves.width(fed["stage 2"]) == approx(2, abs=0.25)
    cells = drawn("nival1988", "table5").query("column == 'potential predation'")
    assert (cells["recomputed"] / cells["published"] - 1).abs().max() == approx(0.1, abs=0.01)


@says("nival1988", "most harm when they come in the middle", "Early food beats late food whenever the swarm comes")
@says("nival1988", "further below its dotted line, in proportion")
def test_match_and_mismatch():
    table = drawn("nival1988", "fig12").query("panel == 'C  Recruitment'")
    recruits = table.groupby("Day of the predator peak, XP").first().filter(like=" food, ")
    hunted, safe = recruits.iloc[:, :2], recruits.iloc[0, 2:].to_numpy()
    assert hunted.idxmin().between(5, 12).all() and (hunted.iloc[:, 0] > hunted.iloc[:, 1]).all() and safe[0] > safe[1]
    assert np.diff(1 - hunted.mean() / safe) > 0 > np.diff(safe - hunted.mean())


@says("nival1988", "The linear predator wins on the cells that suggested it and loses on the others")
@says("nival1988", "dropping the factor 0.7 matters most", "those that set the pace of development")
def test_the_appendix_of_nival1988():
    ours, linear = drawn("nival1988", "open_points").iloc[:, 1:].to_numpy()
    assert (linear < ours).tolist() == [True, False]
    assert drawn("nival1988", "departures").set_index("reading").iloc[:7, 0].idxmin() == "with the factor 0.7"
    assert ranks("nival1988").abs().idxmax() in ("filtration", "critical_weight", "excretion")


def test_three_claims_of_fig6_hold_without_our_repairs():
    values = larval_claims.fig06(nival1988.simulate(reading="printed", days=40).series)
    ledger = Ledger(ROOT / "data/nival1988")
    noted = drawn("nival1988", "claims").query("note.str.contains('also holds without our repairs', na=False)")["id"]
    assert [ledger.judge(name, values[name]).verdict for name in noted] == ["reproduced"] * 3


@says("nival1988", "the waves flatten", "each wave starts more gently")
@says("nival1988", "The next wave starts later, and rises about as steeply")
def test_the_coefficients_of_moulting():
    def stage(name, **values):
        return nival1988.simulate(**values).series[name]

    assert curves.width(stage("stage 2", half_budget=(5, 6.5, 8))) > 1.3 * curves.width(stage("stage 2"))
    assert curves.first_above(stage("stage 2", steepness=10), 5) < curves.first_above(stage("stage 2"), 5) - 0.5
    usual, heavier = stage("stage 3"), stage("stage 3", critical_weight=(4, 6.2, 8))
    assert curves.first_above(heavier, 5) > curves.first_above(usual, 5) + 0.3
    assert curves.slope(heavier).max() == approx(curves.slope(usual).max(), rel=0.2)


@says("nival1988", "the waves are higher but keep their timing")
def test_mortality_keeps_the_timing():
    usual, spared = (nival1988.simulate(**larvae.with_mortality(nival1988.Parameters(), f)).series for f in (1, 0.5))
    assert curves.peak_time(spared["stage 2"]) == approx(curves.peak_time(usual["stage 2"]), abs=0.15)


@says("nival1988", "live on at under a quarter of their hatching weight")
def test_starved_larvae_live_on():
    run = nival1988.simulate(food=0)
    assert run.series["stage 1"].iloc[-1] > 1 and run.weights["stage 1"].iloc[-1] < run.parameters.initial_weight / 4


@says("nival1988", "every wave comes later and smaller")
def test_less_food_delays_and_lowers_every_wave():
    rich, poor = (nival1988.simulate(food=food).series[["stage 2", "stage 3", "stage 4"]] for food in (8, 6.5))
    assert (poor.idxmax() > rich.idxmax()).all() and (poor.max() < rich.max()).all()


@says("nival1988", "give almost the same lines", "About a quarter of the larvae have moulted")
def test_a_fast_from_day_3_falls_partly_in_stage_2():
    *within, late = (larvae.durations(nival1988.simulate(starvation=(day, day + 2), days=40)) for day in range(4))
    assert np.ptp([one["lost"] for one in within]) < 1 and late["lost"] < within[0]["lost"] - 5
    assert late["B2"] > 2 * within[0]["B2"] and nival1988.simulate().series.at[3, "entered stage 2"] > 23


@says("nival1988", "with a power of 1 for the 0.75, does nearly as well")
def test_the_rival_reading_of_egestion():
    recruits = runs(nival1988, food=[6, 7, 8], egestion=0.3, ingestion_exponent=1)[RECRUITS]
    assert recruits.tolist() == approx([25.6, 37.2, 44.7], rel=0.05)


# carlotti1989


def founders(**values):
    return carlotti1989.simulate(**{"temperature": 22, "offspring": False} | values)


@says("carlotti1989", "Cold animals lose this race more often", "trapped about equally often in this stage")
def test_memory_is_the_advantage_of_warm_animals():
    warm, cold, forgetful = drawn("carlotti1989", "idea").groupby("panel", sort=False)["moulted"].last().dropna()
    assert warm > cold + 10 and forgetful == approx(cold, abs=3)

    def warm_over_cold(**values):
        immortal = {"min_mortality": 0, "max_mortality": 0, "days": 80}
        cold_adults, warm_adults = runs(carlotti1989, temperature=[12, 22], **immortal, **values)[RECRUITS]
        return warm_adults / cold_adults

    assert np.log(warm_over_cold(memory_hours=1)) < np.log(warm_over_cold()) / 2


@says("carlotti1989", "without eggs it climbs on", "Without the extra deaths of N6 the dip all but vanishes")
def test_eggs_level_the_weight_and_n6_makes_the_dip():
    weights = drawn("carlotti1989", "fig04")
    assert weights["the mean, if adults laid no eggs"].max() > 1.15 * weights["mean of all founders"].max()
    biomass = drawn("carlotti1989", "fig05").set_index("day")
    usual, hardy = (
        (1 - total / total.cummax()).max() for total in (biomass.iloc[:, :-1].sum(axis=1), biomass.iloc[:, -1])
    )
    assert usual > 0.08 and hardy < 0.02


@says("carlotti1989", "The reason is upkeep", "development responds no more strongly than feeding")
@says(
    "carlotti1989", "from about 4 in the cold to under 3 in the warm", "the paper's own Table 5 falls in the same way"
)
def test_upkeep_raises_and_bends_the_q10():
    ours, papers, control, feeding = drawn("carlotti1989", "q10").groupby("Temperature (°C)").first().to_numpy().T
    assert (ours > feeding).all() and (control < feeding).all() and ours == approx(papers, rel=0.03)
    assert ours[0] == approx(4, abs=0.1) and ours[-1] < 3
    assert ranks("carlotti1989")["routine_excretion"] > 0 > ranks("carlotti1989")["assimilation"]


@says("carlotti1989", "Without the ceiling, growth goes on and the window never closes")
def test_the_ceiling_closes_the_window():
    for letter in "AB":
        rates = panel("carlotti1989", "fig11", letter)
        ample, limiting, roomy = rates.iloc[-1] / rates.max()
        assert max(ample, limiting) < 0.1 and roomy > 0.5


@says("carlotti1989", "make little difference to the gap", "The gap mostly closes when all stages starve alike")
@says("carlotti1989", "about half of the recruits in rows 1 and 3, but about seven tenths in row 2")
def test_why_the_early_fast_is_worse():
    early, late = drawn("carlotti1989", "fasts").set_index("reading").to_numpy().T
    *with_and_without_n6, starving_alike = 1 - early / late
    assert min(with_and_without_n6) > 0.2 and np.ptp(with_and_without_n6) < 0.04 and starving_alike < 0.1
    safe, hunted = (
        runs(carlotti1989, predators=[0, 0.05], starvation=[None, (2, 4), (6, 8)], temperature=22, days=16)[RECRUITS]
        .to_numpy()
        .reshape(2, 3)
    )
    assert 1 - hunted / safe == approx([0.5, 0.7, 0.5], abs=0.04)


@says("carlotti1989", "a fifth as many become adult at 20 °C, and a sixth")
def test_survival_hangs_on_the_memory():
    short, usual = (runs(carlotti1989, temperature=[20, 22.5], memory_hours=hours)[RECRUITS] for hours in (1, 24))
    assert (usual / short).tolist() == approx([5, 6], abs=0.3)


@says("carlotti1989", "The cause is repair 4", "Without the square most survive at 20 °C")
def test_stragglers_are_trapped_by_the_shell():
    usual, roomy = founders(temperature=20), founders(temperature=20, squared_gap=False)
    assert usual.deaths.sum().idxmax() == "trapped" and roomy.deaths["trapped"].sum() < 1
    assert roomy.summary[RECRUITS] > 50 > 25 > usual.summary[RECRUITS]


@says("carlotti1989", "the whole picture stretches, and fewer founders reach the end of it")
def test_cold_delays_and_thins():
    cool, warm = (founders(temperature=degrees).summary for degrees in (12.5, 22.5))
    assert cool["preadult_days"] > 2 * warm["preadult_days"] and cool[RECRUITS] < warm[RECRUITS] / 2


@says("carlotti1989", "From about 24 °C, well-fed adults eat more", "changes no stage's duration")
def test_adults_overgrow_when_eggs_cannot_take_their_meals():
    mild, warm = (founders(temperature=degrees, days=60) for degrees in (23, 25))
    fertile = founders(temperature=25, days=60, max_reproduction=0.01)
    assert warm.weights["adult"].max() > 50 * max(mild.weights["adult"].max(), fertile.weights["adult"].max())
    assert fertile.summary["preadult_days"] == warm.summary["preadult_days"]


@says("carlotti1989", "Survival stays low without our guess", "the error on Table 5 doubles")
def test_the_departures_are_as_told():
    table = drawn("carlotti1989", "departures").set_index("reading")
    assert table.at["no guessed mortality", "adults, 20 °C (%)"] < 20
    errors = table.filter(like="error")
    assert (errors.loc["f4 without the square"] / errors.loc["all repairs"]).mean() == approx(2, abs=0.3)


@says("carlotti1989", "warm animals are in fact heavier", "With the graded rule they are lighter")
@says("carlotti1989", "changes much less than the adults' weight does")
def test_the_graded_rule():
    graded = {"warm_shrinkage": 0.01, "shrinkage_grading": options.declared("carlotti1989")["trial_grading"].default}
    cool, warm, lowered = founders(temperature=15), founders(temperature=25), founders(temperature=25, **graded)
    cool_weight, warm_weight, lowered_weight = (copepods.growth_curve(run).values[-4:] for run in (cool, warm, lowered))
    assert (warm_weight > cool_weight).all() and (lowered_weight < cool_weight).all()
    saved = 1 - lowered.summary["preadult_days"] / warm.summary["preadult_days"]
    assert 0 < saved < (1 - lowered_weight[-1] / warm_weight[-1]) / 2


@says("carlotti1989", "make seven of the ten crosses among single stages")
def test_two_borders_make_most_crosses():
    cells = drawn("carlotti1989", "table5").query("row in @copepods.YOUNG and verdict == verdict")
    crosses = cells[cells["verdict"] == "not reproduced"]
    assert len(crosses) == 10 and crosses["row"].isin(["N2", "N3", "C2", "C3"]).sum() == 7
    for pair in (["N2", "N3"], ["C2", "C3"]):
        sums = cells[cells["row"].isin(pair)].astype({"published": float}).groupby("column").sum(numeric_only=True)
        assert (sums["recomputed"] / sums["published"]).between(0.85, 1.15).all()


def test_more_n6_mortality_does_not_make_n6_scarce():
    cultures = [founders(days=25, min_mortality=[0] * 5 + [rate] + [0] * 6) for rate in (0, 0.15, 0.6)]
    assert pd.Series([copepod_claims.fig03(run)["n6_scarce"] for run in cultures]).is_monotonic_increasing


# labat1991

SECOND = {"male_mortality": 0.024, "female_mortality": 0.029, "larval_survival": 0.24, "extra_larval_days": 10}


@cache
def shrimps(count=12, **values):
    return runs(labat1991, seed=range(count), days=730, keep_runs=True, **values)


@says("labat1991", "under three months, where her mother needed nearly six", "far more summer females live to breed")
@says("labat1991", "by then nearly all her fellows are dead", "half are dead after five weeks")
def test_the_two_generations():
    mother, daughter, _ = (life.laying - life.lengths.index[0] for life in family(labat1991.Parameters(), 0))
    assert 165 < mother < 182 and 70 < daughter < 91
    assert 0.98**mother < 0.05 and 0.98**daughter > 5 * 0.98**mother and approx(0.5, abs=0.01) == 0.98**35


@says(
    "labat1991",
    "the autumn one has split in two",
    "Waves come even without seasons",
    "all of about one height",
)
@says("labat1991", "the second wave is late and low, and the population dwindles")
def test_what_the_seasons_give():
    def waves(letter):
        recruits = panel("labat1991", "seasons", letter)["recruits"]
        return recruits.iloc[scipy.signal.find_peaks(recruits, prominence=recruits.max() / 15, distance=50)[0]]

    usual, waiting, seasonless = map(waves, "ABC")
    assert len(usual.loc[:385]) == 2 and len(usual.loc[385:750]) == 3 and usual.iloc[1] > 1.5 * usual.iloc[0]
    assert waiting.index[1] > usual.index[1] + 30 and waiting.iloc[:4].is_monotonic_decreasing
    assert len(seasonless) == 6 and seasonless.iloc[1:].max() < 1.15 * seasonless.min()


@says("labat1991", "so their points lie close together", "that point lies far away")
def test_like_histograms_lie_close():
    early, late, june = (
        drawn("labat1991", "fig06")
        .query("kind == 'day'")
        .set_index("label")
        .loc[[80, 100, 180], ["axis 1", "axis 2"]]
        .to_numpy()
    )
    assert np.hypot(*(early - late)) < np.hypot(*(june - late)) / 4


@says("labat1991", "more of the population is small")
def test_higher_mortality_leaves_small_shrimps():
    def small(ensemble):
        sizes = sum(run.females for run in ensemble["run"]).sum()
        return sizes.loc[:8].sum() / sizes.sum()

    assert small(shrimps(male_mortality=0.024, female_mortality=0.029, larval_survival=0.24)) > small(shrimps()) + 0.05


@says("labat1991", "faint in the second year and gone in the third", "an early peak is still there in the fifth year")
def test_the_spring_peak_fades():
    def falls_after_spring(**values):
        numbers = daily(runs(labat1991, seed=range(40), days=1800, keep_runs=True, **values), "shrimps").mean(axis=1)
        summers = [numbers.loc[365 * year + 140 : 365 * year + 270] for year in range(5)]
        return [(1 - summer / summer.cummax()).max() for summer in summers]

    first, second, third, *_ = falls_after_spring()
    assert first > 0.3 > 0.15 > second > 0.04 > third
    assert falls_after_spring(cohort_rule="temperature")[4] > 0.1


def test_the_claims_that_hold_without_seasons():
    flat = shrimps(temperature_swing=0, seasonal_growth=(0, 0), winter_origin=15.15, summer_origin=15.15)
    values = shrimp_claims.fig04(*[flat] * 4) | shrimp_claims.fig05(flat, flat) | shrimp_claims.fig06(flat, flat)
    ledger = Ledger(ROOT / "data/labat1991")
    noted = drawn("labat1991", "claims").query("note.str.contains('without any seasons', na=False)")["id"]
    assert len(noted) == 6 and {ledger.judge(name, values[name]).verdict for name in noted} == {"reproduced"}
    assert values["autumn_larger_1"].median() < 1 and flat["yearly_factor"].median() == approx(1, abs=0.25)


# vandenbosch1994


@says("vandenbosch1994", "It is upkeep that makes a poorly fed animal small", "the adult has one size on any food")
@says("vandenbosch1994", "the body has more days of upkeep to pay, and it ends up smaller")
def test_without_upkeep_size_is_fixed():
    carbon = panel("vandenbosch1994", "fig01", "B")
    poor, rich = carbon["adult without upkeep"].dropna()
    assert poor == approx(rich) and carbon["adult"].iloc[0] < carbon["adult"].iloc[-1] / 100


@says("vandenbosch1994", "it remains when we turn upkeep off", "the last stage is little more than half as long")
def test_late_stages_lengthen_by_theta():
    durations = panel("vandenbosch1994", "fig02", "Duration")
    stretch = durations.loc["C5"] / durations.loc["N1"]
    assert stretch.iloc[-1] == approx(stretch["θ = 0.85"], rel=0.1) and 0.5 < stretch["θ = 1.08"] < 0.6


@says("vandenbosch1994", "a poorly fed animal never gets large", "the dotted lines sag")
@says("vandenbosch1994", "Below about 50 µg C/l that animal cannot fill", "the total time changes more than tenfold")
def test_equal_proportions_are_a_cancellation():
    ends = drawn("vandenbosch1994", "fig03").groupby("Food (µg C/l)").first().dropna()
    usual, thrifty = (ends[name].iloc[0] - ends[name].iloc[-1] for name in ("C3", "C3, cheaper body"))
    assert 0 < usual < 2 and thrifty < -5 and vandenbosch1994.food_threshold(beta1=0.05) == approx(50, rel=0.1)
    slowest, fastest = runs(vandenbosch1994, food=[20, 4000])["development_days"]
    assert slowest > 10 * fastest


def test_the_bound_of_5_holds_from_a_food_of_22():
    shares = experiments.shares_of(experiments.durations(runs(vandenbosch1994, food=[22, 4000], keep_runs=True)["run"]))
    assert 4.5 < experiments.largest_shift(shares.cumsum(axis=1)) < 5


@says("vandenbosch1994", "Poor food is hardest on a large animal")
def test_upkeep_stretches_a_late_stage_at_a_fixed_size():
    def stretch(carbon, **values):
        poor, rich = runs(vandenbosch1994, first_stage="C5", initial_carbon=carbon, food=[200, 4000], **values)[
            "development_days"
        ]
        return poor / rich

    assert stretch(50) > 1.05 * stretch(0.2) and stretch(50, beta2=0) == approx(stretch(0.2, beta2=0))


@says("vandenbosch1994", "the shares drift most when the body is dear to keep")
def test_what_makes_the_shares_drift():
    assert ranks("vandenbosch1994")["beta1"] > 0.3 and ranks("vandenbosch1994")["theta"] < 0


@says("vandenbosch1994", "the staircase becomes both longer and flatter", "where the animal cannot eat any faster")
def test_food_until_it_saturates():
    def over_richest(food, **values):
        poorer, richest = runs(vandenbosch1994, food=[food, 4000], **values).to_dict("records")
        return [poorer[name] / richest[name] for name in ("development_days", "adult_length")]

    days, length = over_richest(100)
    assert days > 2 and length < 0.7
    assert over_richest(2000) == approx([1, 1], abs=0.05) and over_richest(2000, alpha=0.0003)[0] > 1.4


@says("vandenbosch1994", "a fit cannot tell the two apart")
def test_kappa_and_eta_trade_off():
    usual, both, one = (
        vandenbosch1994.simulate(kappa=kappa, eta=eta).summary for kappa, eta in ((0.95, 0.05), (0.9, 0.1), (0.95, 0.1))
    )
    assert both == approx(usual, rel=0.15) and one["development_days"] > 3 * usual["development_days"]


@says("vandenbosch1994", "about four times too much growth", "The exact solution only triples the starting weight")
def test_eq19_for_calanus():
    table4 = pd.read_csv(ROOT / "data/vandenbosch1994/table4.csv", comment="#", index_col=0)
    calanus = {**table4["C. pacificus"].astype(float), "first_stage": "C5", "initial_carbon": 4, "food": 800}

    def adult(**values):
        return vandenbosch1994.simulate(**calanus | values).summary["adult_carbon"]

    assert (adult(final_weight="eq19") - 4) / (adult() - 4) == approx(4, rel=0.15)
    assert adult(final_weight="eq19", beta1=calanus["beta2"]) == approx(adult(beta1=calanus["beta2"]))
    assert [adult(first_stage="C2", initial_carbon=start) / start for start in (1, 4, 33)] == approx([3] * 3, rel=0.15)


@says("vandenbosch1994", "depend on only four combinations of the five fitted values")
def test_eq19_leaves_the_fit_to_cyclops_without_one_answer():
    table4 = pd.read_csv(ROOT / "data/vandenbosch1994/table4.csv", comment="#", index_col=0)
    cyclops = {**table4["C. vicinus"].astype(float), "first_stage": "C1", "initial_carbon": 0.7}
    # Another five values with the same γ(1 - κ), β2, η and κ / ((1 - κ) β1).
    twin = {"kappa": 0.92, "gamma": 0.788 * 0.09 / 0.08, "beta1": 0.073 * (0.92 / 0.08) / (0.91 / 0.09)}

    def largest_gap(formula):
        own, other = (vandenbosch1994.simulate(**cyclops | change, final_weight=formula) for change in ({}, twin))
        return (other.series / own.series - 1)[["duration", "length"]].abs().max(axis=None)

    # The body's own upkeep, which Eq. 19 has lost, is what tells the two apart.
    assert largest_gap("eq19") < 1e-12 and largest_gap("exact") > 0.01


@says("vandenbosch1994", "the solution differs from it in two signs")
def test_eq16_as_shown():
    run = vandenbosch1994.simulate(beta2=0.07)
    p, tau = run.parameters, run.series.at["N2", "duration"]
    body, carbon = run.budget.loc["N2", ["body_at_entry", "entry_carbon"]]
    income = p.gamma * vandenbosch1994.EQUATIONS["ingestion"](p, p.food, carbon)
    to_store, to_body = (1 - p.kappa) * income, p.kappa * income

    def as_shown(sign):
        of_body = to_body / p.beta1 - (to_body - p.beta1 * body) / (tau * p.beta1**2) * -np.expm1(sign * p.beta1 * tau)
        of_store = sign * to_store / (tau * p.beta2) * (-np.expm1(-p.beta2 * tau) / p.beta2 - tau)
        return of_body + p.eta * p.initial_carbon + of_store

    assert as_shown(-1) == approx(run.series.at["N2", "carbon"])
    assert as_shown(1) == approx(vandenbosch1994.simulate(beta2=0.07, mean_carbon="eq16").series.at["N2", "carbon"])


# biktashev2003

BLOOM = {"initial_phytoplankton": 1e4, "hatched_larvae": 2}
RIDGE = {"initial_phytoplankton": 1e5, "hatched_larvae": 2.4, "initial_zooplankton": 1.4e4}


def through_time(figure):
    """The run at the dot, and the dotted one."""
    table = drawn("biktashev2003", figure).set_index("day")
    return table[table["panel"] == "C, D, E"], table[table["panel"] == "C, D, E, dotted"]


@says("biktashev2003", "take nearly three months", "take half as long", "make the bloom last longer")
@says("biktashev2003", "prolong it by over three weeks", "Our best-timed larvae need just over six weeks")
@says("biktashev2003", "They do cross at the best day", "within ten days of each other for every earlier hatch")
def test_the_idea_of_biktashev2003():
    dates = panel("biktashev2003", "idea", "A, B")
    lives = dates["recruited"] - dates.index
    assert 80 < lives[20] < 91 and lives[54] == approx(lives[20] / 2, abs=3) and lives[54] == approx(42, abs=3)
    assert dates.at[54, "collapse"] > timeline(biktashev2003.simulate(**BLOOM | {"hatched_larvae": 0}))["collapse"] + 21
    gaps = (dates["recruited"] - dates["collapse"]).abs()
    best = dates["recruited_biomass"].idxmax()
    assert gaps.loc[:best].max() < 10 and gaps.idxmin() == approx(best, abs=2)


@says("biktashev2003", "at the very end of the bloom", "lasts longer than that, even without larvae")
def test_zooplankton_peaks_as_the_bloom_ends():
    run = biktashev2003.simulate(**BLOOM | {"hatched_larvae": 0})
    assert run.series["zooplankton"].idxmax() == approx(timeline(run)["collapse"], abs=3)
    assert timeline(run)["collapse"] - timeline(run)["bloom"] > 45


@says("biktashev2003", "eat their food down while they are still small", "They waste away", "almost no recruits")
def test_beyond_the_cliff_of_fig2():
    at_dot, beyond = through_time("fig02")
    assert beyond["zooplankton"].min() < at_dot["zooplankton"].min() / 10 and beyond["oldest_weight"].min() < 3.3
    assert beyond["recruited_biomass"].max() < at_dot["recruited_biomass"].max() / 20


@says("biktashev2003", "ends the bloom sooner", "start to shrink just short of their full weight")
@says("biktashev2003", "They need three more weeks", "most of them die in that time", "the larvae metamorphose late")
def test_four_ways_off_the_ridge():
    steps = [
        {},
        {"hatched_larvae": 1.4},
        {"hatched_larvae": 3.4},
        {"initial_zooplankton": 1.1e4},
        {"initial_zooplankton": 1.7e4},
    ]
    ridge, fewer, more, less_food, more_food = (biktashev2003.simulate(**RIDGE | step) for step in steps)
    assert all(timeline(run)["collapse"] < timeline(ridge)["collapse"] - 10 for run in (fewer, more_food))
    assert [timeline(run)["recruited"] - timeline(ridge)["recruited"] for run in (more, less_food)] == approx(
        [21, 21], abs=3
    )
    assert 0.85 < fewer.series["oldest_weight"].max() / fewer.parameters.metamorphosis_weight < 1
    assert more.summary["recruits"] / 3.4 < ridge.summary["recruits"] / 2.4 / 3


@says("biktashev2003", "leaves the zooplankton untouched, no bloom comes", "over ten times that of a single batch")
@says("biktashev2003", "needs over twice as many for its best")
def test_larvae_trigger_the_bloom():
    thinned, untouched = through_time("fig10")
    assert thinned["phytoplankton"].max() > 8e4 and untouched["phytoplankton"].max() < 1e4
    tables = [drawn("biktashev2003", name).query("panel == 'A, B'") for name in ("fig10", "fig11")]
    batch, season = (table.loc[table["recruited_biomass"].idxmax()] for table in tables)
    assert season["recruited_biomass"] > 10 * batch["recruited_biomass"]
    assert season["hatched_larvae"] > 2 * batch["hatched_larvae"]


@says("biktashev2003", "often wrong tenfold", "in the other figures that is rare", "lowers every peak")
@says("biktashev2003", "The advantage grows with the larvae's death rate", "All five also hold")
def test_the_appendix_of_biktashev2003():
    solvers = drawn("biktashev2003", "convergence").set_index("figure")
    tenfold = solvers["points tenfold apart (%)"]
    assert tenfold[[2, 3]].min() > 30 and tenfold.drop([2, 3]).max() < 3
    assert (solvers["peak, daily"] < solvers["peak, converged"]).all()
    assert ranks("biktashev2003")["larval_mortality"] > 0.3
    main = drawn("biktashev2003", "claims").query("main == 'yes'")
    assert list(main["verdict"]) == ["reproduced"] * 5 and not main["note"].str.contains("converged solver:").any()


@says("biktashev2003", "moves every cliff", "Beyond the cliffs of Figs 2 and 3")
def test_where_the_solvers_disagree():
    maps = drawn("biktashev2003", "disagreement").rename(columns={"daily over converged": "ratio"})
    # The daily step gives less nearly everywhere, so it can give far more only where a cliff has moved.
    by_figure = maps.groupby("panel")["ratio"]
    assert by_figure.median().max() < 1 and by_figure.max().min() > 5
    for figure in ("Fig. 2", "Fig. 3"):
        for _, row in maps[maps["panel"] == figure].query("y >= 20000").groupby("y"):
            ratio = row.set_index("x")["ratio"]
            assert ratio[ratio < 0.1].index.min() > ratio.idxmax()


@says("biktashev2003", "With a limit of 150 days, haddock is within reach")
def test_the_age_limit_keeps_haddock_out_of_reach():
    spring = BLOOM | {"solver": "converged", "days": 350, "metamorphosis_age": 150}
    food = biktashev2003.simulate(**spring | {"hatched_larvae": 0}).series["zooplankton"]
    swings = fish_later.swings(
        runs(biktashev2003, **spring, hatching_duration=[1], hatching_day=range(151)), food, 17.9
    )
    assert swings["numbers, from"] < 1.59 < swings["numbers, to"]


@says(
    "biktashev2003", "has all that it can eat until the larvae are done", "strips the algae at once and then declines"
)
def test_the_plankton_of_figs_3_and_4():
    start = {"initial_zooplankton": 4e4, "solver": "converged"}
    productive = {"phytoplankton_growth": 1, "phytoplankton_capacity": 3e6, "grazing_efficiency": 0.15}
    rich = biktashev2003.simulate(**start, **productive, hatched_larvae=20, initial_phytoplankton=1e5)
    food = rich.series["phytoplankton"].loc[: timeline(rich)["last"]]
    assert food.min() > 10 * rich.parameters.grazing_half_saturation
    usual = biktashev2003.simulate(**start, hatched_larvae=0).series.loc[5:40]
    assert usual["phytoplankton"].max() < 1000 and usual["zooplankton"].is_monotonic_decreasing


# Later measurements


@says("nival1988", "the rival is closer in all three")
@says("carlotti1989", "the model responds too strongly to warmth for both species")
@says("vandenbosch1994", "so uncertain that it fits both")
@says("biktashev2003", "Timing alone gives swings of about the real size", "damps them by over a third")
@says("biktashev2003", "the model's swings lie between those of the two stocks")
def test_the_trials_fall_as_told():
    crabs = drawn("nival1988", "later")
    errors = crabs[["model", "rival"]].sub(crabs["measured"], axis=0).pow(2).groupby(crabs["panel"]).mean()
    assert len(errors) == 3 and (errors["rival"] < errors["model"]).all()
    copepod = drawn("carlotti1989", "later").dropna()
    assert (copepod.iloc[:, 2] > copepod.iloc[:, 1]).all() and (copepod.iloc[:, 3] > copepod.iloc[:, 4]).all()
    _, measured, margin, model, rival = drawn("vandenbosch1994", "later").iloc[0]
    assert measured - margin < model < rival < measured + margin
    swings = drawn("biktashev2003", "later")
    assert (swings["SD of ln F"] / swings["SD of ln F"][0]).tolist() == approx([1, 0.9, 0.62], abs=0.03)
    low, high = swings["F, from"], swings["F, to"]
    assert ((low < 1.59) & (high > 1.59)).all() and ((low < 0.64) & (high > 0.64)).tolist() == [False, True, True]
    assert swings["SD of ln numbers"].tolist() == approx([0.99, 0.94, 0.64], abs=0.01)
    assert (swings["numbers, from"] < 0.64).tolist() == [False, False, True]
    assert (swings["numbers, to"] < 1.59).all() and (swings["SD of the rival"] < 0.064).all()


@pytest.mark.parametrize(("paper", "quote"), QUOTES)
def test_the_notebook_still_says_so(paper, quote):
    assert quote in prose(paper)
