"""A reader's equations in the library. Each new set is compiled, so only one such test is among the quick."""

import math
import types
import warnings

import cloudpickle
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, python
from own_equations import all_passing_on, each_model
from pytest import approx

import recruitlib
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
from recruitlib import vandenbosch1994 as vandenbosch
from recruitlib.carlotti1989.claims import calibration
from recruitlib.labat1991.model import mean_length, survival, tabulate
from recruitlib.nival1988 import EQUATIONS
from recruitlib.nival1988.model import transfer_rate
from recruitlib.vandenbosch1994 import analysis

slow = pytest.mark.slow
RECRUITS = "recruits_percent"


def my_rule(c, stage, weight, remembered):
    return 0.3 if weight > c.critical_weight[stage] else 0.0


# For each equation, a factor on it and the coefficients that do the same. All are replaced at once.
SAME_AS = {
    nival1988: (
        {"ingestion": 1.1, "transfer": 0.5, "ration": 2, "predation": 0.25, "mortality": 2, "budget": 1},
        {"filtration": np.multiply(1.1, (0.035, 0.042, 0.05, 0.065)), "max_transfer": 0.5, "potential_ration": 20}
        | {"max_predation": 0.15, "max_mortality": 0.16, "min_mortality": 0.08, "mortality_scale": 0.12},
        [{"predators": 50}],
    ),
    carlotti1989: (
        {"appetite": 0.5, "ingestion": 1.25, "exoskeleton_limit": 1.6, "upkeep": 0.5, "growth": 1, "transfer": 2}
        | {"critical_weight": 1.1, "mortality": 0.5, "predation": 2, "reproduction": 2, "hatching": 2},
        {"routine_excretion": 0.02, "capture": [0, 10, 10, 10] + [0] * 8, "max_reproduction": 0.0078, "egg_days": 1}
        | {
            name: np.multiply(factor, getattr(carlotti1989.Parameters(), name))
            for name, factor in {"moulting_scale": 2, "critical_weight": 1.1, "max_mortality": 0.5}.items()
        }
        | {"min_mortality": [0] * 5 + [0.075] + [0] * 6},
        [{"predators": 0.05, "days": 14, "age_classes": 6}],
    ),
    labat1991: (
        {"mortality": 0.75, "season": 2, "length": 1, "laying_chance": 1, "incubation_days": 2, "brood_size": 0.5}
        | {"larval_days": 2, "recruitment": 1.5, "female_share": 1},
        {"male_mortality": 0.015, "female_mortality": 0.015, "seasonal_growth": (0.000212, 0.001868)}
        | {"incubation_scale": 1461.868, "incubation_offset": -1071.78, "fecundity_scale": 0.329}
        | {"larval_slope": -2.654, "larval_offset": 103.76, "larval_survival": 0.105},
        [{"days": 370, "shrimps": 200}],
    ),
    vandenbosch: (
        {"length": 2, "ingestion": 0.5, "body_growth": 1, "store_growth": 1, "readiness": 2},
        {"nu": 1.9 / 2**2.3, "max_ingestion": 0.75, "eta": 0.025},
        [{"food": 500}, {"food": lambda day: 200 + 10 * day}],
    ),
    biktashev2003: (
        {"production": 1.5, "grazing": 1.25, "zooplankton_gain": 1, "search_volume": 2, "conversion": 1.25}
        | {"metabolic_cost": 0.5, "ration": 1, "growth": 1, "mortality": 0.5}
        | {"metamorphosis_by_weight": 0.5, "metamorphosis_by_age": 2},
        {"phytoplankton_growth": 0.45, "max_grazing": 0.875, "search_scale": 0.0308, "metabolic_scale": 1.3}
        | {"max_conversion": 0.6, "min_conversion": 0.16875, "larval_mortality": 0.0445}
        | {"weight_rate": 0.5, "age_rate": 2},
        [{"hatching_duration": 3}, {"hatching_duration": 3, "solver": "converged", "tolerance": 1e-11}],
    ),
}


@each_model(SAME_AS)
def test_every_equation_acts_as_the_coefficients_that_do_the_same(model):
    factors, coefficients, settings = SAME_AS[model]
    assert factors.keys() == model.EQUATIONS.keys()
    own = {"equations": all_passing_on(model)} | {f"{name}_times": factor for name, factor in factors.items()}
    before = model.simulate()
    for values in settings:
        run, expected = model.simulate(**own, **values), model.simulate(**coefficients, **values)
        pd.testing.assert_frame_equal(run.series, expected.series, rtol=1e-4, atol=1e-6)
        assert run.summary == approx(expected.summary, rel=1e-5, nan_ok=True)
        assert run.summary != approx(model.simulate(**values).summary, rel=0.01, nan_ok=True)
        row = sweep(model, **own, **values).iloc[0]
        assert row[list(run.summary)].to_dict() == approx(run.summary, nan_ok=True)
    pd.testing.assert_frame_equal(model.simulate().series, before.series, check_exact=True)

    mine, same = model.Parameters(**own), model.Parameters(**coefficients)
    if model is carlotti1989:
        assert calibration(mine) == approx(calibration(same))
    if model is labat1991:
        assert survival(mine, 100.0, 50) == approx(survival(same, 100.0, 50))
        assert mean_length(mine, "males", 9, [99]) == approx(mean_length(same, "males", 9, [99]))
        assert tabulate(mine, "brood_size", [20]) == approx(tabulate(same, "brood_size", [20]))


def test_a_rule_is_compiled_once_with_a_word_and_reaches_figures_and_fits(capsys):
    for _ in range(2):
        run = nival1988.simulate(equations={"transfer": my_rule})
        assert round(run.summary[RECRUITS], 1) == 24.1
    assert capsys.readouterr().err.count("Compiling nival1988 with your transfer") == 1
    assert transfer_rate(run.parameters, np.array([3.0, 5.0]), np.zeros(1)).to_numpy().tolist() == [[0, 0.3]]
    times = pd.DataFrame({"food": [8], "observed": [20.0]})
    _, compared = cohorts.fit_times(nival1988, run.parameters, times, "recruitment_day", [])
    assert compared.at[0, "fitted"] == run.summary["recruitment_day"] > 15
    assert cloudpickle.loads(cloudpickle.dumps(run.parameters)) == run.parameters


RATES = {"late": np.array([0.5])}
HELPERS = types.ModuleType("my_helpers")
HELPERS.SHARES = [1, 0.5]


def halved(value, share=1):
    return share * HELPERS.SHARES[1] * math.sqrt(np.square(value))


def with_all_that_is_allowed(c, stage, weight, remembered):
    usual = recruitlib.nival1988.EQUATIONS["transfer"](c, stage, weight, remembered)
    return halved(usual) + 0 * RATES["late"][0] * EQUATIONS["mortality"](c, 0.0)


def with_a_star(*arguments):
    return EQUATIONS["ration"](*arguments)


@slow
def test_a_rule_may_use_the_original_helpers_modules_constants_and_a_star():
    with warnings.catch_warnings(action="error"):  # it stays compiled
        run = nival1988.simulate(equations={"transfer": with_all_that_is_allowed, "ration": with_a_star})
    assert run.summary == approx(nival1988.simulate(max_transfer=0.5).summary)
    stored = run.parameters.equations.as_stored()["transfer"]["source"]
    assert all(text in stored for text in ("def halved(", "def with_all_that", "SHARES = [1, 0.5]", "array([0.5])"))
    assert "import math\n" in stored and "# In my_helpers:\nSHARES" in stored
    assert cloudpickle.loads(cloudpickle.dumps(run.parameters)) == run.parameters


@pytest.mark.parametrize(
    "change",
    ["RATE = 2", "rates[0] = 2", "table['a'] = 2", "def helper(x=1): return 2 * x", "helper.__defaults__ = (2,)"],
)
def test_a_changed_constant_or_helper_is_noticed(change):
    namespace = {"np": np}
    exec("RATE = 1; rates = np.ones(2); table = {'a': 1}\ndef helper(x=1): return x", namespace)
    exec("def length(c, carbon): return RATE * rates[0] * table['a'] * helper()", namespace)
    earlier = vandenbosch.Parameters(equations={"length": namespace["length"]})
    exec(change, namespace)
    assert vandenbosch.simulate(equations={"length": namespace["length"]}).summary["adult_length"] == 2
    assert vandenbosch.simulate(equations=earlier.equations).summary["adult_length"] == 1


@slow
def test_no_small_female_is_passed_over():
    for rule in ("cumulative", "drawn_once"):
        values = {"female_mortality": 0, "days": 5, "laying_rule": rule}
        run = labat1991.simulate(equations={"laying_chance": lambda c, excess: 1}, **values)
        assert run.series.at[1, "brooding"] == run.series.at[1, "females"] > 0


@slow
def test_a_risk_of_death_may_depend_on_length():
    run = labat1991.simulate(
        equations={"mortality": lambda c, sex, length, temperature: length > 15}, days=300, shrimps=300
    )
    assert run.females.loc[1:, 15:].sum().sum() == 0 and run.females.loc[1:, 14].sum() > 0


def test_the_closed_form_does_not_survive_another_rule():
    by_age = {"readiness": lambda c, body, store, carbon, age: age >= 2}
    assert vandenbosch.simulate(equations=by_age).summary["development_days"] == approx(22)
    assert vandenbosch.food_threshold(equations={"readiness": lambda c, body, store, carbon, age: 1}) < 1e-9
    with pytest.raises(InputError, match="Eqs 16 and 19 solve only the paper's"):
        vandenbosch.simulate(equations=by_age, reading="printed")


def test_the_regressions_fit_the_readers_form():
    def sigmoid(c, food, carbon):
        return c.max_ingestion * (c.alpha * food) ** 2 / (1 + (c.alpha * food) ** 2) * carbon**c.theta

    truth = vandenbosch.Parameters(max_ingestion=2, alpha=0.01, theta=0.7)
    rows = pd.DataFrame({"food": np.repeat([30, 100, 900], 3), "carbon": [1, 3, 9] * 3})
    rows["ingestion"] = sigmoid(truth, rows["food"], rows["carbon"])
    (fit,) = analysis.regressions(rows, vandenbosch.Parameters(equations={"ingestion": sigmoid})).values()
    assert fit.estimates == approx({"max_ingestion": 2, "alpha": 0.01, "theta": 0.7}, rel=1e-4)


def sometimes(c, budget):
    if budget > 0.5:
        return 0.1


@pytest.mark.parametrize(
    ("model", "equations", "message"),
    [
        (nival1988, {"tranfer": my_rule}, "Did you mean 'transfer'. Its equations are ingestion, budget, transfer"),
        (nival1988, my_rule, "Give the name of each"),
        (nival1988, {"transfer": 0.3}, r"is a float.*def transfer\(c, stage, weight, remembered\)"),
        (nival1988, {"mortality": my_rule}, r"other arguments: \(c, stage.*Expected: mortality\(c, budget\)"),
        (nival1988, {"mortality": lambda budget, c: 1}, "in another order"),
        (nival1988, {"mortality": sometimes}, "Your mortality gave None"),
        (nival1988, {"mortality": lambda c, budget: -budget}, r"Your mortality gave -0.3.* at least 0 \(unit: 1/d\)"),
        (vandenbosch, {"length": lambda c, carbon: math.nan}, "Your length gave nan for carbon = 0.2"),
        (vandenbosch, {"length": lambda c, carbon: None}, "Your length gave None"),
    ],
)
def test_a_mistake_gets_a_short_message(model, equations, message):
    with pytest.raises(InputError, match=message) as refusal:
        model.simulate(equations=equations)
    assert len(str(refusal.value)) < 300


@slow
def test_an_impossible_value_at_one_point_spares_the_others():
    equations = {"mortality": lambda c, age, weight, growth: np.sqrt(c.hatched_larvae - 1) / 10}
    with pytest.warns(Notice, match="1 of 9 points failed.*Your mortality gave nan"):
        rows = sweep(biktashev2003, hatched_larvae=[1, 2, 3, 4, 5, 6, 0.5, 7, 8], equations=equations, workers=1)
    assert list(rows["recruits"].isna()) == [False] * 6 + [True, False, False]


@slow
def test_nothing_that_is_done_to_a_kernel_reaches_the_cache(tmp_path):
    run = "print(round(nival1988.simulate().summary['recruits_percent'], 1))"
    meddling = """
from recruitlib import nival1988
import numba
mine = numba.njit(lambda c, stage, weight, remembered: 0.3)
nival1988.simulate(equations={"mortality": lambda c, budget: 0})
nival1988.kernel.budget.__code__ = (lambda c, stage, weight, food: 0.0).__code__
nival1988.kernel.transfer = mine
vars(nival1988.kernel)["STAGES"] = 3
"""
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first = python("-c", meddling + run, cwd=ROOT, env=cache)
    assert first.stdout.strip() == "44.4" and "Setting kernel.transfer changes no run" in first.stderr, first.stderr
    assert python("-c", f"from recruitlib import nival1988; {run}", cwd=ROOT, env=cache).stdout.strip() == "44.4"
    assert list(tmp_path.glob("cache/*/kernel.integrate-*.nbi"))


@pytest.mark.parametrize("model", SAME_AS, ids=lambda model: model.__name__)
def test_an_equation_is_a_plain_function_of_the_parameters(model):
    for name, function in model.EQUATIONS.items():
        arguments = [function.__annotations__[argument](1) for argument in model.EQUATIONS.arguments(name)[1:]]
        assert isinstance(function, types.FunctionType) and np.isfinite(function(model.Parameters(), *arguments))


def days_with(function):
    return vandenbosch1994.simulate(equations={"ingestion": function}).summary["development_days"]


def test_a_change_deep_inside_a_table_is_noticed():
    usual = vandenbosch1994.EQUATIONS["ingestion"]
    table = pd.Series(np.ones(200))

    def ingestion(c, food, carbon):
        return table[100] * usual(c, food, carbon)

    before = days_with(ingestion)
    table[100] = 2
    assert days_with(ingestion) < 0.6 * before
    table[100] = 1
    assert days_with(ingestion) == before


def test_a_helpers_keyword_default_is_kept():
    def helper(c, food, carbon, *, factor=1.0):
        return factor * vandenbosch1994.EQUATIONS["ingestion"](c, food, carbon)

    assert days_with(lambda c, food, carbon: helper(c, food, carbon)) == days_with(None)


def test_slips_that_would_run_in_silence_are_refused():
    def by_word(c, stage, weight, remembered):
        return 0.3 if stage == "first" else 0.0

    with pytest.raises(InputError, match="stage == 'first'.*are numbers"):
        nival1988.simulate(equations={"transfer": by_word})
    with pytest.raises(InputError, match="transfer is an equation"):
        nival1988.simulate(transfer=by_word)
