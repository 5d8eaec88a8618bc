"""Time against error on Biktashev's Fig. 5, for our solver and two general ones."""

import os
from contextlib import contextmanager
from functools import partial

import numpy as np
from peers import recruited_biomass
from timing import FIG5, grid, quiet, report, seconds

from recruitlib import biktashev2003

TOLERANCES = (3e-5, 1e-5, 3e-6, 1e-6)
ERRORS = (0.15, 0.09, 0.03)  # per cent


@contextmanager
def one_core():
    """Threads started inside keep to that core, which is how JAX is held to one. Only Linux can do this."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if cores:
        os.sched_setaffinity(0, {min(cores)})
    yield
    if cores:
        os.sched_setaffinity(0, cores)


def at_error(curve, error):
    """The time on a curve of (error, time), or NaN beyond its ends."""
    errors, times = np.log(sorted(curve)).T
    return np.exp(np.interp(np.log(error), errors, times, left=np.nan, right=np.nan))


def against_peers():
    tight = quiet(biktashev2003, None, **FIG5, **grid(), tolerance=1e-11)
    larvae, zoo, truth = (tight[name].to_numpy() for name in (*grid(), "recruited_biomass"))

    def measured(name, solve, rows=slice(None)):
        error = 100 * np.percentile(np.abs(solve() / truth[rows] - 1), 95)
        each = seconds(solve) / len(truth[rows])
        report(f"Fig. 5 converged, one core: {name}", f"{1e6 * each:.1f} µs a run, error {error:.2g} %")
        return error, each

    def swept(tolerance):
        return quiet(biktashev2003, **FIG5, **grid(), tolerance=tolerance)["recruited_biomass"]

    with one_core():
        from diffrax_peer import surface_solver

        solvers = [surface_solver(biktashev2003.Parameters(**FIG5), chunk) for chunk in (20, 100, 500, 10_000)]
        fastest = min(solvers, key=lambda solver: seconds(partial(solver, larvae, zoo, 1e-5)))
        ours, theirs = [], []
        for tolerance in TOLERANCES:
            ours.append(measured(f"sweep, {tolerance:g}", partial(swept, tolerance)))
            theirs.append(measured(f"diffrax, {tolerance:g}", partial(fastest, larvae, zoo, tolerance)))
        for error in ERRORS:
            ratio = at_error(theirs, error) / at_error(ours, error)
            report(f"  diffrax over sweep, at an error of {error} %", f"{ratio:.2f} times", "toward 2")

        rows = np.random.default_rng(0).choice(len(truth), 200, replace=False)
        points = [biktashev2003.Parameters(**FIG5, hatched_larvae=larvae[i], initial_zooplankton=zoo[i]) for i in rows]
        _, each = measured("solve_ivp, 0.001", lambda: np.array([recruited_biomass(p, 1e-3) for p in points]), rows)
        report("  solve_ivp over sweep, at its default", f"{each / ours[0][1]:.0f} times", "at least 60")
        gap = max(abs(recruited_biomass(point, 1e-10) / truth[i] - 1) for i, point in zip(rows, points))
        report("  the tight reference against a tight solve_ivp", f"largest gap {100 * gap:.1g} %")
