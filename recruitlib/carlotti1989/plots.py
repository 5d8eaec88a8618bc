"""The pictures that are this model's own."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves, style
from recruitlib.carlotti1989 import analysis
from recruitlib.carlotti1989.model import CopepodRun
from recruitlib.carlotti1989.parameters import STAGES, Parameters
from recruitlib.style import diagrams, marks

WEIGHT, TEMPERATURE = "Weight (10⁻³ µg-at N)", "Temperature (°C)"
PHASES = ["naupliar", "pre-adult", "generation"]
CULTURE_DAYS = 18  # the span of Figs 2-5


@style.on_white()
def overview(run: CopepodRun) -> style.Figure:
    forcing = run.series[["temperature", "food", "predators"]]
    figure = style.run_panels(run, run.founders["number"], "Founders (ind)", forcing)
    marks.name_peaks(figure.axes[0], run.founders["number"][["N1", "N2", "N3", "N4"]], 0.15)
    return figure


def main_panel(run: CopepodRun) -> tuple[pd.DataFrame, str, str]:
    return run.founders["number"], style.time_label(run.parameters), "Founders (ind)"


@style.on_white()
def schematic() -> style.Figure:
    boxes = {
        "Food": (0, 3.35, "driver"),
        "Temperature": (0, 2.3, "driver"),
        "Meal": (1.1, 3.35, "rate"),
        "Growth\nafter losses\nand upkeep": (2.25, 2.65, "rate"),
        "Weight": (3.4, 3.35, "state"),
        "Recent growth": (2.9, 1.55, "state"),
        "Eggs": (0, 0.5, "state"),
        "Young stages\nN1 to N6, C1 to C5": (1.4, 0.5, "state"),
        "Moulting": (2.9, 0.5, "rate"),
        "Adults": (3.8, 0.5, "state"),
        "Death, at any stage": (1.55, 1.55, "loss"),
        "Predation\non N2 to N4": (0.62, 1.45, "loss"),
        "Laying": (4.4, -0.35, "rate"),
    }
    flows: list[Any] = [
        ("Food", "Meal"),
        ("Meal", "Growth"),
        ("Growth", "Weight"),
    ]
    flows += [("Eggs", "Young stages", "hatch"), ("Young stages", "Moulting", "11 times"), ("Moulting", "Adults")]
    flows += [("Young stages", "Death, at any stage"), ("Young stages", "Predation"), ("Adults", "Laying")]
    influences: list[Any] = [("Temperature", "Meal"), ("Temperature", "Eggs"), ("Weight", "Meal")]
    influences += [("Growth", "Recent growth"), ("Growth", "Death, at any stage"), ("Recent growth", "Moulting")]
    influences += [("Weight", "Moulting", -0.35), ("Weight", "Growth", -0.25)]
    flows += [("Weight", "Laying", "", -0.3), ("Laying", "Eggs", "", -0.08)]
    return diagrams.schematic(boxes, flows, influences)


@style.on_white()
def population(run: CopepodRun) -> style.Figure:
    totals = {"all generations": run.series[STAGES].sum(axis=1), "founders": run.founders["number"].sum(axis=1)}
    return style.panels(pd.DataFrame(totals).loc[:CULTURE_DAYS], "Animals, without eggs (ind)", from_zero=True)


@style.on_white()
def each_stage(run: CopepodRun) -> style.Figure:
    frames = {stage: run.series.loc[:CULTURE_DAYS, [stage]] for stage in STAGES}
    return style.panels(frames, "Animals (ind)", columns=4, share=False)


@style.on_white()
def weights(run: CopepodRun, without_eggs: CopepodRun | None = None) -> style.Figure:
    """Each stage while it holds 0.5 % of the founders, their mean, and each young stage at its peak."""
    numbers, peaks = run.founders["number"].loc[:CULTURE_DAYS], run.stages.drop("adult")
    alive = numbers.sum(axis=1)
    common = 1e3 * run.founders["weight"].loc[:CULTURE_DAYS].where(numbers.gt(0.005 * alive, axis=0))
    figure = style.panels(common, WEIGHT, from_zero=True, linewidth=1.2)
    figure.set_height(5)
    figure.legends.clear()
    (axes,) = figure.axes
    marks.name_ends(axes, common)
    mean = 1e3 * analysis.mean_weight(run).loc[:CULTURE_DAYS]
    style.add_points(axes, mean, "mean of all founders", marker="", ls="-", lw=2.6)
    at_peaks = pd.Series(1e3 * peaks["peak_weight"].array, pd.Index(peaks["peak_day"], name="day"))
    style.add_points(axes, at_peaks, "each stage at its peak", marker="^", mfc="white", ms=7)
    if without_eggs:
        unchecked = 1e3 * analysis.mean_weight(without_eggs).loc[:CULTURE_DAYS]
        style.add_control(axes, unchecked[unchecked < 1.2 * mean.max()], "the mean, if adults laid no eggs")
    axes.legend(handles=axes.lines[len(STAGES) :], loc="upper left")
    return figure


@style.on_white()
def stacked(biomass: pd.DataFrame, without_n6_deaths: pd.DataFrame | None = None) -> style.Figure:
    biomass, figure = biomass.loc[:CULTURE_DAYS], style.new_figure(7.5, 3.9)
    axes = figure.add_subplot(xlabel="Time (d)", ylabel="Biomass (µg-at N)", xmargin=0)
    colours = [style.COLOURS[stage] for stage in STAGES]
    axes.stackplot(biomass.index, biomass[STAGES].T, colors=colours, alpha=0.5, edgecolor="white", linewidth=0.6)
    axes.plot(biomass.sum(axis=1), color="black")
    middles, inner = (
        biomass[STAGES].cumsum(axis=1) - biomass[STAGES] / 2,
        biomass.iloc[len(biomass) // 40 : -len(biomass) // 5],
    )
    for stage, day in inner[STAGES].idxmax().items():
        if inner.at[day, stage] > 0.1 * biomass.max(axis=None):
            axes.text(day, middles.at[day, stage], stage, ha="center", va="center", fontsize=style.points(8.5))
    figure.data = biomass
    if without_n6_deaths is not None:
        total = without_n6_deaths.loc[:CULTURE_DAYS].sum(axis=1)
        axes.plot(total, color="black", ls=":", lw=1.7, label="the total, without the extra deaths of N6")
        axes.legend(loc="upper left")
        figure.data = biomass.assign(**{"total without the extra deaths of N6": total})
    return figure


@style.on_white()
def with_literature(
    durations: pd.DataFrame, measured: pd.DataFrame, printed: pd.DataFrame | None = None
) -> style.Figure:
    """Development times against temperature, beside the paper's model and beside `analysis.literature`."""
    ours, measured = durations.filter(PHASES).rename_axis(TEMPERATURE), measured[measured["phase"].isin(PHASES)]
    titles = ["B  Beside Euterpina as measured"]
    if printed is not None:
        titles.insert(0, "A  Beside the paper's model of Euterpina (dots)")
    figure = style.panels(dict.fromkeys(titles, ours), "Duration (d)", log="y")
    axes, colours = figure.axes[-1], dict(zip(ours, style.PALETTE))
    for phase, days in [] if printed is None else printed[PHASES].rename_axis(TEMPERATURE).items():
        style.add_points(figure.axes[0], days, f"{phase}, paper", color=colours[phase], ms=6, label=None)
    place = measured.groupby("temperature")["study"].transform(lambda studies: pd.factorize(studies)[0])
    count = measured.groupby("temperature")["study"].transform("nunique")
    apart = measured.assign(temperature=measured["temperature"] + 0.5 * (place - 1) * (count > 2))
    for (study, rows), marker in zip(apart.groupby("study"), "s^vDPX"):
        middle, edges = (rows["low"] + rows["high"]) / 2, rows["phase"].map(colours)
        axes.vlines(rows["temperature"], rows["low"], rows["high"], color=edges)
        axes.scatter(rows["temperature"], middle, s=42, marker=marker, c="white", ec=edges, zorder=3)
        axes.plot([], [], marker, ms=6, mfc="white", color=style.GREY, label=study)
    figure.data = pd.concat([figure.data, measured.set_axis(pd.Index(titles[-1:] * len(measured), name="panel"))])
    return style.relegend(figure)


@style.on_white()
def against_temperature(days: pd.DataFrame, table5: pd.DataFrame, feeding_q10: float | None = None) -> style.Figure:
    """With `feeding_q10`, also the pre-adult time if it followed feeding from the warmest run."""
    figure = with_literature(days, analysis.literature(table5), analysis.printed_days(table5))
    if feeding_q10:
        warmest = days.index.max()
        following = days.at[warmest, "pre-adult"] * feeding_q10 ** ((warmest - days.index.to_series()) / 10)
        look = {"marker": "", "ls": "--", "lw": 1.2, "color": style.GREY}
        style.add_points(figure.axes[0], following.rename_axis(TEMPERATURE), "slope of feeding", **look)
    return style.relegend(figure)


@style.on_white()
def q10s(ours: pd.DataFrame, without_upkeep: pd.DataFrame, printed: pd.DataFrame, feeding: float) -> style.Figure:
    """The Q10 of the pre-adult time between neighbouring temperatures, from three tables by temperature."""
    ours_q10, control, papers = (
        analysis.local_q10(days).rename_axis(TEMPERATURE) for days in (ours, without_upkeep, printed)
    )
    figure = style.panels(ours_q10.to_frame("development, ours"), "Q10")
    (axes,) = figure.axes
    style.add_points(axes, papers, "development, from\nthe paper's Table 5", color=style.BLUE, ms=6)
    style.add_control(axes, control, "development, if there\nwere no upkeep")
    style.add_points(axes, pd.Series(feeding, ours_q10.index), "feeding", marker="", ls="--", color=style.ORANGE)
    return style.relegend(figure)


@style.on_white()
def growth_curves(weights: dict[str, pd.Series], legend: str) -> style.Figure:
    """Stage weights against time for each label, with the exponential fitted to them."""
    figure = style.new_figure(7.5, 3.9)
    axes = figure.add_subplot(xlabel="Time (d)", ylabel=WEIGHT, yscale="log", ylim=(0.4, 15))
    parts = {}
    for (label, curve), colour in zip(weights.items(), 9 * style.PALETTE):
        rate, logs = curves.exponential_trend(curve)["rate"], np.log(curve[curve.index.notna()].dropna())
        fitted = np.exp(logs.mean() + rate * (curve.index - pd.Series(logs.index).mean()))
        axes.plot(curve.index, curve, "o", color=colour, label=label)
        axes.plot(curve.index, fitted, color=colour, lw=1)
        parts[label] = pd.DataFrame({"weight": curve, "fitted": fitted})
    axes.autoscale(enable=any(curve.max() > 15 or curve.min() < 0.4 for curve in weights.values()), axis="y")
    style.plain_ticks(axes.yaxis)
    figure.legend(loc="outside right center", title=legend)
    figure.data = pd.concat(parts, names=["line", "day"])
    return figure


@style.on_white()
def growth(runs: pd.Series, unit: str) -> style.Figure:
    rates = analysis.growth_trends(runs)["rate"]
    lines = {f"{key:g} {unit}: {rates[key]:.3f} /d": analysis.growth_curve(run) for key, run in runs.items()}
    return growth_curves(lines, "Fitted growth rate")


@style.on_white()
def nauplii(by_food: Mapping[float, pd.DataFrame]) -> style.Figure:
    frames = {f"{key}  {level:g} µg-at N/l": stages for key, (level, stages) in zip(ascii_uppercase, by_food.items())}
    figure = style.panels(frames, "Nauplii (ind)")
    figure.legends.clear()
    for axes, stages in zip(figure.axes, frames.values()):
        marks.name_peaks(axes, stages)
    return figure


@style.on_white()
def against_food(runs: pd.Series) -> style.Figure:
    progress = runs.apply(analysis.progress).rename_axis("Food (µg-at N/l)")
    frames = {"A  Duration": progress["days"], "B  Founders that live through it": progress["percent"]}
    return style.panels(frames, ["Duration (d)", "Founders (%)"], marker="o", from_zero=True)


@style.on_white()
def moult(inside: pd.DataFrame, without_ceiling: pd.DataFrame | None = None) -> style.Figure:
    """Both from `analysis.second_stage`."""
    frames = {"A  Growth": inside["growth"], "B  Moulting": inside["moulting"]}
    figure = style.panels(frames, ["Specific growth of N2 (1/d)", "N2 moulting (% per day)"])
    if without_ceiling is not None:
        for axes, rate in zip(figure.axes, ("growth", "moulting")):
            style.add_control(axes, without_ceiling[rate].iloc[:, 0], "ample food,\nno ceiling")
    return style.relegend(figure)


@style.on_white()
def weight_distributions(
    classes: dict[str, pd.DataFrame], edges: np.ndarray, critical: dict[str, float], smoothing: float = 0.08
) -> style.Figure:
    """A panel for each stage in `critical`, and a curve for each label. Every age class is spread as a bell curve."""
    grid = pd.Index(np.linspace(edges[0], edges[-1], 281), name=WEIGHT)

    def density(rows: pd.DataFrame) -> np.ndarray:
        bells = np.exp(-((np.subtract.outer(grid.to_numpy(), rows["weight"].to_numpy()) / smoothing) ** 2) / 2)
        shares = 100 * rows["number"].to_numpy() / max(rows["number"].sum(), 1e-300)
        return 0.1 * bells @ shares / (smoothing * np.sqrt(2 * np.pi))

    frames = {
        stage: pd.DataFrame({label: density(table[table.index == stage]) for label, table in classes.items()}, grid)
        for stage in critical
    }
    figure = style.panels(frames, "Share of the stage per 0.1 unit (%)")
    for axes, frame, weight in zip(figure.axes, frames.values(), critical.values()):
        axes.axvline(weight, color="black", ls="--", lw=1)
        for line, (_, values) in zip(list(axes.lines), frame.items()):
            axes.fill_between(grid, values, color=line.get_color(), alpha=0.15, lw=0)
        used = [*grid[frame.max(axis=1) > 1e-3 * frame.max(axis=None)], weight]
        axes.set_xlim(min(used) - 0.1, max(used) + 0.1)
    return figure


@style.on_white()
def spread_of_weights(classes: dict[str, pd.DataFrame], p: Parameters) -> style.Figure:
    critical = analysis.critical_weights(classes, p)
    return weight_distributions(classes, np.array([0.75 * critical["C3"], 1.15 * critical["C5"]]), critical)


@style.on_white()
def starved_and_hunted(alone: pd.DataFrame, hunted: pd.DataFrame) -> style.Figure:
    """Two sweeps over the same fasts, side by side."""
    frames = {}
    for row, pair in enumerate(zip(alone["run"], hunted["run"]), 1):
        for side, run in zip("AB", pair):
            stages = run.series[STAGES]
            fast = run.parameters.starvation
            treatment = f"Fast, days {fast[0]:g}-{fast[1]:g}" if fast else "No fast"
            if side == "B":
                treatment += "; hunted"
            title = f"{side}{row}  {treatment}: {run.summary['recruits_percent']:.1f} % recruit"
            frames[title] = stages.assign(total=stages.sum(axis=1))
    figure = style.panels(frames, "Founders (ind)", columns=2, linewidth=1.3)
    figure.set_height(0.7 + 2.6 * len(alone))
    style.shade(figure, [run.parameters.starvation for run in alone["run"]])
    return figure


@style.on_white()
def cost_of_fasts(runs: pd.DataFrame) -> style.Figure:
    """From `paper.variants` over the fasts, of which the first is none."""
    shares = {}
    for reading, rows in runs.groupby("reading", sort=False):
        fed, *starved = rows["recruits_percent"]
        labels = [f"fast on days {start:g}-{end:g}" for start, end in rows["starvation"].iloc[1:]]
        shares[reading] = 100 * pd.Series(starved, labels) / fed
    table = pd.DataFrame(shares).T.rename_axis("reading")
    figure = style.new_figure(8.5, 3.2)
    axes = figure.add_subplot()
    table.plot.barh(ax=axes, width=0.75, legend=False, xlabel="Adults, in % of those without a fast", ylabel="")
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=2)
    figure.data = table
    return figure


@style.on_white()
def shrinkage(fixed: pd.Series, lowered: pd.Series) -> style.Figure:
    """Runs by temperature: the weights of the oldest stages, what lowering the critical ones does, and the time."""
    before, after = (
        runs.apply(lambda run: analysis.growth_curve(run).set_axis(STAGES)[8:]).rename_axis(TEMPERATURE)
        for runs in (fixed, lowered)
    )
    days = {"lowered": lowered.apply(analysis.development), "fixed": fixed.apply(analysis.development)}
    effects = 100 * (after / before - 1)
    effects["time to adult"] = 100 * (days["lowered"]["pre-adult"] / days["fixed"]["pre-adult"] - 1)
    frames = {"A  Lowered (solid) and fixed (dotted)": after, "B  What the lowering changes": effects}
    figure = style.panels(frames, [WEIGHT, "Change from fixed critical weights (%)"], marker="o")
    figure.axes[1].lines[-1].set(color="black", ls="--", marker="s")
    for stage, values in before.items():
        style.add_points(
            figure.axes[0], values, f"{stage}, fixed", color=style.COLOURS[stage], marker="", ls=":", label=None
        )
    return style.relegend(figure)
