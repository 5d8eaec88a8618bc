import numpy as np
import pytest
from peers import recruited_biomass
from pytest import approx

from recruitlib import biktashev2003 as biktashev
from recruitlib import sweep

NAMES = ["initial_phytoplankton", "initial_zooplankton", "hatched_larvae", "hatching_day", "hatching_duration"]
MARKED = [  # the dots of Figs 4-13, and F by the daily step from an independent implementation
    ((4e3, 4e4, 2, 0, 1), 189.4),
    ((1e5, 1.4e4, 2.4, 0, 1), 182.1),
    ((1e5, 1.4e4, 1.4, 0, 1), 1.296),
    ((1e5, 1.4e4, 3.4, 0, 1), 55.17),
    ((1e5, 1.1e4, 2.4, 0, 1), 44.94),
    ((1e5, 1.7e4, 2.4, 0, 1), 0.748),
    ((4e3, 4e3, 1.3, 26, 1), 5.707),
    ((4e3, 4e3, 2.5, 0, 120), 65.33),
    ((1e4, 4e3, 2, 54, 1), 151.4),
    ((1e4, 4e3, 2.4, 42, 30), 145.7),
]


@pytest.mark.parametrize(("point", "daily"), MARKED)
def test_the_marked_points(point, daily):
    values = dict(zip(NAMES, point))
    assert biktashev.simulate(**values).summary["recruited_biomass"] == approx(daily, rel=1e-3)
    run = biktashev.simulate(**values, solver="converged")
    assert run.summary["recruited_biomass"] == approx(recruited_biomass(run.parameters, 1e-7, "RK45"), rel=0.005)
    assert run.series["recruited_biomass"].iloc[-1] == run.summary["recruited_biomass"]


@pytest.mark.parametrize(("phyto", "duration", "peak"), [(4e3, 1, 5.7), (4e3, 120, 97), (1e4, 1, 160), (1e4, 30, 148)])
def test_the_peaks_of_figs_10_to_13(phyto, duration, peak):
    grid = {"hatched_larvae": np.arange(10, 41) / 10, "hatching_day": range(61)}
    surface = sweep(biktashev, initial_phytoplankton=phyto, hatching_duration=duration, **grid)
    assert surface["recruited_biomass"].max() == approx(peak, rel=0.01)


def test_exact_solutions_of_the_subsystems():
    tight = {"solver": "converged", "tolerance": 1e-10, "days": 30}
    days = np.arange(31)
    fed = biktashev.simulate(plankton_coupling=0, larval_coupling=0, initial_zooplankton=1e6, **tight).series
    assert fed["zooplankton"].to_numpy() == approx(1e6 * np.exp(0.0875 * days), rel=1e-6)
    assert fed["oldest_weight"].to_numpy() == approx(33 * np.exp(0.12 * days), rel=1e-5)
    assert fed["larvae"].to_numpy() == approx((1 + 0.005 * days) ** (-0.089 / 0.005), rel=1e-6)
    ungrazed = biktashev.simulate(max_grazing=0, hatched_larvae=0, **tight).series
    assert ungrazed["phytoplankton"].to_numpy() == approx(1.08e5 / (1 + 26 * np.exp(-0.3 * days)), rel=1e-5)


def test_the_error_falls_with_the_tolerance():
    point = dict(zip(NAMES, MARKED[1][0]))
    runs = sweep(biktashev, **point, solver="converged", tolerance=[1e-3, 1e-6, 1e-9, 1e-12])["recruited_biomass"]
    errors = abs(runs[:3] / runs[3] - 1)
    assert errors[2] < errors[1] < errors[0] and errors[2] < 1e-6


@pytest.mark.parametrize("solver", ["daily", "converged"])
@pytest.mark.parametrize("seed", range(10))
def test_numbers_stay_positive_and_balance(seed, solver):
    rng = np.random.default_rng(seed)
    point = (*10 ** rng.uniform([0, 0, -2], [6, 6, 4]), rng.integers(0, 80), rng.choice([1, 7, 40]))
    series = biktashev.simulate(**dict(zip(NAMES, point)), solver=solver).series
    hatched = point[2] * np.clip((series.index - point[3] + 1) / point[4], 0, 1)
    assert series.min(axis=None) >= 0
    assert series[["larvae", "recruits", "dead"]].sum(axis=1).to_numpy() == approx(hatched, rel=2e-3)


def test_larvae_lose_weight_and_the_print_is_absurd():
    assert biktashev.simulate(hatched_larvae=1.3, hatching_day=26).series["oldest_weight"].min() == approx(18, abs=1)
    assert biktashev.simulate(weight_loss=False).series["oldest_weight"].min() == 33
    assert biktashev.simulate(reading="printed", initial_zooplankton=4e4).summary["recruited_biomass"] > 1e7


@pytest.mark.parametrize("solver", ["daily", "converged"])
@pytest.mark.parametrize("values", [{"hatched_larvae": 0}, {"hatching_day": 300}])
def test_no_recruits_have_no_date(solver, values):
    run = biktashev.simulate(solver=solver, **values)
    assert run.summary["recruited_biomass"] == 0 and np.isnan(run.summary["recruitment_day"]) and run.note


def test_a_cut_short_or_starved_cohort_is_noted():
    assert "Lengthen days" in biktashev.simulate(hatching_day=170).note
    assert "starved" in biktashev.simulate(initial_zooplankton=0).note
    assert biktashev.simulate().note == ""
