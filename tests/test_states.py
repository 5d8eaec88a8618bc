"""What a run gives back besides its series."""

import numpy as np
import pytest
from pytest import approx

from recruitlib import biktashev2003, carlotti1989, labat1991, nival1988, vandenbosch1994


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("model", "most_predators"), [(nival1988, 100), (carlotti1989, 0.1)])
def test_the_deaths_add_up(model, most_predators, seed):
    rng = np.random.default_rng(seed)
    start = rng.uniform(0, 8)
    run = model.simulate(
        food=rng.uniform(3, 12), predators=rng.uniform(0, most_predators), starvation=(start, start + 1)
    )
    end = run.series.iloc[-1]
    assert run.deaths.drop(columns="eaten").to_numpy().sum() == approx(end["dead"])
    assert run.deaths["eaten"].sum() == approx(end["eaten"])
    assert (run.deaths.loc[np.equal(run.parameters.capture, 0), "eaten"] == 0).all()


def test_nival1988_loses_in_each_stage_those_that_do_not_go_on():
    run = nival1988.simulate(predators=50, starvation=(3, 5))
    end = run.series.iloc[-1]
    entered = end.filter(like="entered").to_numpy()
    assert run.deaths.sum(axis=1).to_numpy() == approx(entered - np.append(entered[1:], 0) - end.iloc[:4].to_numpy())
    assert run.deaths["starving"].sum() > 5 and not nival1988.simulate().deaths["starving"].any()


def test_nival1988s_weight_is_the_exact_solution_while_no_larva_moults():
    weights = nival1988.simulate(max_transfer=0).weights
    final = 0.035 * 8 / 0.1  # of the fourth root of the weight
    exact = (final + (3**0.25 - final) * np.exp(-0.1 / 4 * weights.index)) ** 4
    assert weights["stage 1"].to_numpy() == approx(exact, rel=1e-9)
    assert weights["stage 2"].isna().all()


def test_carlotti1989s_causes_go_when_they_are_switched_off():
    def deaths(**values):
        return carlotti1989.simulate(days=14, offspring=False, **values).deaths.sum()

    assert deaths()["trapped"] > 10 > 100 * deaths()["starving"]
    assert deaths(squared_gap=False)["trapped"] < 0.01
    assert deaths(food=0)["starving"] > 99 and deaths(food=0)["trapped"] == 0


def test_carlotti1989s_weights_are_those_of_all_generations():
    alone, with_young = (carlotti1989.simulate(offspring=offspring) for offspring in (False, True))
    assert alone.weights.to_numpy() == approx(alone.founders["weight"].to_numpy(), nan_ok=True)
    assert with_young.weights["N1"].iloc[-1] < with_young.parameters.critical_weight[0]


def test_labat1991s_events_account_for_the_series():
    run = labat1991.simulate(female_mortality=0, larval_survival=0, days=400)
    events, series = run.events, run.series
    assert (events["dead males"] == series["dead"]).all() and not events["dead females"].any()
    assert (events["broods laid"] - events["broods hatched"] == series["brooding"]).all()
    assert events["larvae released"].iloc[-1] >= series["larvae"].max() > 0


def test_vandenbosch1994s_body_and_store_become_the_next_stage():
    budget = vandenbosch1994.simulate().budget
    assert list(budget["entry_carbon"])[1:] == approx(list(budget["body_at_moult"] + budget["store_at_moult"])[:-1])
    integrated = vandenbosch1994.simulate(food=lambda day: 1000).budget
    assert integrated.to_numpy() == approx(budget.to_numpy(), rel=1e-8, nan_ok=True)


@pytest.mark.parametrize("solver", ["daily", "converged"])
def test_biktashev2003s_cohorts_start_on_their_own_days(solver):
    run = biktashev2003.simulate(hatching_day=5, hatching_duration=4, hatched_larvae=2, solver=solver)
    for day in range(5, 9):
        assert (run.numbers.at[day, day], run.weights.at[day, day]) == approx((0.5, 33))
        assert run.numbers.at[day - 1, day] == 0
