"""Take one copepod through its stages."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import forcing
from recruitlib.messages import notify
from recruitlib.run import Outcome, Run, Runaway
from recruitlib.vandenbosch1994 import stage
from recruitlib.vandenbosch1994.parameters import Parameters

SUMMARY = {
    "development_days": "Time to adult (d)",
    "adult_carbon": "Carbon of the adult (µg)",
    "adult_length": "Length of the adult (mm)",
}
COLUMNS = ["entry_day", "duration", "carbon", "length"]
LONGEST = 10  # mm
LEAST_GAIN = 1.05  # in carbon at a moult, on average
SHORTEST_STAGE = 0.25  # d, on average
NEGATIVE = "The printed Eqs 16 and 19 give a negative carbon here. Use reading='repaired'."
HEAVIEST = 1e12  # µg C: a tonne


def simulate(**values: Any) -> Run:
    """Follow one animal to adulthood. Any name of `Parameters` may be given.

    `series`, by stage: its `entry_day` and `duration` (d), mean `carbon` (µg) and `length` (mm).
    Constant food is solved exactly; a function or a series is integrated, with each moult as an event.
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> Run:
    rows = develop(parameters)
    return Run(parameters, *_measure(parameters, rows), _series(parameters, rows))


def summarise(parameters: Parameters) -> Outcome:
    return _measure(parameters, develop(parameters))


def food_threshold(**values: Any) -> float:
    """The constant food concentration, in µg C/l, below which the animal never becomes adult. NaN if none will do."""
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


def stage_names(parameters: Parameters) -> list[str]:
    names = [f"N{n + 1}" for n in range(parameters.naupliar_stages)] + ["C1", "C2", "C3", "C4", "C5", "adult"]
    return names[names.index(parameters.first_stage) :]


def develop(p: Parameters) -> np.ndarray:
    """One row of COLUMNS per stage, NaN where the animal does not get that far."""
    rows = np.full((len(stage_names(p)), len(COLUMNS)), np.nan)
    food, last_day, step = _food_curve(p)
    day, body, carapace = 0.0, p.initial_carbon, 0.0
    for index, row in enumerate(rows):
        carbon = body + carapace
        if carbon <= 0:
            notify(NEGATIVE)
            break
        if carbon > HEAVIEST:
            reason = f"The animal grows past {HEAVIEST:g} µg C. Lower kappa ({p.kappa:g}) or eta ({p.eta:g})."
            raise Runaway(reason, Run(p, dict.fromkeys(SUMMARY, math.nan), reason, _series(p, rows)))
        row[0], row[3] = day, (carbon / p.nu) ** (1 / p.sigma)  # Eqs 7 and 17
        if index == len(rows) - 1:
            row[2] = carbon  # Eq. 22
            break
        if isinstance(p.food, float):
            solved = stage.closed_form(p, p.food, body, carbon)
        else:
            solved = stage.integrated(p, food, body, carbon, (day, last_day), step)
        if solved is None:
            day = p.days
            break
        row[1], body, mean = solved
        row[2] = mean + carapace
        day, carapace = day + row[1], p.eta * carbon
    if not isinstance(p.food, float):
        forcing.sample(p, "food", np.array([0.0, day]))  # refuses a series that ends too soon, and reports its gaps
    return rows


def _series(parameters: Parameters, rows: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(rows, pd.Index(stage_names(parameters), name="stage"), COLUMNS)


def _food_curve(p: Parameters) -> tuple[Callable[[float], Any], float, float]:
    """Food as a function of the day, the last day to try, and a step short enough not to miss a change."""
    if isinstance(p.food, pd.Series):
        series = forcing.measured(p, "food")
        days, values = series.index.to_numpy(), series.to_numpy()
        step = float(np.clip(np.diff(days).min(initial=1), 0.01, 1))
        return partial(np.interp, xp=days, fp=values), max(min(p.days, days[-1]), 0), step
    return partial(forcing.call, p, "food"), p.days, 0.25


def _measure(parameters: Parameters, rows: np.ndarray) -> Outcome:
    day, _, carbon, length = rows[-1].tolist()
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
        note = "No adult: the printed equations leave the animal without carbon."
    elif math.isnan(day):
        stuck = stage_names(parameters)[int(np.isnan(rows[:, 1]).argmax())]
        when = "never fills" if isinstance(parameters.food, float) else f"has not filled by day {parameters.days:g}"
        note = f"No adult: the carapace store of {stuck} {when}."
    return dict(zip(SUMMARY, (day, carbon, length))), note
