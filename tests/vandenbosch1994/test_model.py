import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, published, sample
from pytest import approx

from recruitlib import InputError
from recruitlib import vandenbosch1994 as bosch
from recruitlib.vandenbosch1994 import analysis

SPECIES = published("vandenbosch1994", "table4")
CYCLOPS = {**SPECIES["C. vicinus"], "first_stage": "C1", "initial_carbon": 2.98 * 0.5**2.1}
CALANUS = {**SPECIES["C. pacificus"], "first_stage": "C2", "initial_carbon": 4}
FIVE = ["gamma", "beta1", "beta2", "kappa", "eta"]


def random_case(seed):
    rng = np.random.default_rng(seed)
    values = {"beta1": rng.uniform(0, 0.6), "beta2": rng.uniform(0, 0.15), "theta": rng.uniform(0.75, 1.1)}
    return rng.uniform(80, 2000), values | {"kappa": rng.uniform(0.85, 0.95)}


@pytest.mark.parametrize(
    ("food", "values"),
    [
        (800, CALANUS),
        (30, CYCLOPS),
        (16.5, {"days": 3650}),
        (500, {"beta1": 0, "beta2": 0}),
        *map(random_case, range(10)),
    ],
)
def test_closed_form_agrees_with_integration(food, values):
    exact, integrated = bosch.simulate(food=food, **values), bosch.simulate(food=lambda day: food, **values)
    assert not exact.note
    np.testing.assert_allclose(integrated.series, exact.series, rtol=1e-8)


def test_theta_of_one_is_exactly_isochronal():
    durations = bosch.simulate(theta=1).series["duration"].dropna()
    assert len(durations) == 11 and durations.to_numpy() == approx(durations.iloc[0], rel=1e-13)
    assert durations.iloc[0] == approx(1.3884, abs=5e-5)


def test_the_food_threshold():
    threshold = bosch.food_threshold()
    assert threshold == approx(16.07, abs=0.005)
    assert not bosch.simulate(food=1.001 * threshold).note
    starved = bosch.simulate(food=0.999 * threshold)
    assert np.isnan(starved.summary["development_days"]) and "never fills" in starved.note


def test_twelve_moults_match_an_independent_implementation():
    summary = bosch.simulate(food=200, naupliar_stages=7).summary
    assert list(summary.values()) == approx([37.65, 128.2, 6.24], rel=1e-3)


def test_the_printed_equations():
    assert bosch.simulate(food=800, **CALANUS).summary["adult_carbon"] == approx(11.7, abs=0.05)
    assert bosch.simulate(food=800, reading="printed", **CALANUS).summary["adult_carbon"] == approx(80.2, abs=0.05)
    assert bosch.simulate(reading="printed").series.at["N1", "carbon"] == approx(3.62, abs=0.005)
    with pytest.raises(InputError, match="constant food"):
        bosch.simulate(reading="printed", food=lambda day: 100)


def test_a_fast_pauses_development_for_its_length():
    paused = bosch.simulate(food=lambda day: 0 if 3 <= day < 5 else 1000).summary
    assert paused["development_days"] == approx(bosch.simulate().summary["development_days"] + 2, rel=1e-7)


def test_a_series_must_last_until_the_adult():
    assert bosch.simulate(food=pd.Series(1000, [0, 21])).summary == approx(bosch.simulate().summary)
    with pytest.raises(InputError, match="series covers day 0 to day 15"):
        bosch.simulate(food=pd.Series(1000, [0, 15]))


def test_the_regressions_recover_synthetic_values():
    fits = analysis.regressions(analysis.read(ROOT / "data/vandenbosch1994/template_feeding_synthetic.csv"))
    table = pd.concat([fit.table() for fit in fits.values()])
    assert table["fitted"].to_numpy() == approx(SPECIES["C. vicinus"][table.index].to_numpy(), rel=0.06)


def test_eq_23_recovers_synthetic_values_and_names_what_it_cannot():
    stages = analysis.read(ROOT / "data/vandenbosch1994/template_stages_synthetic.csv")
    known = {name: value for name, value in CYCLOPS.items() if name not in FIVE}
    fit, _ = analysis.fit_stages(bosch.Parameters(**known), stages, FIVE)
    for name in FIVE:
        assert abs(fit.estimates[name] - CYCLOPS[name]) < 3 * fit.errors[name]
    assert fit.estimates["eta"] / (1 - fit.estimates["kappa"]) == approx(0.091 / 0.09, rel=0.05)
    assert 0.01 < fit.chi_square["P"] < 0.99
    assert any("kappa and eta cannot be told apart" in problem for problem in fit.problems)
    wrong, _ = analysis.fit_stages(bosch.Parameters(**known), stages, ["gamma"])
    assert wrong.chi_square["P"] < 1e-6


def test_one_food_level_is_too_little():
    path = sample("development/cyclopoid_stage_duration_and_length.csv")
    with pytest.raises(InputError, match="mixes Cyclops_vicinus.*where="):
        analysis.read(path)
    fit, _ = analysis.fit_stages(bosch.Parameters(), analysis.read(path, where="species=Cyclops vicinus"), FIVE)
    assert any("too little for 5 parameters" in problem for problem in fit.problems)
