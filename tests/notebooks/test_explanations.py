"""Each cause, direction or size given in a notebook's prose, as an experiment. The quoted words must still be there."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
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
from recruitlib.labat1991.model import mean_length
from recruitlib.nival1988 import analysis as larvae
from recruitlib.notebook.ledger import Ledger
from recruitlib.parameters import options
from recruitlib.sweeps import sensitivity
from recruitlib.vandenbosch1994 import experiments, later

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


# nival1988


@says("nival1988", "so they trickle on and the stages spread out", "which blurs the start of each stage")
@says("nival1988", "so the next stage starts later, and rises about as steeply")
def test_the_coefficients_of_moulting():
    def stage(name, **values):
        return nival1988.simulate(**values).series[name]

    assert curves.width(stage("stage 2", half_budget=(5, 6.5, 8))) > 1.3 * curves.width(stage("stage 2"))
    assert curves.first_above(stage("stage 2", steepness=10), 5) < curves.first_above(stage("stage 2"), 5) - 0.5
    usual, heavier = stage("stage 3"), stage("stage 3", critical_weight=(4, 6.2, 8))
    assert curves.first_above(heavier, 5) > curves.first_above(usual, 5) + 0.3
    assert curves.slope(heavier).max() == approx(curves.slope(usual).max(), rel=0.2)


@says("nival1988", "Without the term for hunger, recruitment in the tables below changes little")
def test_weight_matters_more_than_hunger():
    def never_hungry(c, stage, weight, remembered):
        return 0.85 / (1 + (c.critical_weight[stage] / weight) ** c.steepness)

    for treatments in ({"starvation": FASTS, "predators": [0, 50]}, {"food": [8, 7, 6, 5]}):
        usual = runs(nival1988, **treatments)[RECRUITS]
        changed = runs(nival1988, **treatments, equations={"transfer": never_hungry})[RECRUITS]
        assert (changed - usual).abs().max() < 2


@says("nival1988", "meet a cohort so large that it sates them")
def test_early_swarms_are_sated():
    def early_over_middle(**values):
        swarms = [larvae.pulse(day, 2, 50) for day in (4, 8)]
        left = runs(nival1988, food=larvae.pulse(4, 4, 3, 5), predators=swarms, capture=1, days=30, **values)[RECRUITS]
        return left[0] / left[1]

    assert early_over_middle() > 1.3 and early_over_middle(prey_half_saturation=1e4, max_predation=50) < 1


@says("nival1988", "mostly because they spend less time at risk")
def test_food_saves_by_speed():
    def gain(**values):
        return runs(nival1988, food=[8, 12], **values)[RECRUITS].diff()[1]

    assert gain(mortality_scale=0, min_mortality=0.07) > 0.6 * gain()


@says("nival1988", "The stage peaks just before the two flows cross, since deaths drain it too")
def test_deaths_bring_the_peak_forward():
    def lead(**values):
        series = nival1988.simulate(**values).series
        gain = curves.slope(series["entered stage 2"] - series["entered stage 3"]).loc[3:]
        return curves.first_above(-gain, 0) - curves.peak_time(series["stage 2"])

    assert lead() > 0.05 and abs(lead(**larvae.with_mortality(nival1988.Parameters(), 0))) < 0.03


@says("nival1988", "because the larvae must also regain the weight that they lost", "a longer time at risk")
@says("nival1988", "hardly touch stage 2", "that rule raises the loss further")
def test_a_fast_in_stage_1():
    def change(**values):
        fed, starved = (nival1988.simulate(starvation=fast, days=40, **values) for fast in (None, (0, 2)))
        return larvae.durations(starved) - larvae.durations(fed)

    assert change()["B1"] > 3 and change(excretion=0)["B1"] == approx(2, abs=0.25) and abs(change()["B2"]) < 0.1
    assert change(max_mortality=0.04, mortality_scale=0)["lost"] > 5
    capped, free = (larvae.durations(nival1988.simulate(starvation=(0, 3), days=40, age_classes=n)) for n in (11, 42))
    assert capped["lost"] > free["lost"] + 5


@says("nival1988", "because mortality thins a cohort without slowing it")
def test_mortality_keeps_the_timing():
    usual, spared = (nival1988.simulate(**larvae.with_mortality(nival1988.Parameters(), f)).series for f in (1, 0.5))
    assert curves.peak_time(spared["stage 2"]) == approx(curves.peak_time(usual["stage 2"]), abs=0.15)


@says("nival1988", "Each step down in food costs more than the last", "Excretion does not fall with the food")
def test_growth_falls_by_more_than_feeding():
    steps = runs(nival1988, food=[8, 7, 6, 5])[RECRUITS].diff().dropna()
    assert steps.is_monotonic_decreasing

    def slowing(**values):
        days = runs(nival1988, food=[8, 6], days=60, age_classes=62, **values)["recruitment_day"]
        return days[1] / days[0]

    assert slowing() > 1.1 * 8 / 6 and slowing(excretion=0) < 8 / 6


@says("nival1988", "A fast stops all moulting", "Hunger kills few of those larvae itself")
@says("nival1988", "holds it in front of the predator")
def test_a_fast_holds_larvae_before_the_predator():
    hunted = nival1988.simulate(starvation=(5, 7), predators=50)
    assert np.ptp(hunted.series["entered stage 3"].loc[5.3:7]) < 1e-9
    assert hunted.deaths.at["stage 2", "starving"] < 0.25 * hunted.deaths.at["stage 2", "eaten"]
    selective, general = (runs(nival1988, starvation=FASTS, predators=50, **k)[RECRUITS] for k in ({}, {"capture": 1}))
    assert selective.idxmin() == 2 and selective.max() / selective.min() > 2 > general.max() / general.min()


@says("nival1988", "a late swarm eats them after the count", "hardly more are left than after the worst one")
@says("nival1988", "Early food is better even without predators, and it brings forward the stage-4 maximum")
def test_late_predators_eat_the_recruits():
    def run(swarm, bloom=4):
        predators = larvae.pulse(swarm, 2, 50) if swarm else 0
        return nival1988.simulate(food=larvae.pulse(bloom, 4, 3, 5), predators=predators, capture=1, days=30)

    worst, late, none = (run(swarm) for swarm in (8, 20, None))
    assert late.summary[RECRUITS] > 5 * worst.summary[RECRUITS]
    left = [one.series["stage 4"].iloc[-1] for one in (worst, late, none)]
    assert left[1] < 1.4 * left[0] and left[1] < 0.25 * left[2]
    late_food = run(None, bloom=12).summary
    assert none.summary["recruitment_day"] < late_food["recruitment_day"] - 2
    assert none.summary[RECRUITS] > 1.2 * late_food[RECRUITS]


@says("nival1988", "The factor 0.7 does the most damage, since it acts like a cut in food")
def test_egestion_is_a_cut_in_food():
    assert nival1988.simulate(egestion=0.3).summary == approx(nival1988.simulate(food=5.6).summary, nan_ok=True)


@says("nival1988", "without that rule nearly all of them pass", "those that set the pace of development")
def test_the_failing_sets_are_caught_by_the_last_age_class():
    outcomes = drawn("nival1988", "sensitivity")
    names = list(outcomes.columns.drop("outcome"))
    failing = sensitivity.vary(nival1988.Parameters(), names, 0.1, 100)[outcomes["outcome"] <= 1.5]
    safe, risky = (
        larvae.timing_contrast(sweep(nival1988, failing, starvation=FASTS, days=40, age_classes=42, predators=n), 4)
        for n in (0, 50)
    )
    assert len(failing) > 4 and (risky / safe > 1.5).mean() > 0.8
    assert ranks("nival1988").abs().idxmax() in ("filtration", "critical_weight", "excretion")


@says("nival1988", "however thin it gets", "live on at under a quarter of their hatching weight")
def test_starved_larvae_live_on():
    run = nival1988.simulate(food=0)
    assert run.series["stage 1"].iloc[-1] > 1 and run.weights["stage 1"].iloc[-1] < run.parameters.initial_weight / 4


@says("nival1988", "every wave comes later and smaller")
def test_less_food_delays_and_lowers_every_wave():
    rich, poor = (nival1988.simulate(food=food).series[["stage 2", "stage 3", "stage 4"]] for food in (8, 6.5))
    assert (poor.idxmax() > rich.idxmax()).all() and (poor.max() < rich.max()).all()


@says("nival1988", "They rise when the cohort reaches the critical weight", "which gives the long tail")
@says("nival1988", "The peak comes about a third of the way through", "The shape needs no differences between larvae")
def test_the_pulse_of_moults():
    def days_to(**values):
        entered = nival1988.simulate(**values).series["entered stage 2"]
        return [curves.first_above(entered / entered.iloc[-1], share) for share in (0.1, 0.5, 0.9)]

    rise, tail = np.diff(days_to())
    quick_rise, quick_tail = np.diff(days_to(max_transfer=10))
    assert tail > 1.5 * rise and quick_tail < quick_rise
    assert days_to(critical_weight=(5, 7, 12))[0] > days_to()[0] + 1
    assert larvae.entry_pulse(nival1988.simulate(), parts=29).idxmax() == approx(29 / 3, abs=1)


@says("nival1988", "they reach the last age class, and the run ends before stage 4 has filled")
def test_the_least_food_meets_two_limits():
    usual, _, longer, unlimited = runs(nival1988, food=5, days=[20, 60], age_classes=[11, 62])[RECRUITS]
    assert longer > 10 * usual and unlimited > 3 * longer


@says("nival1988", "because the predators are sated")
def test_a_large_hatch_sates_the_predators():
    def gain(**values):
        return runs(nival1988, predators=50, larvae=[100, 400], **values)[RECRUITS].diff()[1]

    assert gain() > 10 and gain(prey_half_saturation=1e5, max_predation=500) < 0


@says("nival1988", "Predators do most harm in the middle of development")
@says("nival1988", "The linear predator wins on the cells that suggested it and loses on the others")
def test_the_worst_swarm_and_the_rival_predator():
    matched = drawn("nival1988", "fig12").set_index("Day of the predator peak, XP")
    worst_days = matched[matched["panel"] == "C  Recruitment"].filter(like="XB").idxmin()
    assert worst_days.between(5, 12).all() and len(worst_days) == 2
    ours, linear = drawn("nival1988", "open_points").iloc[:, 1:].to_numpy()
    assert (linear < ours).tolist() == [True, False]


@says("nival1988", "The first three starts give nearly the same lines", "about a quarter of the larvae have moulted")
def test_a_fast_from_day_3_falls_partly_in_stage_2():
    *within, late = (larvae.durations(nival1988.simulate(starvation=(day, day + 2), days=40)) for day in range(4))
    assert np.ptp([one["lost"] for one in within]) < 1 and late["lost"] < within[0]["lost"] - 5
    assert late["B2"] > 2 * within[0]["B2"] and nival1988.simulate().series.at[3, "entered stage 2"] > 23


@says("nival1988", "they then remove a larger share of the recruits, though a smaller number")
def test_predators_with_late_food():
    matched = drawn("nival1988", "fig12").query("panel == 'C  Recruitment'").filter(like="XB").mean().to_numpy()
    safe = runs(nival1988, food=[larvae.pulse(day, 4, 3, 5) for day in (4, 12)], days=30)[RECRUITS]
    assert (1 - matched / safe).diff()[1] > 0 > (safe - matched).diff()[1]


@says("nival1988", "with a power of 1 for the 0.75, does nearly as well")
def test_the_rival_reading_of_egestion():
    recruits = runs(nival1988, food=[6, 7, 8], egestion=0.3, ingestion_exponent=1)[RECRUITS]
    assert recruits.tolist() == approx([25.6, 37.2, 44.7], rel=0.05)


# carlotti1989


def founders(**values):
    return carlotti1989.simulate(**{"temperature": 22, "offspring": False} | values)


@says("carlotti1989", "The tail is the stragglers, which hit their ceiling before they moulted")
@says("carlotti1989", "The cause is repair 4", "Without the square most survive at 20 °C")
def test_stragglers_are_trapped_by_the_shell():
    usual, roomy = founders(temperature=20), founders(temperature=20, squared_gap=False)
    assert usual.deaths.sum().idxmax() == "trapped" and roomy.deaths["trapped"].sum() < 1
    assert roomy.summary[RECRUITS] > 50 > 25 > usual.summary[RECRUITS]


@says("carlotti1989", "level once the adults turn their food into eggs")
def test_eggs_level_the_weight():
    laying, barren = (founders(days=25, **k).weights["adult"] for k in ({}, {"max_reproduction": 0}))
    assert laying.iloc[-1] < 1.02 * laying.loc[20] and barren.iloc[-1] > 1.5 * barren.loc[20]


@says("carlotti1989", "because N6 die at a high rate and the stragglers of all earlier stages are dying too")
def test_both_losses_make_the_dip():
    def dip(**values):
        total = copepods.biomass(founders(temperature=22.5, days=12, **values)).sum(axis=1)
        return (1 - total / total.cummax()).max()

    assert dip() > 0.05 and dip(min_mortality=0) < dip() / 2 and dip(squared_gap=False) < dip() / 2


@says("carlotti1989", "The reason is that upkeep does not fall with temperature", "our lines bend upwards in the cold")
@says("carlotti1989", "its own dots bend in the same way", "The effect measures how large upkeep is beside the meal")
def test_upkeep_steepens_and_bends_the_curve():
    def q10s(**values):
        days = runs(carlotti1989, temperature=[10, 17.5, 25], **values)["preadult_days"]
        return np.exp(-np.log(days).diff().dropna() / 0.75).tolist()

    cold, warm = q10s()
    assert cold > 1.2 * warm and warm > 2.8 and q10s(routine_excretion=0) == approx([2.59, 2.59], rel=0.07)
    printed = drawn("carlotti1989", "table5").query("row == 'pre-adult'")["published"][:5].astype(float).to_numpy()
    assert (printed[0] / printed[1]) ** (10 / 6) > 1.2 * (printed[3] / printed[4]) ** 2
    assert ranks("carlotti1989")["routine_excretion"] > 0 > ranks("carlotti1989")["assimilation"]


@says("carlotti1989", "Slow animals are at risk for longer, but above all more of them miss a moult and are trapped")
@says("carlotti1989", "Even if none died, only a third as many would become adult")
def test_slow_growth_loses_animals_by_trapping_and_by_time():
    def slow_over_fast(**values):
        slow, fast = (founders(food=food, **values).summary[RECRUITS] for food in (1, 13))
        return slow / fast

    immortal = {"min_mortality": 0, "max_mortality": 0}
    by_trapping = slow_over_fast(**immortal)
    by_death = slow_over_fast() / by_trapping
    assert by_trapping == approx(1 / 3, abs=0.05) and by_trapping < by_death < 0.7
    assert slow_over_fast(**immortal, squared_gap=False) > 0.95


@says("carlotti1989", "to this animal hunger and cold are the same thing", "feeding is saturated")
def test_hunger_equals_cold():
    p = carlotti1989.Parameters()
    saturation = 1 - np.exp(-p.ivlev_rate * 1.5**p.ivlev_exponent)
    as_cold = founders(food=50, temperature=22 + np.log(saturation) / np.log(p.temperature_base))
    assert founders(food=1.5).summary["preadult_days"] == approx(as_cold.summary["preadult_days"], rel=1e-4)
    assert founders(food=4).summary["preadult_days"] == approx(founders(food=50).summary["preadult_days"], rel=0.01)


@says("carlotti1989", "Moulting goes on for a day, on the memory of earlier growth")
def test_moulting_outlasts_the_food_by_its_memory():
    def moults(**values):
        entered = founders(starvation=(2, 4), days=5, **values).founders["entered"].sum(axis=1)
        return np.diff(np.interp([2.05, 3.05, 4], entered.index, entered))

    first_day, second_day = moults()
    assert first_day > 10 and second_day < 1e-9 and moults(memory_hours=1)[0] < 0.1


@says("carlotti1989", "because starving nauplii die faster than starving copepodites", "worse than their product")
def test_the_early_fast():
    def early_over_late(**values):
        early, late = (founders(starvation=fast, days=16, **values).summary[RECRUITS] for fast in ((2, 4), (6, 8)))
        return early / late

    assert early_over_late() < 0.8 and early_over_late(max_mortality=0.5) > 0.9
    assert early_over_late(predators=0.05) < 0.7 * early_over_late()
    assert early_over_late(predators=0.05, capture=5) == approx(early_over_late(), rel=0.05)


@says("carlotti1989", "the whole picture stretches, and fewer founders reach the end of it")
def test_cold_delays_and_thins():
    cool, warm = (founders(temperature=degrees).summary for degrees in (12.5, 22.5))
    assert cool["preadult_days"] > 2 * warm["preadult_days"] and cool[RECRUITS] < warm[RECRUITS] / 2


@says("carlotti1989", "From about 24 °C they eat more than that", "changes no stage's duration")
def test_adults_overgrow_when_eggs_cannot_take_their_meals():
    mild, warm = (founders(temperature=degrees, days=60) for degrees in (23, 25))
    fertile = founders(temperature=25, days=60, max_reproduction=0.01)
    assert warm.weights["adult"].max() > 50 * max(mild.weights["adult"].max(), fertile.weights["adult"].max())
    assert fertile.summary["preadult_days"] == warm.summary["preadult_days"]


@says("carlotti1989", "since an adult that keeps feeding rarely dies")
def test_fed_adults_last():
    fed, starved = (founders(days=25, starvation=fast).founders["number", "adult"] for fast in (None, (15, 25)))
    assert fed.loc[25] > 0.95 * fed.loc[15] and starved.loc[25] < 0.2 * starved.loc[15]


@says("carlotti1989", "They climb above the mean, which also counts the stragglers")
def test_stragglers_hold_the_mean_down():
    def excess(**values):
        run = founders(**values)
        day, weight = run.stages.loc["C4", ["peak_day", "peak_weight"]]
        return weight * run.founders["number"].loc[day].sum() / copepods.biomass(run).loc[day].sum() - 1

    assert excess() > 0.2 and abs(excess(moulting_scale=100)) < excess() / 4


@says("carlotti1989", "higher feeding constants, without which the dots would bend more")
def test_late_stages_feed_faster():
    usual, alike = copepods.growth_trends(pd.Series([founders(), founders(max_ingestion=0.12)]))["r2"]
    assert 1 - alike > 3 * (1 - usual) and usual > 0.99


@says("carlotti1989", "the times soar, the more so because upkeep stays the same")
def test_upkeep_adds_to_the_delay_of_hunger():
    def delay(**values):
        poor, rich = (founders(food=food, **values).summary["preadult_days"] for food in (0.85, 13))
        return poor / rich

    assert delay() > 1.25 * delay(routine_excretion=0) > 2.5


@says("carlotti1989", "Slower growth delays the critical weight, and it also lowers the moulting rate")
@says("carlotti1989", "the shell starts to curb feeding, so growth (A) falls, and a day later it takes the moulting")
@says("carlotti1989", "With ample food the window is earlier, shorter and more intense")
def test_the_window_for_moulting():
    cases = {"ample": {}, "limiting": {"food": 2}, "no shell": {"squared_gap": False}, "forgets": {"memory_hours": 1}}
    inside = copepods.second_stage(pd.Series({name: founders(days=15, **case) for name, case in cases.items()}))
    growth, moulting = inside["growth"], inside["moulting"]
    assert moulting["ample"].idxmax() < moulting["limiting"].idxmax()
    assert moulting["ample"].max() > moulting["limiting"].max()
    assert curves.width(moulting["ample"]) < curves.width(moulting["limiting"])
    left = inside.iloc[-1] / inside.max()
    assert left[:, "ample"].max() < 0.1 and left[:, "no shell"].min() > 0.5

    def lag(case):
        fading = [curve[case].loc[curve[case].idxmax() :] for curve in (growth, moulting)]
        return np.diff([curves.first_above(-curve / curve.max(), -0.25) for curve in fading])[0]

    assert lag("ample") > lag("forgets") + 0.4


@says("carlotti1989", "Moulting is a rate, so animals keep growing while they wait for their turn")
@says("carlotti1989", "Well-fed C4 and C5 are slightly heavier")
def test_waiting_spreads_the_weights():
    def at_c4_peak(**values):
        peak = founders(**values).stages.at["C4", "peak_day"]
        return founders(**values, days=peak, age_class_hours=1, age_classes=120).classes

    def share_past_critical(classes):
        is_past = classes.loc["C4", "weight"] > carlotti1989.Parameters().critical_weight[9]
        return np.average(is_past, weights=classes.loc["C4", "number"])

    ample, limiting = at_c4_peak(), at_c4_peak(food=2)
    assert share_past_critical(ample) > 0.3 and share_past_critical(at_c4_peak(moulting_scale=100)) < 0.05
    for stage in ("C4", "C5"):
        fed, hungry = (np.average(c.loc[stage, "weight"], weights=c.loc[stage, "number"]) for c in (ample, limiting))
        assert 1 < fed / hungry < 1.03


@says("carlotti1989", "only about a quarter of the animals are copepodites on day 6", "have outgrown the predator")
def test_the_stages_on_day_6():
    numbers = founders(days=7).founders["number"].loc[6]
    assert numbers["C1":].sum() / numbers.sum() == approx(0.25, abs=0.06)
    assert numbers["N5":].sum() / numbers.sum() > 0.5


@says("carlotti1989", "Survival stays low without our guess", "the error on Table 5 doubles")
def test_the_departures_are_as_told():
    table = drawn("carlotti1989", "departures").set_index("reading")
    assert table.at["no guessed mortality", "adults, 20 °C (%)"] < 20
    errors = table.filter(like="error")
    assert (errors.loc["f4 without the square"] / errors.loc["all repairs"]).mean() == approx(2, abs=0.3)


@says("carlotti1989", "warm animals are in fact a little heavier", "With the graded rule they are lighter")
@says("carlotti1989", "the time to adult changes much less than the adults' weight does")
def test_the_graded_rule():
    graded = {"warm_shrinkage": 0.01, "shrinkage_grading": options.declared("carlotti1989")["trial_grading"].default}
    cool, warm, lowered = founders(temperature=15), founders(temperature=25), founders(temperature=25, **graded)
    cool_weight, warm_weight, lowered_weight = (copepods.growth_curve(run).values[-4:] for run in (cool, warm, lowered))
    assert (warm_weight > cool_weight).all() and (lowered_weight < cool_weight).all()
    saved = 1 - lowered.summary["preadult_days"] / warm.summary["preadult_days"]
    assert 0 < saved < (1 - lowered_weight[-1] / warm_weight[-1]) / 2


@says("carlotti1989", "Seven of their ten crosses come from two borders")
def test_two_borders_make_most_crosses():
    cells = drawn("carlotti1989", "table5").query("row in @copepods.YOUNG and verdict == verdict")
    crosses = cells[cells["verdict"] == "not reproduced"]
    assert len(crosses) == 10 and crosses["row"].isin(["N2", "N3", "C2", "C3"]).sum() == 7
    for pair in (["N2", "N3"], ["C2", "C3"]):
        sums = cells[cells["row"].isin(pair)].astype({"published": float}).groupby("column").sum(numeric_only=True)
        assert (sums["recomputed"] / sums["published"]).between(0.85, 1.15).all()


@says("carlotti1989", "makes no difference to this", "about a fifth as many become adult at 20 °C, and a sixth")
def test_what_survival_hangs_on():
    table = drawn("carlotti1989", "survival").set_index("reading")
    assert np.ptp(table["early fast over late"].iloc[:3]) < 0.03
    short, usual = (runs(carlotti1989, temperature=[20, 22.5], memory_hours=hours)[RECRUITS] for hours in (1, 24))
    assert (usual / short).tolist() == approx([5, 6], abs=0.3)


def test_more_n6_mortality_does_not_make_n6_scarce():
    cultures = [founders(days=25, min_mortality=[0] * 5 + [rate] + [0] * 6) for rate in (0, 0.15, 0.6)]
    assert pd.Series([copepod_claims.fig03(run)["n6_scarce"] for run in cultures]).is_monotonic_increasing


# labat1991

SECOND = {"male_mortality": 0.024, "female_mortality": 0.029, "larval_survival": 0.24, "extra_larval_days": 10}


@cache
def shrimps(count=12, **values):
    return runs(labat1991, seed=range(count), days=730, keep_runs=True, **values)


@says("labat1991", "brings the second generation two months forward, and doubles what it recruits within the year")
@says("labat1991", "The second peak is the larger because it has many more mothers")
def test_small_summer_females_make_the_autumn_peak():
    usual, waiting = (shrimp_claims.peak_ratios(shrimps(**k)).median() for k in ({}, {"summer_origin": 17.8}))
    assert usual > 1.5 and waiting < 1
    ensembles = [shrimps(), shrimps(summer_origin=17.8)]
    peak_days = [daily(one, "shrimps").mean(axis=1).loc[250:420].idxmax() for one in ensembles]
    assert peak_days[1] - peak_days[0] == approx(60, abs=15)
    first_generation = daily(shrimps(summer_origin=40), "recruited").loc[385].mean()
    second = [daily(one, "recruited").loc[385].mean() - first_generation for one in ensembles]
    assert second[0] / second[1] == approx(2, abs=0.4)
    laid = pd.concat([run.events["broods laid"] for run in shrimps()["run"]], axis=1).mean(axis=1)
    assert laid.loc[360] - laid.loc[200] > 2 * laid.loc[200]


@says("labat1991", "because they are born over months", "They are broader even if all shrimps grow alike")
def test_later_cohorts_are_broad_by_birth():
    alike = shrimps(growth_rate_sd=(0, 0), final_length_sd=(0, 0))
    assert shrimp_claims.fig05(alike, alike)["summer_disperses"].median() > 1.5


@says("labat1991", "Relative to the numbers, the band of seeds widens", "passes through few females each spring")
@says("labat1991", "Simulation 2 has the narrower passage, and so the wider band")
def test_the_band():
    def spread(ensemble):
        return np.log(daily(ensemble, "shrimps")).std(axis=1)

    usual = spread(shrimps(30))
    assert usual.loc[365:].mean() > 1.2 * usual.loc[:365].mean()
    assert spread(shrimps(8, shrimps=20_000)).loc[365:].mean() < 0.6 * usual.loc[365:].mean()
    second, roomier = shrimps(30, **SECOND), shrimps(**SECOND, shrimps=6000)
    assert second["lowest_number"].median() < shrimps(30)["lowest_number"].median() < roomier["lowest_number"].median()
    assert spread(second).loc[365:].mean() > 1.5 * usual.loc[365:].mean() > spread(roomier).loc[365:].mean()


@says("labat1991", "so more of it is small")
def test_higher_mortality_leaves_small_shrimps():
    def small(ensemble):
        sizes = sum(run.females for run in ensemble["run"]).sum()
        return sizes.loc[:8].sum() / sizes.sum()

    assert small(shrimps(male_mortality=0.024, female_mortality=0.029, larval_survival=0.24)) > small(shrimps()) + 0.05


@says("labat1991", "because a chance that is offered every day is taken early")
@says("labat1991", "many females die while waiting for theirs", "the eggs added by growth are lost")
def test_the_rules_of_laying():
    def sizes(ensemble):
        return pd.concat([run.brooding_lengths for run in ensemble["run"]]).groupby(level=0).median()

    once = shrimps(laying_rule="drawn_once")
    assert (sizes(once) > sizes(shrimps())).all(axis=None)
    first_broods = [np.mean([run.events.at[200, "broods laid"] for run in one["run"]]) for one in (once, shrimps())]
    assert first_broods[0] < 0.8 * first_broods[1]
    assert shrimps(fecundity_length="laying")["yearly_factor"].median() < 0.8 * shrimps()["yearly_factor"].median()


@says("labat1991", "the earlier peak is faint in the second year and gone in the third")
@says("labat1991", "an early peak is still there in the fifth year")
def test_the_spring_peak_fades():
    def falls_after_spring(**values):
        numbers = daily(runs(labat1991, seed=range(40), days=1800, keep_runs=True, **values), "shrimps").mean(axis=1)
        summers = [numbers.loc[365 * year + 140 : 365 * year + 270] for year in range(5)]
        return [(1 - summer / summer.cummax()).max() for summer in summers]

    first, second, third, *_ = falls_after_spring()
    assert first > 0.3 > 0.15 > second > 0.04 > third
    assert falls_after_spring(cohort_rule="temperature")[4] > 0.1


@says("labat1991", "The few large survivors of winter make up for their number with large broods")
def test_large_broods_carry_the_spring():
    p = labat1991.Parameters()
    as_small_females = {"fecundity_scale": p.fecundity_scale * 15.8**p.fecundity_exponent, "fecundity_exponent": 0}
    usual, small = (daily(shrimps(**k), "recruited").loc[240].mean() for k in ({}, as_small_females))
    assert small < 0.6 * usual


@says("labat1991", "needs about half a year to reach the winter size", "by then nearly all her cohort is dead")
def test_a_founders_winter():
    p = labat1991.Parameters()
    days = np.arange(365.0)
    lengths = pd.Series(mean_length(p, "females", p.founder_day[1], p.founder_day[1] + days), days)
    needed = curves.first_above(lengths, p.winter_origin)
    assert needed == approx(365 / 2, rel=0.2) and (1 - p.female_mortality) ** needed < 0.05


@says("labat1991", "which blurs the cohorts further in each generation", "the loops would keep their distance")
def test_differences_in_growth_draw_the_loops_in():
    alike = shrimps(growth_rate_sd=(0, 0), final_length_sd=(0, 0))
    closing = shrimp_claims.fig06(shrimps(), alike)
    assert closing["closing_in_1"].median() < 0.6 and closing["closing_in_2"].median() > 0.9


@says("labat1991", "since the gain comes twice a year", "compounds over two generations a year")
def test_a_gain_in_survival_counts_twice():
    usual, better = (daily(shrimps(**k), "recruited").mean(axis=1) for k in ({}, {"larval_survival": 0.1}))
    spring, autumn = (
        (better.loc[b] - better.loc[a]) / (usual.loc[b] - usual.loc[a]) for a, b in ((0, 200), (260, 330))
    )
    assert spring == approx(0.1 / 0.07, rel=0.15) and autumn == approx((0.1 / 0.07) ** 2, rel=0.15)


@says("labat1991", "Two waves would come even without seasons", "what the seasons give is the larger autumn peak")
def test_what_holds_without_seasons():
    flat = shrimps(temperature_swing=0, seasonal_growth=(0, 0), winter_origin=15.15, summer_origin=15.15)
    values = shrimp_claims.fig04(*[flat] * 4) | shrimp_claims.fig05(flat, flat) | shrimp_claims.fig06(flat, flat)
    ledger = Ledger(ROOT / "data/labat1991")
    noted = drawn("labat1991", "claims").query("note.str.contains('without any seasons', na=False)")["id"]
    assert len(noted) == 6 and {ledger.judge(name, values[name]).verdict for name in noted} == {"reproduced"}
    assert values["autumn_larger_1"].median() < 1 and flat["yearly_factor"].median() == approx(1, abs=0.25)


# vandenbosch1994


def adult_gain(**values):
    poor, rich = runs(vandenbosch1994, food=[200, 4000], **values)["adult_carbon"]
    return rich / poor


@says("vandenbosch1994", "Without maintenance, food would not change size at all", "two effects oppose")
def test_two_effects_of_maintenance_on_size():
    assert adult_gain(beta1=0, beta2=0) == approx(1)
    assert adult_gain(beta2=0) > adult_gain() > 1 > adult_gain(beta1=0.03) > adult_gain(beta1=0)


@says("vandenbosch1994", "it remains when we turn maintenance off", "the two keep in step")
def test_late_stages_lengthen_by_theta():
    def stretch(**values):
        durations = vandenbosch1994.simulate(**values).series["duration"]
        return durations["C5"] / durations["N1"]

    assert stretch(beta1=0, beta2=0) > 2 and stretch(theta=1) == approx(1)


@says("vandenbosch1994", "That is a cancellation", "the late stages take far more", "the early ones gain a little")
def test_equal_proportions_are_a_cancellation():
    def shifts(**values):
        by_food = pd.Series([vandenbosch1994.simulate(food=food, **values) for food in (50, 4000)])
        poor, rich = experiments.shares_of(experiments.durations(by_food)).to_numpy()
        return poor - rich

    assert abs(shifts()).max() < 1 and shifts()[0] > 0 and shifts(beta1=0.05)[-1] > 7


@says("vandenbosch1994", "Eq. 19 inflates growth by about that factor", "the exact solution only about triples it")
def test_eq19_for_calanus():
    table4 = pd.read_csv(ROOT / "data/vandenbosch1994/table4.csv", comment="#", index_col=0)
    calanus = {**table4["C. pacificus"].astype(float), "first_stage": "C5", "initial_carbon": 4, "food": 800}

    def adult(**values):
        return vandenbosch1994.simulate(**calanus | values).summary["adult_carbon"]

    assert (adult(final_weight="eq19") - 4) / (adult() - 4) == approx(4, rel=0.15)
    assert adult(final_weight="eq19", beta1=calanus["beta2"]) == approx(adult(beta1=calanus["beta2"]))
    assert [adult(first_stage="C2", initial_carbon=start) / start for start in (1, 4, 33)] == approx([3] * 3, rel=0.15)


@says("vandenbosch1994", "length falls by about 1 %, also within the margin")
def test_the_trial_with_eq19():
    table4 = pd.read_csv(ROOT / "data/vandenbosch1994/table4.csv", comment="#", index_col=0)
    animal = {**table4["C. pacificus"].astype(float), "first_stage": "C4", "initial_carbon": 25, "final_weight": "eq19"}
    scarce = later.slowing_food(vandenbosch1994.simulate, 1000, 16.4 / 14.5, **animal)
    low, high = runs(vandenbosch1994, food=[scarce, 1000], **animal)["adult_length"]
    assert low / high == approx(0.99, abs=0.003)


@says("vandenbosch1994", "the shares drift most when the body is dear to keep")
def test_what_makes_the_shares_drift():
    assert ranks("vandenbosch1994")["beta1"] > 0.3 and ranks("vandenbosch1994")["theta"] < 0


@says(
    "vandenbosch1994", "the staircase becomes both longer and flatter", "flatten on the right, where feeding saturates"
)
def test_food_until_it_saturates():
    def over_richest(food, **values):
        poorer, richest = runs(vandenbosch1994, food=[food, 4000], **values).to_dict("records")
        return [poorer[name] / richest[name] for name in ("development_days", "adult_length")]

    days, length = over_richest(100)
    assert days > 2 and length < 0.7
    assert over_richest(2000) == approx([1, 1], abs=0.05) and over_richest(2000, alpha=0.0003)[0] > 1.4


@says("vandenbosch1994", "The effect of food compounds at each moult")
def test_food_gains_most_in_late_stages():
    def gains(**values):
        poor, rich = (vandenbosch1994.simulate(food=food, **values).series["length"] for food in (100, 4000))
        return rich / poor

    assert (
        gains().is_monotonic_increasing and gains(first_stage="C5", initial_carbon=25)["adult"] < 1.15 < gains()["C1"]
    )


@says("vandenbosch1994", "act almost only through their ratio")
def test_kappa_and_eta_trade_off():
    usual, both, one = (
        vandenbosch1994.simulate(kappa=kappa, eta=eta).summary for kappa, eta in ((0.95, 0.05), (0.9, 0.1), (0.95, 0.1))
    )
    assert both == approx(usual, rel=0.15) and one["development_days"] > 3 * usual["development_days"]


@says("vandenbosch1994", "since upkeep takes more of their income", "it also keeps the animal small")
def test_upkeep_stretches_a_late_stage_at_a_fixed_size():
    def stretch(carbon, **values):
        poor, rich = runs(vandenbosch1994, first_stage="C5", initial_carbon=carbon, food=[200, 4000], **values)[
            "development_days"
        ]
        return poor / rich

    assert stretch(50) > 1.05 * stretch(0.2) and stretch(50, beta2=0) == approx(stretch(0.2, beta2=0))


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


def fish(**values):
    return biktashev2003.simulate(**values).summary["recruited_biomass"]


@says("biktashev2003", "because sated grazers cannot eat any faster", "at the very end of the bloom")
def test_the_bloom_is_an_escape():
    def unsated(c, phytoplankton):
        return c.max_grazing * phytoplankton / (2 * c.grazing_half_saturation)

    alone = {"initial_phytoplankton": 1e4, "hatched_larvae": 0, "solver": "converged"}
    usual = biktashev2003.simulate(**alone)
    assert usual.series["phytoplankton"].max() > 7e4
    assert biktashev2003.simulate(**alone, equations={"grazing": unsated}).series["phytoplankton"].max() < 3e4
    assert usual.series["zooplankton"].idxmax() == approx(timeline(usual)["collapse"], abs=3)


@says("biktashev2003", "the larvae eat their food down while still small", "More zooplankton moves the cliff")
def test_the_cliff_of_fig2_is_depletion():
    crowded = {"plankton_coupling": 0, "initial_zooplankton": 2e4, "hatched_larvae": 30}
    assert fish(**crowded, larval_coupling=0) > 100 * fish(**crowded)
    assert fish(**crowded | {"initial_zooplankton": 5e4}) > 100 * fish(**crowded)


@says("biktashev2003", "They waste away, further than a real larva could", "so little food that they lose weight")
def test_crowded_larvae_waste_away():
    crowded = {"plankton_coupling": 0, "initial_zooplankton": 4e4, "hatched_larvae": 32, "solver": "converged"}
    weights = biktashev2003.simulate(**crowded).series["oldest_weight"]
    assert weights.min() < weights.iloc[0] / 10 and weights.loc[weights.idxmin() :].max() > 10 * weights.min()
    weights = biktashev2003.simulate().series["oldest_weight"]
    assert weights.loc[:30].min() < 0.8 * weights.iloc[0]


@says("biktashev2003", "Enough must hatch early to start the bloom", "does far worse when spread over this season")
@says("biktashev2003", "about eight times better over the first 90 days")
def test_a_small_hatch_must_not_be_spread_thinly():
    few, many = (biktashev2003.simulate(hatched_larvae=n, hatching_day=10, hatching_duration=120) for n in (1.3, 3.4))
    assert few.series["phytoplankton"].max() < many.series["phytoplankton"].max() / 3
    assert drawn("biktashev2003", "claims").set_index("id").at["same_number_spread", "verdict"] == "not reproduced"
    assert few.summary["recruited_biomass"] < fish(hatched_larvae=1.3, hatching_day=26) / 10
    for solver in ("daily", "converged"):
        batch = fish(hatched_larvae=1.3, hatching_day=26, solver=solver)
        assert fish(hatched_larvae=1.3, hatching_duration=90, solver=solver) / batch == approx(8, rel=0.15)


@says("biktashev2003", "eat just enough zooplankton to keep the bloom alive", "which end the bloom sooner")
@says("biktashev2003", "Here more food gives fewer fish")
def test_the_ridge():
    def collapse(**values):
        return timeline(biktashev2003.simulate(**RIDGE | values))["collapse"]

    assert collapse(larval_coupling=0) < collapse(hatched_larvae=1.4) < collapse() - 10
    assert (
        fish(**RIDGE | {"initial_zooplankton": 1.7e4}) < fish(**RIDGE) / 2 and collapse(initial_zooplankton=1.7e4) < 30
    )


@says("biktashev2003", "so rich that zooplankton feeds at its full rate until the larvae are done")
@says("biktashev2003", "strips the standard phytoplankton at once and then starves")
def test_the_plankton_of_figs_3_and_4():
    start = {"initial_zooplankton": 4e4, "solver": "converged"}
    productive = {"phytoplankton_growth": 1, "phytoplankton_capacity": 3e6, "grazing_efficiency": 0.15}
    rich = biktashev2003.simulate(**start, **productive, hatched_larvae=20, initial_phytoplankton=1e5)
    food = rich.series["phytoplankton"].loc[: timeline(rich)["last"]]
    assert food.min() > 10 * rich.parameters.grazing_half_saturation
    usual = biktashev2003.simulate(**start, hatched_larvae=0).series.loc[5:40]
    assert usual["phytoplankton"].max() < 1000 and usual["zooplankton"].is_monotonic_decreasing


@says("biktashev2003", "the larvae start to shrink just short of their weight")
@says("biktashev2003", "so food is short when the larvae are large and need most")
def test_larvae_stall_after_an_early_end_of_the_bloom():
    def heaviest(**values):
        run = biktashev2003.simulate(**RIDGE | values)
        weights = run.series["oldest_weight"].dropna()
        return weights.max() / run.parameters.metamorphosis_weight, weights.iloc[-1] < 0.9 * weights.max()

    share, has_shrunk = heaviest(hatched_larvae=1.4)
    assert 0.85 < share < 1 and has_shrunk and heaviest(initial_zooplankton=1.7e4)[0] < 1
    steady_food = {"plankton_coupling": 0, "zooplankton_growth": 0, "larval_coupling": 0}
    assert heaviest(initial_zooplankton=1.7e4, **steady_food)[0] > 1


@says("biktashev2003", "More larvae hold the zooplankton down", "the extra weeks of growing cost most of their lives")
@says("biktashev2003", "their food stays scarce for longer and they metamorphose late")
def test_larvae_that_hold_their_food_down():
    def day(**values):
        return timeline(biktashev2003.simulate(**RIDGE | values))["recruited"]

    assert min(day(hatched_larvae=3.4), day(initial_zooplankton=1.1e4)) > day() + 14
    assert day(hatched_larvae=3.4, larval_coupling=2.4 / 3.4) == approx(day())
    assert day(initial_zooplankton=1.1e4, larval_coupling=0.7) < day() + 7
    usual, crowded = runs(biktashev2003, **RIDGE | {"hatched_larvae": [2.4, 3.4]})["recruits"] / [2.4, 3.4]
    assert crowded < usual / 3


@says("biktashev2003", "The zooplankton is still rising, and early larvae also hold their own food down")
@says("biktashev2003", "the best date is then three weeks earlier, and the good dates span six weeks in place of one")
def test_thinning_makes_the_best_date_late_and_narrow():
    def by_day(**values):
        return runs(biktashev2003, **BLOOM | values, hatching_day=range(80))["recruited_biomass"]

    thinning, not_thinning = by_day(), by_day(larval_coupling=0)
    assert thinning.loc[:54].is_monotonic_increasing and not_thinning[30] > 5 * max(not_thinning[0], thinning[30])
    assert thinning.idxmax() - not_thinning.idxmax() == approx(21, abs=3)
    assert [(heights > heights.max() / 2).sum() for heights in (thinning, not_thinning)] == approx([7, 42], abs=3)
    level_food = by_day(plankton_coupling=0, zooplankton_growth=0, initial_zooplankton=1.5e4)
    assert level_food.min() == approx(level_food.max())


@says("biktashev2003", "The cliff comes at an earlier start", "all the larvae depend on one bloom")
def test_a_long_season_keeps_its_cliff_through_the_bloom():
    def by_start(**values):
        rows = runs(biktashev2003, **BLOOM, hatching_day=range(80), **values)
        return rows["recruited_biomass"] / rows["recruited_biomass"].max()

    def days_of_fall(heights):
        return (heights.loc[heights.idxmax() :] > 0.05).sum()

    batch, month = by_start(), by_start(hatching_duration=30)
    assert month.idxmax() < batch.idxmax() - 10
    assert (
        days_of_fall(batch)
        < days_of_fall(month)
        < 10
        < 20
        < days_of_fall(by_start(hatching_duration=30, larval_coupling=0))
    )


@says("biktashev2003", "By thinning the grazers, the larvae push the phytoplankton over its threshold")
def test_larvae_trigger_the_bloom():
    with_thinning, without = (
        biktashev2003.simulate(hatched_larvae=1.3, hatching_day=26, larval_coupling=k) for k in (1, 0)
    )
    assert timeline(with_thinning)["bloom"] < 70 and np.isnan(timeline(without)["bloom"])


@says("biktashev2003", "97 % of them still die, but their survival is hundreds of times that of the first larvae")
def test_late_larvae_lose_most_too():
    numbers = biktashev2003.simulate(hatched_larvae=3.4, hatching_day=10, hatching_duration=120).numbers
    at_metamorphosis = numbers.apply(lambda cohort: cohort[cohort > 0.5 * cohort.shift()].iloc[-1] / cohort.max())
    assert at_metamorphosis.max() == approx(0.03, abs=0.005)
    assert 100 < at_metamorphosis.max() / at_metamorphosis.iloc[0] < 1000


@says("biktashev2003", "That cliff remains if the larvae eat without thinning", "It steepens the cliff too")
@says("biktashev2003", "lets the grazers end the bloom some days sooner", "never reach their weight on it")
def test_the_cliff_of_fig12():
    thinning, not_thinning = (
        runs(biktashev2003, **BLOOM, hatching_day=range(50, 71), larval_coupling=k)["recruited_biomass"] for k in (1, 0)
    )
    assert not_thinning.iloc[-1] < 0.05 * not_thinning.iloc[0]
    assert (thinning / thinning.shift()).min() < 0.5 * (not_thinning / not_thinning.shift()).min()
    summit, beyond, late = (biktashev2003.simulate(**BLOOM, hatching_day=day) for day in (54, 56, 61))
    assert 3 < timeline(summit)["collapse"] - timeline(beyond)["collapse"] < 10
    assert late.series["oldest_weight"].max() < late.parameters.metamorphosis_weight


@says("biktashev2003", "The one-day step overstates mortality", "in some figures they also metamorphose later")
def test_what_the_daily_step_costs():
    def both(**values):
        return [biktashev2003.simulate(**values, solver=solver) for solver in ("daily", "converged")]

    stepped, exact = both(**RIDGE)
    assert stepped.series.at[30, "larvae"] < 0.92 * exact.series.at[30, "larvae"]
    assert timeline(stepped)["recruited"] < timeline(exact)["recruited"]
    stepped, exact = both(plankton_coupling=0, hatched_larvae=20, initial_zooplankton=4e4)
    assert timeline(stepped)["recruited"] > timeline(exact)["recruited"] + 2


@says("biktashev2003", "the step drives their weight down to its floor", "in the other figures that is rare")
def test_the_dark_blue_fields():
    cells = drawn("biktashev2003", "disagreement").query("panel == 'Fig. 2' and `daily over converged` < 0.03")
    for cell in cells.iloc[:: len(cells) // 12].itertuples():
        run = biktashev2003.simulate(plankton_coupling=0, initial_zooplankton=cell.y, hatched_larvae=cell.x)
        assert run.series["oldest_weight"].min() < 0.01
    tenfold = drawn("biktashev2003", "convergence").set_index("figure")["points tenfold apart (%)"]
    assert tenfold[[2, 3]].min() > 30 and tenfold.drop([2, 3]).max() < 3


@says("biktashev2003", "The advantage grows with the larvae's death rate", "a single batch's long wait so costly")
@says("biktashev2003", "That lowers every peak")
def test_what_favours_a_long_season():
    def advantage(**values):
        choices = {"hatched_larvae": np.geomspace(0.05, 8, 61), "hatching_day": range(0, 61, 10)}
        rows = runs(biktashev2003, hatching_duration=[1, 120], **choices, **values)
        batch, season = rows.groupby("hatching_duration")["recruited_biomass"].max()
        return season / batch

    assert advantage() > 3 * advantage(larval_mortality=0.04) > 3 * advantage(larval_mortality=0.01)
    peaks = drawn("biktashev2003", "convergence")
    assert (peaks["peak, daily"] < peaks["peak, converged"]).all()
    assert ranks("biktashev2003")["larval_mortality"] > 0.3


@says("biktashev2003", "so do those of every earlier day", "The best day is the last on which they still finish")
def test_finishing_with_the_bloom_picks_no_date():
    hatches = runs(biktashev2003, **BLOOM, hatching_day=range(58), keep_runs=True)
    dates = hatches["run"].apply(timeline)
    together = hatches.index[(dates["recruited"] - dates["collapse"]).abs() < 10]
    assert list(together) == list(range(hatches["recruited_biomass"].idxmax() + 1))


@says("biktashev2003", "If hunger kills", "all three ranges hold haddock's")
def test_haddock_is_within_reach_if_hunger_kills():
    def hunger_kills(c, age, weight, growth):
        usual = biktashev2003.EQUATIONS["mortality"](c, age, weight, growth)
        return usual + 0.1 if growth < 0 else usual

    spring = BLOOM | {"solver": "converged", "days": 350, "equations": {"mortality": hunger_kills}}
    food = biktashev2003.simulate(**spring | {"hatched_larvae": 0}).series["zooplankton"]
    for season in (1, 30, 60):
        swings = fish_later.swings(
            runs(biktashev2003, **spring, hatching_duration=[season], hatching_day=range(151)), food, 17.9
        )
        assert swings["numbers, from"] < 1.59 < swings["numbers, to"]


# Later measurements


@says("nival1988", "the rival is closer in all three")
@says("carlotti1989", "The rival wins: the model's curve is too steep for both species")
@says("vandenbosch1994", "the margin on length covers both the model and the rival")
@says("biktashev2003", "haddock lies within all three ranges and cod within those of the longer seasons")
@says("biktashev2003", "haddock lies above all three ranges, and cod within that of the longest season")
def test_the_trials_fall_as_told():
    crabs = drawn("nival1988", "later")
    errors = crabs[["model", "rival"]].sub(crabs["measured"], axis=0).pow(2).groupby(crabs["panel"]).mean()
    assert len(errors) == 3 and (errors["rival"] < errors["model"]).all()
    copepod = drawn("carlotti1989", "later").dropna()
    assert (copepod.iloc[:, 2] > copepod.iloc[:, 1]).all() and (copepod.iloc[:, 3] > copepod.iloc[:, 4]).all()
    _, measured, margin, model, rival = drawn("vandenbosch1994", "later").iloc[0]
    assert measured - margin < model < rival < measured + margin
    swings = drawn("biktashev2003", "later")
    low, high = swings["F, from"], swings["F, to"]
    assert ((low < 1.59) & (high > 1.59)).all() and ((low < 0.64) & (high > 0.64)).tolist() == [False, True, True]
    assert swings["SD of ln numbers"].tolist() == approx([0.99, 0.94, 0.64], abs=0.01)
    assert (swings["numbers, from"] < 0.64).tolist() == [False, False, True]
    assert (swings["numbers, to"] < 1.59).all() and (swings["SD of the rival"] < 0.064).all()


@pytest.mark.parametrize(("paper", "quote"), QUOTES)
def test_the_notebook_still_says_so(paper, quote):
    assert quote in prose(paper)
