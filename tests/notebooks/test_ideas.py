"""The first picture of each notebook follows single animals. They must be the model's own."""

import numpy as np
import pytest
from kernels import set_up, tagged
from pytest import approx

from recruitlib import biktashev2003, carlotti1989, curves, labat1991, nival1988, style, vandenbosch1994
from recruitlib.biktashev2003.analysis import food_needed
from recruitlib.carlotti1989.idea import through_a_stage
from recruitlib.labat1991.idea import family
from recruitlib.nival1988.idea import typical_larva
from recruitlib.notebook import Notebook


@pytest.mark.parametrize("fast", [None, (1, 3), (5, 7)])
def test_the_typical_larva_moults_with_the_middle_of_its_cohort(fast):
    run = nival1988.simulate(starvation=fast, min_mortality=0, max_mortality=0, mortality_scale=0, age_classes=22)
    larva = typical_larva(run.parameters)
    for stage in ("stage 2", "stage 3", "stage 4"):
        middle = curves.first_above(run.series[f"entered {stage}"], 50)
        assert larva["stage"].eq(stage).idxmax() == approx(middle, abs=0.35)
    assert larva.at[0.5, "weight"] == approx(run.weights.at[0.5, "stage 1"])


@pytest.mark.parametrize("temperature", [12, 22])
def test_as_many_are_trapped_in_n4_as_in_the_whole_model(temperature):
    run = carlotti1989.simulate(temperature=temperature, min_mortality=0, max_mortality=0, days=80, offspring=False)
    entered = run.founders["entered"].iloc[-1]
    assert through_a_stage(run.parameters)["moulted"].iloc[-1] == approx(100 * entered["N5"] / entered["N4"], abs=2)


def test_a_mean_female_lays_and_her_young_recruit_with_those_of_the_whole_model():
    alike = {"growth_rate_sd": 0, "final_length_sd": 0, "founder_day_sd": 0}
    run = labat1991.simulate(**alike, shrimps=20_000, days=230)
    mother, daughter, _ = family(run.parameters, 0)
    laid, recruited = run.events["broods laid"].loc[:200], run.series["recruited"]
    assert mother.laying == approx(curves.first_above(laid, laid.max() / 2), abs=2)
    assert daughter.lengths.index[0] == approx(curves.first_above(recruited, recruited.max() / 2), abs=3)


@pytest.mark.parametrize("food", [100.0, lambda day: 300 + 200 * np.sin(day)])
def test_the_course_of_a_stage_joins_its_two_ends(food):
    run = vandenbosch1994.simulate(food=food, beta2=0.05)
    by_stage = run.course.reset_index().groupby("stage", sort=False)
    first, last, budget = by_stage.first(), by_stage.last(), run.budget.drop("adult")
    assert first["store"].eq(0).all() and list(first["body"]) == approx(list(budget["body_at_entry"]))
    assert last[["body", "store"]].to_numpy() == approx(budget[["body_at_moult", "store_at_moult"]].to_numpy())
    assert list(last["day"]) == approx(list(run.series["entry_day"].iloc[1:]))


def test_the_course_of_the_store_is_the_exact_one():
    run = vandenbosch1994.simulate()
    p, store = run.parameters, run.course.query("stage == 'N1'")["store"]
    income = (1 - p.kappa) * p.gamma * vandenbosch1994.EQUATIONS["ingestion"](p, p.food, p.initial_carbon)
    assert store.to_numpy() == approx(-income / p.beta2 * np.expm1(-p.beta2 * store.index.to_numpy()))
    assert vandenbosch1994.simulate(food=0).course.empty


def test_a_larva_gains_weight_exactly_when_it_has_what_it_needs():
    run = biktashev2003.simulate(initial_phytoplankton=1e4, hatched_larvae=2, hatching_day=58)
    weights = run.series["oldest_weight"].dropna()
    surplus = run.series["zooplankton"].loc[weights.index] / food_needed(run, weights) - 1
    gain = weights.diff().shift(-1).dropna()
    assert (np.sign(gain) == np.sign(surplus[gain.index])).all() and (gain < 0).any() and (gain > 0).any()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("paper", "change"),
    [
        ("nival1988", {"filtration": 0}),
        ("nival1988", {"critical_weight": 1}),
        ("carlotti1989", {"max_ingestion": 0}),
        ("carlotti1989", {"reading": "printed"}),
        ("labat1991", {"winter_origin": 100}),
        ("labat1991", {"coldest_day": 220}),
        ("vandenbosch1994", {"max_ingestion": 0.01}),
        ("biktashev2003", {"search_scale": 0}),
        ("biktashev2003", {"phytoplankton_growth": 0, "age_rate": 0}),
    ],
    ids=str,
)
def test_the_idea_is_drawn_even_if_its_events_never_happen(paper, change, unseen, monkeypatch):
    figures = []
    monkeypatch.setattr(Notebook, "figure", lambda self, name, figure, caption: figures.append(figure))
    variables = set_up(paper, **change)
    for cell in tagged(paper, "idea"):
        exec(cell.source, variables)
    assert len(style.pixels(figures[0], 30).getcolors(10**6)) > 20
