"""The pictures that are this model's own."""

import pandas as pd

from recruitlib import style
from recruitlib.nival1988.model import STAGES
from recruitlib.run import Run
from recruitlib.style import diagrams

LARVAE = "Larvae (ind/l)"


def overview(run: Run) -> style.Figure:
    return style.run_panels(run, run.series[STAGES], LARVAE, run.series[["food", "predators"]])


def schematic() -> style.Figure:
    boxes = {
        "Food\nBp": (0, 2, "driver"),
        "Mass budget\nB": (1, 2, "rate"),
        "Weight\nW": (2, 2.6, "state"),
        "Recent budget\nSb": (2, 1.8, "state"),
        "Moulting rate\nT": (3, 2, "rate"),
        "Mortality\nM": (1, 1, "loss"),
        "Predation\nP": (1, -1, "loss"),
        "Predators\nPr": (0, -1, "driver"),
        "One stage\ndaily age classes 1 to 10": (2, 0, "state"),
        "Class 11\nnever moults": (3.3, -1, "loss"),
        "Previous stage": (0.3, 0, "state"),
        "Next stage\nage class 1": (3.8, 0, "state"),
    }
    arrows = [
        ("Food", "Mass budget"),
        ("Mass budget", "Weight"),
        ("Mass budget", "Recent budget"),
        ("Mass budget", "Mortality"),
        ("Weight", "Moulting rate"),
        ("Recent budget", "Moulting rate"),
        ("Moulting rate", "Next stage"),
        ("Previous stage", "One stage", "moult"),
        ("One stage", "Next stage", "moult"),
        ("One stage", "Class 11"),
        ("One stage", "Mortality"),
        ("One stage", "Predation"),
        ("Predators", "Predation"),
    ]
    return diagrams.schematic(boxes, arrows)


def isolines(rates: pd.DataFrame) -> style.Figure:
    """Contours of the moulting rate, from `model.transfer_rate`."""
    rates = rates.rename_axis(index="Remembered budget Sb (µg-at N/d)", columns="Weight (µg-at N)")
    figure = style.new_figure(7, 4.2)
    axes = figure.add_subplot(xlabel=rates.columns.name, ylabel=rates.index.name)
    filled = axes.contourf(rates.columns, rates.index, rates, 10, cmap="viridis")
    axes.contour(filled, colors="white", linewidths=0.5)
    figure.colorbar(filled, label="Moulting rate T (1/d)")
    figure.data = diagrams.unstacked(rates, "T")
    return figure
