import numpy as np
import pytest

import recruitlib
from recruitlib import PAPERS, InputError, carlotti1989, labat1991, nival1988
from recruitlib.parameters import changes, fields

MODELS = [getattr(recruitlib, paper) for paper in PAPERS]


@pytest.mark.parametrize(
    ("model", "name", "suggestion"),
    [(nival1988, "fod", "food"), (nival1988, "Predator", "predators"), (carlotti1989, "P2", "ivlev_rate")],
)
def test_an_unknown_name_gets_the_nearest(model, name, suggestion):
    with pytest.raises(InputError, match=f"{name}.*Did you mean '{suggestion}'"):
        model.simulate(**{name: 1})


def test_a_file_given_to_simulate_gets_the_way_to_read_it():
    with pytest.raises(InputError, match="give food=recruitlib.read_series"):
        nival1988.simulate(food_file="mine.csv")
    with pytest.raises(InputError, match="There is no parameter 'days_file'"):
        nival1988.simulate(days_file="mine.csv")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("value", [-1e10, np.nan, np.inf, "many", True, {"a": 1}, 1j, [[1], [2]]])
def test_every_number_refuses_bad_values_by_name_unit_and_range(model, value):
    for name, field in model.Parameters.model_fields.items():
        if not fields.choices(field) and field.annotation is not bool and name != "start_date":
            with pytest.raises(InputError) as refusal:
                model.Parameters(**{name: value})
            assert all(part in str(refusal.value) for part in (name, fields.about(field).unit, " to "))


@pytest.mark.parametrize(
    ("name", "given", "understood"),
    [
        ("excretion", "1e-3", 0.001),
        ("predation_at_all_ages", "false", False),
        ("starvation", "[1,2]", (1, 2)),
        ("starvation", "(1, 2e0)", (1, 2)),
        ("starvation", "None", None),
        ("filtration", np.array([1, 2, 3, 4]), (1, 2, 3, 4)),
        ("capture", 1, (1, 1, 1, 1)),
        ("age_classes", np.int64(5), 5),
    ],
)
def test_values_are_understood_as_papermill_passes_them(name, given, understood):
    assert getattr(nival1988.Parameters(**{name: given}), name) == understood


@pytest.mark.parametrize(
    "values",
    [
        {"starvation": (3, 1)},
        {"filtration": [1, 2]},
        {"age_classes": 2.5},
        {"reading": "other"},
        {"start_date": 20200101},
    ],
)
def test_malformed_values_are_refused(values):
    with pytest.raises(InputError, match=next(iter(values))):
        nival1988.Parameters(**values)


def test_limits_are_refused_at_once():
    for values in ({"days": 10**6}, {"shrimps": 10**8}):
        with pytest.raises(InputError, match="from 1 to"):
            labat1991.simulate(**values)


def test_a_given_value_beats_the_reading():
    mixed = nival1988.Parameters(reading="printed", egestion=0, days=9)
    assert (mixed.egestion, mixed.budget_memory) == (0, "mean")
    assert changes(mixed) == {"reading": "printed", "egestion": 0, "days": 9}
    assert list(mixed.table().loc[["egestion", "budget_memory", "days"], "origin"]) == ["repaired", "printed", "yours"]


@pytest.mark.parametrize("model", MODELS)
def test_parameters_are_frozen_valid_and_described(model):
    parameters = model.Parameters()
    assert model.Parameters(**vars(parameters)) == parameters
    assert set(parameters.table()["origin"]) <= {"printed", "repaired", "assumed"}
    with pytest.raises(ValueError, match="frozen"):
        parameters.reading = "printed"


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("reading", ["repaired", "printed"])
def test_every_model_runs_and_plots_under_both_readings(model, reading):
    run = model.simulate(reading=reading)
    assert np.isfinite(next(iter(run.summary.values())))
    assert all(axes.get_ylabel() for axes in run.plot().axes)
