"""The pictures that are this model's own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LogNorm

from recruitlib import forcing, style
from recruitlib.run import Run
from recruitlib.style import diagrams, marks
from recruitlib.vandenbosch1994.experiments import FOOD as FOOD
from recruitlib.vandenbosch1994.experiments import Species
from recruitlib.vandenbosch1994.model import evaluate

LABELS = {"duration": "Stage duration (d)", "carbon": "Mean carbon (µg)", "length": "Length (mm)"}


@style.on_white()
def overview(run: Run) -> style.Figure:
    stages = run.series
    figure = style.new_figure(8.5, 5.4, is_fixed=True)
    margins = {"left": style.points(0.11), "right": 0.97, "top": 0.98, "bottom": 0.1 * style.stretch(), "hspace": 0.12}
    length, carbon, food = figure.subplots(3, sharex=True, height_ratios=[2, 2, 1], gridspec_kw=margins)
    last_entry = stages["entry_day"].max()
    end = 1.08 * last_entry if last_entry > 0 else 1.0
    exits = stages["entry_day"].shift(-1).fillna(end)
    for stage, row in stages.dropna(subset="entry_day").iterrows():
        span, look = [row["entry_day"], exits[stage]], {"color": style.COLOURS.get(stage, style.GREY), "lw": 3}
        length.plot(span, [row["length"]] * 2, solid_capstyle="butt", **look)
        length.annotate(
            stage,
            (np.mean(span), row["length"]),
            (0, 4),
            textcoords="offset points",
            ha="center",
            fontsize=style.points(8.5),
        )
        carbon.plot(span, [row["carbon"]] * 2, solid_capstyle="butt", **look)
    length.set(ylabel=LABELS["length"], ymargin=0.14)
    carbon.set_ylabel(LABELS["carbon"])
    days = np.linspace(0, last_entry or min(end, forcing.days_available(run.parameters)), 300)
    style.draw_forcing(food, run.parameters, pd.Series(forcing.sample(run.parameters, "food", days), days, name="food"))
    food.set_xlabel(style.time_label(run.parameters))
    figure.data = stages
    return figure


def main_panel(run: Run) -> tuple[pd.DataFrame, str, str]:
    """The staircase of lengths, with a step for each stage."""
    stages = run.series.dropna(subset="entry_day")
    exits = stages["entry_day"].shift(-1).fillna(1.08 * stages["entry_day"].max())
    days = np.column_stack([stages["entry_day"], exits]).ravel()
    curves = pd.DataFrame({"length": stages["length"].to_numpy().repeat(2)}, days)
    return curves, style.time_label(run.parameters), LABELS["length"]


@style.on_white()
def schematic() -> style.Figure:
    boxes = {
        "Food": (0, 1, "driver"),
        "Income\nset by size": (1, 1, "rate"),
        "Body": (2.1, 1.7, "state"),
        "Carapace store": (2.1, 0.3, "state"),
        "Upkeep": (3, 1, "loss"),
        "Moult\nwhen the\nstore is full": (4, 0.3, "rate"),
        "Next stage\nsize from\nbody and store": (4, 1.7, "state"),
    }
    flows: list[Any] = [("Food", "Income"), ("Income", "Body", "κ   ")]
    flows += [("Income", "Carapace store", "       1 - κ"), ("Body", "Next stage"), ("Moult", "Next stage")]
    flows += [("Body", "Upkeep"), ("Carapace store", "Upkeep"), ("Carapace store", "Moult")]
    return diagrams.schematic(boxes, flows)


@style.on_white()
def against_food(fed: pd.DataFrame, without_upkeep: pd.DataFrame | None = None) -> style.Figure:
    """Both from `experiments.by_food`."""
    ends = fed["duration"].drop(columns="adult").cumsum(axis=1, skipna=False)
    frames = {"A  End of each stage": ends, "B  Carbon": fed["carbon"], "C  Length": fed["length"]}
    figure = style.panels(frames, ["Time since hatching (d)", LABELS["carbon"], LABELS["length"]], log="xy")
    if without_upkeep is not None:
        for axes, measure in zip(figure.axes[1:], ("carbon", "length")):
            adult = without_upkeep[measure, "adult"]
            style.add_control(axes, adult, "adult without upkeep", style.COLOURS["adult"])
            marks.label(axes, "adult, without upkeep", (adult.index[0], adult.iloc[0]), (1, 3), style.COLOURS["adult"])
            axes.set_ymargin(0.07)
    return _named(figure, frames, 5.8)


def _named(figure: style.Figure, frames: dict[str, pd.DataFrame], height: float) -> style.Figure:
    """With the stages' names at the ends of their lines, in place of a legend."""
    figure.legends.clear()
    figure.set_height(height)
    for axes, frame in zip(figure.axes, frames.values()):
        marks.name_ends(axes, frame)
    return figure


@style.on_white()
def stage_durations(lasting: pd.DataFrame, without_upkeep: Run | None = None) -> style.Figure:
    """A line for each θ."""
    labelled = lasting.rename(columns="θ = {:g}".format).rename_axis(index="Stage", columns=None)
    frames = {"Duration of each stage": labelled, "Share of the time used": 100 * labelled.cumsum() / labelled.sum()}
    figure = style.panels(frames, [LABELS["duration"], "Development completed (%)"], marker="o", from_zero=True)
    if without_upkeep:
        durations = without_upkeep.series["duration"].drop("adult").rename_axis("Stage")
        style.add_control(figure.axes[0], durations, f"θ = {without_upkeep.parameters.theta:g},\nno upkeep")
    return style.relegend(figure)


@style.on_white()
def proportions(shares: pd.DataFrame, with_cheaper_body: pd.DataFrame | None = None) -> style.Figure:
    """Both from `experiments.shares_of`."""
    ends = shares.cumsum(axis=1)
    figure = style.panels(ends, "Development completed (%)", log="x", from_zero=True)
    if with_cheaper_body is not None:
        for stage, values in with_cheaper_body.cumsum(axis=1).filter(["N3", "N6", "C3"]).items():
            style.add_control(
                figure.axes[0], values.rename_axis(FOOD), f"{stage}, cheaper body", style.COLOURS[str(stage)]
            )
    return _named(figure, {"": ends}, 4.2)


@style.on_white()
def relations(species: Mapping[str, Species]) -> style.Figure:
    """For each species, a row of the three relations that the paper estimates by regression."""
    frames, labels = {}, ["Carbon (µg)", "Ingestion (µg C/d)", "Ingestion of a 1 µg animal (µg C/d)"]
    for name, (p, foods, (shortest, longest)) in species.items():
        carbon = pd.Index(p.nu * np.geomspace(shortest, longest, 30) ** p.sigma, name="Carbon (µg)")
        lengths = pd.Index(evaluate(p, "length", carbon), name=LABELS["length"])
        offered = pd.Index(np.linspace(0, max(foods), 101), name=FOOD)
        frames[f"{name}: carbon and length"] = pd.DataFrame({"carbon": carbon}, lengths)
        frames[f"{name}: ingestion and carbon"] = pd.DataFrame(
            {f"{x:g}": evaluate(p, "ingestion", x, carbon) for x in foods}, carbon
        )
        frames[f"{name}: ingestion and food"] = pd.DataFrame(
            {"ingestion": evaluate(p, "ingestion", offered, 1)}, offered
        )
    figure = style.panels(frames, labels * len(species))
    figure.set_height(3.1 * len(species))
    figure.legends.clear()
    for place, axes in enumerate(figure.axes):
        shades = colormaps["YlGnBu"](np.linspace(0.35, 1, len(axes.lines)))[::-1] if place % 3 == 1 else ["black"]
        for line, shade in zip(axes.lines[::-1], shades):
            line.set_color(shade)
        if place % 3 < 2:
            axes.set(xscale="log", yscale="log")
            style.plain_ticks(axes.xaxis)
            style.plain_ticks(axes.yaxis)
        if place % 3 == 1:
            size = 8 * style.stretch()  # or it would cover the lines
            axes.legend(title=FOOD, fontsize=size, title_fontsize=size, labelspacing=0.15, reverse=True)
    return figure


@style.on_white()
def two_solutions(
    solved: Mapping[str, tuple[str, pd.DataFrame, pd.DataFrame]], quoted_carbon: float = 0
) -> style.Figure:
    """For each species: its measure of size, then `experiments.by_food` by the exact solution and by Eq. 19.

    `quoted_carbon` is marked in the last panel.
    """
    frames, printed, labels = {}, [], []
    for name, (size, exact, eq19) in solved.items():
        for measure, title in (("entry_day", "development time"), (size, "body size")):
            frames[f"{name}: {title}"] = exact[measure].iloc[:, 1:]
            printed.append(eq19 if eq19.empty else eq19[measure].iloc[:, 1:])
            labels.append(LABELS.get(measure, f"Time since entering {exact[measure].columns[0]} (d)"))
    figure = style.panels(frames, labels, columns=2)
    figure.set_height(3.4 * len(solved))
    for axes, frame in zip(figure.axes, printed):
        axes.set_xlabel(FOOD)
        for stage, values in frame.items():
            look = {"color": style.COLOURS[stage], "marker": "", "ls": "--", "lw": 1.2, "label": None}
            style.add_points(axes, values, f"{stage}, Eq. 19", **look)
        if axes.get_ylabel() == LABELS["carbon"] and (frame > 0).any(axis=None):
            if quoted_carbon and axes is figure.axes[-1]:
                axes.axhline(quoted_carbon, color="black", ls=":", lw=1.2, label="measured female")
            axes.set_yscale("log")
            style.plain_ticks(axes.yaxis)
    figure.axes[0].plot([], [], color="black", label="exact")
    if not printed[0].empty:  # Eq. 19 cannot follow a reader's equations
        figure.axes[0].plot([], [], color="black", ls="--", lw=1.2, label="Eq. 19")
    figure.set_label("")
    return style.relegend(figure)


@style.on_white()
def law_and_model(law: pd.Series, modelled: pd.Series, threshold: float | None = None) -> style.Figure:
    figure = style.panels(law.to_frame("the law"), "Duration of C5 (d)", log="xy")
    style.add_points(figure.axes[0], modelled, "integration")
    if threshold and law.notna().any():
        figure.axes[0].axvline(threshold, color="0.6", ls="--", lw=1, label="threshold")
    return style.relegend(figure)


@style.on_white()
def fitted_stages(compared: pd.DataFrame) -> style.Figure:
    """Observations with their errors, and the fitted model, from `fits.fit_stages`."""
    if compared["food"].nunique() == 1:
        return _fitted_by_stage(compared)
    groups = dict(list(compared.rename(columns={"food": FOOD}).groupby("measure", sort=False)))
    frames = {
        name.capitalize(): rows.groupby([FOOD, "stage"], sort=False)["fitted"].first().unstack(sort=False).sort_index()
        for name, rows in groups.items()
    }
    figure = style.panels(frames, [LABELS[name] for name in groups], log="x", lw=1.1)
    for axes, rows in zip(figure.axes, groups.values()):
        colours = {line.get_label(): line.get_color() for line in axes.lines}
        for stage, own in rows.groupby("stage"):
            axes.errorbar(own[FOOD], own["observed"], own["sd"], fmt="o", ms=3, lw=1, capsize=2, color=colours[stage])
    figure.data = compared
    return figure


def _fitted_by_stage(compared: pd.DataFrame) -> style.Figure:
    """One food level makes no axis."""
    groups = dict(list(compared.groupby("measure", sort=False)))
    figure = style.new_figure(min(5 * len(groups), 10), 3.9)
    for axes, (name, rows) in zip(figure.subplots(1, len(groups), squeeze=False)[0], groups.items()):
        fitted = rows.groupby("stage", sort=False)["fitted"].first()
        axes.plot(fitted.index, fitted, "_-", color=style.BLUE, lw=1.1, ms=14, label="fitted")
        axes.errorbar(rows["stage"], rows["observed"], rows["sd"], fmt="o", color="black", capsize=2, label="observed")
        axes.set(xlabel="Stage", ylabel=LABELS[name], title=f"At {rows['food'].iloc[0]:g} µg C/l")
        axes.margins(x=0.08)
    figure.axes[0].legend()
    figure.data = compared
    return figure


@style.on_white()
def fitted_feeding(compared: pd.DataFrame) -> style.Figure:
    """Observations, and the fitted relations, from `fits.beside_feeding`."""
    groups = dict(list(compared.sort_values("carbon").groupby("measure", sort=False)))
    figure = style.new_figure(5 * len(groups), 3.9)
    for axes, name in zip(figure.subplots(1, len(groups), squeeze=False)[0], sorted(groups, reverse=True)):
        rows = groups[name]
        axes.set(xscale="log", yscale="log", xlabel="Carbon (µg)", ylabel=LABELS.get(name, "Ingestion (µg C/d)"))
        if name == "length":
            axes.plot(rows["carbon"], rows["observed"], "o", color="black", label="observed")
            axes.plot(rows["carbon"], rows["fitted"], color=style.BLUE, lw=1.1, label="fitted")
        else:
            _draw_rates(axes, rows)
            axes.plot([], [], "o", color=style.GREY, label="observed")
            axes.plot([], [], color=style.GREY, lw=1.1, label="fitted")
        axes.legend(loc="upper left")
        style.plain_ticks(axes.xaxis)
        style.plain_ticks(axes.yaxis)
    figure.data = compared
    return figure


def _draw_rates(axes: style.Axes, rows: pd.DataFrame) -> None:
    """A line for each food level. Where every bottle has its own, the fitted values are dashes."""
    scale = LogNorm(rows["food"].min() / 4, rows["food"].max())
    dots = axes.scatter(rows["carbon"], rows["observed"], s=16, c=rows["food"], cmap="YlGnBu", norm=scale)
    for food, own in rows.groupby("food"):
        marker = "_" if own["carbon"].nunique() == 1 else ""
        axes.plot(own["carbon"], own["fitted"], marker=marker, ms=10, lw=1.1, color=dots.cmap(scale(food)))
    bar = axes.figure.colorbar(dots, label=FOOD, format="%g")
    style.plain_ticks(bar.ax.yaxis)
