"""Run the coupled system, one point at a time or in batches."""

from typing import Any

import numpy as np
import pandas as pd

from recruitlib.biktashev2003 import kernel
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.messages import notify
from recruitlib.parameters import as_records
from recruitlib.run import Run, Runaway

SUMMARY = {
    "recruited_biomass": "Recruited biomass F (µg/m³)",
    "recruits": "Recruits (1/m³)",
    "recruitment_day": "Mean day of recruitment",
}
COLUMNS = ["phytoplankton", "zooplankton", "recruited_biomass", "recruits", "dated", "dead"]
COLUMNS += ["larvae", "larval_biomass", "oldest_weight"]
NOTES = np.array(
    [
        "",
        "No larva metamorphoses within the run.",
        "The run ends before the last larvae reach the age of metamorphosis, so more may recruit. Lengthen days.",
        "The recruits have starved to below their hatching weight; the model has no death by starvation.",
    ],
    object,
)
LARGEST_SHOWN = 1e100  # of a run that overflows
FLOORED = (
    "The one-day step took more than there was, and a floor kept plankton or weight above zero. What follows, such as "
    'a late bloom, may be an artefact. Use solver="converged".'
)
COARSE = 'The one-day step is off by more than a factor of two in recruited biomass. Use solver="converged".'
WASTED = (
    "Larvae live on at under a quarter of their hatching weight, which no real one would. "
    "The model has no death by starvation."
)
NEGLIGIBLE = 1e-6  # µg/m³
NO_RECORD = np.empty((0, kernel.RECORDED))
MOST_AUDITED = 50  # points of a sweep
UNSOLVED = "The solver cannot follow these values. Bring the rates nearer the paper's, or change the solver."


def simulate(**values: Any) -> Run:
    """Follow plankton and larvae. Any name of `Parameters` may be given.

    `series`, by day: `phytoplankton`, `zooplankton`, `larval_biomass` and `recruited_biomass` (µg/m³); `larvae` and
    the cumulated `recruits` and `dead` (per m³); `oldest_weight` (µg), that of the oldest larvae alive.
    `recruitment_day` is the mean day of metamorphosis, weighted by biomass.
    A run with the one-day step is checked against the converged solver, and a notice says if the step decides it.
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> Run:
    record = np.zeros((parameters.days + 1, kernel.RECORDED))
    point = as_records(parameters)
    (summary,), (note,), (error,), floored = _solve(parameters, point, record)
    record[record[:, kernel.NUMBER] == 0, kernel.OLDEST_WEIGHT] = np.nan
    series = pd.DataFrame(record, pd.RangeIndex(len(record), name="day"), COLUMNS).drop(columns="dated")
    if error:
        followed = series[series.abs().lt(LARGEST_SHOWN).drop(columns="oldest_weight").all(axis=1).cummin()]
        raise Runaway(error, Run(parameters, dict.fromkeys(SUMMARY, np.nan), error, followed))
    if floored:
        notify(FLOORED)
    if _count_coarse(parameters, point, summary[:1]):
        notify(COARSE)
    weight_while_common = series.loc[series["larvae"] > 1e-3 * parameters.hatched_larvae, "oldest_weight"]
    if weight_while_common.min() < parameters.initial_weight / 4:
        notify(WASTED)
    return Run(parameters, dict(zip(SUMMARY, summary.tolist())), note, series)


def summarise_batch(base: Parameters, varied: dict[str, np.ndarray], count: int) -> tuple[Any, ...]:
    *results, floored = _solve(base, _points(base, varied, count), NO_RECORD)
    return *results, {FLOORED: floored} if floored else {}


def audit_batch(base: Parameters, varied: dict[str, np.ndarray], summaries: np.ndarray) -> None:
    """Check a sample of a sweep against the converged solver, since checking all would cost more than the sweep."""
    rows = np.random.default_rng(0).permutation(len(summaries))[:MOST_AUDITED]
    points = _points(base, {name: column[rows] for name, column in varied.items()}, len(rows))
    if coarse := _count_coarse(base, points, summaries[rows, 0]):
        notify(f"In {coarse} of {len(rows)} runs checked: {COARSE}")


def _count_coarse(base: Parameters, points: np.ndarray, biomass: np.ndarray) -> int:
    if base.solver != "daily" or not base.recruitment_counts_larvae:  # the printed F has no limit to converge to
        return 0
    exact = _solve(base.model_copy(update={"solver": "converged"}), points, NO_RECORD)[0][:, 0]
    return int((np.maximum(biomass, exact) > 2 * np.minimum(biomass, exact) + NEGLIGIBLE).sum())


def _points(base: Parameters, varied: dict[str, np.ndarray], count: int) -> np.ndarray:
    points = as_records(base, count)
    for name, column in varied.items():
        points[name] = column
    return points


def _solve(base: Parameters, points: np.ndarray, record: np.ndarray) -> tuple[Any, ...]:
    """The summaries, notes and errors of the points, and in how many a floor acted."""
    results = np.zeros((len(points), len(SUMMARY) + 1))
    (kernel.solve_daily if base.solver == "daily" else kernel.solve_converged)(points, record, results)
    results, floored = results[:, :-1], int(results[:, -1].sum())
    failed = ~np.isfinite(results).all(axis=1)
    results[failed] = np.nan
    biomass, recruits = results[:, 0], results[:, 1]
    results[:, 2] /= np.where(biomass == 0, np.nan, biomass)
    unfinished = points["hatching_day"] + points["hatching_duration"] + points["metamorphosis_age"] > points["days"]
    cases = [biomass == 0, unfinished, biomass < recruits * points["initial_weight"]]
    return results, NOTES[np.select(cases, [1, 2, 3])], np.array(["", UNSOLVED], object)[failed.astype(int)], floored
