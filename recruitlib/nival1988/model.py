"""Run the cohort and measure its recruitment."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from recruitlib import forcing
from recruitlib.messages import are_ignored, notify
from recruitlib.nival1988.kernel import ALIVE, BIOMASS, DEAD, EATEN, ENTERED, HELD, KERNEL, WASTED_AWAY
from recruitlib.nival1988.parameters import Parameters
from recruitlib.parameters.help import takes_parameters
from recruitlib.run import Outcome, Run

STAGES = ["stage 1", "stage 2", "stage 3", "stage 4"]
SUMMARY = {
    "recruits_percent": "Recruits (%)",
    "recruitment_day": "Day of the stage-4 maximum",
    "potential_predation": "Potential predation (larvae)",
}
SPANS = {"recruitment_day": "from hatching to the stage-4 maximum"}  # for a fit to development times
DRIVERS = ("food", "predators")
NEGLIGIBLE_PERCENT = 1e-9
TOLERATED = 0.11  # a gain that, as a loss, is a tenth
CAUSES = pd.Index(["starving", "fed", "eaten"], name="cause")
STAGE_INDEX = pd.Index(STAGES, name="stage")
COLUMNS = pd.Index([*STAGES, *(f"entered {stage}" for stage in STAGES), "dead", "eaten", "food", "predators"])


@dataclass(frozen=True, repr=False, eq=False)
class LarvalRun(Run):
    """A run of one cohort of larvae.

    Attributes
    ----------
    parameters : Parameters
    summary : dict
        `recruits_percent` and `recruitment_day`, the height and date of the stage-4 maximum; `potential_predation`,
        what one predator that eats up to `potential_ration` a day would catch, if it did not thin the cohort.
    note : str
        Why a value of the summary is NaN.
    series : DataFrame
        By day: the larvae per litre in each stage, the cumulated `entered stage N`, `dead` and `eaten`, and the
        `food` and `predators` used.
    weights : DataFrame
        The mean weight (µg-at N) by day and stage; NaN while a stage is empty.
    deaths : DataFrame
        The larvae per litre that each stage has lost by the end: those that died while `starving`, with a budget
        at or below `starving_budget`, or while `fed`, and those `eaten`. They add up to `dead` plus `eaten`.

    Examples
    --------
    >>> run = nival1988.simulate(predators=50)
    >>> run.deaths["eaten"].idxmax()
    'stage 2'
    >>> float(run.weights.loc[0, "stage 1"])
    3.0
    """

    weights: pd.DataFrame
    deaths: pd.DataFrame


class _History(NamedTuple):
    days: np.ndarray
    food: np.ndarray
    predators: np.ndarray
    by_stage: np.ndarray
    totals: np.ndarray
    deaths: np.ndarray
    potential_predation: float


@takes_parameters(Parameters)
def simulate(**values: Any) -> LarvalRun:
    """Follow one cohort from hatching.

    Returns
    -------
    LarvalRun
        With `summary`, `note`, `series`, `weights`, `deaths`, `parameters` and `plot()`.

    Examples
    --------
    >>> run = nival1988.simulate(food=6)
    >>> round(run.summary["recruits_percent"], 1)
    25.4
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> LarvalRun:
    history = _integrate(parameters)
    days = pd.Index(history.days, name="day")
    alive = history.by_stage[:, ALIVE]
    used = np.column_stack([history.food, history.predators])
    parts = [alive, history.by_stage[:, ENTERED], history.totals[:, [DEAD, EATEN]], np.vstack([used, used[-1]])]
    present = np.where(100 * alive > NEGLIGIBLE_PERCENT * parameters.larvae, alive, np.nan)
    return LarvalRun(
        parameters,
        *_measure(parameters, history),
        series=pd.DataFrame(np.hstack(parts), days, COLUMNS.copy()),
        weights=pd.DataFrame(history.by_stage[:, BIOMASS] / present, days, STAGE_INDEX.copy()),
        deaths=pd.DataFrame(history.deaths, STAGE_INDEX.copy(), CAUSES.copy()),
    )


def summarise(parameters: Parameters) -> Outcome:
    return _measure(parameters, _integrate(parameters))


def transfer_rate(parameters: Parameters, weights: np.ndarray, budgets: np.ndarray) -> pd.DataFrame:
    """The moulting rate of stage 1, per day, for each remembered budget Sb (rows) and weight (columns)."""
    kernel, c = KERNEL.outside(parameters)
    rates = [[kernel.transfer(c, 0, weight, budget) for weight in weights] for budget in budgets]
    return pd.DataFrame(rates, budgets, weights)


def _integrate(parameters: Parameters) -> _History:
    steps_per_day = 24 * parameters.steps_per_hour
    days = np.arange(round(parameters.days * steps_per_day) + 1) / steps_per_day
    food, predators = (forcing.sample(parameters, name, (days[:-1] + days[1:]) / 2) for name in DRIVERS)

    def work(kernel: Any, c: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        by_stage, totals, deaths = kernel.integrate(c, food, predators)
        unthinned = kernel.integrate(c, food, 0 * predators)[0] if totals[-1, EATEN] else by_stage
        prey = unthinned[:, ALIVE] @ parameters.capture
        return by_stage, totals, deaths, kernel.potential_predation(c, prey, food, predators)

    return _History(days, food, predators, *KERNEL.run(parameters, work))


def _alive(parameters: Parameters, food: np.ndarray, predators: np.ndarray) -> np.ndarray:
    """By time and stage, for a run to compare with."""
    by_stage, _, _ = KERNEL.run(parameters, lambda kernel, c: kernel.integrate(c, food, predators))
    return by_stage[:, ALIVE]


def _measure(parameters: Parameters, history: _History) -> Outcome:
    days, alive = history.days, history.by_stage[:, ALIVE]
    peak = int(alive[:, -1].argmax())
    recruits = 100 * alive[peak, -1] / parameters.larvae
    note = ""
    if recruits < NEGLIGIBLE_PERCENT:
        note = "No larva reaches stage 4."
    elif peak == len(days) - 1:
        note = "Stage 4 is still rising when the run ends, so its maximum has no date."
    day = np.nan if note else days[peak] + (days[1] - days[0]) * _vertex(*alive[peak - 1 : peak + 2, -1])
    if not are_ignored():
        _report_doubts(parameters, history)
    return dict(zip(SUMMARY, map(float, (recruits, day, history.potential_predation)))), note


def _report_doubts(parameters: Parameters, history: _History) -> None:
    if parameters.min_mortality > parameters.max_mortality:
        notify("min_mortality exceeds max_mortality, so fed larvae die faster than starving ones. Check both (1/d).")
    peaks = history.by_stage[:, ALIVE].max(axis=0)
    if history.totals[-1, HELD] > TOLERATED * peaks[-1]:  # only then could the held larvae matter
        roomy = parameters.model_copy(update={"age_classes": min(int(parameters.days) + 2, 400)})
        freed = _alive(roomy, history.food, history.predators).max(axis=0) - peaks
        if (freed > np.maximum(TOLERATED * peaks, 1e-4 * parameters.larvae)).any():
            notify(
                "Slow larvae reach the last age class, which by the paper's rule never moults, and that lowers "
                "a later stage's peak by more than a tenth. With age_classes above days, they all may moult."
            )
    if history.totals[:, WASTED_AWAY].max() > 0.01 * parameters.larvae:
        notify(
            "Larvae live on at under a quarter of their hatching weight, which no real one would. "
            "In the model, hunger never kills faster than max_mortality."
        )


def _vertex(before: float, top: float, after: float) -> float:
    """Where a parabola puts the maximum, in steps from `top`, so that the date varies smoothly and can be fitted."""
    return (before - after) / (2 * (before - 2 * top + after))
