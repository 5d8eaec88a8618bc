"""Run the cohort and measure its recruitment."""

from typing import Any

import numpy as np
import pandas as pd

from recruitlib import forcing
from recruitlib.messages import notify
from recruitlib.nival1988 import kernel
from recruitlib.nival1988.parameters import Parameters
from recruitlib.parameters import as_records
from recruitlib.run import Outcome, Run

STAGES = ["stage 1", "stage 2", "stage 3", "stage 4"]
SUMMARY = {
    "recruits_percent": "Recruits (%)",
    "recruitment_day": "Day of the stage-4 maximum",
    "potential_predation": "Potential predation (larvae)",
}
NEGLIGIBLE_PERCENT = 1e-9
TOLERATED = 0.11  # a gain that, as a loss, is a tenth


def simulate(**values: Any) -> Run:
    """Follow one cohort from hatching. Any name of `Parameters` may be given.

    `series`, by day: the larvae per litre in each stage, the cumulated `entered stage N`, `dead` and `eaten`,
    and the `food` and `predators` used. Recruitment is the height and date of the stage-4 maximum.
    `potential_predation` is what one predator would catch from the same cohort without any predators.
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> Run:
    days, drivers, (alive, entered, lost) = _integrate(parameters)
    columns = [*STAGES, *(f"entered {stage}" for stage in STAGES), "dead", "eaten", "food", "predators"]
    used = np.column_stack(drivers)
    table = np.hstack([alive, entered, lost[:, :2], np.vstack([used, used[-1]])])
    return Run(
        parameters,
        *_measure(parameters, days, drivers, alive, lost),
        pd.DataFrame(table, pd.Index(days, name="day"), columns),
    )


def summarise(parameters: Parameters) -> Outcome:
    days, drivers, (alive, _, lost) = _integrate(parameters)
    return _measure(parameters, days, drivers, alive, lost)


def transfer_rate(parameters: Parameters, weights: np.ndarray, budgets: np.ndarray) -> pd.DataFrame:
    """The moulting rate of stage 1, per day, for each remembered budget Sb (rows) and weight (columns)."""
    record = as_records(parameters)[0]
    rates = [[kernel.transfer(record, 0, weight, budget) for weight in weights] for budget in budgets]
    return pd.DataFrame(rates, budgets, weights)


def _integrate(parameters: Parameters) -> tuple[np.ndarray, list[np.ndarray], tuple[np.ndarray, ...]]:
    steps_per_day = 24 * parameters.steps_per_hour
    days = np.arange(round(parameters.days * steps_per_day) + 1) / steps_per_day
    drivers = [forcing.sample(parameters, name, (days[:-1] + days[1:]) / 2) for name in ("food", "predators")]
    return days, drivers, kernel.integrate(as_records(parameters)[0], *drivers)


def _measure(
    parameters: Parameters, days: np.ndarray, drivers: list[np.ndarray], alive: np.ndarray, lost: np.ndarray
) -> Outcome:
    peak = int(alive[:, -1].argmax())
    recruits = 100 * alive[peak, -1] / parameters.larvae
    note = ""
    if recruits < NEGLIGIBLE_PERCENT:
        note = "No larva reaches stage 4."
    elif peak == len(days) - 1:
        note = "Stage 4 is still rising when the run ends, so its maximum has no date."
    day = np.nan if note else days[peak] + (days[1] - days[0]) * _vertex(*alive[peak - 1 : peak + 2, -1])
    record, (food, predators) = as_records(parameters)[0], drivers
    unthinned = kernel.integrate(record, food, 0 * predators)[0] if lost[-1, 1] else alive
    potential = kernel.potential_predation(record, unthinned @ parameters.capture)
    _report_doubts(parameters, drivers, alive.max(axis=0), held=lost[-1, 2])
    if lost[:, 3].max() > 0.01 * parameters.larvae:
        notify(
            "Larvae live on at under a quarter of their hatching weight, which no real one would. "
            "In the model, hunger never kills faster than max_mortality."
        )
    return dict(zip(SUMMARY, map(float, (recruits, day, potential)))), note


def _report_doubts(parameters: Parameters, drivers: list[np.ndarray], peaks: np.ndarray, held: float) -> None:
    if parameters.min_mortality > parameters.max_mortality:
        notify("min_mortality exceeds max_mortality, so fed larvae die faster than starving ones. Check both (1/d).")
    if held > TOLERATED * peaks[-1]:  # only then could the held larvae matter
        roomy = parameters.model_copy(update={"age_classes": min(int(parameters.days) + 2, 400)})
        freed = kernel.integrate(as_records(roomy)[0], *drivers)[0].max(axis=0) - peaks
        if (freed > np.maximum(TOLERATED * peaks, 1e-4 * parameters.larvae)).any():
            notify(
                "Slow larvae reach the last age class, which by the paper's rule never moults, and that lowers "
                "a later stage's peak by more than a tenth. With age_classes above days, they all may moult."
            )


def _vertex(before: float, top: float, after: float) -> float:
    """Where a parabola puts the maximum, in steps from `top`, so that the date varies smoothly and can be fitted."""
    return (before - after) / (2 * (before - 2 * top + after))
