"""Fits recover a known truth. These few trials catch an interval that is far too narrow; `make bench` runs 200."""

import numpy as np
import pandas as pd
import pytest
import recovery
import yaml
from helpers import ROOT, command, record, sample
from kernels import code_cells
from pytest import approx

from recruitlib import PAPERS, labat1991, read_series
from recruitlib.labat1991.analysis import fit_cycle
from recruitlib.messages import collected
from recruitlib.parameters import options

TRIALS = {"carlotti1989 counts, with the age": 8, "carlotti1989 times": 8, "feeding": 60, "cycle, 1 year": 60}


@pytest.mark.parametrize("case", recovery.CASES)
def test_data_without_noise_return_the_truth(case):
    fit, truth = recovery.CASES[case](None)
    assert fit.estimates == approx(truth, rel=0.01) and not fit.problems


@pytest.mark.parametrize("case", recovery.CASES)
@pytest.mark.slow
def test_intervals_cover_the_truth_and_the_right_model_is_seldom_doubted(case):
    trials = TRIALS.get(case, 20)
    assert recovery.coverage(case, trials).min() >= 0.75
    assert recovery.false_alarms(case, trials) <= 0.2


def test_the_wadden_seas_mean_is_as_uncertain_as_its_years_differ():
    temperature = read_series(sample("series/wadden_sea_daily_temperature_1982_2018.csv"), "temp")
    assert fit_cycle(temperature).errors["mean_temperature"] == approx(0.14, abs=0.01)


@pytest.mark.parametrize("coldest", [0.3, 364.8])
def test_a_coldest_day_at_new_year_in_freezing_water_raises_no_notice(coldest):
    dates = pd.date_range("2001-01-01", periods=104, freq="7D")
    values = -1.5 * np.cos(2 * np.pi / 365 * (dates.day_of_year - coldest)) + np.random.default_rng(0).normal(
        0, 0.2, 104
    )
    with collected() as notices:
        fit = fit_cycle(pd.Series(values, dates))
    assert not notices and abs((fit.estimates["coldest_day"] - coldest + 180) % 365 - 180) < 3


@pytest.mark.parametrize("paper", PAPERS)
def test_every_fit_writes_a_file_that_is_taken_as_parameters(paper):
    tables = sorted((ROOT / "figures" / paper).glob("*_fit.csv"))
    assert len(tables) == sum(cell.source.count("paper.keep_fit(") for cell in code_cells(paper))
    for table in tables:
        values = yaml.safe_load(table.with_suffix(".yml").read_bytes())
        options.resolve(paper, values)
        fitted = pd.read_csv(table, index_col="name").filter(regex="fitted|value").iloc[:, 0]
        assert {name: values[name] for name in fitted.index if name in values} == approx(
            fitted.filter(values).to_dict(), 1e-5
        )
        assert all(name.removesuffix(" factor") in values for name in fitted.index if "variance" not in name)


@pytest.mark.slow
def test_a_fitted_species_flows_through_the_papers_experiments(tmp_path):
    fitting = command("run", "vandenbosch1994", "--only", "stages", "--output-dir", "fit", cwd=tmp_path)
    sections = ["--only", "scenario", "--only", "fig01"]
    again = command(
        "run", "vandenbosch1994", "-f", "fit/stages_fit.yml", *sections, "--output-dir", "mine", cwd=tmp_path
    )
    assert (fitting.returncode, again.returncode) == (0, 0), fitting.stderr + again.stderr
    values = yaml.safe_load((tmp_path / "fit/stages_fit.yml").read_bytes())
    assert values.items() <= record(tmp_path / "mine")["parameters"].items()
    drawn = pd.read_csv(tmp_path / "mine/fig01.csv").query("panel == 'C  Length'")
    at_ample_food = np.interp(1000, drawn["Food (µg C/l)"], drawn["adult"])
    assert at_ample_food == approx(record(tmp_path / "mine")["summary"]["adult_length"], rel=0.02)


def test_theta_is_found_when_every_bottle_has_its_own_food():
    food, carbon = np.geomspace(50, 2000, 20), np.tile([0.2, 0.5, 1, 3], 5)
    rates = {"food": food, "carbon": carbon, "ingestion": 0.45 * 0.0081 * food / (1 + 0.0081 * food) * carbon**0.7}
    (fit,) = recovery.regressions(pd.DataFrame(rates)).values()
    assert fit.estimates == approx({"theta": 0.7, "max_ingestion": 0.45, "alpha": 0.0081}, rel=1e-4)


def test_the_cycle_of_a_sea_that_freezes_can_be_run():
    dates = pd.date_range("2001-01-01", periods=730)
    fit = fit_cycle(pd.Series(np.maximum(6.5 - 12 * np.cos(2 * np.pi / 365 * (dates.day_of_year - 40)), -0.3), dates))
    assert labat1991.simulate(days=365, **fit.parameters).series["temperature"].min() == -2.5
