"""A fit says how far it is off, whether its misses have a pattern, and how it does on rows that it has not seen."""

import numpy as np
import pandas as pd
import pytest
import recovery
from pytest import approx

from recruitlib import InputError, Notice, carlotti1989, cohorts, nival1988, sweep, vandenbosch1994
from recruitlib.fitting import misfit
from recruitlib.labat1991.analysis import fit_cycle
from recruitlib.vandenbosch1994 import analysis, plots

SHALLOW = pd.DataFrame({"temperature": [8.0, 12, 16, 20, 24], "observed": [46.5, 34.0, 26.9, 19.6, 15.3]})


def fit_copepod(times, names):
    return cohorts.fit_times(carlotti1989, carlotti1989.Parameters(), times, "preadult_days", names)


def held_out(result, compared):
    return cohorts.with_held_out(carlotti1989, carlotti1989.Parameters(), "preadult_days", result, compared)


def test_a_wrong_slope_is_named_with_its_parameter():
    with pytest.warns(Notice, match="as temperature rises, its times are too high and then too low.*temperature_base"):
        result, compared = fit_copepod(SHALLOW, ["temperature_scale"])
    misses = np.log(compared["fitted"] / compared["observed"])
    assert f"typically {100 * np.expm1(np.sqrt((misses**2).mean())):.0f} % off" in result.quality
    assert "from N1 to adult" in result.quality
    assert "the model adds nothing" in held_out(result, compared)[0].quality


def test_the_default_frees_the_slope_where_the_table_has_one():
    result, compared = fit_copepod(SHALLOW, None)
    assert list(compared["fitted"]) == approx(list(SHALLOW["observed"]), rel=0.05) and not recovery.has_pattern(result)
    assert list(fit_copepod(SHALLOW.assign(temperature=20.0), None)[0].estimates) == ["temperature_scale"]


@pytest.mark.slow
def test_a_held_out_row_does_not_steer_its_own_prediction():
    warm = pd.DataFrame({"temperature": [18.0, 20, 22, 24], "observed": [17.0, 14.2, 11.6, 9.8]})
    spoilt = warm.assign(observed=warm["observed"] * [1, 1, 1.5, 1])
    first, second = (held_out(*fit_copepod(times, None))[1] for times in (warm, spoilt))
    assert second.at[2, "fitted"] > 1.05 * first.at[2, "fitted"]
    for column in ("held out", "held out, plain curve"):
        assert second.at[2, column] == approx(first.at[2, column], rel=0.005)
    slope, level = np.polyfit(warm["temperature"].drop(2), np.log(warm["observed"].drop(2)), 1)
    assert first.at[2, "held out, plain curve"] == approx(np.exp(level + 22 * slope))


def test_too_few_cultures_are_not_held_out():
    assert "too few cultures" in held_out(*fit_copepod(SHALLOW[:2], None))[0].quality


def test_noise_seldom_shows_a_pattern_and_a_trend_nearly_always():
    rng = np.random.default_rng(0)
    suspect = [misfit.Suspect("x", np.arange(8))]

    def share(rise):
        trials = rng.normal(0, 0.08, (500, 8)) + np.linspace(0, rise, 8)
        return np.mean([bool(misfit.patterns(misses, suspect, 0.15, ())) for misses in trials])

    assert share(0) < 0.04 and share(0.5) > 0.95


@pytest.mark.slow
def test_eight_cultures_show_a_wrong_slope():
    assert recovery.wrong_slopes_found(8, 5) >= 0.8


@pytest.mark.slow
def test_five_cultures_show_a_wrong_slope():
    assert recovery.wrong_slopes_found(5, 10) == 1


def test_the_other_fits_name_their_patterns():
    counts = 2 * nival1988.simulate(min_mortality=0.15).series.iloc[::24, :4]
    with pytest.warns(Notice, match="as the day rises.*Fit min_mortality too"):
        cohorts.fit_counts(nival1988, nival1988.Parameters(), counts, ["filtration"])
    dates = pd.date_range("2001-01-01", periods=8 * 365)
    warming = pd.Series(12 - 5 * np.cos(2 * np.pi * dates.day_of_year / 365) + np.linspace(0, 2, len(dates)), dates)
    with pytest.warns(Notice, match="as the year rises.*temperature_file"):
        assert "typically 0.6 °C off" in fit_cycle(warming).quality
    stages = vandenbosch1994.simulate(theta=0.6).series[["duration"]].reset_index().assign(food=1000.0).dropna()
    with pytest.warns(Notice, match="as the stage rises.*Fit theta too"):
        analysis.fit_stages(vandenbosch1994.Parameters(), stages, ["gamma"])


@pytest.mark.parametrize("header", ["fast start,fast end", "starved from (h),days starved"])
def test_times_with_a_fast(write, header):
    fasts = [None, (1.0, 2.0), (1.0, 3.0), (2.0, 3.0)]
    truth = {"excretion": 0.08, "days": 40}
    observed = sweep(nival1988, starvation=fasts, progress=False, **truth)["recruitment_day"]
    cells = [",", "1,2", "1,3", "2,3"] if header.startswith("fast") else ["0,0", "24,1", "24,2", "48,1"]
    times = cohorts.read_times(write("\n".join([f"{header},time", *map("{},{}".format, cells, observed)])))
    assert list(times["starvation"]) == fasts
    result, compared = cohorts.fit_times(nival1988, nival1988.Parameters(), times, "recruitment_day", ["excretion"])
    assert result.estimates["excretion"] == approx(0.08, rel=0.02)
    assert cohorts.plot_times(compared).axes[0].get_xlabel() == "Length of the fast (d)"


@pytest.mark.parametrize(
    ("text", "message"),
    [("fast start,time\n1,15\n", "fast end"), ("fast start,fast end,time\n3,1,15\n", "line 2.*no earlier")],
)
def test_half_a_fast_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        cohorts.read_times(write(text))


def test_food_in_words_needs_its_amounts(write):
    path = write("food,time\nlo,30\nHi,15\n")
    with pytest.raises(InputError, match=r"needs amounts.*levels=\{'lo': \.\.\., 'Hi': \.\.\.\}") as refused:
        cohorts.read_times(path)
    assert "missing" not in str(refused.value)
    assert list(cohorts.read_times(path, levels={"lo": 2, "hi": 13})["food"]) == [2, 13]


def test_pooled_stages():
    rows = []
    for food in (100.0, 1000.0):
        stages = vandenbosch1994.simulate(food=food, gamma=0.45).series
        for label, pool in (("nauplii", stages[:6]), ("C1-C3", stages[6:9]), ("C4+C5", stages[9:11])):
            length = np.average(pool["length"], weights=pool["duration"])
            rows.append({"food": food, "stage": label, "duration": pool["duration"].sum(), "length": length})
    result, compared = analysis.fit_stages(vandenbosch1994.Parameters(), pd.DataFrame(rows), ["gamma"])
    assert result.estimates == approx({"gamma": 0.45, "initial_carbon": 0.2}, rel=1e-3)
    assert set(compared["stage"]) == {"N1-N6", "C1-C3", "C4+C5"} and plots.fitted_stages(compared).axes
    with pytest.raises(InputError, match="pool of young stages"):
        analysis.fit_stages(vandenbosch1994.Parameters(), pd.DataFrame(rows).assign(stage="C5+adult"), ["gamma"])


def test_a_poor_fit_without_a_pattern_says_so():
    scattered = pd.DataFrame({"food": [7.0, 7, 8, 8], "observed": [8, 25, 6, 22]})
    with pytest.warns(Notice, match="The fit is poor"):
        cohorts.fit_times(nival1988, nival1988.Parameters(), scattered, "recruitment_day", ["filtration"])
