"""The pictures that are this model's own."""

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.carlotti1989.model import CopepodRun
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.style import diagrams

WEIGHT = "Weight (10⁻³ µg-at N)"


def overview(run: CopepodRun) -> style.Figure:
    forcing = run.series[["temperature", "food", "predators"]]
    return style.run_panels(run, run.founders["number"], "Founders (ind)", forcing)


def schematic() -> style.Figure:
    boxes = {
        "Food": (0, 3.1, "driver"),
        "Temperature": (0, 2.3, "driver"),
        "Ingestion": (1, 2.7, "rate"),
        "Growth\nless egestion, excretion": (2.1, 2.7, "rate"),
        "Weight": (3.2, 3.1, "state"),
        "Growth over\nthe last day": (3.2, 2.2, "state"),
        "Moulting rate": (4.2, 2.7, "rate"),
        "Mortality": (2.1, 1.5, "loss"),
        "Eggs": (0, 0.4, "state"),
        "Nauplii\nN1 to N6": (1.4, 0.4, "state"),
        "Copepodites\nC1 to C5": (2.8, 0.4, "state"),
        "Adults": (4.2, 0.4, "state"),
        "Predators\neat N2 to N4": (0.8, 1.4, "driver"),
        "Laying": (2.1, -0.5, "rate"),
    }
    arrows = [
        ("Food", "Ingestion"),
        ("Temperature", "Ingestion"),
        ("Temperature", "Eggs"),
        ("Ingestion", "Growth"),
        ("Growth", "Weight"),
        ("Growth", "Growth over"),
        ("Growth", "Mortality"),
        ("Weight", "Moulting rate"),
        ("Growth over", "Moulting rate"),
        ("Moulting rate", "Copepodites"),
        ("Eggs", "Nauplii", "hatch"),
        ("Nauplii", "Copepodites", "moult"),
        ("Copepodites", "Adults", "moult"),
        ("Nauplii", "Mortality"),
        ("Copepodites", "Mortality"),
        ("Predators", "Nauplii"),
        ("Adults", "Laying"),
        ("Laying", "Eggs"),
    ]
    return diagrams.schematic(boxes, arrows)


def stacked(biomass: pd.DataFrame) -> style.Figure:
    figure = style.new_figure(7.5, 3.9)
    axes = figure.add_subplot(xlabel="Time (d)", ylabel="Biomass (µg-at N)", xmargin=0)
    colours = [style.COLOURS[stage] for stage in STAGES]
    axes.stackplot(biomass.index, biomass[STAGES].T, labels=STAGES, colors=colours, edgecolor="white", linewidth=0.4)
    figure.legend(loc="outside right center", reverse=True)
    figure.data = biomass
    return figure


def with_literature(durations: pd.DataFrame, measured: pd.DataFrame) -> style.Figure:
    """Development times against temperature. `measured` has a row per value: study, phase, temperature, low, high."""
    figure = style.panels(durations, "Duration (d)", log="y", marker=".")
    axes, colours = figure.axes[0], dict(zip(durations, style.PALETTE))
    place = measured.groupby("temperature")["study"].transform(lambda studies: pd.factorize(studies)[0])
    count = measured.groupby("temperature")["study"].transform("nunique")
    apart = measured.assign(temperature=measured["temperature"] + 0.35 * (place - 1) * (count > 2))
    for (study, rows), marker in zip(apart.groupby("study"), "s^vDPX"):
        middle = (rows["low"] + rows["high"]) / 2
        axes.vlines(rows["temperature"], rows["low"], rows["high"], color=rows["phase"].map(colours))
        axes.scatter(
            rows["temperature"], middle, s=42, marker=marker, c="white", ec=rows["phase"].map(colours), zorder=3
        )
        axes.plot([], [], marker, ms=6, mfc="white", color=style.GREY, label=study)
    figure.data = pd.concat([figure.data, measured], ignore_index=True)
    return style.relegend(figure)


def growth_curves(weights: dict[str, pd.Series], legend: str) -> style.Figure:
    """One line of stage weights against time for each label."""
    figure = style.new_figure(7.5, 3.9)
    axes = figure.add_subplot(xlabel="Time (d)", ylabel=WEIGHT, yscale="log", ylim=(0.4, 15))
    for label, curve in weights.items():
        axes.plot(curve.index, curve, marker="o", label=label)
    axes.autoscale(enable=any(curve.max() > 15 or curve.min() < 0.4 for curve in weights.values()), axis="y")
    style.plain_ticks(axes.yaxis)
    figure.legend(loc="outside right center", title=legend)
    figure.data = pd.concat(weights, names=["line", "day"]).to_frame("weight")
    return figure


def weight_distributions(
    classes: dict[str, pd.DataFrame], edges: np.ndarray, critical: dict[str, float]
) -> style.Figure:
    """Histograms of the age classes: a panel for each stage in `critical`, a line for each label."""
    middles = pd.Index((edges[:-1] + edges[1:]) / 2, name=WEIGHT)
    frames = {}
    for stage in critical:
        own = {label: table[table.index == stage] for label, table in classes.items()}
        counts = {label: np.histogram(rows["weight"], edges, weights=rows["number"])[0] for label, rows in own.items()}
        frames[stage] = pd.DataFrame(counts, middles)
    figure = style.panels(frames, "Animals per class (ind)", drawstyle="steps-mid")
    for axes, weight in zip(figure.axes, critical.values()):
        axes.axvline(weight, color="black", ls="--", lw=1)
    return figure
