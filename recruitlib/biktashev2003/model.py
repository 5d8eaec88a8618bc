"""Run the coupled system, one point at a time or in batches."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.biktashev2003 import kernel
from recruitlib.biktashev2003.kernel import COHORTS, KERNEL
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.equations.proving import are_alike
from recruitlib.messages import are_ignored, in_words, notify
from recruitlib.parameters import as_records
from recruitlib.parameters.help import takes_parameters
from recruitlib.run import Run, Runaway

SUMMARY = {
    "recruited_biomass": "Recruited biomass F (µg/m³)",
    "recruits": "Recruits (1/m³)",
    "recruitment_day": "Mean day of recruitment",
}
COLUMNS = ["phytoplankton", "zooplankton", "recruited_biomass", "recruits", "dead"]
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
SHORT_STEPS = (
    "With equations of your own the converged solver stops at every day, so as to miss no event. That alone changes "
    "the results within its error."
)
NEGLIGIBLE = 1e-6  # µg/m³
NO_RECORD = np.empty((0, COHORTS))
MOST_AUDITED = 50  # points of a sweep
UNSOLVED = "The solver cannot follow these values. Bring the rates nearer the paper's, or change the solver."


@dataclass(frozen=True, repr=False, eq=False)
class FishRun(Run):
    """A run of plankton and fish larvae.

    Attributes
    ----------
    parameters : Parameters
    summary : dict
        `recruited_biomass` (µg/m³), `recruits` (per m³), and `recruitment_day`, the mean day of metamorphosis
        weighted by biomass.
    note : str
        Why a value of the summary is NaN, or doubtful.
    series : DataFrame
        By day: `phytoplankton`, `zooplankton`, `larval_biomass` and `recruited_biomass` (µg/m³); `larvae` and the
        cumulated `recruits` and `dead` (per m³); `oldest_weight` (µg), that of the oldest larvae alive.
    numbers : DataFrame
        The larvae (per m³) by day, with a column for each day of hatching.
    weights : DataFrame
        Their weights (µg) likewise; NaN where there are none.

    Examples
    --------
    >>> run = biktashev2003.simulate(hatching_day=10, hatching_duration=3)
    >>> run.weights.loc[10].tolist()
    [33.0, nan, nan]
    """

    numbers: pd.DataFrame
    weights: pd.DataFrame


@takes_parameters(Parameters)
def simulate(**values: Any) -> FishRun:
    """Follow plankton and larvae.

    A run with the one-day step is checked against the converged solver, and a notice says if the step decides it.

    Returns
    -------
    FishRun
        With `summary`, `note`, `series`, `numbers`, `weights`, `parameters` and `plot()`.

    Examples
    --------
    >>> run = biktashev2003.simulate(initial_phytoplankton=1e4, hatched_larvae=2, hatching_day=54)
    >>> round(run.summary["recruited_biomass"])
    151
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> FishRun:
    record = np.zeros((parameters.days + 1, COHORTS + 2 * parameters.hatching_duration))
    point = as_records(parameters)
    (summary,), (note,), (error,), floored = _solve(parameters, point, record)
    series, numbers, weights = _tables(parameters, record)
    if error:
        is_followed = series.abs().lt(LARGEST_SHOWN).drop(columns="oldest_weight").all(axis=1).cummin()
        tables = [table[is_followed] for table in (series, numbers, weights)]
        raise Runaway(error, FishRun(parameters, dict.fromkeys(SUMMARY, np.nan), error, *tables))
    if floored:
        notify(FLOORED)
    if _takes_short_steps(parameters):
        notify(SHORT_STEPS)
    if _count_coarse(parameters, point, summary[:1]):
        notify(COARSE)
    are_common = series["larvae"].to_numpy() > 1e-3 * parameters.hatched_larvae
    if (series["oldest_weight"].to_numpy()[are_common] < parameters.initial_weight / 4).any():
        notify(WASTED)
    return FishRun(parameters, dict(zip(SUMMARY, summary.tolist())), note, series, numbers, weights)


def _tables(parameters: Parameters, record: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The series, and the cohorts' numbers and weights."""
    numbers = record[:, COHORTS + 1 :: 2]
    weights = np.where(numbers > 0, record[:, COHORTS::2], np.nan)
    oldest = (numbers > 0).argmax(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):  # in a run that overflows
        biomass = np.nansum(numbers * weights, axis=1)
    larvae = [numbers.sum(axis=1), biomass, weights[np.arange(len(record)), oldest]]
    days = pd.RangeIndex(len(record), name="day")
    first = parameters.hatching_day
    cohorts = pd.RangeIndex(first, first + parameters.hatching_duration, name="hatching day")
    table = np.column_stack([np.delete(record[:, :COHORTS], kernel.DATED, axis=1), *larvae])
    return (
        pd.DataFrame(table, days, COLUMNS),
        pd.DataFrame(numbers, days, cohorts),
        pd.DataFrame(weights, days, cohorts),
    )


def summarise_batch(base: Parameters, varied: dict[str, np.ndarray], count: int) -> tuple[Any, ...]:
    points = _points(base, varied, count)
    try:
        *results, floored = _solve(base, points, NO_RECORD)
    except Exception:  # in a reader's equation
        *results, floored = _solve_one_by_one(base, points)
    counts = {FLOORED: floored, SHORT_STEPS: count if _takes_short_steps(base) else 0}
    return *results, {notice: count for notice, count in counts.items() if count}


def _takes_short_steps(parameters: Parameters) -> bool:
    return parameters.solver == "converged" and bool(parameters.equations)


def _solve_one_by_one(base: Parameters, points: np.ndarray) -> tuple[Any, ...]:
    """So that a reader's equation which fails at one point spares the others."""
    summaries = np.full((len(points), len(SUMMARY)), np.nan)
    notes, errors = np.full((2, len(points)), "", object)
    floored = 0
    for row in range(len(points)):
        try:
            (summaries[row],), (notes[row],), (errors[row],), count = _solve(base, points[row : row + 1], NO_RECORD)
            floored += count
        except Exception as failure:
            errors[row] = in_words(failure)
    return summaries, notes, errors, floored


def audit_batch(base: Parameters, varied: dict[str, np.ndarray], summaries: np.ndarray) -> None:
    """Check a sample of a sweep against the converged solver, since checking all would cost more than the sweep."""
    rows = np.random.default_rng(0).permutation(len(summaries))[:MOST_AUDITED]
    points = _points(base, {name: column[rows] for name, column in varied.items()}, len(rows))
    if coarse := _count_coarse(base, points, summaries[rows, 0]):
        notify(f"In {coarse} of {len(rows)} runs checked: {COARSE}")


def _count_coarse(base: Parameters, points: np.ndarray, biomass: np.ndarray) -> int:
    if are_ignored() or not KERNEL.is_steady(base):
        return 0
    if base.solver != "daily" or not base.recruitment_counts_larvae:  # the printed F has no limit to converge to
        return 0
    converged = base.model_copy(update={"solver": "converged"})
    try:
        exact = _solve(converged, points, NO_RECORD)[0][:, 0]
    except Exception:  # the check must not fail a run that went well
        exact = _solve_one_by_one(converged, points)[0][:, 0]
    return int((np.maximum(biomass, exact) > 2 * np.minimum(biomass, exact) + NEGLIGIBLE).sum())


def _points(base: Parameters, varied: dict[str, np.ndarray], count: int) -> np.ndarray:
    points = as_records(base, count)
    for name, column in varied.items():
        points[name] = column
    return points


def _solve(base: Parameters, points: np.ndarray, record: np.ndarray) -> tuple[Any, ...]:
    """The summaries, notes and errors of the points, and in how many a floor acted."""

    def work(functions: Any, points: Any) -> np.ndarray:
        results = np.zeros((len(points), len(SUMMARY) + 1))
        record[:] = 0
        solve = functions.solve_daily if base.solver == "daily" else functions.solve_converged
        solve(points, record, results)
        return results

    # A last digit can tip the adaptive solver into other steps.
    tolerance = 1e-7 if base.solver == "daily" else max(1000 * base.tolerance, 1e-7)
    results = KERNEL.run_many(base, points, work, partial(are_alike, tolerance=tolerance))
    results, floored = results[:, :-1], int(results[:, -1].sum())
    failed = ~np.isfinite(results).all(axis=1)
    results[failed] = np.nan
    biomass, recruits = results[:, 0], results[:, 1]
    results[:, 2] /= np.where(biomass == 0, np.nan, biomass)
    unfinished = points["hatching_day"] + points["hatching_duration"] + points["metamorphosis_age"] > points["days"]
    cases = [biomass == 0, unfinished, biomass < recruits * points["initial_weight"]]
    return results, NOTES[np.select(cases, [1, 2, 3])], np.array(["", UNSOLVED], object)[failed.astype(int)], floored
