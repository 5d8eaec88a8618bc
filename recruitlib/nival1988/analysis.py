"""From runs to the quantities that the paper plots and tabulates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.messages import ignored
from recruitlib.nival1988.kernel import KERNEL
from recruitlib.nival1988.model import STAGES
from recruitlib.nival1988.parameters import Parameters
from recruitlib.run import Run


def flows(run: Run, hours: int) -> pd.DataFrame:
    """The larvae that enter and leave stage 2 in each interval, by its middle."""
    moved = run.series[["entered stage 2", "entered stage 3"]].set_axis(["input", "output"], axis=1)
    moved = moved.iloc[:: hours * run.parameters.steps_per_hour].diff().dropna()
    return moved.set_axis(moved.index - hours / 48)


def entry_pulse(run: Run, parts: int) -> pd.Series:
    """The percentage of the entries to stage 2 in each part of the time when they exceed 1 % of the hatch a day."""
    entered = run.series["entered stage 2"]
    inflow, least = curves.slope(entered), run.parameters.larvae / 100
    edges = np.linspace(curves.first_above(inflow, least), curves.last_above(inflow, least), parts + 1)
    arrivals = np.diff(np.interp(edges, entered.index, entered))
    intervals = pd.RangeIndex(1, parts + 1, name=f"Interval (1/{parts} of the pulse)")
    return pd.Series(100 * arrivals / arrivals.sum(), intervals, name="model")


def days_in_stage_1(run: Run, days: Sequence[float]) -> list[float]:
    """Those of the days on which nine tenths of the larvae are still in stage 1."""
    stages = run.series[STAGES]
    share = stages["stage 1"] / stages.sum(axis=1)
    return [day for day in sorted(set(days)) if np.interp(day, stages.index, share) > 0.9] or [0.0]


def durations(run: Run) -> pd.Series:
    """Stages 1 and 2 from peak to peak (A) and by their width at half height (B), and the % lost in stage 1."""
    by_peaks = np.diff(run.series[STAGES[:3]].apply(curves.peak_time))
    by_widths = run.series[STAGES[:2]].apply(curves.width)
    lost = 100 * (1 - run.series["entered stage 2"].iloc[-1] / run.parameters.larvae)
    return pd.Series([*by_peaks, *by_widths, lost], ["A1", "A2", "B1", "B2", "lost"])


def by_fast(runs: pd.Series) -> pd.DataFrame:
    """The `durations` of runs, by the first day and the length of their fast."""
    regimes = [(start, round(end - start, 9)) for start, end in runs.index]
    return runs.apply(durations).set_axis(pd.MultiIndex.from_tuples(regimes, names=["First day", "Fast (d)"]))


def with_mortality(p: Parameters, factor: float) -> dict[str, float]:
    """The coefficients that multiply every death rate by a factor."""
    return {name: min(factor * getattr(p, name), 100) for name in ("max_mortality", "min_mortality", "mortality_scale")}


def by_food(fed: pd.DataFrame) -> pd.DataFrame:
    """A sweep in the form of Table 4. A maximum that comes after the run is infinitely late."""
    days = fed["recruitment_day"].mask(fed["note"].str.contains("still rising"), np.inf)
    table = pd.DataFrame({"recruits (%)": fed["recruits_percent"], "day of stage-4 maximum": days})
    return table.set_axis([f"food {level:g}" for level in fed["food"]])


def food_for_half(by_food: pd.Series) -> float:
    """`by_food` holds a run for each food level. The food at which half as many leave stage 1 as at best."""
    entered = by_food.map(lambda run: run.series["entered stage 2"].iloc[-1])
    return curves.first_above(entered, entered.max() / 2)


def least_food(p: Parameters) -> float:
    """At which feeding just pays for excretion at the first critical weight."""
    foods = np.geomspace(1e-3, 1e4, 300)
    kernel, c = KERNEL.outside(p)
    budgets = np.array([kernel.budget(c, 0, p.critical_weight[0], food) for food in foods])
    return curves.crossing(foods, budgets, 0)


def by_period(runs: pd.DataFrame) -> pd.DataFrame:
    """A sweep over fasts, under the labels of Table 5's rows."""
    fasts = [fast if isinstance(fast, tuple) else None for fast in runs["starvation"]]
    return runs.set_axis([f"days {fast[0]:g}-{fast[1]:g}" if fast else "never starved" for fast in fasts])


def outcomes(alone: pd.DataFrame, hunted: pd.DataFrame) -> pd.DataFrame:
    """Two sweeps in the form of Table 5, whose last columns are for 50 predators."""
    density = hunted["run"].iloc[0].parameters.predators
    company = "predators" if density == 50 else f"{density:g} predators"
    columns = {
        "recruits (%)": alone["recruits_percent"],
        "day of stage-4 maximum": alone["recruitment_day"],
        "potential predation": alone["potential_predation"],
        f"recruits with {company} (%)": hunted["recruits_percent"],
        f"day with {company}": hunted["recruitment_day"],
    }
    return pd.DataFrame(columns)


def pulse(peak_day: float, width: float, height: float, base: float = 0) -> Callable[[Any], Any]:
    """A bell curve through time, for food or predators."""
    return lambda day: base + height * np.exp(-(((day - peak_day) / width) ** 2) / 2)


def rms_error(variants: pd.DataFrame, measure: str, printed: pd.Series) -> pd.Series:
    """For each reading of a sweep over fasts, the gap between a measure and a column of Table 5."""
    gaps = variants[measure] - printed.astype(float).reindex(by_period(variants).index).to_numpy()
    return (gaps**2).groupby("reading", sort=False).mean() ** 0.5


def timing_contrast(runs: pd.DataFrame, fasts: int) -> pd.Series:
    """The best over the worst recruitment, in each set of consecutive runs that differ in their fast."""
    recruits = runs["recruits_percent"].groupby(runs.index // fasts)
    return recruits.max() / recruits.min()


def best_over_worst(sweep: Callable[..., pd.DataFrame], points: pd.DataFrame, fasts: list, **held: Any) -> pd.Series:
    """`timing_contrast` for each set of coefficients. The notebook says what the last age class does to these runs."""
    with ignored():
        runs = sweep(points, starvation=fasts, **held)
    return timing_contrast(runs, len(fasts))
