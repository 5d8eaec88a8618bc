"""Run the population and measure the development of its founders."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from recruitlib import curves, forcing
from recruitlib.carlotti1989.kernel import ADULT, ALIVE, BIOMASS, DEAD, EATEN, ENTERED, GROWING, KERNEL, LAID
from recruitlib.carlotti1989.parameters import STAGES, Parameters
from recruitlib.messages import InputError, notify
from recruitlib.parameters.help import takes_parameters
from recruitlib.run import Outcome, Run

SUMMARY = {
    "naupliar_days": "Time as nauplii (d)",
    "preadult_days": "Time to adult (d)",
    "recruits_percent": "Founders that become adult (%)",
    "laying_day": "Day of laying",
    "generation_days": "Generation time (d)",
}
SPANS = {"preadult_days": "from N1 to adult"}  # for a fit to development times
DRIVERS = ("food", "temperature", "predators")
TRIAL_DAYS = (25, 50, 100, 200, 400)
NEGLIGIBLE_SHARE = 1e-9
CAUSES = ["starving", "trapped", "fed", "eaten"]


@dataclass(frozen=True, repr=False, eq=False)
class CopepodRun(Run):
    """A run of a copepod population.

    Attributes
    ----------
    parameters : Parameters
    summary : dict
        For the founders: `naupliar_days`, `preadult_days`, `recruits_percent`, `laying_day` and `generation_days`.
        They start heavier than an egg; for a time from egg to egg, give `initial_weight` the value of `egg_weight`.
    note : str
        Why a value of the summary is NaN.
    series : DataFrame
        By day, for all generations: the `eggs` and the number in each stage, the cumulated `hatched`, `dead` and
        `eaten`, and the forcing used.
    weights : DataFrame
        The mean weight (µg-at N) by day and stage, for all generations; NaN while a stage is empty.
    deaths : DataFrame
        The animals that each stage has lost by the end. Those that grew slower than `starving_growth` were `trapped`
        if only their shell held them back, and else `starving`. The others died while `fed`, or were `eaten`.
        They add up to `dead` plus `eaten`, which leave out the eggs.
    founders : DataFrame
        By day, for the founders: each stage's `number`, mean `weight`, specific `growth` and cumulated `entered`.
    stages : DataFrame
        For the founders: each stage's `entry_day` and `duration`, its `peak_day` and its mean `peak_weight` then.
    classes : DataFrame
        The `number` and `weight` of the founders' age classes when the run ends.

    Examples
    --------
    >>> run = carlotti1989.simulate(offspring=False)
    >>> run.deaths.sum().idxmax()
    'trapped'
    """

    founders: pd.DataFrame
    stages: pd.DataFrame
    classes: pd.DataFrame
    weights: pd.DataFrame
    deaths: pd.DataFrame


class _History(NamedTuple):
    days: np.ndarray
    drivers: list[np.ndarray]
    by_stage: np.ndarray
    totals: np.ndarray
    eggs: np.ndarray
    classes: np.ndarray
    deaths: np.ndarray


@takes_parameters(Parameters)
def simulate(**values: Any) -> CopepodRun:
    """Follow a cohort of N1, the founders, and its descendants.

    Returns
    -------
    CopepodRun
        With `summary`, `note`, `series`, `weights`, `deaths`, `founders`, `stages`, `classes`, `parameters`
        and `plot()`.

    Examples
    --------
    >>> run = carlotti1989.simulate(temperature=20)
    >>> round(run.summary["preadult_days"])
    12
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> CopepodRun:
    history = _integrate(parameters, 1 + parameters.offspring, counts_deaths=True)
    index, everyone = pd.Index(history.days, name="day"), history.by_stage.sum(axis=1)
    totals = history.totals.sum(axis=1)
    series = {"eggs": history.eggs, **dict(zip(STAGES, everyone[:, ALIVE].T))}
    series |= {"hatched": everyone[:, ENTERED, 0], "dead": totals[:, DEAD], "eaten": totals[:, EATEN]}
    series |= {name: np.append(values, values[-1]) for name, values in zip(DRIVERS, history.drivers)}

    own = history.by_stage[:, 0]
    present = np.where(own[:, ALIVE] > NEGLIGIBLE_SHARE * parameters.nauplii, own[:, ALIVE], np.nan)
    weight = own[:, BIOMASS] / present
    founders = np.hstack([own[:, ALIVE], weight, own[:, GROWING] / present, own[:, ENTERED]])
    columns = pd.MultiIndex.from_product([["number", "weight", "growth", "entered"], STAGES])

    entry, peak = _entry_days(parameters, history), own[:, ALIVE].argmax(axis=0)
    peak_weight = weight[peak, range(len(STAGES))]
    stages = {"entry_day": entry, "duration": np.diff(entry, append=np.nan), "peak_weight": peak_weight}
    stages["peak_day"] = np.where(np.isnan(peak_weight), np.nan, history.days[peak])

    classes = pd.DataFrame(history.classes[0, :, :, :2].reshape(-1, 2), columns=["number", "weight"])
    classes.index = pd.Index(np.repeat(STAGES, parameters.age_classes), name="stage")
    all_present = np.where(everyone[:, ALIVE] > NEGLIGIBLE_SHARE * parameters.nauplii, everyone[:, ALIVE], np.nan)
    stage_index = pd.Index(STAGES, name="stage")
    return CopepodRun(
        parameters,
        *_measure(parameters, history),
        series=pd.DataFrame(series, index),
        founders=pd.DataFrame(founders, index, columns),
        stages=pd.DataFrame(stages, stage_index),
        classes=classes[classes["number"] > 0],
        weights=pd.DataFrame(everyone[:, BIOMASS] / all_present, index, stage_index),
        deaths=pd.DataFrame(history.deaths, stage_index, pd.Index(CAUSES, name="cause")),
    )


def summarise(parameters: Parameters) -> Outcome:
    # Nothing in the model depends on density, so the founders can be followed alone.
    return _measure(parameters, _integrate(parameters, 1, counts_deaths=False))


def evaluate(parameters: Parameters, equation: str, *arguments: float, **known: float) -> float:
    """One of the equations, as it runs with these parameters. `known` is for one of the reader's that asks."""
    return np.float64(KERNEL.evaluate(parameters, equation, *arguments, **known))


def _step_through(parameters: Parameters, generations: int, counts_deaths: bool, kernel: Any, c: Any) -> _History:
    steps_per_day = 24 * parameters.steps_per_hour
    deaths = np.zeros((len(STAGES) if counts_deaths else 0, len(CAUSES)))

    def lasting(length: float, so_far: _History | None = None) -> _History:
        days = np.arange(round(length * steps_per_day) + 1) / steps_per_day
        drivers = [forcing.sample(parameters, name, (days[:-1] + days[1:]) / 2) for name in DRIVERS]
        *records, classes = so_far[2:-1] if so_far else kernel.begin(c, generations, *(one[0] for one in drivers))
        by_stage, totals, eggs = (
            np.concatenate([one, np.zeros((len(days) - len(one), *one.shape[1:]))]) for one in records
        )
        kernel.integrate(c, len(records[0]) - 1, (by_stage, totals, eggs, classes), tuple(drivers), deaths)
        return _History(days, drivers, by_stage, totals, eggs, classes, deaths)

    if parameters.days is not None:
        history = lasting(parameters.days)
    else:
        available, so_far = max(np.floor(forcing.days_available(parameters)), 1), None
        for length in TRIAL_DAYS:
            history = so_far = lasting(min(length, available), so_far)
            if _has_finished(parameters, history):
                break
            if length >= available:
                raise InputError(
                    f"A forcing series ends on day {available:g}, before the founders have developed. "
                    f"Give a longer series, an earlier start_date, or days={available:g} to stop there."
                )
    return history


def _integrate(parameters: Parameters, generations: int, counts_deaths: bool) -> _History:
    history = KERNEL.run(parameters, partial(_step_through, parameters, generations, counts_deaths))
    if np.greater(parameters.min_mortality, parameters.max_mortality).any():
        notify("min_mortality exceeds max_mortality in some stage, so growing animals die faster than starving ones.")
    forcing.warn_outside(history.drivers[1], 10, 25, "the range in which the paper's relations hold")
    if _has_giant_adults(parameters, history):
        notify(
            "Adults grow past twice their critical weight, as no real copepod does. With our repair of P4 that "
            "starts near 24 °C. The stages' durations are not affected."
        )
    return history


def _has_giant_adults(parameters: Parameters, history: _History) -> bool:
    number = history.by_stage[:, 0, ALIVE, ADULT]
    biomass = history.by_stage[:, 0, BIOMASS, ADULT]
    are_present = number > NEGLIGIBLE_SHARE * parameters.nauplii
    coldest = history.drivers[1].argmin()
    temperature = history.drivers[1][coldest]
    critical = evaluate(parameters, "critical_weight", ADULT, temperature, **_known_in(history, coldest))
    are_giants = biomass > 2 * critical * number
    return bool((are_present & are_giants).any())


def _known_in(history: _History, step: Any) -> dict[str, float]:
    return {"day": history.days[step]} | {name: values[step] for name, values in zip(DRIVERS, history.drivers)}


def _has_finished(parameters: Parameters, history: _History) -> bool:
    last = history.by_stage[-1, 0]
    young = last[ALIVE, :ADULT].sum()
    return young < max(0.1 * last[ENTERED, ADULT], NEGLIGIBLE_SHARE * parameters.nauplii) and (
        last[ENTERED, ADULT] < NEGLIGIBLE_SHARE * parameters.nauplii or _is_complete(parameters, history)[ADULT]
    )


def _is_complete(parameters: Parameters, history: _History) -> np.ndarray:
    """For each stage, whether nearly all the founders that will ever enter it have done so."""
    founders = history.by_stage[:, 0]
    entered, alive = founders[-1, ENTERED], founders[-1, ALIVE]
    lately = entered - founders[-1 - 24 * parameters.steps_per_hour, ENTERED]
    younger = np.cumsum(alive) - alive
    return (entered > NEGLIGIBLE_SHARE * parameters.nauplii) & (lately < 0.005 * entered) & (younger < entered)


def _entry_days(parameters: Parameters, history: _History) -> np.ndarray:
    """The mean, or median, day on which founders enter each stage."""
    entered = history.by_stage[:, 0, ENTERED]
    entered = entered / np.where(_is_complete(parameters, history), entered[-1], np.nan)
    if parameters.entry_date == "median":
        return np.array([curves.crossing(history.days, stage, 0.5) for stage in entered.T])
    return np.trapezoid(1 - entered, history.days, axis=0)


def _measure(parameters: Parameters, history: _History) -> Outcome:
    entry, last = _entry_days(parameters, history), history.by_stage[-1, 0]
    recruits, laying, generation, note = last[ENTERED, ADULT], np.nan, np.nan, ""
    if recruits <= NEGLIGIBLE_SHARE * parameters.nauplii:
        note = "No founder becomes adult within the run."
    elif np.isnan(entry[ADULT]):
        note = "The run ends while founders are still developing, so later dates are unknown. Lengthen days."
    else:
        laying = curves.crossing(history.days, history.totals[:, 0, LAID], parameters.female_share * recruits)
        if np.isnan(laying):
            note = "The females lay less than one egg each within the run."
        else:
            step = history.days[1:].searchsorted(laying)
            temperature = np.interp(laying, history.days[1:], history.drivers[1])
            hatching = evaluate(parameters, "hatching", temperature, **_known_in(history, step))
            if hatching > 0:
                generation = laying + 1 / hatching
            else:
                note = "The eggs do not hatch."
    numbers = (entry[STAGES.index("C1")], entry[ADULT], 100 * recruits / parameters.nauplii, laying, generation)
    return dict(zip(SUMMARY, map(float, numbers))), note
