from functools import partial

import numpy as np
import pandas as pd
import pytest
from helpers import sample
from pytest import approx
from scipy.integrate import solve_ivp

from recruitlib import InputError, Notice, read_series, sweep
from recruitlib import labat1991 as labat
from recruitlib.labat1991 import analysis, kernel, model
from recruitlib.parameters import as_records

SECOND = {"male_mortality": 0.024, "female_mortality": 0.029, "larval_survival": 0.24, "extra_larval_days": 10}


def test_growth_solves_its_differential_equation():
    def rate(t, length):
        return (0.00514 + 0.000934 * np.cos(2 * np.pi / 365 * (t - 220))) * (32.044 - length)

    days = np.linspace(280, 800, 20)
    exact = solve_ivp(rate, (280, 800), [3], t_eval=days, rtol=1e-11, atol=1e-11).y[0]
    assert model.mean_length(labat.Parameters(), "females", 280, days) == approx(exact, abs=1e-8)


def test_each_sex_dies_at_its_own_daily_risk():
    last = labat.simulate(shrimps=400_000, days=30, male_mortality=0.05, larval_survival=0).series.iloc[-1]
    assert [last["males"], last["females"]] == approx(200_000 * np.array([0.95, 0.98]) ** 30, rel=0.015)


@pytest.mark.parametrize("seed", range(8))
def test_numbers_balance_and_match_the_histograms(seed):
    rng = np.random.default_rng(seed)
    rules = {
        "laying_rule": ["cumulative", "density", "drawn_once"],
        "cohort_rule": ["season", "temperature", "generation"],
        "incubation_rule": ["laying_day", "accumulated", "counter"],
        "spent_females_stay": [True, False],
    }
    run = labat.simulate(seed=seed, days=500, **{name: rng.choice(options) for name, options in rules.items()})
    assert run.series.min(axis=None) >= 0
    assert (run.series["shrimps"] + run.series["dead"] == 2000 + run.series["recruited"]).all()
    assert list(run.census.index) == list(range(0, 501, 20))
    assert (run.females.sum(axis=1) == run.census["females"]).all()
    assert (run.males.sum(axis=1) == run.census["males"]).all()


def test_no_recruit_falls_below_its_own_size_class():
    assert labat.simulate(output_days=1).females.loc[:, :2.5].sum().sum() == 0


@pytest.mark.parametrize("formula", ["sine", "cosine", "literal"])
def test_a_female_is_never_passed_over_on_a_day_when_she_could_lay(formula):
    steps = kernel.KERNEL.published
    rng = np.random.default_rng(0)
    for rule in ("season", "temperature"):
        c = as_records(labat.Parameters(growth_formula=formula, cohort_rule=rule, seasonal_growth=(0, 0.004)))[0]
        for female in np.zeros(20, kernel.SHRIMP):
            t0, age = rng.uniform(0, 365), rng.integers(150)
            steps.recruit(c, rng, (0, np.zeros(1)), 0, female, kernel.FEMALE, t0, rng.integers(2))

            def size(t, c=c, female=female):
                return steps.size_of(c, female, t, steps.season(c, kernel.FEMALE, t, False))

            passed_over = t0 + age + np.arange(1, steps.days_too_small(c, female, size(t0 + age)))
            assert not any(steps.chance_today(c, female, size(t), 30.0) for t in passed_over)


def test_the_seed_fixes_the_run():
    assert labat.simulate(seed=3).series.equals(labat.simulate(seed=3).series)
    assert labat.simulate(seed=3).summary != labat.simulate(seed=4).summary


@pytest.mark.parametrize(("settings", "factor"), [({}, 1.0), (SECOND, 0.9)])
def test_both_simulations_are_nearly_stable(settings, factor):
    assert sweep(labat, seed=range(100), days=730, **settings)["yearly_factor"].median() == approx(factor, abs=0.1)


def test_an_explosion_stops_with_a_message():
    with pytest.raises(InputError, match="explodes.*larval_survival"):
        labat.simulate(larval_survival=1, shrimps=200_000)


@pytest.mark.parametrize(("degrees", "message"), [(28, "turn negative"), (-1, "no value at 0")])
def test_extreme_temperatures_warn_and_stay_sensible(degrees, message):
    with pytest.warns(Notice, match=message):
        run = labat.simulate(temperature=degrees, days=300, larval_survival=0.01)
    assert np.isfinite(run.series).all(axis=None) and run.series["brooding"].max() > 0


def test_a_dated_series_starts_on_the_start_day():
    dates = pd.date_range("2001-03-01", "2003-12-31")
    cycle = pd.Series(model.temperature_cycle(labat.Parameters(), dates.day_of_year), dates)
    measured, built_in = labat.simulate(temperature=cycle, days=365), labat.simulate(days=365)
    assert measured.series["temperature"].to_numpy() == approx(built_in.series["temperature"].to_numpy())


def test_the_stable_survival_is_stable_on_other_seeds():
    survival = analysis.stable_survival(partial(sweep, labat), 40)
    assert survival == approx(0.07, rel=0.1)
    fresh = sweep(labat, seed=range(100, 160), days=730, larval_survival=survival)
    assert fresh["yearly_factor"].median() == approx(1, abs=0.1)
    assert np.isnan(analysis.stable_survival(partial(sweep, labat), 5, female_mortality=0.5))


@pytest.mark.parametrize("coldest", [5, 220, 360])
def test_the_cycle_is_recovered_in_either_hemisphere(coldest):
    dates = pd.date_range("2001-01-01", periods=50, freq="14D")
    series = pd.Series(12 - 4 * np.cos(2 * np.pi / 365 * (dates.day_of_year - coldest)), dates)
    assert list(analysis.fit_cycle(series).estimates.values()) == approx([12, 4, coldest], abs=1e-3)


def test_the_cycle_at_banyuls():
    fitted = analysis.fit_cycle(read_series(sample("series/somlit_banyuls_sola_surface.csv"), "T")).estimates
    assert [round(value, digits) for value, digits in zip(fitted.values(), (2, 2, 1))] == [16.44, 5.22, 45.4]
