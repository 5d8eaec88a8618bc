"""Take one copepod through its stages."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import forcing
from recruitlib.messages import notify
from recruitlib.parameters.help import takes_parameters
from recruitlib.run import Outcome, Run, Runaway
from recruitlib.vandenbosch1994.kernel import KERNEL
from recruitlib.vandenbosch1994.parameters import Parameters

SUMMARY = {
    "development_days": "Time to adult (d)",
    "adult_carbon": "Carbon of the adult (µg)",
    "adult_length": "Length of the adult (mm)",
}
COLUMNS = ["entry_day", "duration", "carbon", "length"]
BUDGET_COLUMNS = ["entry_carbon", "body_at_entry", "body_at_moult", "store_at_moult"]
POINTS_IN_A_STAGE = 25
LONGEST = 10  # mm
LEAST_GAIN = 1.05  # in carbon at a moult, on average
SHORTEST_STAGE = 0.25  # d, on average
NEGATIVE = "Our copy's Eqs 16 and 19 give a negative carbon here. Use reading='repaired'."
HEAVIEST = 1e12  # µg C: a tonne


@dataclass(frozen=True, repr=False, eq=False)
class MoultingRun(Run):
    """The life of one copepod.

    Attributes
    ----------
    parameters : Parameters
    summary : dict
        `development_days`, `adult_carbon` (µg) and `adult_length` (mm).
    note : str
        Why they are NaN.
    series : DataFrame
        By stage: its `entry_day` and `duration` (d), mean `carbon` (µg) and `length` (mm).
    budget : DataFrame
        By stage, in µg C: the `entry_carbon` V that sets its length, the body W as `body_at_entry` and
        `body_at_moult`, and the store S as `store_at_moult`.

    Examples
    --------
    >>> n1 = vandenbosch1994.simulate().budget.loc["N1"]
    >>> round(float(n1["store_at_moult"] / n1["entry_carbon"]), 2)
    0.05
    """

    budget: pd.DataFrame

    @cached_property
    def course(self) -> pd.DataFrame:
        """By day, through each stage that ends: the `stage`, and its `body` W and `store` S (µg C).

        The day of a moult has two rows, before and after. Within a stage it follows Table 1, also under Eq. 19.

        Examples
        --------
        >>> course = vandenbosch1994.simulate().course
        >>> course.query("stage == 'N1'")["store"].iloc[[0, -1]].round(3).tolist()
        [0.0, 0.01]
        """
        kernel, c = KERNEL.outside(self.parameters)
        food, _, step = _food_curve(self.parameters)
        rows: list[tuple[float, Any, float, float]] = []
        for stage, own in self.series.join(self.budget).query("duration > 0").iterrows():
            days = own["entry_day"] + np.linspace(0, own["duration"], POINTS_IN_A_STAGE)
            kernel.note_stage(c, _all_stages(self.parameters.naupliar_stages).index(str(stage)), own["length"])
            body, store = kernel.course(c, food, own["body_at_entry"], own["entry_carbon"], days, step)
            rows += zip(days, repeat(stage), body, store)
        return pd.DataFrame(rows, columns=["day", "stage", "body", "store"]).set_index("day")


@takes_parameters(Parameters)
def simulate(**values: Any) -> MoultingRun:
    """Follow one animal to adulthood.

    Constant food is solved exactly. Varying food, or growth or moulting of your own, is integrated.

    Returns
    -------
    MoultingRun
        With `summary`, `note`, `series`, `budget`, `course`, `parameters` and `plot()`.

    Examples
    --------
    >>> durations = vandenbosch1994.simulate(theta=1).series["duration"]
    >>> durations[["N1", "C5"]].round(3).tolist()
    [1.388, 1.388]
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> MoultingRun:
    rows = develop(parameters)
    return _as_run(parameters, *_measure(parameters, rows), rows)


def summarise(parameters: Parameters) -> Outcome:
    return _measure(parameters, develop(parameters))


@takes_parameters(Parameters)
def food_threshold(**values: Any) -> float:
    """The constant food concentration below which the animal never becomes adult.

    Returns
    -------
    float
        In µg C/l; NaN if no food will do.

    Examples
    --------
    >>> round(vandenbosch1994.food_threshold(eta=0.04))
    13
    """
    parameters = Parameters(**{**values, "food": 0})

    def matures(food: float) -> bool:
        return not math.isnan(develop(parameters._with_checked({"food": food}))[-1, 0])

    low, high = 0.0, 1e9
    if not matures(high):
        return math.nan
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (low, middle) if matures(middle) else (middle, high)
    return high


@cache
def _all_stages(naupliar_stages: int) -> list[str]:
    return [f"N{n + 1}" for n in range(naupliar_stages)] + ["C1", "C2", "C3", "C4", "C5", "adult"]


def stage_names(parameters: Parameters) -> list[str]:
    names = _all_stages(parameters.naupliar_stages)
    return names[names.index(parameters.first_stage) :]


def develop(p: Parameters) -> np.ndarray:
    """One row of COLUMNS and BUDGET_COLUMNS per stage, NaN where the animal does not get that far."""
    return KERNEL.run(p, partial(_develop, p))


def _develop(p: Parameters, kernel: Any, c: Any) -> np.ndarray:
    stages = len(stage_names(p))
    first = _all_stages(p.naupliar_stages).index(p.first_stage)
    is_asked = bool(p.equations.asked)
    rows: list[tuple[float, ...]] = []
    food, last_day, step = _food_curve(p)
    day, body, carapace = 0.0, p.initial_carbon, 0.0
    for index in range(stages):
        carbon = body + carapace
        if carbon <= 0:
            notify(NEGATIVE)
            break
        if carbon > HEAVIEST:
            reason = f"The animal grows past {HEAVIEST:g} µg C. Lower kappa ({p.kappa:g}) or eta ({p.eta:g})."
            raise Runaway(reason, _as_run(p, dict.fromkeys(SUMMARY, math.nan), reason, _padded(rows, stages)))
        if is_asked:
            kernel.note_day(c, day, food(day))
            kernel.note_stage(c, first + index, math.nan)
            kernel.note_animal(c, body, 0.0)
        length = kernel.length(c, carbon)
        if is_asked:
            kernel.note_stage(c, first + index, length)
        if index == stages - 1:
            rows.append((day, math.nan, carbon, length, carbon, body, math.nan, math.nan))  # Eq. 22
            break
        if isinstance(p.food, float):
            stage = kernel.closed_form(c, p.food, body, carbon, day)
        else:
            stage = kernel.integrated(c, food, body, carbon, (day, last_day), step)
        if stage is None:
            rows.append((day, math.nan, math.nan, length, carbon, body, math.nan, math.nan))
            day = p.days
            break
        duration, final_body, store, mean = stage
        rows.append((day, duration, mean + carapace, length, carbon, body, final_body, store))
        day += duration
        body, carapace = final_body, store
    if not isinstance(p.food, float):
        forcing.sample(p, "food", np.array([0.0, day]))  # refuses a series that ends too soon, and reports its gaps
    return _padded(rows, stages)


def _padded(rows: list[tuple[float, ...]], stages: int) -> np.ndarray:
    never_reached = (math.nan,) * (len(COLUMNS) + len(BUDGET_COLUMNS))
    return np.array(rows + [never_reached] * (stages - len(rows)))


def evaluate(parameters: Parameters, equation: str, *arguments: Any) -> np.ndarray:
    """One of the equations as it runs with these parameters, over arrays of its arguments."""
    kernel, c = KERNEL.outside(parameters)
    function = partial(getattr(kernel, equation), c)
    return np.vectorize(function, otypes=[float])(*arguments)


def _as_run(parameters: Parameters, summary: dict[str, float], note: str, rows: np.ndarray) -> MoultingRun:
    stages = _index(*stage_names(parameters)).rename("stage")
    series = pd.DataFrame(rows[:, : len(COLUMNS)], stages, _index(*COLUMNS).copy())
    budget = pd.DataFrame(rows[:, len(COLUMNS) :], stages, _index(*BUDGET_COLUMNS).copy())
    return MoultingRun(parameters, summary, note, series, budget)


@cache
def _index(*labels: str) -> pd.Index:
    """Made once, since an index of text takes longer than a run."""
    return pd.Index(labels)


def _food_curve(p: Parameters) -> tuple[Callable[[float], Any], float, float]:
    """Food as a function of the day, the last day to try, and a step short enough not to miss a change."""
    if isinstance(p.food, float):
        return lambda day: p.food, p.days, np.inf
    if isinstance(p.food, pd.Series):
        series = forcing.measured(p, "food")
        days, values = series.index.to_numpy(), series.to_numpy()
        step = float(np.clip(np.diff(days).min(initial=1), 0.01, 1))
        return partial(np.interp, xp=days, fp=values), max(min(p.days, days[-1]), 0), step
    return partial(forcing.call, p, "food"), p.days, 0.25


def _measure(parameters: Parameters, rows: np.ndarray) -> Outcome:
    day, _, carbon, length = rows[-1, : len(COLUMNS)].tolist()
    if length > LONGEST:
        notify(
            f"The adult is over {LONGEST} mm long, which is no ordinary copepod. Nothing in the model limits size, and "
            "each moult multiplies it. Lower eta or kappa, or start later with first_stage."
        )
    moults = len(rows) - 1
    if carbon < parameters.initial_carbon * LEAST_GAIN**moults:
        notify(
            "The animal gains under 5 % at a moult, and so becomes adult almost without growing. Nothing in the "
            "model makes a moult wait for growth. Raise food, kappa or eta, or lower beta1."
        )
    if day < SHORTEST_STAGE * moults:
        notify("The stages last under six hours on average, which no copepod's do. Raise kappa or eta.")
    if (rows[:, 2] <= 0).any():
        notify(NEGATIVE)
    note = ""
    if math.isnan(day) and not np.isnan(rows[np.isfinite(rows[:, 0]), 1]).any():
        note = "No adult: our copy's equations leave the animal without carbon."
    elif math.isnan(day):
        stuck = stage_names(parameters)[int(np.isnan(rows[:, 1]).argmax())]
        when = "never fills" if isinstance(parameters.food, float) else f"has not filled by day {parameters.days:g}"
        note = f"No adult: the carapace store of {stuck} {when}."
        if parameters.equations:
            note = f"No adult: with your equations, {stuck} does not moult within {parameters.days:g} days."
    return dict(zip(SUMMARY, (day, carbon, length))), note
