"""The pictures that are this model's own."""

import numpy as np
import pandas as pd

from recruitlib import forcing, style
from recruitlib.run import Run
from recruitlib.style import diagrams

FOOD = "Food (µg C/l)"
LABELS = {"duration": "Stage duration (d)", "carbon": "Mean carbon (µg)", "length": "Length (mm)"}


def overview(run: Run) -> style.Figure:
    stages = run.series
    figure = style.new_figure(8.5, 5.4)
    length, carbon, food = figure.subplots(3, sharex=True, height_ratios=[2, 2, 1])
    last_entry = stages["entry_day"].max()
    end = 1.08 * last_entry if last_entry > 0 else 1.0
    exits = stages["entry_day"].shift(-1).fillna(end)
    for stage, row in stages.dropna(subset="entry_day").iterrows():
        span, look = [row["entry_day"], exits[stage]], {"color": style.COLOURS.get(stage, style.GREY), "lw": 3}
        length.plot(span, [row["length"]] * 2, label=stage, solid_capstyle="butt", **look)
        carbon.plot(span, [row["carbon"]] * 2, solid_capstyle="butt", **look)
    length.set_ylabel(LABELS["length"])
    carbon.set_ylabel(LABELS["carbon"])
    days = np.linspace(0, last_entry or min(end, forcing.days_available(run.parameters)), 300)
    style.draw_forcing(food, run.parameters, pd.Series(forcing.sample(run.parameters, "food", days), days, name="food"))
    food.set_xlabel(style.time_label(run.parameters))
    figure.legend(loc="outside right center")
    figure.data = stages
    return figure


def schematic() -> style.Figure:
    boxes = {
        "Food\nx": (0, 1, "driver"),
        "Assimilation\nset by length": (1, 1, "rate"),
        "Body\nW": (2.1, 1.7, "state"),
        "Carapace store\nS": (2.1, 0.3, "state"),
        "Maintenance\nβ1 W and β2 S": (3, 1, "loss"),
        "Moult\nwhen S is full": (4, 0.3, "rate"),
        "Next stage\nlength from W + S": (4, 1.7, "state"),
    }
    arrows = [
        ("Food", "Assimilation"),
        ("Assimilation", "Body", "κ   "),
        ("Assimilation", "Carapace store", "       1 - κ"),
        ("Body", "Maintenance"),
        ("Carapace store", "Maintenance"),
        ("Carapace store", "Moult"),
        ("Moult", "Next stage"),
        ("Body", "Next stage"),
    ]
    return diagrams.schematic(boxes, arrows)


def fitted_stages(compared: pd.DataFrame) -> style.Figure:
    """Observations (points) and the fitted model (lines), from `analysis.fit_stages`."""
    groups = dict(list(compared.rename(columns={"food": FOOD}).groupby("measure", sort=False)))
    frames = {
        name.capitalize(): rows.groupby([FOOD, "stage"], sort=False)["fitted"].first().unstack().sort_index()
        for name, rows in groups.items()
    }
    figure = style.panels(frames, [LABELS[name] for name in groups], log="x", marker="_", markersize=9)
    for axes, rows in zip(figure.axes, groups.values()):
        axes.scatter(
            rows[FOOD], rows["observed"], s=14, color=[style.COLOURS.get(stage, style.GREY) for stage in rows["stage"]]
        )
    figure.data = compared
    return figure
