"""The pictures that are this model's own."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.nival1988.model import STAGES
from recruitlib.parameters import describe, same
from recruitlib.run import Run
from recruitlib.style import diagrams, surfaces

LARVAE = "Larvae (ind/l)"


@style.on_white()
def overview(run: Run) -> style.Figure:
    return style.run_panels(run, run.series[STAGES], LARVAE, run.series[["food", "predators"]])


def main_panel(run: Run) -> tuple[pd.DataFrame, str, str]:
    return run.series[STAGES], style.time_label(run.parameters), LARVAE


@style.on_white()
def schematic() -> style.Figure:
    boxes = {
        "Food": (0, 2.2, "driver"),
        "Growth": (1, 2.2, "rate"),
        "Weight": (2, 2.75, "state"),
        "Recent growth": (2, 1.65, "state"),
        "Moulting": (3.1, 0.4, "rate"),
        "Death": (1, 1.15, "loss"),
        "Predation": (1, -0.45, "loss"),
        "Predators": (0, -0.45, "driver"),
        "Previous stage": (0, 0.4, "state"),
        "Larvae of one stage": (2, 0.4, "state"),
        "Stuck\nafter ten days": (3.1, -0.45, "loss"),
        "Next stage": (4, 0.4, "state"),
    }
    larvae = "Larvae of one stage"
    flows = [("Previous stage", larvae), ("Moulting", "Next stage")]
    flows += [(larvae, fate) for fate in ("Moulting", "Death", "Predation", "Stuck")]
    influences: list[Any] = [("Food", "Growth"), ("Growth", "Weight", -0.2), ("Weight", "Growth", -0.2)]
    influences += [("Growth", "Recent growth"), ("Growth", "Death"), ("Predators", "Predation")]
    influences += [("Weight", "Moulting", -0.25), ("Recent growth", "Moulting", -0.1)]
    return diagrams.schematic(boxes, flows, influences)


@style.on_white()
def isolines(rates: pd.DataFrame) -> style.Figure:
    """Contours of the moulting rate, from `model.transfer_rate`."""
    rates = rates.rename_axis(index="Recent budget Sb (µg-at N/d)", columns="Weight (µg-at N)")
    figure = style.new_figure(7, 4.2)
    axes = figure.add_subplot(xlabel=rates.columns.name, ylabel=rates.index.name)
    filled = axes.contourf(rates.columns, rates.index, rates, 10, cmap=surfaces.HEIGHTS)
    axes.contour(filled, colors="0.4", linewidths=0.5)
    figure.colorbar(filled, label="Moulting rate T (1/d)")
    figure.data = surfaces.unstacked(rates, "T")
    return figure


@style.on_white()
def stages(run: Run, reference: Run | None = None) -> style.Figure:
    figure = style.panels(run.series[STAGES], LARVAE)
    if reference:
        _draw_faintly(figure.axes[0], reference)
    return figure


def _draw_faintly(axes: style.Axes, run: Run) -> None:
    for stage in STAGES:
        axes.plot(run.series[stage], color=style.COLOURS[stage], lw=1, ls=":", zorder=1)


@style.on_white()
def beside_reference(runs: pd.Series) -> style.Figure:
    """The first run on its own, and the others in pairs, each over a faint copy of the first."""
    reference, symbols = runs.iloc[0], runs.iloc[0].parameters.table()["symbol"]
    frames = {}
    for key, run in runs.items():
        changed = {
            name: value for name, value in run.parameters if not same(value, getattr(reference.parameters, name))
        }
        title = "; ".join(f"{symbols[name] or name} = {describe(value)}" for name, value in changed.items())
        frames[f"{key}  {title or 'Reference'}"] = run.series[STAGES]
    figure = style.panels(frames, LARVAE, columns=2, places=[0, *range(2, len(runs) + 1)])
    for axes in figure.axes[1:]:
        _draw_faintly(axes, reference)
    return figure


@style.on_white()
def flows(
    moved: pd.DataFrame, run: Run, last_day: float = 14, without_waiting: pd.DataFrame | None = None
) -> style.Figure:
    hours = 24 * (moved.index[1] - moved.index[0])
    frames = {"A  Flows": moved.loc[:last_day], "B  Abundance": run.series.loc[:last_day, ["stage 2"]]}
    figure = style.panels(frames, [f"Larvae moulting in {hours:.0f} h (ind/l)", "Stage-2 larvae (ind/l)"])
    for axes in figure.axes:
        axes.axvline(run.series["stage 2"].idxmax(), color="0.8", lw=1, zorder=1)
    if without_waiting is not None:
        quick = without_waiting["input"].loc[:last_day]
        style.add_control(figure.axes[0], quick, "input, with five times\nthe moulting rate", style.COLOURS["input"])
    return style.relegend(figure)


@style.on_white()
def pulse(shares: pd.Series) -> style.Figure:
    return style.panels(shares.to_frame(), "Share of all entries (%)", marker="o")


@style.on_white()
def after_a_fast(fasted: pd.DataFrame) -> style.Figure:
    """From `analysis.by_fast`."""
    titles = {"A1": "Stage 1, from peak to peak", "A2": "Stage 2, from peak to peak"}
    titles |= {"B1": "Stage 1, by its width", "B2": "Stage 2, by its width", "lost": "Loss in stage 1"}
    frames = {
        f"{key.replace('lost', 'C')}  {title}": fasted[key].unstack(0).rename(columns="day {:g}".format)
        for key, title in titles.items()
    }
    frames = {
        title: frame.rename_axis(index="Length of the fast (d)", columns="Fast from") for title, frame in frames.items()
    }
    figure = style.panels(frames, ["Duration (d)"] * 4 + ["Lost (%)"], columns=2, from_zero=True, mfc="none")
    longest = np.nan_to_num(fasted.drop(columns="lost").max(axis=None)) or 1
    for axes in figure.axes:
        for line, marker, size in zip(axes.lines, "osD^v", (11, 7, 3.5, 5, 5)):  # nested, since they nearly coincide
            line.set(marker=marker, markersize=size, linewidth=1)
        axes.set(
            xticks=fasted.index.unique(1), ylim=(0, 1.1 * (axes.get_ylim()[1] if axes is figure.axes[-1] else longest))
        )
    return style.relegend(figure)


@style.on_white()
def starved_and_hunted(alone: pd.DataFrame, hunted: pd.DataFrame) -> style.Figure:
    """Two sweeps from `analysis.by_period`, side by side."""
    frames = {}
    for row, label in enumerate(alone.index, 1):
        for side, company, runs in (("A", "", alone), ("B", ", with predators", hunted)):
            title = f"{side}{row}  {label.replace('days', 'starved on days').capitalize()}{company}"
            frames[f"{title}: {runs.at[label, 'recruits_percent']:.0f} % recruit"] = runs.at[label, "run"].series[
                STAGES
            ]
    figure = style.panels(frames, LARVAE, columns=2)
    style.shade(figure, [run.parameters.starvation for run in alone["run"]])
    return figure


@style.on_white()
def timing(recruits: pd.DataFrame) -> style.Figure:
    """Recruitment by fast, in four columns: without predators, its control, with them, and its control."""
    recruits = recruits.rename_axis(index="Without food", columns=None)
    frames = {"A  Without predators": recruits.iloc[:, [0]], "B  With predators": recruits.iloc[:, [2]]}
    figure = style.panels(frames, "Recruits (%)", from_zero=True, marker="o")
    for axes, (name, control) in zip(figure.axes, recruits.iloc[:, [1, 3]].items()):
        style.add_control(axes, control, str(name))
        axes.set_xticks(range(len(recruits)), recruits.index.str.removesuffix(" starved").str.replace(" ", "\n"))
        axes.legend()
    return figure


@style.on_white()
def match_and_mismatch(
    matched: pd.DataFrame,
    blooms: Mapping[str, Callable[[Any], Any]],
    swarm: Callable[[Any], Any],
    unhunted: pd.DataFrame | None = None,
) -> style.Figure:
    """The pulses of food, one of the pulses of predators, and recruitment by the day of their peak.

    `unhunted` is the sweep over the same pulses of food without predators.
    """
    time = pd.Index(np.linspace(0, 30, 121), name="day")
    predators = pd.DataFrame({"predators": swarm(time)}, time)
    frames = {
        "A  Food pulses": pd.DataFrame({label: bloom(time) for label, bloom in blooms.items()}, time),
        f"B  Predator pulse for XP = {predators['predators'].idxmax():g}": predators,
        "C  Recruitment": matched.rename_axis("Day of the predator peak, XP"),
    }
    figure = style.panels(frames, ["Food (µg-at N/l)", "Predators (ind/l)", "Recruits (%)"], from_zero=True)
    if unhunted is not None:
        for label, recruits, colour in zip(blooms, unhunted["recruits_percent"], style.PALETTE):
            level = pd.Series(recruits, frames["C  Recruitment"].index)
            style.add_control(figure.axes[2], level, f"{label.partition(',')[0]}, no predators", colour)
    return style.relegend(figure)
