"""From runs to the quantities that the paper plots."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.vandenbosch1994.model import COLUMNS, MoultingRun, develop
from recruitlib.vandenbosch1994.parameters import Parameters

FOOD = "Food (µg C/l)"


class Species(NamedTuple):
    """With the food levels (µg C/l) and the range of lengths (mm) over which to draw it."""

    parameters: Parameters
    foods: list[float]
    lengths: tuple[float, float]


def by_food(runs: pd.Series) -> pd.DataFrame:
    """Each measure of the stages, as a table of food by stage."""
    if runs.isna().all():
        return pd.DataFrame()
    return pd.concat({food: run.series for food, run in runs.dropna().items()}, names=[FOOD]).unstack(sort=False)


def durations(runs: pd.Series) -> pd.DataFrame:
    """A row for each run, and a column for each stage before the adult."""
    return runs.apply(lambda run: run.series["duration"].drop("adult"))


def shares_of(durations: pd.DataFrame) -> pd.DataFrame:
    """Each stage's percentage of the time to adult."""
    young = durations.drop(columns="adult", errors="ignore")
    return 100 * young.div(young.sum(axis=1, skipna=False), axis=0)


def largest_change(poor: pd.DataFrame, rich: pd.DataFrame | pd.Series) -> pd.Series:
    """Between two sets of `shares_of`, the most that any changes, in percent of itself."""
    return 100 * (poor / rich - 1).abs().max(axis=1)


def largest_shift(shares: pd.DataFrame) -> float:
    """In points, between the highest food and any other."""
    return (shares - shares.iloc[-1]).abs().max(axis=None)


def strict_limit(shares: pd.DataFrame, percent: float) -> float:
    """The food above which no share differs by more than that from its value at the highest food."""
    return curves.last_above(largest_change(shares, shares.iloc[-1]), percent)


def carbon_at(run: MoultingRun, stage: str) -> float:
    """The carbon that a stage's length stands for, kept above zero so that a run can start from it."""
    return float(np.fmax(run.budget.at[stage, "entry_carbon"], 1e-6))


def effects(default_animal: pd.DataFrame, calanus: pd.DataFrame) -> pd.DataFrame:
    """From sweeps over readings; the first has its runs."""
    columns = {
        "days to adult": default_animal["development_days"],
        "adult carbon (µg)": default_animal["adult_carbon"],
        "mean carbon of N1 (µg)": default_animal["run"].map(
            lambda run: run.series.at["N1", "carbon"], na_action="ignore"
        ),
        "adult C. pacificus (µg)": calanus["adult_carbon"].astype(object).reindex(default_animal.index, fill_value=""),
    }
    return pd.DataFrame(columns)


class Law(NamedTuple):
    """The paper's law for the duration of one stage: τ = ln[x / (cx - d)] / β2."""

    c: float
    d: float
    beta2: float

    @classmethod
    def of(cls, p: Parameters) -> "Law":
        """For the first stage of a run."""
        if p.equations:
            return cls._through_two_runs(p)
        least = np.divide(
            p.beta2 * p.eta * p.initial_carbon ** (1 - p.theta), (1 - p.kappa) * p.gamma * p.max_ingestion
        )
        return cls(1 - least, np.divide(least, p.alpha), p.beta2)

    @classmethod
    def _through_two_runs(cls, p: Parameters) -> "Law":
        """The paper's c and d solve its own equations. A reader's have none if they change what β2 means."""
        if "store_growth" in p.equations:
            return cls(np.nan, np.nan, p.beta2)
        poor, rich = 400.0, 4000.0
        runs = [develop(p._with_checked({"food": food})) for food in (poor, rich)]
        at_poor, at_rich = (np.exp(-p.beta2 * rows[0, COLUMNS.index("duration")]) for rows in runs)  # c - d / x
        d = (at_rich - at_poor) / (1 / poor - 1 / rich)
        return cls(at_rich + d / rich, d, p.beta2)

    @property
    def threshold(self) -> float:
        """The food at which the duration is endless; 10 µg C/l if there is none within reach."""
        return self.d / self.c if 0 < self.d / self.c < 1e3 else 10

    def days(self, foods: np.ndarray) -> pd.Series:
        x = pd.Series(foods, pd.Index(foods, name=FOOD))
        return np.log(x / (self.c * x - self.d).where(self.c * x > self.d)) / self.beta2


def steady(food: float) -> Callable[[float], float]:
    """Constant food as a function of time, which makes the model integrate instead of using its solution."""
    return lambda day: food
