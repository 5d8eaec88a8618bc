"""Set a stage-structured model beside the reader's counts, and fit it to them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.cohorts.times import DRIVERS
from recruitlib.fitting import Fit, Free, fit, misfit
from recruitlib.fitting.misfit import Suspect
from recruitlib.messages import collected
from recruitlib.parameters import changes
from recruitlib.readers.counts import stages_in

AGE = "age on day 0"
LATE_START = 0.5  # stages, by which the first sample is ahead of the model


@dataclass(frozen=True)
class CountFit:
    """`curves` holds the model before and after the fit, scaled to the counts; `explained` their shares of variance."""

    counts: pd.DataFrame
    curves: dict[str, pd.DataFrame]
    explained: dict[str, float]
    fit: Fit | None

    def table(self) -> pd.DataFrame:
        rows = {f"share of variance explained, {name}": [share, None, None] for name, share in self.explained.items()}
        shares = pd.DataFrame.from_dict(rows, "index", object, ["fitted", "standard error", "95 % margin"]).rename_axis(
            "name"
        )
        return (pd.concat([self.fit.table(), shares]) if self.fit else shares).rename(columns={"fitted": "value"})

    def plot(self) -> style.Figure:
        labels = list(self.counts)
        frames = {label: pd.DataFrame({name: curve[label] for name, curve in self.curves.items()}) for label in labels}
        # A fitted age puts the two curves on different days.
        frames = {
            title: frame.sort_index().interpolate("index", limit_area="inside") for title, frame in frames.items()
        }
        figure = style.panels(frames, "Count", columns=min(len(labels), 4), share=False)
        for label, axes in zip(labels, figure.axes):
            style.add_points(axes, self.counts[label], "counted")
            axes.set_title(style.plain(label))  # only now, so that the figure's data keep the label as written
        return style.relegend(figure)


def fit_counts(
    model: ModuleType, parameters: Any, counts: pd.DataFrame, names: Sequence[str], fit_age: bool = False
) -> CountFit:
    """Least squares on the counts, with the size of the cohort always fitted.

    `fit_age` also fits the age of the cohort on day 0, for counts that began some time after hatching.
    """
    stages = import_module(f"{model.__name__}.model").STAGES
    free, observed = Free(parameters, names), counts.notna().to_numpy()
    oldest = max(counts.index[-1], 1.0)

    def curve(estimates: dict[str, float]) -> pd.DataFrame:
        age = estimates.get(AGE, 0.0)
        days = max(np.ceil(counts.index[-1] + age), 1)
        series = model.simulate(**changes(parameters) | free.values(estimates) | {"days": days}).series
        pooled = pd.DataFrame({label: series[stages_in(label, stages)].sum(axis=1) for label in counts})
        pooled = pooled.set_axis(pooled.index - age)
        expected = at_counts(pooled)
        size = expected @ counts.to_numpy()[observed] / max(expected @ expected, 1e-300)
        return size * pooled.loc[-1 / 24 : counts.index[-1] + 1 / 24]

    def at_counts(frame: pd.DataFrame) -> np.ndarray:
        return np.column_stack([np.interp(counts.index, frame.index, frame[label]) for label in counts])[observed]

    def residuals(frame: pd.DataFrame) -> np.ndarray:
        return at_counts(frame) - counts.to_numpy()[observed]

    curves, result = {"as given": curve({})}, None
    start, bounds = free.start, free.bounds
    if fit_age:  # the cost has many valleys along the age, so start in the deepest
        with collected():
            age = min(np.linspace(0.01, 0.9, 12) * oldest, key=lambda age: (residuals(curve({AGE: age})) ** 2).sum())
        start, bounds = start | {AGE: age}, bounds | {AGE: (0.0, 3 * oldest)}
    if start:
        # The counts of one day come from one sample, and large counts scatter more than small ones.
        result = fit(
            lambda estimates: residuals(curve(estimates)),
            start,
            bounds,
            precision=1e-5,
            most_steps=40,
            groupings=[observed.nonzero()[0]],
            positions=[AGE],
        )
        result = replace(result, parameters=free.values(result.estimates))
        curves["fitted"] = curve(result.estimates)
        days = curves["fitted"].index
        at_days = curves["fitted"].apply(lambda values: pd.Series(np.interp(counts.index, days, values), counts.index))
        result = _judged(result, counts, at_days, stages, model)
        drivers = [name for name in DRIVERS if name in model.Parameters.model_fields and name not in result.estimates]
        result = misfit.with_assumptions(result, parameters, drivers)
    variance = counts.to_numpy()[observed].var() or np.nan
    explained = {name: 1 - np.mean(residuals(frame) ** 2) / variance for name, frame in curves.items()}
    return CountFit(counts, curves, explained, result)


def _judged(result: Fit, counts: pd.DataFrame, fitted: pd.DataFrame, stages: Sequence[str], model: ModuleType) -> Fit:
    """Each day's sample is one observation: of the cohort's size, and of how far it has developed."""
    typical = np.sqrt(np.nanmean((fitted - counts) ** 2))
    share = 100 * typical / max(np.nanmean(counts), 1e-300)
    quality = f"The fitted counts are typically off by {share:.0f} % of the mean count."

    fitted = fitted.where(counts.notna())
    is_ample = counts.sum(axis=1).gt(0.05 * counts.sum(axis=1).max()) & fitted.sum(axis=1).gt(0)
    counts = counts[is_ample]
    fitted = fitted[is_ample]
    ranks = pd.Series({label: np.mean([stages.index(one) for one in stages_in(label, stages)]) for label in counts})
    size_misses = np.log(fitted.sum(axis=1) / counts.sum(axis=1))
    stage_misses = (fitted * ranks).sum(axis=1) / fitted.sum(axis=1) - (counts * ranks).sum(axis=1) / counts.sum(axis=1)
    pace = "filtration" if "filtration" in model.Parameters.model_fields else "max_ingestion"
    death = "min_mortality" if pace == "filtration" else "max_mortality"
    by_day = [Suspect("the day", counts.index, death)]
    patterns = misfit.patterns(size_misses, by_day, 0.5, result.estimates, "totals", "fit_to_counts")
    by_day = [Suspect("the day", counts.index, pace)]
    patterns += misfit.patterns(
        stage_misses, by_day, 0.1 * len(stages), result.estimates, "mean stages", "fit_to_counts"
    )
    starts_behind = len(stage_misses) and stage_misses.iloc[0] < -LATE_START
    if AGE not in result.estimates and (starts_behind or share > misfit.POOR_PERCENT):
        patterns.append(
            f"The fit is poor{' on the first day' if starts_behind else ''}. It takes day 0 for the day of hatching. "
            "If your counts began later than that, set fit_age."
        )
    return misfit.judged(result, quality, patterns)
