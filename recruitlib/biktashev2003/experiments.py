"""The form of Figs 2-13: recruitment over two settings, and the run at a marked point."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.biktashev2003.analysis import timeline
from recruitlib.messages import ignored
from recruitlib.run import Run

Axes = Mapping[str, Any]


def stock(most_larvae: float, most_zooplankton: float, steps: int) -> Axes:
    shares = np.linspace(0, 1, steps + 1)
    return {
        "initial_zooplankton": (most_zooplankton * shares).round(6),
        "hatched_larvae": (most_larvae * shares).round(6),
    }


class Experiment:
    """`paper` runs the model. `dot` is a number of larvae, and a value of the other axis. Nothing runs until needed.

    Notices about the daily step are not shown, since the notebook compares the two solvers itself.
    """

    def __init__(self, paper: Any, axes: Axes, dot: Sequence[float] = (0, 0), **held: Any) -> None:
        self._paper, self.axes, self._dot, self.held = paper, axes, dot, held

    def but(self, dot: Sequence[float] | None = None, axes: Axes | None = None, **held: Any) -> "Experiment":
        """The same with another dot, other axes or other held values."""
        return Experiment(self._paper, axes or self.axes, dot or self._dot, **self.held | held)

    @cached_property
    def converged(self) -> "Experiment":
        is_slow = self.held.get("hatching_duration", 1) > 60 and len(self.axes["hatched_larvae"]) > 40
        return self.but(axes={name: values[:: 1 + is_slow] for name, values in self.axes.items()}, solver="converged")

    @property
    def marked(self) -> dict[str, Any]:
        """The settings of the run at the dot."""
        larvae, other = self._dot
        return self.held | dict(zip(self.axes, (round(other), larvae)))

    def run(self, **changed: Any) -> Run:
        """The run at the dot, with some values changed."""
        with ignored():
            return self._paper.simulate(**self.marked | changed)

    def by_hatching_day(self, **changed: Any) -> pd.Series:
        """The run at the dot, for each hatching day of the surface."""
        return pd.Series({day: self.run(**changed, hatching_day=day) for day in self.axes["hatching_day"]})

    def heights(self, readings: Mapping[str, Mapping[str, Any]]) -> pd.Series:
        """F at the dot under each labelled change."""
        with ignored():
            return self._paper.variants(readings, **self.marked)["recruited_biomass"]

    @cached_property
    def surface(self) -> pd.DataFrame:
        with ignored():
            runs = self._paper.sweep(**self.axes, **self.held)
        return runs.set_index(list(self.axes))["recruited_biomass"].unstack()

    @cached_property
    def dot(self) -> Run:
        return self.run()

    @cached_property
    def summit(self) -> Run:
        return self.run(**dict(zip(self.axes, self.surface.stack().fillna(0).idxmax())))

    @cached_property
    def dates_by_hatching_day(self) -> pd.DataFrame:
        """The `timeline` of each, with the summit's number of larvae."""
        return self.by_hatching_day(hatched_larvae=self.summit.parameters.hatched_larvae).apply(timeline)

    @property
    def peak(self) -> float:
        return self.surface.max(axis=None)

    @property
    def height(self) -> float:
        return np.float64(self.dot.summary["recruited_biomass"])

    def describe(self) -> str:
        """For a caption."""
        numbers = {name: value for name, value in self.held.items() if name != "solver"}
        held = f"With {self._paper.label(**numbers)}. " * bool(numbers)
        place = self._paper.label(**{name: self.marked[name] for name in reversed(list(self.axes))})
        return f"{held}We place the dot at {place}. There F is {float(f'{self.height:.3g}'):g} µg/m³."


def solver_ratio(daily: Experiment) -> pd.DataFrame:
    """The daily F over the converged one, on the latter's grid. NaN where neither reaches a thousandth of its peak."""
    exact = daily.converged.surface
    stepped = daily.surface.reindex_like(exact)
    return (stepped / exact).where((stepped > daily.peak / 1e3) | (exact > daily.converged.peak / 1e3))


def solver_gaps(daily: Experiment) -> pd.Series:
    apart = np.log10(solver_ratio(daily).stack().dropna().clip(lower=1e-9)).abs()
    gaps = {
        "dot, daily": daily.height,
        "dot, converged": daily.converged.height,
        "peak, daily": daily.peak,
        "peak, converged": daily.converged.peak,
        "points twofold apart (%)": 100 * (apart > np.log10(2)).mean(),
        "points tenfold apart (%)": 100 * (apart > 1).mean(),
    }
    return pd.Series(gaps)


def without_bloom(paper: Any, points: pd.DataFrame) -> pd.DataFrame:
    """The sets of coefficients whose plankton does not bloom without larvae."""
    with ignored():
        runs = paper.sweep(points, hatched_larvae=0, keep_runs=True)["run"]
    return points[runs.map(lambda run: np.isnan(timeline(run)["bloom"]))].reset_index(drop=True)


def best(paper: Any, points: pd.DataFrame, **choices: Any) -> pd.Series:
    """For each set of coefficients, the highest F among the choices."""
    with ignored():
        runs = paper.sweep(points, **choices)
    return runs["recruited_biomass"].groupby(runs.index // (len(runs) // len(points))).max()
