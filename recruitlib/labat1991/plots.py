"""The pictures that are this model's own."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm

from recruitlib import style
from recruitlib.labat1991.correspondence import Correspondence
from recruitlib.labat1991.model import ShrimpRun
from recruitlib.style import diagrams


def overview(run: ShrimpRun) -> style.Figure:
    numbers = run.series[["shrimps", "males", "females", "brooding"]].rename(columns={"shrimps": "total"})
    return style.run_panels(run, numbers, "Shrimps (ind)", run.series[["temperature"]])


def schematic() -> style.Figure:
    boxes = {
        "Recruits\n3 mm, either sex": (0, 1, "state"),
        "Males\ngrow": (1.2, 2, "state"),
        "Females\ngrow": (1.2, 1, "state"),
        "Brooding females\none brood each": (2.6, 1, "state"),
        "Spent females": (4, 1, "state"),
        "Death\na daily risk for all": (2.6, 2, "loss"),
        "Larvae\nwait in the plankton": (1.2, -0.1, "state"),
        "Temperature\ntimes eggs and larvae": (3.3, -0.1, "driver"),
    }
    arrows = [
        ("Recruits", "Males"),
        ("Recruits", "Females"),
        ("Females", "Brooding females", "by size"),
        ("Brooding females", "Spent females", "hatching"),
        ("Brooding females", "Larvae"),
        ("Larvae", "Recruits"),
        *((stage, "Death") for stage in ("Males", "Females", "Brooding females", "Spent females")),
        ("Temperature", "Larvae"),
        ("Temperature", "Brooding females"),
    ]
    return diagrams.schematic(boxes, arrows)


def ensembles(numbers: dict[str, pd.DataFrame]) -> style.Figure:
    """Each frame has a column per seed. Draws its median, its middle 90 % and its first run."""
    frames = {
        title: runs.quantile([0.5, 0.05, 0.95], axis=1).T.set_axis(["median", "5 %", "95 %"], axis=1)
        for title, runs in numbers.items()
    }
    shown = {title: frames[title][["median"]].assign(**{"one run": runs.iloc[:, 0]}) for title, runs in numbers.items()}
    figure = style.panels(shown, "Shrimps (ind per 100 m²)", linewidth=1.2)
    for axes, band in zip(figure.axes, frames.values()):
        axes.fill_between(
            band.index, band["5 %"], band["95 %"], color=style.SKY, alpha=0.35, lw=0, label="90 % of seeds"
        )
    figure.data = style.stack({title: frames[title].join(shown[title]["one run"]) for title in frames})
    return style.relegend(figure)


def size_surface(sizes: pd.DataFrame) -> style.Figure:
    """A run's histograms as a surface, as in the paper, and as a map."""
    occupied = np.flatnonzero(sizes.sum())
    grid = sizes.iloc[:, : max(occupied.max(initial=0) + 2, 3)].T
    grid = grid.set_axis(grid.index + grid.index[1] / 2).rename_axis(index="Length (mm)", columns="Time (d)")
    figure = style.new_figure(10, 4.3)
    figure.set_layout_engine("none")  # the automatic layout cannot measure a 3-D panel
    diagrams.draw_surface(figure.add_axes((0, 0, 0.5, 1), projection="3d"), grid, "Females (ind)", azimuth=-72)
    diagrams.draw_map(figure.add_axes((0.57, 0.12, 0.41, 0.84)), grid, "Females (ind)", PowerNorm(0.5))
    figure.data = diagrams.unstacked(grid, "females")
    return figure


def plane(analysis: Correspondence, run: ShrimpRun, observed: pd.DataFrame | None = None) -> style.Figure:
    """Plane 1-2 four times: the path of the dates in three parts, then the size classes or the observed samples."""
    dates, classes = analysis.rows, analysis.columns
    calendar = pd.Timestamp("2000-12-31") + pd.to_timedelta(run.series.loc[dates.index, "day_of_year"], "D")
    named = dates.set_axis([f"{date.day} {date:%b}" for date in calendar])
    paths = {
        "A  First half-year of the run": named[dates.index <= 180],
        "B  Second half-year": named[(dates.index >= 180) & (dates.index <= 380)],
        "C  Second year": named[(dates.index >= 380) & (dates.index <= 740)],
        "D  Size classes (mm)": classes.rename(index="{:g}".format),
    }
    if observed is not None:
        del paths["D  Size classes (mm)"]
        names = [f"{when.day} {when:%b}" if isinstance(when, pd.Timestamp) else f"{when:g}" for when in observed.index]
        paths["D  Samples"] = observed[["axis 1", "axis 2"]].set_axis(names)
    figure = style.new_figure(10, 7.6)
    for axes, (title, path) in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, paths.items()):
        axes.plot(*dates.to_numpy().T, color="0.87", lw=1)
        colour, line = {"Size": (style.GREEN, "-"), "Samples": (style.RED, "")}.get(title.split()[1], (style.BLUE, "-"))
        axes.plot(*path.to_numpy().T, marker="o", ms=3.5, lw=1.2, color=colour, ls=line)
        axes.plot(0, 0, "k+", ms=9, zorder=5)
        axes.margins(0.16)
        x, y = (f"Axis {number} ({share:.0f} % of inertia)" for number, share in enumerate(analysis.percent, 1))
        axes.set(title=title, xlabel=x, ylabel=y)
        axes.label_outer()
    figure.draw_without_rendering()
    for axes, path in zip(figure.axes, paths.values()):
        _label(axes, path.dropna())
    parts = {"day": dates, "size class": classes} | ({} if observed is None else {"sample": observed})
    figure.data = pd.concat({kind: part.rename(index=str) for kind, part in parts.items()}, names=["kind", "label"])
    return figure


def _label(axes: style.Axes, points: pd.DataFrame) -> None:
    """Label the points in turn, passing over any whose label would touch an earlier one."""
    taken = np.empty((0, 2))
    for text, point in points.iterrows():
        place = axes.transData.transform(point.to_numpy()) * 72 / axes.figure.dpi
        if not (np.abs(taken - place) < (6 * len(text) + 8, 14)).all(axis=1).any():
            taken = np.vstack([taken, place])
            box = {"facecolor": "white", "alpha": 0.75, "pad": 0.5, "lw": 0}
            right, up = point.to_numpy() > points.mean().to_numpy()  # away from the path's middle
            align: Any = {"ha": "left" if right else "right", "va": "bottom" if up else "top"}
            offset = (4 if right else -4, 3 if up else -3)
            axes.annotate(text, point, offset, textcoords="offset points", fontsize=8, bbox=box, **align)
