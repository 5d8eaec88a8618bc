"""Run the coupled system, one point at a time or in batches."""

from typing import Any

import numpy as np
import pandas as pd

from recruitlib.biktashev2003 import kernel
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.parameters import as_records
from recruitlib.run import Run, Runaway

SUMMARY = ("recruited_biomass", "recruits", "recruitment_day")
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
UNSOLVED = "The solver cannot follow these values. Bring the rates nearer the paper's, or change the solver."


def simulate(**values: Any) -> Run:
    """Follow plankton and larvae. Any name of `Parameters` may be given.

    `series`, by day: `phytoplankton`, `zooplankton`, `larval_biomass` and `recruited_biomass` (µg/m³); `larvae` and
    the cumulated `recruits` and `dead` (per m³); `oldest_weight` (µg), that of the oldest larvae alive.
    `recruitment_day` is the mean day of metamorphosis, weighted by biomass.
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> Run:
    record = np.zeros((parameters.days + 1, kernel.RECORDED))
    (summary,), (note,), (error,) = _solve(parameters, as_records(parameters), record)
    record[record[:, kernel.NUMBER] == 0, kernel.OLDEST_WEIGHT] = np.nan
    series = pd.DataFrame(record, pd.RangeIndex(len(record), name="day"), COLUMNS).drop(columns="dated")
    if error:
        followed = series[series.abs().lt(LARGEST_SHOWN).drop(columns="oldest_weight").all(axis=1).cummin()]
        raise Runaway(error, Run(parameters, dict.fromkeys(SUMMARY, np.nan), error, followed))
    return Run(parameters, dict(zip(SUMMARY, summary.tolist())), note, series)


def summarise_batch(base: Parameters, varied: dict[str, np.ndarray], count: int) -> tuple[np.ndarray, ...]:
    points = as_records(base, count)
    for name, column in varied.items():
        points[name] = column
    return _solve(base, points, np.empty((0, kernel.RECORDED)))


def _solve(base: Parameters, points: np.ndarray, record: np.ndarray) -> tuple[np.ndarray, ...]:
    results = np.empty((len(points), len(SUMMARY)))
    (kernel.solve_daily if base.solver == "daily" else kernel.solve_converged)(points, record, results)
    failed = ~np.isfinite(results).all(axis=1)
    results[failed] = np.nan
    biomass, recruits = results[:, 0], results[:, 1]
    results[:, 2] /= np.where(biomass == 0, np.nan, biomass)
    unfinished = points["hatching_day"] + points["hatching_duration"] + points["metamorphosis_age"] > points["days"]
    cases = [biomass == 0, unfinished, biomass < recruits * points["initial_weight"]]
    return results, NOTES[np.select(cases, [1, 2, 3])], np.array(["", UNSOLVED], object)[failed.astype(int)]
