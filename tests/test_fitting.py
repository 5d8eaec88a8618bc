import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, sample
from pytest import approx
from scipy.stats import linregress

from recruitlib import InputError, carlotti1989, cohorts, nival1988, sweep
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.fitting import Free, fit
from recruitlib.nival1988.model import STAGES as LARVAL_STAGES
from recruitlib.readers.counts import read_stage_counts

X = np.linspace(0, 5, 30)
Y = 2 + 3 * X + np.random.default_rng(0).normal(0, 0.3, 30)


def line(p):
    return p["a"] + p["b"] * X - Y


def test_estimates_and_errors_are_those_of_linear_regression():
    result, exact = fit(line, {"a": 0, "b": 1}), linregress(X, Y)
    assert list(result.estimates.values()) == approx([exact.intercept, exact.slope], rel=1e-5)
    assert list(result.errors.values()) == approx([exact.intercept_stderr, exact.stderr], rel=1e-4)
    assert result.problems == []


@pytest.mark.parametrize(
    ("residuals", "options", "message"),
    [
        (line, {"bounds": {"b": (0, 2)}}, "At a bound.*b"),
        (lambda p: np.exp(p["a"] * X) * p["b"] - Y, {"most_steps": 2}, "did not converge"),
        (lambda p: p["a"] * p["b"] * X - Y, {}, "cannot tell apart.*a, b"),
        (lambda p: line(p)[:2], {}, "too few"),
        (lambda p: np.append(line(p), np.nan), {}, "never reaches 1"),
    ],
)
def test_a_doubtful_fit_says_so(residuals, options, message):
    with pytest.warns(UserWarning, match=message):
        assert fit(residuals, {"a": 1, "b": 1}, **options).problems


def test_only_numbers_can_be_fitted():
    with pytest.raises(InputError, match="entry_weight cannot be fitted"):
        Free(nival1988.Parameters(), ["entry_weight"])


def test_synthetic_counts_are_recovered():
    counts = read_stage_counts(ROOT / "data/nival1988/template_counts_synthetic.csv", LARVAL_STAGES)
    result = cohorts.fit_counts(nival1988, nival1988.Parameters(), counts, ["filtration", "min_mortality"])
    assert list(result.fit.estimates.values()) == approx([0.9, 0.02], abs=0.01)
    assert result.explained["as given"] < 0.9 < 0.97 < result.explained["fitted"]


def test_a_fitted_age_is_recovered_and_both_curves_are_drawn_unbroken():
    counts = nival1988.simulate().series.loc[3.0:15.0:24, LARVAL_STAGES]
    result = cohorts.fit_counts(nival1988, nival1988.Parameters(), counts.set_axis(counts.index - 3), [], fit_age=True)
    assert result.fit.estimates[cohorts.AGE] == approx(3, abs=0.01)
    for line in result.plot().axes[0].lines:
        assert np.isfinite(line.get_ydata()[2:-2]).all()


def test_synthetic_development_times_are_recovered():
    times = pd.DataFrame({"temperature": [14.0, 18, 22, 22], "food": [4.0, 2, 1.5, 8]})
    times["observed"] = sweep(carlotti1989, times, temperature_scale=0.17, ivlev_rate=0.5)["preadult_days"]
    names = ["temperature_scale", "ivlev_rate"]
    result, _ = cohorts.fit_times(carlotti1989, carlotti1989.Parameters(), times, "preadult_days", names)
    assert list(result.estimates.values()) == approx([0.17, 0.5], rel=0.01)


@pytest.mark.slow
def test_temora():
    times = cohorts.read_times(sample("development/temora_development_time_vs_food_temperature.csv"), 79.6)
    names = ["ivlev_rate", "ivlev_exponent", "temperature_scale", "temperature_base"]
    result, compared = cohorts.fit_times(carlotti1989, carlotti1989.Parameters(), times, "preadult_days", names)
    assert result.rms <= 0.16 and compared["fitted"].notna().all()


def test_acartia():
    counts = read_stage_counts(sample("development/acartia_tonsa_stage_counts.csv"), STAGES)
    assert list(counts) == ["n", "c1", "c2", "c3", "c4", "c5", "c6"]
    reared = carlotti1989.Parameters(temperature=18, offspring=False)
    result = cohorts.fit_counts(carlotti1989, reared, counts, ["max_ingestion", "max_mortality"], fit_age=True)
    assert result.explained["fitted"] > 0.6 > result.explained["as given"]
    assert len(result.plot().axes) == 7
