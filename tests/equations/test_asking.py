"""Arguments after the `*`: what the model knows, and the reader's own coefficients."""

import warnings
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from own_equations import all_passing_on, each_model, passing_on
from pytest import approx

from recruitlib import (
    InputError,
    Notice,
    biktashev2003,
    carlotti1989,
    cohorts,
    labat1991,
    nival1988,
    sweep,
    vandenbosch1994,
)
from recruitlib.nival1988 import EQUATIONS
from recruitlib.nival1988.model import transfer_rate
from recruitlib.vandenbosch1994 import analysis, claims, experiments

slow = pytest.mark.slow
RECRUITS = "recruits_percent"
# A brief run in which every equation is called, with forcing that tells the day.
BRIEF = {
    nival1988: {"days": 7, "food": lambda day: 8 + day / 10, "predators": lambda day: 20 + day},
    carlotti1989: {"days": 9, "offspring": False, "temperature": lambda day: 22 + day / 10, "age_classes": 4},
    labat1991: {"days": 200, "shrimps": 40, "female_mortality": 0.004, "larval_survival": 0.001},
    vandenbosch1994: {"food": lambda day: 500 + day, "first_stage": "C3", "initial_carbon": 5},
    biktashev2003: {"hatching_duration": 2, "hatching_day": 10},
}


def calls_of(model, **values):
    seen = defaultdict(list)
    equations = {name: passing_on(model, name, seen[name]) for name in model.EQUATIONS}
    with warnings.catch_warnings(record=True, action="always") as caught:
        run = model.simulate(equations=equations, **BRIEF[model] | values)
    assert not [one for one in caught if "Outside a run" in str(one.message) or "never called" in str(one.message)]
    return run, {name: pd.DataFrame(calls) for name, calls in seen.items()}


def test_nival_gives_the_day_its_forcing_and_the_larva():
    _, calls = calls_of(nival1988)
    for name in ("ingestion", "budget", "transfer", "mortality", "predation"):
        assert calls[name]["food"].to_numpy() == approx(8 + calls[name]["day"] / 10)
    assert calls["ration"]["day"].max() == 7
    dying, moulting = calls["mortality"], calls["transfer"]
    first = dying.query("stage == 0")
    assert (first["age"] == first["day"] // 1).all() and set(dying["stage"]) == {0, 1, 2, 3}
    assert first["weight"].iloc[0] == approx(3, rel=0.01) and set(moulting["weight"]) <= set(dying["weight"])


@slow
def test_carlotti_gives_the_day_its_forcing_and_the_copepod():
    _, calls = calls_of(carlotti1989)
    for name, rows in calls.items():
        assert rows["temperature"].to_numpy() == approx(22 + rows["day"] / 10, abs=0.003), name
    assert set(calls["reproduction"]["stage"]) == {11} and set(calls["upkeep"]["stage"]) == set(range(12))
    assert set(calls["mortality"]["age"]) == {0, 0.5, 1, 1.5}
    assert calls["mortality"]["weight"].tolist() == calls["predation"]["weight"].tolist()


def test_labat_gives_the_date_its_temperature_and_the_shrimp():
    run, calls = calls_of(labat1991)
    for name, rows in calls.items():
        rows = rows.query("day >= 0")
        series = run.series.loc[rows["day"]]
        assert rows[["temperature", "day_of_year"]].to_numpy() == approx(series[["temperature", "day_of_year"]]), name
    assert (calls["season"]["t"] - calls["season"]["day"]).to_numpy() == approx(run.parameters.start_day)
    laying = calls["laying_chance"]
    assert set(laying["sex"]) == {1} and set(calls["mortality"]["sex"]) == {0, 1}
    origins = (laying["length"] - laying["excess_length"]).round(6)
    assert set(origins) <= {run.parameters.winter_origin, run.parameters.summer_origin}
    assert calls["brood_size"]["age"].min() > 100


def test_van_den_bosch_gives_the_day_its_food_and_the_copepod():
    run, calls = calls_of(vandenbosch1994)
    for name, rows in calls.items():
        assert rows["food"].to_numpy() == approx(500 + rows["day"]), name
        of_stage = run.series.iloc[rows["stage"] - 8]
        assert (rows["day"] - rows["age"]).to_numpy() == approx(of_stage["entry_day"], abs=1e-9), name
    assert set(calls["readiness"]["length"]) == set(run.series["length"].drop("adult"))
    assert calls["body_growth"]["weight"].tolist() == calls["body_growth"]["body"].tolist()


@pytest.mark.parametrize("solver", ["daily", "converged"])
def test_biktashev_gives_the_day_the_plankton_and_the_larva(solver):
    run, calls = calls_of(biktashev2003, solver=solver)
    for name, rows in calls.items():
        if "age" in rows:
            assert set((rows["day"] - rows["age"]).round(6)) == {10, 11}, name
        first = rows.query("day == 20").iloc[0]
        assert first["zooplankton"] == approx(run.series.at[20, "zooplankton"], rel=1e-3), name


SETTINGS = {
    nival1988: [{}, {"reading": "printed"}, {"starvation": (1, 3)}],
    carlotti1989: [{}, {"reading": "printed"}, {"predators": 0.1}],
    labat1991: [{}, {"reading": "printed"}, {"laying_rule": "drawn_once"}, {"cohort_rule": "temperature"}],
    vandenbosch1994: [{}, {"food": 100}],
    biktashev2003: [{}, {"reading": "printed"}],
}


@each_model(BRIEF)
def test_asking_for_everything_and_returning_the_original_stays_compiled_and_changes_nothing(model):
    equations = all_passing_on(model)
    for values in SETTINGS[model]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            mine, usual = (model.simulate(**BRIEF[model] | values, equations=one) for one in (equations, None))
        assert not [one for one in caught if "plain Python" in str(one.message)]
        pd.testing.assert_frame_equal(mine.series, usual.series, rtol=1e-8)


def test_each_equations_help_lists_what_it_can_be_given():
    for model in BRIEF:
        for name, function in model.EQUATIONS.items():
            offered = model.EQUATIONS.offered(name)
            assert "day" in offered and all(f"    {word}: " in function.__doc__ for word in offered)


# No shortcut takes a rule for constant


@slow
def test_the_adaptive_solver_misses_no_event_of_a_day():
    def mortality(c, age, weight, growth, *, start=10.0, extra=0.5):
        return biktashev2003.EQUATIONS["mortality"](c, age, weight, growth) + extra * (start <= age < start + 1)

    values = {"solver": "converged", "larval_coupling": 0, "hatching_day": range(0, 56, 2)}
    usual = sweep(biktashev2003, **values)["recruits"]
    for start, error in {10: 0.003, 23.4: 0.02}.items():
        with pytest.warns(Notice, match="stops at every day"):
            mine = sweep(biktashev2003, equations={"mortality": mortality}, start=start, **values)["recruits"]
        assert (mine / usual).to_numpy() == approx(np.exp(-0.5), rel=error)


@pytest.mark.filterwarnings("ignore::recruitlib.Notice")
def test_no_table_by_age_hides_the_day_from_later_cohorts():
    seen = []
    name = "metamorphosis_by_age"
    biktashev2003.simulate(equations={name: passing_on(biktashev2003, name, seen)}, hatching_duration=3, hatching_day=0)
    assert [call["day"] for call in seen if call["age"] == 5][:3] == [5, 6, 7]


def test_the_closed_form_gives_way_to_a_day_without_food():
    def fasting(c, food, carbon, *, day):
        return 0.0 if 12 <= day < 13 else vandenbosch1994.EQUATIONS["ingestion"](c, food, carbon)

    expected = vandenbosch1994.simulate(food=lambda day: 0 if 12 <= day < 13 else 1000).summary
    assert vandenbosch1994.simulate(equations={"ingestion": fasting}).summary == approx(expected, rel=1e-6)
    assert expected["development_days"] > vandenbosch1994.simulate().summary["development_days"] + 0.9


def test_a_day_of_readiness_is_not_passed_over():
    run = vandenbosch1994.simulate(equations={"readiness": lambda c, body, store, carbon, age: 9 <= age < 10})
    assert run.summary["development_days"] == approx(99)


def test_outside_a_run_what_is_assumed_is_said():
    mine = nival1988.Parameters(equations={"transfer": lambda c, stage, weight, sb, *, food: food}, food=6)
    with pytest.warns(Notice, match="Outside a run.* food = 6"):
        assert transfer_rate(mine, np.array([3.0]), np.zeros(1)).iat[0, 0] == 6


# Coefficients


def by_size(c, budget, *, weight, day, size_effect=0.5):
    return EQUATIONS["mortality"](c, budget) * (weight / 3) ** -size_effect


@slow
def test_a_coefficient_is_swept_and_fitted_without_compiling_again(capsys):
    equations = {"mortality": by_size}
    table = sweep(nival1988, equations=equations, size_effect=[0, 0.5, 1], progress=False)
    assert table.at[0, RECRUITS] == approx(nival1988.simulate().summary[RECRUITS])
    assert table.at[1, RECRUITS] == nival1988.simulate(equations=equations).summary[RECRUITS]
    assert table[RECRUITS].diff().min() > 5

    truth = sweep(nival1988, equations=equations, size_effect=0.8, food=[7, 8, 9])
    times = pd.DataFrame({"food": truth["food"], "observed": truth["recruitment_day"]})
    with warnings.catch_warnings(action="ignore", category=Notice):
        start = nival1988.Parameters(equations=equations)
        fit, _ = cohorts.fit_times(nival1988, start, times, "recruitment_day", ["size_effect"])
    assert fit.estimates["size_effect"] == approx(0.8, abs=0.01)
    assert capsys.readouterr().err.count("Compiling") == 1


@slow
def test_a_coefficient_may_be_a_count_a_switch_or_a_list():
    def ingestion(c, food, carbon, *, stage, pick=0, is_on=True, by_stage=(1,) * 12, form="not a coefficient"):
        return (
            (1, 2)[pick]
            * (1 if is_on else 0.5)
            * by_stage[stage]
            * vandenbosch1994.EQUATIONS["ingestion"](c, food, carbon)
        )

    def days(**values):
        return vandenbosch1994.simulate(equations={"ingestion": ingestion}, **values).summary["development_days"]

    doubled = vandenbosch1994.simulate(max_ingestion=3).summary["development_days"]
    assert days(pick=1) == approx(doubled) == days(by_stage=2) == days(by_stage="4", is_on="false")
    table = vandenbosch1994.Parameters(equations={"ingestion": ingestion}, pick=1).table()
    assert table.loc["pick", ["value", "origin", "kind"]].tolist() == ["1", "yours", "coefficient"]
    assert "form" not in table.index


def test_a_coefficient_is_fitted_together_with_the_papers():
    def ingestion(c, food, carbon, *, hill=1.2):
        return vandenbosch1994.EQUATIONS["ingestion"](c, 100 * (food / 100) ** hill, carbon)

    rows = pd.DataFrame({"food": np.repeat([30, 100, 300, 900], 3), "carbon": [1, 3, 9] * 4})
    truth = {"max_ingestion": 2, "alpha": 0.01, "theta": 0.7}
    rows["ingestion"] = ingestion(vandenbosch1994.Parameters(**truth), rows["food"], rows["carbon"], hill=1.5)
    (fit,) = analysis.regressions(rows, vandenbosch1994.Parameters(equations={"ingestion": ingestion})).values()
    assert fit.estimates == approx(truth | {"hill": 1.5}, rel=1e-4)


@pytest.mark.parametrize("default", [np.array([1.0, 3.0]), [1.0, 3.0], (1.0, 3.0)])
def test_a_list_arrives_as_the_kind_that_its_default_is(default):
    def length(c, carbon, *, sizes=default):
        assert type(sizes) is type(default)
        return (2 * sizes)[1]

    found = vandenbosch1994.simulate(equations={"length": length}, sizes=[1, 4]).summary["adult_length"]
    assert found == (8 if isinstance(default, np.ndarray) else 4)


@pytest.mark.parametrize(
    ("equations", "values", "message"),
    [
        ({"mortality": lambda c, budget, *, wieght: 0}, {}, "Did you mean 'weight'.*given day, food, predators, stage"),
        ({"predation": lambda c, prey, predators, *, weight: 0}, {}, "asks for weight.*can be given day, food\\."),
        ({"mortality": lambda c, budget, day: 0}, {}, r"After a \*, it can be given day"),
        ({"mortality": lambda c, budget, *, day=0: 0}, {}, "default for day, which the model knows"),
        ({"mortality": lambda c, budget, *, excretion=0: 0}, {}, "a parameter already. Use c.excretion"),
        ({"mortality": lambda c, budget, *, workers=1: 0}, {}, "that name has another use"),
        ({"mortality": lambda c, b, *, k=1: 0, "ration": lambda c, p, h, *, k=2: 0}, {}, "two defaults for k"),
        ({"mortality": by_size}, {"size_efect": 1}, "Did you mean 'size_effect'"),
        ({"mortality": by_size}, {"size_effect": "big"}, "a coefficient of your mortality.*Give a number"),
        ({"mortality": lambda c, budget, r=1: r}, {"r": 2}, r"no parameter 'r'.*stands after a \*"),
        ({}, {"size_effect": 1}, "There is no parameter 'size_effect'"),
    ],
)
def test_a_mistake_after_the_star_is_refused(equations, values, message):
    with pytest.raises(InputError, match=message):
        nival1988.Parameters(equations=equations, **values)


# What a writer probably did not mean

min_mortality = 0.04
weight = 3.0


@pytest.mark.parametrize(
    ("mortality", "message"),
    [
        (lambda c, day: 0, r"named day receives budget.*mortality\(c, budget, \*, day\)"),
        (lambda c, temperature: 0, "named temperature receives budget"),
        (lambda c, budget, day=0: 0, "named day receives its default"),
        (lambda c, budget: min_mortality, "uses the variable min_mortality.*write c.min_mortality"),
        (lambda c, budget: weight, r"uses the variable weight.*after a \*"),
    ],
)
def test_a_misleading_name_is_mentioned(mortality, message):
    with pytest.warns(Notice, match=message):
        nival1988.Parameters(equations={"mortality": mortality})


@slow
def test_a_replacement_that_is_never_called_is_mentioned():
    equations = {
        "ingestion": lambda c, stage, weight, food: 0.0,
        "budget": lambda c, stage, weight, food: 0.8 * EQUATIONS["ingestion"](c, stage, weight, food) - 0.1 * weight,
    }
    with pytest.warns(Notice, match="Your ingestion was never called"):
        nival1988.simulate(equations=equations, days=3)


@pytest.mark.parametrize(
    ("name", "verdicts"), [("ingestion", [True, True]), ("readiness", [True, True]), ("store_growth", [None, None])]
)
def test_the_claims_on_van_den_boschs_law_follow_an_equation_or_are_not_checkable(name, verdicts):
    usual = vandenbosch1994.EQUATIONS[name]
    values = {"first_stage": "C5", "initial_carbon": 5, "equations": {name: lambda *given: 0.8 * usual(*given)}}
    law = experiments.Law.of(vandenbosch1994.Parameters(**values))
    foods = np.array([1.02, 2, 50]) * law.threshold
    days = sweep(vandenbosch1994, food=[*foods, 0.999 * law.threshold, 1.001 * law.threshold], **values)
    modelled, edge = days["development_days"][:3].set_axis(foods), days["development_days"][3:]
    found = claims.proposed_test(modelled, law.days(foods), edge, [vandenbosch1994.simulate().series] * 2)
    limits = {"log_law": 1e-8, "threshold_exists": 0}
    assert [None if found[claim] is None else found[claim] < limit for claim, limit in limits.items()] == verdicts
