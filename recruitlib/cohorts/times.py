"""Fit a model to development times, and try it on rows that it has not seen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from recruitlib import forcing, style
from recruitlib.fitting import Fit, Free, fit, misfit
from recruitlib.messages import collected, notify
from recruitlib.parameters import changes
from recruitlib.sweeps import sweep

LEAST_TREND = 0.15  # in ln(time), across the table
MOST_FOLDS = 5
DRIVERS = ("temperature", "food", "predators")
# What a table may vary: its label, and the first of these parameters that a model has sets its response.
CONDITIONS = {
    "temperature": ("Temperature (°C)", ["temperature_base"]),
    "food": ("Food (µg-at N/l)", ["ivlev_rate", "excretion"]),
    "the fast": ("Length of the fast (d)", ["routine_excretion", "excretion"]),
}
PLAIN_CURVES = {"temperature": "a constant Q10", "food": "a power of food", "the fast": "a fixed cost per day of fast"}


def fit_times(
    model: ModuleType, parameters: Any, times: pd.DataFrame, measure: str, names: Sequence[str] | None
) -> tuple[Fit, pd.DataFrame]:
    """Fit the summary's `measure` to the observed times, on a log scale. Also returns both, row by row.

    Without `names`, the pace is fitted, and the response to temperature and to food where the table spans them.
    """
    unused = [name for name in times if name not in (*model.Parameters.model_fields, "observed")]
    if unused:
        notify(f"This model has no {unused[0]}, so that column is not used.")
    free = Free(parameters, _usual_names(model, times) if names is None else names)
    predict = _predictor(model, parameters, times, measure, free)
    everywhere = np.ones(len(times), bool)
    result = _fitted(predict, times["observed"].to_numpy(), everywhere, free.start, free)
    result = replace(result, parameters=free.values(result.estimates))
    not_in_file = [name for name in DRIVERS if name in model.Parameters.model_fields and name not in times]
    result = misfit.with_assumptions(result, parameters, [name for name in not_in_file if name not in result.estimates])
    compared = times.assign(**{"as given": predict(free.start, everywhere)})
    compared["fitted"] = predict(result.estimates, everywhere)

    misses = np.log(compared["fitted"] / compared["observed"]).dropna()
    if misses.empty:
        return replace(result, quality="The model reaches none of the times."), compared
    suspects = []
    for name, values in _scaled(_conditions(model, times)).loc[misses.index].items():
        parameter = next(one for one in CONDITIONS[name][1] if one in model.Parameters.model_fields)
        suspects.append(misfit.Suspect(name, values, parameter))
    patterns = misfit.patterns(misses, suspects, LEAST_TREND, result.estimates, "times", "fit_to_times")
    quality = f"The fitted times are typically {misfit.percent_off(misses):.0f} % off."
    if span := getattr(import_module(f"{model.__name__}.model"), "SPANS", {}).get(measure):
        quality += f" They are taken to run {span}, whatever their column is called."
    return misfit.judged(result, quality, patterns + misfit.poorness(misses)), compared


def _usual_names(model: ModuleType, times: pd.DataFrame) -> list[str]:
    if "temperature_scale" not in model.Parameters.model_fields:
        return ["filtration"]
    names = ["temperature_scale"]
    if "temperature" in times and np.ptp(times["temperature"]) >= 4:
        names.append("temperature_base")
    if "food" in times and times["food"].max() >= 2 * times["food"].min() and times["food"].min() < 4:
        names.append("ivlev_rate")  # above 4 µg-at N/l, feeding is saturated
    return names[: max(len(times) - 1, 1)]


def _predictor(
    model: ModuleType, parameters: Any, times: pd.DataFrame, measure: str, free: Free
) -> Callable[[dict[str, float], np.ndarray], np.ndarray]:
    """The model's times for some of the rows. Replicates are run once."""
    conditions = times[[name for name in times if name in model.Parameters.model_fields]]
    for condition in conditions.to_dict("records"):
        model.Parameters(**condition)  # refuse an impossible row before fitting
    held = {name: value for name, value in changes(parameters).items() if name not in conditions}
    if parameters.days is not None:  # long enough for a poor first guess to finish
        held["days"] = min(max(parameters.days, 4 * times["observed"].max()), forcing.days_available(parameters), 730)
    culture_of_row = _cultures(conditions)

    def predict(estimates: dict[str, float], rows: np.ndarray) -> np.ndarray:
        _, firsts, places = np.unique(culture_of_row[rows], return_index=True, return_inverse=True)
        runs = sweep(model, conditions[rows].iloc[firsts], progress=False, **held | free.values(estimates))
        return runs[measure].to_numpy()[places]

    return predict


def _cultures(conditions: pd.DataFrame) -> np.ndarray:
    """A number for each row, which replicates share."""
    keys = [repr(row) for row in conditions.to_numpy().tolist()]
    return pd.factorize(pd.Series(keys))[0]


def _fitted(
    predict: Callable[..., np.ndarray], observed: np.ndarray, rows: np.ndarray, start: dict[str, float], free: Free
) -> Fit:
    def residuals(estimates: dict[str, float]) -> np.ndarray:
        return np.log(predict(estimates, rows) / observed[rows])

    return fit(residuals, start, free.bounds, precision=1e-3, penalty=3.0, most_steps=30)


def _conditions(model: ModuleType | None, times: pd.DataFrame) -> pd.DataFrame:
    """As numbers: those that vary, and that the model, if given, knows."""
    numbers = times.filter(["temperature", "food"])
    if model is not None:
        numbers = numbers.filter(model.Parameters.model_fields)
    if "starvation" in times:
        numbers = numbers.assign(**{"the fast": [fast[1] - fast[0] if fast else 0.0 for fast in times["starvation"]]})
    return numbers[[name for name in numbers if numbers[name].nunique() > 1]]


def _scaled(conditions: pd.DataFrame) -> pd.DataFrame:
    """So that ln(time) is roughly a straight line in each."""
    if "food" not in conditions:
        return conditions
    return conditions.assign(food=np.log(conditions["food"].clip(lower=1e-9)))


def with_held_out(
    model: ModuleType, parameters: Any, measure: str, result: Fit, compared: pd.DataFrame
) -> tuple[Fit, pd.DataFrame]:
    """Fit again without each culture in turn, or each fifth of them, and predict it. So does a plain curve.

    `result` and `compared` come from `fit_times`. Both are returned with what was found.
    """
    times = compared.drop(columns=["as given", "fitted"])
    conditions = _scaled(_conditions(model, times))
    folds = _folds(conditions)
    fewest_left = min(_cultures(conditions[folds != fold]).max(initial=-1) + 1 for fold in set(folds))
    if fewest_left < max(len(result.estimates), 1 + len(conditions.columns)):
        return replace(result, quality=f"{result.quality} There are too few cultures to hold any out."), compared

    free = Free(parameters, [name.removesuffix(" factor") for name in result.estimates])
    predict = _predictor(model, parameters, times, measure, free)
    observed = times["observed"].to_numpy()
    design = np.column_stack([np.ones(len(times)), conditions])
    by_model = np.empty(len(times))
    by_curve = np.empty(len(times))
    for fold in tqdm(sorted(set(folds)), "Holding out", unit="fit", delay=2, leave=False):
        is_unseen = folds == fold
        with collected():
            estimates = _fitted(predict, observed, ~is_unseen, result.estimates, free).estimates
            by_model[is_unseen] = predict(estimates, is_unseen)
        line, *_ = np.linalg.lstsq(design[~is_unseen], np.log(observed[~is_unseen]), rcond=None)
        by_curve[is_unseen] = np.exp(design[is_unseen] @ line)

    curve = " with ".join(PLAIN_CURVES[name] for name in conditions)
    verdict = _comparison(np.log(by_model / observed), np.log(by_curve / observed), curve)
    compared = compared.assign(**{"held out": by_model, "held out, plain curve": by_curve})
    return replace(result, quality=f"{result.quality} {verdict}"), compared


def _folds(conditions: pd.DataFrame) -> np.ndarray:
    """Replicates stay together, and neighbours are parted."""
    if conditions.columns.empty:
        return np.zeros(len(conditions), int)
    return conditions.groupby(list(conditions)).ngroup().to_numpy() % MOST_FOLDS


def _comparison(model_misses: np.ndarray, curve_misses: np.ndarray, curve: str) -> str:
    theirs = round(misfit.percent_off(curve_misses))
    if np.isnan(model_misses).any():
        return f"Of rows that it did not see, it never reaches some; {curve} is {theirs} % off, and is the safer guide."
    ours = round(misfit.percent_off(model_misses))
    sentence = f"On rows that it did not see it is {ours} % off, and {curve} is {theirs} % off."
    if ours >= theirs:
        return f"{sentence} For predicting these times, the model adds nothing."
    return sentence


@style.on_white()
def plot_times(compared: pd.DataFrame) -> style.Figure:
    """Against each condition that varies, and the fitted times against the observed ones."""
    conditions = _conditions(None, compared)
    figure = style.new_figure(min(4.2 * (len(conditions.columns) + 1) + 1.5, 10), 3.9)
    *by_condition, together = figure.subplots(1, len(conditions.columns) + 1, squeeze=False, sharey=True)[0]
    for axes, name in zip(by_condition, conditions):
        _draw_against(axes, compared, conditions, name)
    span = compared.filter(["observed", "fitted"]).stack().dropna().agg(["min", "max"])
    together.plot(span, span, color="0.6", lw=1, ls=":", label="equal")
    together.plot(compared["observed"], compared["fitted"], "D", color=style.BLUE, mfc="none", ms=6)
    together.set(xlabel="Observed time (d)", title="Fitted against observed")
    figure.axes[0].set_ylabel("Time (d)")
    together.margins(x=0.06)
    together.legend(loc="lower right")
    if by_condition:
        by_condition[0].set_title("Observed (dots) and fitted (open)")
    figure.data = compared
    return figure


def _draw_against(axes: style.Axes, compared: pd.DataFrame, conditions: pd.DataFrame, name: str) -> None:
    """A line joins the cultures that differ in this condition alone."""
    others = conditions.drop(columns=name)
    rows = compared.assign(x=conditions[name], curve=_cultures(others)).sort_values("x", kind="stable")
    has_enough_colours = rows["curve"].nunique() <= len(style.PALETTE)
    for curve, line in rows.groupby("curve"):
        colour = style.PALETTE[curve] if has_enough_colours else "0.35"
        axes.plot(line["x"], line["fitted"], "D-", color=colour, mfc="none", ms=6, lw=1.2)
        axes.plot(line["x"], line["observed"], "o", color=colour)
        if len(others.columns) and has_enough_colours:
            held = ", ".join(f"{key} {value:.3g}" for key, value in others.loc[line.index[0]].items())
            axes.plot([], [], color=colour, label=held)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")
    axes.margins(x=0.06)
    axes.set_xlabel(CONDITIONS[name][0])
