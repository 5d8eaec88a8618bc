"""How firm a conclusion is when the coefficients are uncertain."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.parameters import ModelParameters, fields


def vary(parameters: ModelParameters, names: Sequence[str], variation: float, samples: int) -> pd.DataFrame:
    """A Latin hypercube around the given values, kept within their ranges. A per-stage list moves as a whole."""
    factors = 1 + variation * (2 * _latin_hypercube(len(names), samples) - 1)
    points = {}
    for name, factor in zip(names, factors.T):
        about = fields.about(type(parameters).model_fields[name])
        values = np.multiply.outer(factor, getattr(parameters, name)).clip(about.low, about.high)
        points[name] = list(map(tuple, values)) if values.ndim > 1 else values
    return pd.DataFrame(points)


def _latin_hypercube(columns: int, rows: int) -> np.ndarray:
    """Each column has one value in each of `rows` equal parts of 0 to 1. scipy.stats takes half a second to load."""
    (random,) = np.random.default_rng(0).spawn(1)
    within = random.uniform(size=(rows, columns))
    parts = np.column_stack([random.permutation(rows) + 1 for _ in range(columns)])
    return (parts - within) / rows


@style.on_white()
def plot(points: pd.DataFrame, outcome: pd.Series, label: str, limit: float, about: pd.DataFrame) -> style.Figure:
    """The spread of an outcome about the limit that the conclusion needs, and its rank correlation with each value.

    `about` is the table of the parameters.
    """
    levels = points.map(np.sum).assign(outcome=outcome.to_numpy()).replace([np.inf, -np.inf], np.nan)
    correlation = levels.corr("spearman")["outcome"].drop("outcome").sort_values(key=abs, na_position="first")
    figure = style.new_figure(10, 3.8 * style.stretch())  # eight names of two lines each
    spread, ranks = figure.subplots(1, 2)
    known = levels["outcome"].dropna()
    spread.hist(known, np.histogram_bin_edges([*known, limit], 25), color=style.SKY, edgecolor="white")
    spread.axvline(limit, color="black", ls="--")
    spread.set(xlabel=label, ylabel="Sets of coefficients", title="A  The outcome; dashed, the conclusion's limit")
    spread.locator_params(axis="y", integer=True)
    names = [_in_words(about.loc[name]) for name in correlation.index]
    ranks.barh(names, correlation.fillna(0), color=np.where(correlation > 0, style.BLUE, style.ORANGE))
    ranks.axvline(0, color="black", lw=0.8)
    ranks.set(
        xlim=(-1, 1),
        xticks=[-1, -0.5, 0, 0.5, 1],
        xlabel="Rank correlation with the outcome",
        title="B  Which coefficients matter",
    )
    figure.data = levels
    return figure


def _in_words(parameter: pd.Series) -> str:
    meaning = textwrap.fill(parameter["meaning"].partition(";")[0], 36)
    return f"{meaning} ({parameter['symbol']})" if parameter["symbol"] else meaning
