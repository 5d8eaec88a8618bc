"""The pictures that are this model's own."""

from itertools import pairwise, product
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm

from recruitlib import forcing, style
from recruitlib.labat1991 import analysis
from recruitlib.labat1991.correspondence import Correspondence, correspondence
from recruitlib.labat1991.model import SEXES, ShrimpRun, mean_length, survival, tabulate, temperature_cycle
from recruitlib.labat1991.parameters import Parameters
from recruitlib.style import diagrams, marks, surfaces

YEAR = pd.RangeIndex(1, 366, name="Day of year")
NEW_YEAR = pd.Timestamp("2001-01-01")  # of any year without a leap day


@style.on_white()
def overview(run: ShrimpRun) -> style.Figure:
    numbers, _, label = main_panel(run)
    figure = style.run_panels(run, numbers, label, run.series[["temperature"]])
    marks.calendar_axis(figure.axes[-1], _months(run))
    return figure


def main_panel(run: ShrimpRun) -> tuple[pd.DataFrame, str, str]:
    numbers = run.series[["shrimps", "males", "females", "brooding"]].rename(columns={"shrimps": "total"})
    return numbers, style.time_label(run.parameters), "Shrimps (ind)"


def first_date(run: ShrimpRun) -> pd.Timestamp:
    return forcing.day_zero(run.parameters) or NEW_YEAR + pd.Timedelta(days=run.series["day_of_year"].iloc[0] - 1)


def _months(run: ShrimpRun, most: int = 13) -> dict[float, str]:
    return marks.months(first_date(run), run.series.index[-1], most, forcing.day_zero(run.parameters) is not None)


def _months_of_year(axes: style.Axes, most: int) -> None:
    marks.calendar_axis(axes, {day + 1: name for day, name in marks.months(NEW_YEAR, 364, most).items()})


@style.on_white()
def schematic() -> style.Figure:
    boxes = {
        "Recruits\n3 mm, either sex": (0, 1, "state"),
        "Males\ngrow": (1.2, 2, "state"),
        "Females\ngrow": (1.2, 1, "state"),
        "Brooding females\none brood each": (2.7, 1, "state"),
        "Spent females": (4.2, 1, "state"),
        "Death\na daily risk for all": (2.7, 2.1, "loss"),
        "Larvae\nin the plankton": (1.2, -0.1, "state"),
        "Temperature\nT": (3.5, -0.1, "driver"),
        "Season\ngrowth, size at laying": (0.05, 2.7, "driver"),
    }
    flows: list[Any] = [("Recruits", "Males"), ("Recruits", "Females"), ("Females", "Brooding females", "lay, by size")]
    flows += [("Brooding females", "Spent females", "eggs hatch"), ("Brooding females", "Larvae")]
    flows += [("Larvae", "Recruits", "                      a fixed share")]
    flows += [(stage, "Death") for stage in ("Males", "Females", "Brooding females", "Spent females")]
    influences = [("Temperature", "Larvae"), ("Temperature", "Brooding females")]
    return diagrams.schematic(boxes, flows, [*influences, ("Season", "Males"), ("Season", "Females")])


@style.on_white()
def functions(p: Parameters, risks: list[float]) -> style.Figure:
    """The six functions that the model rests on. `risks` are the daily risks of death to draw."""
    age = pd.RangeIndex(0, 366, name="Days since recruitment")
    length = pd.Index(np.linspace(10, 30, 101), name="Length (mm)")
    warmth = pd.Index(np.linspace(10, 22, 49), name="Temperature (°C)")
    origins = {"winter": p.winter_origin, "summer": p.summer_origin}
    waiting = {"eggs": "incubation_days", "larvae": "larval_days"}
    tables = {
        "A  Temperature": ({"cycle": temperature_cycle(p, YEAR)}, YEAR),
        "B  Survival": ({f"Z = {risk}": _percent_alive(p, risk, age[-1]) for risk in risks}, age),
        "C  Growth of the mean founder": (
            {sex: mean_length(p, sex, t0, t0 + age) for sex, t0 in zip(SEXES, p.founder_day)},
            age,
        ),
        "D  Laying": (
            {name: tabulate(p, "laying_chance", length - origin) for name, origin in origins.items()},
            length,
        ),
        "E  Development": ({name: tabulate(p, function, warmth) for name, function in waiting.items()}, warmth),
        "F  Brood size": ({"brood": tabulate(p, "brood_size", length)}, length),
    }
    labels = ["Temperature (°C)", "Alive (%)", "Length (mm)", "Daily chance", "Duration (d)", "Larvae"]
    figure = style.panels({title: pd.DataFrame(*table) for title, table in tables.items()}, labels)
    _months_of_year(figure.axes[0], 5)
    return figure


def _percent_alive(p: Parameters, risk: float, days: int) -> np.ndarray:
    return 100 * survival(p.model_copy(update={"female_mortality": risk}), p.founder_day[1], days)


@style.on_white()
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


@style.on_white()
def numbers(first: pd.DataFrame, second: pd.DataFrame) -> style.Figure:
    """The ensembles of the two simulations, on a calendar."""
    figure = ensembles(
        {f"Simulation {n}": analysis.daily(rows, "shrimps") for n, rows in enumerate((first, second), 1)}
    )
    for axes, rows in zip(figure.axes, (first, second)):
        marks.calendar_axis(axes, _months(rows["run"].iloc[0], 7))
    return figure


@style.on_white()
def waves(ensembles: dict[str, pd.DataFrame]) -> style.Figure:
    """The daily recruits of each ensemble, one panel above the other."""
    frames = {
        f"{letter}  {title}": analysis.daily_recruits(runs).to_frame("recruits")
        for letter, (title, runs) in zip(ascii_uppercase, ensembles.items())
    }
    figure = style.panels(frames, "Recruits (ind/d)", columns=1, from_zero=True)
    figure.set_size_inches(9, 0.5 + 1.8 * len(frames) * style.stretch())
    for axes, frame, runs in zip(figure.axes, frames.values(), ensembles.values()):
        axes.fill_between(frame.index, frame["recruits"], alpha=0.2, lw=0)
        marks.calendar_axis(axes, _months(runs["run"].iloc[0]))
        axes.label_outer()
    return figure


@style.on_white()
def size_surface(sizes: pd.DataFrame, run: ShrimpRun | None = None, other: pd.DataFrame | None = None) -> style.Figure:
    """A run's histograms one behind the other, and as a map. With the run, time is a calendar.

    The scales also have room for the `other` histograms.
    """
    both = pd.concat([sizes, other])
    occupied = np.flatnonzero(both.sum())
    grid = sizes.iloc[:, : max(occupied.max(initial=0) + 2, 3)]
    grid = grid.set_axis(grid.columns + grid.columns[1] / 2, axis=1).rename_axis(
        index="Time (d)", columns="Length (mm)"
    )
    ticks, scale = _months(run, 7) if run else {}, PowerNorm(0.5, 0, both.max(axis=None) or 1)
    figure = style.new_figure(10, 5.6, is_fixed=True)
    slices = style.place(figure, (0.06, 0.09, 0.46, 0.85), right=0.8, title="A  One histogram behind the other")
    inline = {day: name.replace("\n", ", ") for day, name in ticks.items()}
    surfaces.draw_slices(slices, grid, "Females (ind)", inline, scale)
    above = style.place(figure, (0.62, 0.09, 0.29, 0.85), right=0.8, title="B  The same from above")
    surfaces.draw_map(above, grid, "Females (ind)", scale)
    if len(ticks) > 1:
        above.set(yticks=list(ticks), yticklabels=list(ticks.values()), ylabel="")
    figure.data = surfaces.unstacked(grid.T, "females")
    return figure


@style.on_white()
def sizes(run: ShrimpRun, on_scale_with: ShrimpRun | None = None) -> style.Figure:
    return size_surface(run.females, run, on_scale_with.females if on_scale_with else None)


@style.on_white()
def histograms_to_points(run: ShrimpRun, days: list[int]) -> style.Figure:
    """The females' sizes on some days, and the point that each histogram becomes in the plane."""
    fitted = correspondence(run.females)
    shares = 100 * run.females.div(run.females.sum(axis=1), axis=0).loc[:, :25]
    width = run.parameters.class_width
    figure = style.new_figure(10, 4.8)
    panels = figure.subplot_mosaic([[day, "plane"] for day in days])
    plane = panels["plane"]
    plane.plot(*fitted.rows.to_numpy().T, "o", color="0.85", ms=4)
    tables = {}
    for day, colour in zip(days, (style.BLUE, style.GREEN, style.RED)):
        sampled = shares.index[np.abs(shares.index - day).argmin()]
        date = first_date(run) + pd.Timedelta(days=sampled)
        name = f"{date.day} {date:%B}"
        panels[day].bar(shares.columns, shares.loc[sampled].fillna(0), width, align="edge", color=colour)
        panels[day].set(title=name, ylabel="Share (%)", xlim=(0, 25))
        point = tuple(fitted.rows.reindex([sampled]).iloc[0])
        plane.plot(*point, "o", color=colour, ms=11)
        marks.label(plane, name, point, (-9, 0) if point[0] > 0 else (0, 9), colour)
        tables[name] = shares.loc[sampled].to_frame("share")
    panels[days[-1]].set_xlabel("Length (mm)")
    plane.set(title="One point for each date", xlabel="Axis 1", ylabel="Axis 2")
    plane.set_aspect("equal", "datalim")
    figure.data = style.stack(tables)
    return figure


@style.on_white()
def cycle_of_sizes(run: ShrimpRun) -> style.Figure:
    return plane(correspondence(run.females), run)


@style.on_white()
def plane(fitted: Correspondence, run: ShrimpRun, observed: pd.DataFrame | None = None) -> style.Figure:
    """Plane 1-2 four times: the path of the dates in three parts, then the size classes or the observed samples."""
    dates, classes = fitted.rows, fitted.columns
    calendar = NEW_YEAR + pd.to_timedelta(run.series.loc[dates.index, "day_of_year"] - 1, "D")
    named = dates.set_axis([f"{date.day} {date:%b}" for date in calendar])
    paths = {
        "A  First half-year of the run": named[dates.index <= 180],
        "B  Second half-year": named[(dates.index >= 180) & (dates.index <= 380)],
        "C  Second year": named[(dates.index >= 380) & (dates.index <= 740)],
        "D  Size classes (mm)": classes[fitted.centroid > 0.002].rename(index="{:g}".format),
    }
    if observed is not None:
        del paths["D  Size classes (mm)"]
        names = [f"{when.day} {when:%b}" if isinstance(when, pd.Timestamp) else f"{when:g}" for when in observed.index]
        paths["D  Samples"] = observed[["axis 1", "axis 2"]].set_axis(names)
    figure = style.new_figure(10, 9, is_fixed=True)
    margins = {"left": style.points(0.075), "right": 0.985, "bottom": 0.06 * style.stretch(), "top": 0.935}
    margins |= {"wspace": style.points(0.2), "hspace": 0.24 * style.stretch()}
    x, y = (f"Axis {number} ({share:.0f} % of inertia)" for number, share in enumerate(fitted.percent, 1))
    for axes, (title, path) in zip(figure.subplots(2, 2, gridspec_kw=margins).flat, paths.items()):
        colour = {"Size": style.GREEN, "Samples": style.RED}.get(title.split()[1], style.BLUE)
        axes.plot(*dates.to_numpy().T, color="0.88", lw=1)
        axes.plot(0, 0, "k+", ms=10, zorder=5)
        axes.set(title=title, xlabel=x, ylabel=y)
        _draw_path(axes, path.dropna(), colour, is_joined=colour != style.RED)
    parts = {"day": dates, "size class": classes} | ({} if observed is None else {"sample": observed})
    figure.data = pd.concat({kind: part.rename(index=str) for kind, part in parts.items()}, names=["kind", "label"])
    return figure


def _draw_path(axes: Any, path: pd.DataFrame, colour: str, is_joined: bool) -> None:
    """With one scale on both axes, since distances are what the plane shows."""
    points = path.to_numpy()
    if not len(points):
        return
    low, high = np.minimum(points.min(axis=0), 0), np.maximum(points.max(axis=0), 0)
    size = axes.bbox.size * 72 / axes.figure.dpi
    scale = (
        size / np.maximum((1 + 0.45 * style.text_scale() ** 2) * (high - low), 1e-6)
    ).min()  # points on the page for each unit
    (left, bottom), (right, top) = ((low + high) / 2 + side * size / scale / 2 for side in (-1, 1))
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.plot(*points.T, "o-" if is_joined else "o", ms=4, lw=1.2, color=colour)
    steps = [(start, end) for start, end in pairwise(points) if is_joined and np.hypot(*(end - start)) * scale > 16]
    if steps:
        starts, ends = np.array(steps).transpose(1, 2, 0)
        heads = {
            "scale": 7,
            "scale_units": "inches",
            "width": 0.004,
            "headwidth": 6,
            "headlength": 8,
            "headaxislength": 7,
        }
        axes.quiver(
            *(starts + ends) / 2, *(ends - starts) / np.hypot(*(ends - starts)), color=colour, pivot="mid", **heads
        )
    along = [np.linspace(start, end, 12) for start, end in pairwise(points)] if is_joined else []
    _label(axes, path, scale, np.vstack([points, [[0, 0]], *along]))


def _label(axes: style.Axes, path: pd.DataFrame, scale: float, obstacles: np.ndarray) -> None:
    """Put each label on the side of its point where it touches nothing. One that fits nowhere is left out."""
    taken = [(place, np.array([2.5, 2.5])) for place in scale * obstacles]
    for text, point in zip(path.index, path.to_numpy()):
        half, outward = style.text_scale() * np.array([2.9 * len(text) + 1, 5.5]), point - path.mean().to_numpy()
        sides = sorted(
            (np.array(side) for side in product((-1, 0, 1), repeat=2) if any(side)),
            key=lambda s: -s @ outward / np.hypot(*s),
        )
        for offset in (side * (half + 4) for side in sides):
            if not any((abs(scale * point + offset - place) < half + reach).all() for place, reach in taken):
                taken.append((scale * point + offset, half))
                look: Any = {"textcoords": "offset points", "ha": "center", "va": "center"}
                axes.annotate(text, point, tuple(offset), fontsize=style.points(9), **look)
                break


@style.on_white()
def yearly_cycle(measured: pd.Series, fitted: dict[str, float]) -> style.Figure:
    """Temperatures by day of the year, with the paper's cosine and the fitted one."""
    cosines = {"paper": Parameters(), "fitted": Parameters().model_copy(update=fitted)}
    figure = style.panels(
        pd.DataFrame({name: temperature_cycle(p, YEAR) for name, p in cosines.items()}, YEAR), "Temperature (°C)"
    )
    samples = measured.set_axis(pd.Index(analysis.day_of_year(measured), name=YEAR.name))
    style.add_points(figure.axes[0], samples, "samples", ms=2.5, alpha=0.5, zorder=1)
    _months_of_year(figure.axes[0], 13)
    return style.relegend(figure)
