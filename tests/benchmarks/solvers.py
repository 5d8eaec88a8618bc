"""Time against error on Biktashev's Fig. 5, for our solver and two general ones."""

import os
import time
from contextlib import contextmanager
from functools import partial

import numpy as np
from peers import recruited_biomass
from timing import FIG5, grid, quiet, report, seconds

from recruitlib import biktashev2003

TOLERANCES = (1e-4, 3e-5, 1e-5, 3e-6, 1e-6)
ERRORS = (0.15, 0.09, 0.03)  # per cent
ROUNDS = 15


@contextmanager
def one_core():
    """Threads started inside keep to that core, which is how JAX is held to one. Only Linux can do this."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if cores:
        os.sched_setaffinity(0, {min(cores)})
    yield
    if cores:
        os.sched_setaffinity(0, cores)


def at_error(errors, times, error):
    """The time that this error takes, between those measured, or NaN beyond them."""
    log_errors, log_times = np.log(sorted(zip(errors, times))).T
    return np.exp(np.interp(np.log(error), log_errors, log_times, left=np.nan, right=np.nan))


def in_turns(rivals, runs):
    """Seconds a run, by rival and tolerance. They alternate, so that a slow spell of the machine falls on both."""
    times = {name: [] for name in rivals}
    for tolerance in TOLERANCES:
        for name, solve in rivals.items():
            began = time.perf_counter()
            solve(tolerance)
            times[name].append((time.perf_counter() - began) / runs)
    return times


def against_peers():
    tight = quiet(biktashev2003, None, **FIG5, **grid(), tolerance=1e-11)
    larvae, zoo, truth = (tight[name].to_numpy() for name in (*grid(), "recruited_biomass"))

    def error_of(solve, rows=slice(None)):
        return 100 * np.percentile(np.abs(solve() / truth[rows] - 1), 95)

    def swept(tolerance):
        return quiet(biktashev2003, **FIG5, **grid(), tolerance=tolerance)["recruited_biomass"]

    with one_core():
        from diffrax_peer import surface_solver

        solvers = [surface_solver(biktashev2003.Parameters(**FIG5), chunk) for chunk in (20, 100, 500, 10_000)]
        fastest = min(solvers, key=lambda solver: seconds(partial(solver, larvae, zoo, 1e-5), repeats=5))
        rivals = {"sweep": swept, "diffrax": partial(fastest, larvae, zoo)}
        errors = {name: [error_of(partial(solve, one)) for one in TOLERANCES] for name, solve in rivals.items()}
        rounds = [in_turns(rivals, len(truth)) for _ in range(ROUNDS)]
        typical = {name: np.median([times[name] for times in rounds], axis=0) for name in rivals}
        for name in rivals:
            for tolerance, error, each in zip(TOLERANCES, errors[name], typical[name]):
                title = f"Fig. 5 converged, one core: {name}, {tolerance:g}"
                report(title, f"{1e6 * each:.1f} µs a run, error {error:.2g} %")
        for error in ERRORS:
            ours, theirs = ([at_error(errors[name], times[name], error) for times in rounds] for name in rivals)
            low, median, high = np.percentile(np.divide(theirs, ours), [0, 50, 100])
            report(
                f"  diffrax over sweep, at an error of {error} %", f"{median:.2f}, {low:.2f} to {high:.2f}", "above 1"
            )

        rows = np.random.default_rng(0).choice(len(truth), 200, replace=False)
        points = [biktashev2003.Parameters(**FIG5, hatched_larvae=larvae[i], initial_zooplankton=zoo[i]) for i in rows]

        def by_scipy():
            return np.array([recruited_biomass(point, 1e-3) for point in points])

        each = seconds(by_scipy) / len(rows)
        report("solve_ivp, 0.001", f"{1e3 * each:.1f} ms a run, error {error_of(by_scipy, rows):.2g} %")
        at_default = typical["sweep"][TOLERANCES.index(biktashev2003.Parameters().tolerance)]
        report("  solve_ivp over sweep, at its default", f"{each / at_default:.0f} times", "at least 60")
        gap = max(abs(recruited_biomass(point, 1e-10) / truth[i] - 1) for i, point in zip(rows, points))
        report("  the tight reference against a tight solve_ivp", f"largest gap {100 * gap:.1g} %")
