"""A result that the scheme decides is right, or says so."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import recruitlib
from recruitlib import PAPERS, biktashev2003, carlotti1989, labat1991, nival1988, sweep, vandenbosch1994
from recruitlib.messages import collected
from recruitlib.parameters import fields


def run_of(model, **values):
    with collected() as notices:
        return model.simulate(**values), " ".join(notices)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_reference_run_has_no_notice(paper):
    assert run_of(getattr(recruitlib, paper))[1] == ""


RICH = {"phytoplankton_growth": 1, "phytoplankton_capacity": 3e6, "grazing_efficiency": 0.15}
SOUTHERN = pd.Series(16 + 5 * np.cos(2 * np.pi / 365 * (np.arange(800) + 345 - 38)), np.arange(800))


@pytest.mark.parametrize(
    ("model", "values", "notice"),
    [
        (biktashev2003, {"initial_zooplankton": 25000}, 'a floor kept.*solver="converged"'),
        (biktashev2003, RICH | {"initial_zooplankton": 4e4, "hatched_larvae": 10}, 'solver="converged"'),
        (biktashev2003, {"hatched_larvae": 1.3, "hatching_duration": 120}, "factor of two"),
        (nival1988, {"starvation": (0, 5), "days": 40}, "last age class"),
        (nival1988, {"min_mortality": 0.2}, "exceeds max_mortality"),
        (carlotti1989, {"min_mortality": 0.3, "days": 3}, "exceeds max_mortality"),
        (nival1988, {"food": 0}, "a quarter of their hatching weight"),
        (biktashev2003, {"initial_zooplankton": 1000, "solver": "converged"}, "a quarter of their hatching weight"),
        (carlotti1989, {"temperature": 24, "days": 60}, "twice their critical weight"),
        (vandenbosch1994, {"beta1": 0.3, "kappa": 0.9, "eta": 0.02, "food": 40}, "almost without growing"),
        (vandenbosch1994, {"kappa": 0.85, "eta": 0.02, "theta": 0.6}, "under six hours"),
        (labat1991, {"founder_day": 350, "days": 30}, "over half a year old"),
        (labat1991, {"seasonal_growth": 0.01, "days": 30}, "shrink"),
        (labat1991, {"temperature": SOUTHERN, "days": 400}, "Set coldest_day"),
        (vandenbosch1994, {"eta": 0.1}, "over 10 mm"),
        (vandenbosch1994, {"reading": "printed", "beta1": 0.3, "food": 30}, "negative carbon"),
    ],
)
def test_a_doubtful_run_says_so(model, values, notice):
    with pytest.warns(recruitlib.Notice, match=notice):
        model.simulate(**values)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    ("model", "grid", "start"),
    [
        (biktashev2003, {"initial_zooplankton": [4e3, 2.5e4, 3e4, 4e4]}, "In 3 of 4 runs: The one-day step took"),
        (nival1988, {"starvation": [None, (0, 5), (0, 6)], "days": 40}, "In 2 of 3 runs: Slow larvae"),
        (vandenbosch1994, {"eta": [0.05, 0.1, 0.11]}, "In 2 of 3 runs: The adult"),
    ],
)
def test_a_sweep_gives_a_notice_once_with_its_count(model, grid, start, workers):
    with pytest.warns(recruitlib.Notice) as caught:
        sweep(model, workers=workers, **grid)
    assert sum(start.partition(": ")[2] in str(one.message) for one in caught) == 1
    assert any(str(one.message).startswith(start) for one in caught)


def test_a_sweep_with_the_daily_step_is_checked_on_a_sample():
    with pytest.warns(recruitlib.Notice, match=r"In \d+ of 50 runs checked"):
        sweep(biktashev2003, plankton_coupling=0, hatched_larvae=np.linspace(20, 40, 80))


@pytest.mark.parametrize("solver", ["daily", "converged"])
@pytest.mark.parametrize("absent", ["phytoplankton", "zooplankton"])
def test_no_plankton_comes_from_nothing(absent, solver):
    run, _ = run_of(biktashev2003, solver=solver, days=3650, **{f"initial_{absent}": 0})
    assert run.series[absent].max() < 1e-70


def test_potential_predation_is_that_of_the_unthinned_cohort_that_is_caught():
    def potential(**values):
        return nival1988.simulate(starvation=(5, 7), **values).summary["potential_predation"]

    assert potential(predators=50) == potential() == approx(62.0, abs=0.1)
    assert potential(capture=0) == 0 < potential(capture=(0, 0.5, 0, 0)) < potential() < potential(capture=1)


def test_a_generation_from_egg_to_egg_is_longer():
    days = sweep(carlotti1989, temperature=20, initial_weight=[0.5e-3, 0.3e-3])["generation_days"]
    assert list(days) == approx([16.1, 17.8], abs=0.06)


MOVED = {"coldest_day": 98.33, "warmest_day": 280, "founder_day": (337.71, 340.36), "start_day": 40}


@pytest.mark.parametrize("values", [MOVED, {"coldest_day": 98.33}, {"coldest_day": 220.33}, {"coldest_day": 1.33}])
def test_moving_the_year_changes_nothing(values):
    run, notices = run_of(labat1991, days=730, **values)
    assert run.summary == approx(labat1991.simulate(days=730).summary) and not notices


def test_a_summer_of_the_whole_year_is_no_winter():
    lengths = labat1991.simulate(summer_opens=0, summer_closes=365, days=100).brooding_lengths["mean"]
    assert list(lengths.notna()) == [False, True]


def slid(model, rng):
    """Every slider somewhere in its range."""
    spans = {name: (field, fields.about(field).usual) for name, field in model.Parameters.model_fields.items()}
    return {name: type(field.default)(rng.uniform(*span)) for name, (field, span) in spans.items() if span}


def fasted(rng):
    start = rng.uniform(0, 8)
    return {"starvation": (start, start + rng.uniform(0, 4))}


def finer_nival(rng):
    values = slid(nival1988, rng) | (fasted(rng) if rng.random() < 0.5 else {})
    return values, {"steps_per_hour": 4, "age_classes": 62}


def finer_carlotti(rng):
    values = slid(carlotti1989, rng) | fasted(rng) | {"offspring": False}
    return values, {"steps_per_hour": 2, "age_class_hours": 6, "age_classes": 80}


def integrated_vandenbosch(rng):
    values = slid(vandenbosch1994, rng)
    return values, {"food": lambda day: values["food"]}


def moved_labat(rng):
    """Its daily step is the model itself, so the check is that the calendar does not matter."""
    values = slid(labat1991, rng) | {"days": 400, "shrimps": 500}
    return values, {"coldest_day": 38.33 + rng.integers(-38, 320)}


@pytest.mark.parametrize(
    ("model", "draw", "trials", "closeness"),
    [
        (nival1988, finer_nival, 150, {"rel": 0.15, "abs": 0.02}),
        (carlotti1989, finer_carlotti, 12, {"rel": 0.05, "abs": 0.01}),
        (labat1991, moved_labat, 30, {"rel": 1e-9}),
        (vandenbosch1994, integrated_vandenbosch, 15, {"rel": 1e-6}),
        (
            biktashev2003,
            lambda rng: (slid(biktashev2003, rng), {"solver": "converged", "tolerance": 1e-7}),
            100,
            {"rel": 0.51},
        ),
    ],
    ids=lambda value: getattr(value, "__name__", None),
)
def test_over_the_sliders_a_run_agrees_with_a_finer_one_or_has_a_notice(model, draw, trials, closeness):
    rng, compared = np.random.default_rng(0), 0
    for _ in range(trials):
        values, finer = draw(rng)
        run, notices = run_of(model, **values)
        if not notices:
            fine, compared = run_of(model, **values | finer)[0].summary, compared + 1
            # The date of a recruitment that is next to nothing means nothing.
            names = list(run.summary)[: 1 if fine.get("recruits_percent", 1) < 0.02 else None]
            ours, theirs = ([summary[name] for name in names] for summary in (run.summary, fine))
            assert ours == approx(theirs, nan_ok=True, **closeness), values
    assert compared > trials / 3


def test_giant_adults_come_from_our_repair_of_p4_and_leave_development_alone():
    warm = {"temperature": 25, "days": 60, "offspring": False}
    ours, said = run_of(carlotti1989, **warm)
    assert ours.founders["weight", "adult"].iloc[-1] > 100 * ours.parameters.critical_weight[-1] and said
    for change in ({"temperature_scale": 0.12}, {"temperature": 23.5}, {"food": 2}, {"max_reproduction": 0.01}):
        run, said = run_of(carlotti1989, **warm | change)
        assert run.founders["weight", "adult"].max() < 1.5 * run.parameters.critical_weight[-1] and not said
    assert run.summary["preadult_days"] == ours.summary["preadult_days"]
