"""A picture of a sweep: a line for one varied parameter, a heat map for two."""

import textwrap
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from recruitlib import PAPERS, style
from recruitlib.messages import InputError, listing, suggestion
from recruitlib.parameters import describe, fields

MOST_MARKERS = 30
MOST_TICKS = 8
NOT_PARAMETERS = ("folder", "paper", "output_dir", "note", "notices", "error", "run")


class Axis(NamedTuple):
    """A varied parameter. Values that are no numbers get the places 0, 1, 2... and a label each."""

    name: str
    places: np.ndarray  # of each row
    labels: list[str]


def plot_sweep(table: pd.DataFrame, column: str, ax: Any = None) -> Any:
    """Draw one result of a sweep: a line if one parameter varies, and a heat map if two do.

    Parameters
    ----------
    table : DataFrame
        From `sweep` or `read_runs`, or some of its rows.
    column : str
        The result to draw, such as `recruits_percent`.
    ax : matplotlib Axes, optional
        To draw on, in place of a new figure.

    Returns
    -------
    Figure or Axes
        The figure has the numbers that it draws as its `data`. With `ax`, those axes are returned.

    Examples
    --------
    >>> table = recruitlib.sweep(nival1988, food=[6, 7, 8], predators=[0, 50])
    >>> recruitlib.plot_sweep(table, "recruits_percent").savefig("both.png")
    >>> recruitlib.plot_sweep(table.query("predators == 0"), "recruits_percent").axes[0].get_ylabel()
    'Recruits (%)'
    """
    _refuse_what_cannot_be_drawn(table, column, ax)
    paper = _paper_of(table)
    varied = _varied(table, column, paper)
    if ax is not None:
        _draw(ax, table[column], varied, paper)
        return ax
    with style.styled(), style.on_white():
        figure = style.new_figure(7.5, 3.9 if len(varied) == 1 else 5)
        _draw(figure.subplots(), table[column], varied, paper)
    figure.data = table[[*(axis.name for axis in varied), column]].reset_index(drop=True)
    return figure


def _refuse_what_cannot_be_drawn(table: Any, column: Any, ax: Any) -> None:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"plot_sweep needs the table that sweep returns, not a {type(table).__name__}.")
    numeric = [str(name) for name in table.select_dtypes("number")]
    if not isinstance(column, str) or column not in numeric:
        near = suggestion(str(column), numeric)
        raise InputError(f"The table has no column of numbers {column!r}.{near} Choose one of {listing(numeric, 12)}.")
    if table[column].isna().all():
        raise InputError(f"No row has a value of {column}. The columns 'note' and 'error' say why.")
    if ax is not None and not isinstance(ax, style.Axes):
        raise InputError(f"ax cannot be a {type(ax).__name__}. Give one pair of axes: figure, ax = plt.subplots().")


def _summary(paper: str) -> dict[str, str]:
    return import_module(f"recruitlib.{paper}.model").SUMMARY


def _paper_of(table: pd.DataFrame) -> str:
    """A table that has been through a file is known by its results."""
    if table.attrs.get("paper") in PAPERS:
        return table.attrs["paper"]
    return max(PAPERS, key=lambda paper: len(_summary(paper).keys() & set(table.columns)))


def _varied(table: pd.DataFrame, column: str, paper: str) -> list[Axis]:
    """The parameters stand before the results."""
    axes = []
    for name in table.columns:
        if name == column or name in _summary(paper):
            break
        if name not in NOT_PARAMETERS:
            axes.append(_axis(name, table[name]))
    varied = [axis for axis in axes if len(set(axis.places)) > 1]
    if not varied:
        raise InputError("No parameter varies in this table. Give sweep a list of values for one or two.")
    if len(varied) > 2:
        last = varied[-1].name
        raise InputError(
            f"{listing(axis.name for axis in varied)} all vary, and a picture holds two. Keep one value of the rest, "
            f"as in table[table[{last!r}] == ...], or draw each part of table.groupby({last!r}) on its own ax."
        )
    if len(set(zip(*(axis.places for axis in varied)))) < len(table):
        raise InputError(f"Several rows have the same {listing(axis.name for axis in varied)}. Keep one, or average.")
    return varied


def _axis(name: str, values: pd.Series) -> Axis:
    if values.dtype.kind in "iuf" and not values.hasnans:
        return Axis(name, values.to_numpy(float), [])
    keys = [id(value) if callable(value) or isinstance(value, pd.Series) else repr(value) for value in values]
    distinct = dict(zip(keys, values))
    labels = ["None" if value is None or value is np.nan else describe(value) for value in distinct.values()]
    if len(set(labels)) < len(labels):  # such as functions without a name
        labels = [f"{label} ({place + 1})" for place, label in enumerate(labels)]
    order = list(distinct)
    return Axis(name, np.array([order.index(key) for key in keys], float), labels)


def _draw(ax: Any, values: pd.Series, varied: list[Axis], paper: str) -> None:
    result = style.plain(_summary(paper).get(str(values.name), values.name))
    if len(varied) == 1:
        (x,) = varied
        curve = pd.Series(values.to_numpy(float), x.places).sort_index()
        marker = "o" if len(curve) <= MOST_MARKERS or x.labels else ""
        ax.plot(curve.index, curve, marker=marker, ls=":" if x.labels else "-")
        ax.set_ylabel(result)
    else:
        x, y = varied
        grid = pd.Series(values.to_numpy(float), [y.places, x.places]).unstack()
        mesh = ax.pcolormesh(_edges(grid.columns, x), _edges(grid.index, y), grid, cmap="YlGnBu")
        ax.set_facecolor("0.8")  # where a run has no value
        ax.figure.colorbar(mesh, ax=ax, label=result)
        _label(ax.yaxis, ax.set_yscale, y, paper)
    _label(ax.xaxis, ax.set_xscale, x, paper)


def _is_geometric(axis: Axis) -> bool:
    """Whether its values span decades, in steps that are nearer to factors than to sums."""
    values = np.unique(axis.places)
    return values[0] > 0 and values[-1] >= 50 * values[0] and np.median(values) < values[-1] / 4


def _edges(middles: pd.Index, axis: Axis) -> np.ndarray:
    values = np.log(middles) if _is_geometric(axis) else middles
    padded = np.pad(values.to_numpy(float), 1, "reflect", reflect_type="odd")
    edges = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if _is_geometric(axis) else edges


def _label(drawn: Any, set_scale: Any, axis: Axis, paper: str) -> None:
    label = str(axis.name)
    if field := import_module(f"recruitlib.{paper}").Parameters.model_fields.get(axis.name):
        about = fields.about(field)
        label += f": {about.meaning.partition(';')[0]}"
        if about.unit:
            label += f" ({about.unit})"
    drawn.set_label_text(style.plain(textwrap.fill(label, 60)))
    values = np.unique(axis.places)
    if _is_geometric(axis):
        set_scale("log")
        style.plain_ticks(drawn)
    elif axis.labels:
        drawn.set_ticks(values, [style.plain(textwrap.fill(text, 16)) for text in axis.labels])
    elif len(values) <= MOST_TICKS and np.diff(values).min() > np.ptp(values) / (2 * MOST_TICKS):
        drawn.set_ticks(values, [f"{value:g}" for value in values])
