import numpy as np
import pytest
from helpers import published
from pytest import approx

from recruitlib import nival1988 as nival
from recruitlib import sweep
from recruitlib.nival1988.model import STAGES

FASTS = [None, (1, 3), (3, 5), (5, 7), (7, 9)]


def test_starved_larvae_decay_at_the_highest_mortality():
    series = nival.simulate(food=0).series
    assert series["stage 1"].to_numpy() == approx(100 * np.exp(-0.08 * series.index), rel=1e-12)


def test_moulting_at_a_constant_rate_is_exponential():
    run = nival.simulate(
        critical_weight=1e-3, half_budget=1e-12, max_transfer=(0.5, 0, 0), min_mortality=0, mortality_scale=0
    )
    assert run.series.at[4.0, "stage 2"] == approx(100 * (1 - np.exp(-2)), rel=1e-9)


def test_the_last_age_class_never_moults():
    run = nival.simulate(critical_weight=1e-3, max_transfer=(0.05, 0, 0))
    assert run.series.at[20.0, "entered stage 2"] == run.series.at[10.0, "entered stage 2"] > 0


@pytest.mark.parametrize("seed", range(12))
def test_numbers_stay_positive_and_balance(seed):
    rng = np.random.default_rng(seed)
    series = nival.simulate(
        food=rng.uniform(0, 20),
        predators=10 ** rng.uniform(0, 6),
        capture=rng.uniform(0, 1, 4),
        starvation=sorted(rng.uniform(0, 10, 2)),
        reading=rng.choice(["repaired", "printed"]),
    ).series
    assert series.min(axis=None) >= 0
    assert series[[*STAGES, "dead", "eaten"]].sum(axis=1).to_numpy() == approx(100, rel=1e-12)


def test_converges_with_the_step():
    runs = sweep(nival, steps_per_hour=[1, 4, 32], entry_weight="number_weighted", predators=50)["recruits_percent"]
    coarse, fine = abs(runs[:2] - runs[2])
    assert fine < coarse / 2 < 0.1
    assert np.ptp(sweep(nival, steps_per_hour=[1, 8])["recruits_percent"]) < 0.3


def test_table_4():
    paper, ours = published("nival1988", "table4"), sweep(nival, food=[5, 6, 7, 8])
    assert ours["recruits_percent"].to_numpy() == approx(paper.iloc[:, 0].to_numpy(), abs=0.6)
    assert ours["recruitment_day"][1:].to_numpy() == approx(paper.iloc[1:, 1].to_numpy(float), abs=0.3)
    assert np.isnan(ours.at[0, "recruitment_day"]) and "still rising" in ours.at[0, "note"]


@pytest.mark.parametrize(("predators", "column"), [(0, 0), (50, 3)])
def test_table_5(predators, column):
    paper, ours = published("nival1988", "table5").to_numpy(), sweep(nival, starvation=FASTS, predators=predators)
    assert ours["recruits_percent"].to_numpy() == approx(paper[:, column], abs=0.6)
    assert ours["recruitment_day"].to_numpy() == approx(paper[:, column + 1], abs=0.3)
    if not predators:
        assert ours["potential_predation"].to_numpy() == approx(paper[:, 2], rel=0.12)


def test_the_printed_equations_give_8_percent():
    assert nival.simulate(reading="printed").summary["recruits_percent"] == approx(8, abs=0.5)


def test_no_recruits_have_no_date():
    run = nival.simulate(food=0)
    assert np.isnan(run.summary["recruitment_day"]) and run.note == "No larva reaches stage 4."
