"""Every fit, on data simulated from a known truth. Shared by the tests and the benchmark.

A case takes a random generator, or None for data without noise, and returns the fit and the truth.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from recruitlib import biktashev2003, carlotti1989, cohorts, nival1988, sweep, vandenbosch1994
from recruitlib.biktashev2003.analysis import fit_plankton
from recruitlib.fitting.misfit import SYSTEMATIC
from recruitlib.labat1991.analysis import fit_cycle
from recruitlib.messages import collected
from recruitlib.vandenbosch1994.analysis import as_one, beside_feeding, fit_stages, regressions

CYCLOPS = {"sigma": 2.1, "nu": 2.98, "theta": 0.85, "max_ingestion": 0.45, "alpha": 0.0081}


def times_noise(rng, values, share, shape=None):
    return values if rng is None else values * rng.lognormal(0, share, shape or np.shape(values))


@cache
def series(model, **values):
    return model.simulate(**values).series


def counted(rng, expected):
    """Each day's sample errs by 10 % in volume, and each count is a Poisson draw."""
    expected = times_noise(rng, expected, 0.1, (len(expected), 1))
    return expected if rng is None else expected * 0 + rng.poisson(expected)


def larval_counts(rng):
    filtration = tuple(0.9 * value for value in nival1988.Parameters().filtration)
    expected = 2 * series(nival1988, filtration=filtration, min_mortality=0.02).iloc[::24, :4]
    result = cohorts.fit_counts(
        nival1988, nival1988.Parameters(), counted(rng, expected), ["filtration", "min_mortality"]
    )
    return result.fit, {"filtration factor": 0.9, "min_mortality": 0.02}


def copepod_counts(rng):
    ingestion = tuple(0.85 * value for value in carlotti1989.Parameters().max_ingestion)
    expected = 3 * series(carlotti1989, max_ingestion=ingestion, offspring=False, days=18).iloc[48::24, 1:13]
    counts = counted(rng, expected.set_axis(expected.index - 2))
    result = cohorts.fit_counts(carlotti1989, carlotti1989.Parameters(offspring=False), counts, ["max_ingestion"], True)
    return result.fit, {"max_ingestion factor": 0.85, cohorts.AGE: 2}


def larval_times(rng):
    times = pd.DataFrame({"food": np.linspace(7, 12, 8)})
    exact = sweep(nival1988, times, excretion=0.08, progress=False)["recruitment_day"]
    times["observed"] = times_noise(rng, exact, 0.08)
    return cohorts.fit_times(nival1988, nival1988.Parameters(), times, "recruitment_day", ["excretion"])[0], {
        "excretion": 0.08
    }


def copepod_times(rng):
    truth, times = {"temperature_scale": 0.17}, pd.DataFrame({"temperature": np.linspace(18, 25, 8)})
    times["observed"] = times_noise(rng, sweep(carlotti1989, times, progress=False, **truth)["preadult_days"], 0.08)
    return cohorts.fit_times(carlotti1989, carlotti1989.Parameters(), times, "preadult_days", list(truth))[0], truth


def cycle(rng, years, between_years):
    """Daily temperatures with 1.5 °C of weather that lasts 15 days."""
    dates, memory = pd.date_range("2001-01-01", periods=365 * years), np.exp(-1 / 15)
    values = 11 - 7 * np.cos(2 * np.pi / 365 * (dates.day_of_year.to_numpy() - 40))
    if rng is not None:
        gusts = rng.normal(0, 1.5 * np.sqrt(1 - memory**2), len(dates) + 100)
        values += lfilter([1], [1, -memory], gusts)[100:] + rng.normal(0, between_years, years).repeat(365)
    return fit_cycle(pd.Series(values, dates)), {"mean_temperature": 11, "temperature_swing": 7, "coldest_day": 40}


def feeding(rng):
    rows = pd.MultiIndex.from_product([[50, 100, 200, 500, 1000, 2000], [0.2, 0.35, 0.5, 0.7, 0.9]])
    food, length = rows.to_frame().to_numpy().T
    carbon = 2.98 * length**2.1
    ingestion = 0.45 * 0.0081 * food / (1 + 0.0081 * food) * carbon**0.85
    noisy = {"carbon": times_noise(rng, carbon, 0.03), "ingestion": times_noise(rng, ingestion, 0.15)}
    table = pd.DataFrame({"food": food, "length": length, **noisy})
    first, *others = regressions(table).values()
    for other in others:
        parts = ("estimates", "errors", "margins")
        first = replace(first, **{part: getattr(first, part) | getattr(other, part) for part in parts})
    return beside_feeding(first, table, vandenbosch1994.Parameters())[0], CYCLOPS


def stages(rng, size):
    truth = {"gamma": 0.45, "beta1": 0.073, "beta2": 0.059, "eta": 0.091, "initial_carbon": 0.7}
    held = CYCLOPS | {"kappa": 0.91, "first_stage": "C1"}
    runs = {food: series(vandenbosch1994, food=food, **held, **truth) for food in (150.0, 250.0, 500.0, 1000.0, 4000.0)}
    table = times_noise(rng, pd.concat(runs, names=["food"])[["duration", size]], 0.05).reset_index()
    return fit_stages(vandenbosch1994.Parameters(**held), table, list(truth)[:-1])[0], truth


def plankton(rng):
    truth = {"initial_phytoplankton": 9000, "initial_zooplankton": 4500, "phytoplankton_growth": 0.45}
    exact = series(biktashev2003, hatched_larvae=0, solver="converged", tolerance=1e-9, **truth).iloc[:148:7, :2]
    return fit_plankton(biktashev2003.Parameters(), times_noise(rng, exact, 0.15), list(truth))[0], truth


CASES = {
    "nival1988 counts": larval_counts,
    "carlotti1989 counts, with the age": copepod_counts,
    "nival1988 times": larval_times,
    "carlotti1989 times": copepod_times,
    "cycle, 1 year": lambda rng: cycle(rng, 1, 0),
    "cycle, 10 unequal years": lambda rng: cycle(rng, 10, 0.6),
    "feeding": feeding,
    "stages, by carbon": lambda rng: stages(rng, "carbon"),
    "stages, by length": lambda rng: stages(rng, "length"),
    "plankton": plankton,
}


@cache
def trial(case, seed):
    with collected():
        return CASES[case](np.random.default_rng(seed))


def coverage(case, trials):
    """The share of trials in which each 95 % interval holds the truth."""
    hits = []
    for seed in range(trials):
        fit, truth = trial(case, seed)
        hits.append({name: abs(fit.estimates[name] - value) <= fit.margins[name] for name, value in truth.items()})
    return pd.DataFrame(hits).mean()


def has_pattern(fit):
    return any(problem.startswith(SYSTEMATIC) for problem in fit.problems)


def false_alarms(case, trials):
    """The share of trials in which the right model is said to miss systematically."""
    return np.mean([has_pattern(trial(case, seed)[0]) for seed in range(trials)])


def other_feeding_found(trials):
    """The same share when feeding saturates as Ivlev's curve does, and is fitted as Holling's. Rates err by 15 %."""
    rows = pd.MultiIndex.from_product([[50, 100, 200, 500, 1000, 2000], [0.1, 0.3, 0.7, 1.4, 2.4]])
    table = rows.to_frame(index=False, name=["food", "carbon"])
    exact = 0.45 * -np.expm1(-0.0056 * table["food"]) * table["carbon"] ** 0.85
    found = []
    for seed in range(trials):
        table["ingestion"] = times_noise(np.random.default_rng(seed), exact, 0.15)
        with collected():
            whole, _ = as_one(regressions(table))
            found.append(has_pattern(beside_feeding(whole, table, vandenbosch1994.Parameters())[0]))
    return np.mean(found)


def heat_stress_found(trials):
    """The same share when the warmest of six cultures takes 30 % longer than the model says. Times err by 8 %."""
    times = pd.DataFrame({"temperature": np.linspace(14, 24, 6)})
    exact = sweep(carlotti1989, times, progress=False)["preadult_days"] * [1, 1, 1, 1, 1, 1.3]
    found = []
    for seed in range(trials):
        times["observed"] = times_noise(np.random.default_rng(seed), exact, 0.08)
        with collected():
            fit, _ = cohorts.fit_times(carlotti1989, carlotti1989.Parameters(), times, "preadult_days", None)
        found.append(has_pattern(fit))
    return np.mean(found)


def wrong_slopes_found(cultures, trials):
    """The same share when the animal's Q10 is 2, the model's is held near 3.3, and times err by 8 %."""
    times = pd.DataFrame({"temperature": np.linspace(12, 24, cultures)})
    found = []
    for seed in range(trials):
        exact = 20 * 2 ** ((18 - times["temperature"]) / 10)
        times["observed"] = times_noise(np.random.default_rng(seed), exact, 0.08)
        with collected():
            start = carlotti1989.Parameters()
            fit, _ = cohorts.fit_times(carlotti1989, start, times, "preadult_days", ["temperature_scale"])
        found.append(any("Fit temperature_base too" in problem for problem in fit.problems))
    return np.mean(found)
