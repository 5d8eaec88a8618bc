"""The pictures that are this model's own."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm

from recruitlib import style
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.biktashev2003.parameters import Parameters
from recruitlib.run import Run
from recruitlib.style import diagrams, surfaces

RECRUITS = "F (µg/m³)"
PLANKTON = ["phytoplankton", "zooplankton"]
FISH = ["larval_biomass", "recruited_biomass"]
AXES = {
    "hatched_larvae": "Larvae N₀ (1/m³)",
    "initial_zooplankton": "Zooplankton Z₀ (µg/m³)",
    "hatching_day": "Hatching day tᵢ (d)",
}
CURVES = {
    "phytoplankton": ("phytoplankton P", style.GREEN),
    "zooplankton": ("zooplankton Z", style.BLUE),
    "oldest_weight": ("oldest larvae", style.PINK),
    "larval_biomass": ("larvae", style.ORANGE),
    "recruited_biomass": ("recruits F", "black"),
}


@style.on_white()
def overview(run: Run) -> style.Figure:
    figure = style.new_figure(10, 3.5, is_fixed=True)
    figure.data = _draw_run(figure, (0.14, 0.76), "ABC", run)
    return figure


def main_panel(run: Run) -> tuple[pd.DataFrame, str, str]:
    names = {"larval_biomass": "fish larvae", "recruited_biomass": "recruits F"}
    return run.series[list(names)].rename(columns=names), "Time (d)", "Fish biomass (µg/m³)"


def _draw_run(
    figure: style.Figure, rows: tuple[float, float], letters: str, run: Run, beside: Run | None = None
) -> pd.DataFrame:
    """Plankton, a larva's weight and the fish, until the story is over. `rows` is their bottom and their height."""
    events = pd.concat([timeline(one)[["last", "collapse"]] for one in (run, beside or run)])
    last_day = min(np.nan_to_num(1.25 * events.max(), nan=run.parameters.days) + 10, run.parameters.days)
    shown = run.series.loc[:last_day]
    dotted = beside.series.loc[:last_day] if beside else None
    titles = ("Plankton (mg/m³)", "Weight of a larva", "Fish")
    panels = []
    for place, (letter, title) in enumerate(zip(letters, titles)):
        box = (0.072 + 0.33 * place, rows[0], 0.245, rows[1])
        panels.append(style.place(figure, box, title=f"{letter}  {title}", xlabel="Time (d)", xlim=(0, last_day)))
        panels[-1].locator_params(nbins=5)
    plankton = PLANKTON if run.parameters.plankton_coupling else ["zooplankton"]
    _draw_plankton(panels[0], plankton, shown, dotted)
    _draw_weight(panels[1], run.parameters, shown, dotted)
    _draw_curves(panels[2], FISH, 1, shown, dotted)
    _with_legend(panels[2], "Biomass (µg/m³)")
    return run.series[[*plankton, "oldest_weight", *FISH]]


def _draw_curves(
    axes: style.Axes, names: list[str], scale: float, shown: pd.DataFrame, dotted: pd.DataFrame | None
) -> None:
    for name in names:
        text, colour = CURVES[name]
        axes.plot(scale * shown[name], color=colour, label=text)
        if dotted is not None:
            axes.plot(scale * dotted[name], color=colour, lw=1.3, ls=":")


def _with_legend(axes: style.Axes, label: str) -> None:
    top = np.nan_to_num(axes.dataLim.ymax, posinf=0, neginf=0) or 1
    axes.set(ylabel=label, ylim=(-0.02 * top, (1 + style.points(0.32)) * top))
    axes.legend(loc="upper left", labelspacing=0.2, borderaxespad=0.1, handlelength=1.4)


def _draw_plankton(lower: style.Axes, names: list[str], shown: pd.DataFrame, dotted: pd.DataFrame | None) -> None:
    """Each on a scale of its own, since a few mg/m³ of zooplankton decide the outcome."""
    strips = [lower]
    if len(names) == 2:
        left, bottom, width, height = lower.get_position().bounds
        lower.set_position((left, bottom, width, 0.55 * height))
        upper = lower.figure.add_axes((left, bottom + 0.63 * height, width, 0.37 * height), sharex=lower)
        upper.set_title(lower.get_title("left"))
        upper.tick_params(labelbottom=False)
        lower.set_title("")
        strips.insert(0, upper)
    for axes, name in zip(strips, names):
        _draw_curves(axes, [name], 1e-3, shown, dotted)
        axes.set_ylabel(name.removesuffix("plankton").capitalize(), color=CURVES[name][1])
        axes.locator_params(axis="y", nbins=3)
    start = 1e-3 * shown["zooplankton"].iloc[0]
    if len(names) == 1 and start > 0:  # without phytoplankton it grows exponentially, far past all that matters
        lower.set(yscale="log", ylim=(start / 50, start * 20))
        style.plain_ticks(lower.yaxis)


def _draw_weight(axes: style.Axes, p: Parameters, shown: pd.DataFrame, dotted: pd.DataFrame | None) -> None:
    _draw_curves(axes, ["oldest_weight"], 1e-3, shown, dotted)
    axes.axhline(1e-3 * p.metamorphosis_weight, color="0.4", ls="--", lw=1, label="metamorphosis")
    _with_legend(axes, "Weight (mg)")
    lightest = pd.concat([shown, dotted])["oldest_weight"].min()
    if lightest < 0.9 * p.initial_weight:  # a loss that a plain axis would hide
        low, top = 0.7e-3 * max(lightest, p.initial_weight / 30), axes.dataLim.ymax
        axes.set(yscale="log", ylim=(low, top * (top / low) ** style.points(0.32)))
        style.plain_ticks(axes.yaxis)


@style.on_white()
def surface_and_profile(surface: pd.DataFrame, run: Run, beside: Run | None = None) -> style.Figure:
    """Recruitment over two settings, as a relief and as a map, and the run at the marked point.

    The columns and the index of `surface` are named after the settings. `beside` is a run to compare with.
    """
    marked = _place_of(run, surface)
    grid = surface.rename_axis(index=AXES[surface.index.name], columns=AXES[surface.columns.name])
    if surface.index.name == "initial_zooplankton":
        grid = grid.set_axis(grid.index / 1e3).rename_axis(index="Zooplankton Z₀ (mg/m³)")
    figure = style.new_figure(10, 7.4, is_fixed=True)
    relief = style.place(figure, (0.072, 0.5, 0.44, 0.458), title="A  Recruitment")
    surfaces.draw_relief(relief, grid, RECRUITS, (marked[0], marked[1], run.summary["recruited_biomass"]))
    above = style.place(figure, (0.6, 0.5, 0.305, 0.458), right=0.8, title="B  The same from above")
    surfaces.draw_map(above, grid, RECRUITS)
    above.plot(*marked, **surfaces.DOT, scalex=False, scaley=False)
    if beside and _is_elsewhere_on(surface, beside, run):
        above.plot(*_place_of(beside, surface), "o", mfc="white", mec=style.RED, ms=7, scalex=False, scaley=False)
    shown = _draw_run(figure, (0.066, 0.32), "CDE", run, beside)
    tables = {"A, B": surface.stack().to_frame("recruited_biomass"), "C, D, E": shown}
    if beside:
        tables["C, D, E, dotted"] = beside.series[shown.columns]
    figure.data = style.stack(tables)
    return figure


def _place_of(run: Run, surface: pd.DataFrame) -> tuple[float, float]:
    across = getattr(run.parameters, surface.columns.name)
    if surface.index.name == "initial_zooplankton":
        return across, run.parameters.initial_zooplankton / 1e3
    return across, getattr(run.parameters, surface.index.name)


def _is_elsewhere_on(surface: pd.DataFrame, other: Run, run: Run) -> bool:
    differing = {name for name, value in other.parameters if value != getattr(run.parameters, name)}
    return bool(differing) and differing <= {surface.columns.name, surface.index.name}


@style.on_white()
def plankton(runs: list[Run]) -> style.Figure:
    frames = {
        f"{key}  P₀ = {run.parameters.initial_phytoplankton:.0f} µg/m³": run.series[PLANKTON]
        for key, run in zip(ascii_uppercase, runs)
    }
    return style.panels(frames, "Biomass (µg/m³)", log="y")


@style.on_white()
def fitted_bloom(sampled: pd.DataFrame, unfished: Run, by_day: pd.DataFrame) -> style.Figure:
    """The samples beside the fitted plankton, and recruitment from a sweep over the hatching day."""
    recruits = by_day.set_index("hatching_day")[["recruited_biomass"]].rename_axis("Hatching day (d)")
    frames = {"A  Plankton": unfished.series[PLANKTON], "B  Recruitment": recruits}
    figure = style.panels(frames, ["Biomass (µg/m³)", RECRUITS], log="y")
    for name, values in sampled.items():
        style.add_points(figure.axes[0], values, f"{name} samples", color=style.COLOURS[name])
    return style.relegend(figure)


@style.on_white()
def schematic() -> style.Figure:
    boxes = {
        "Phytoplankton\nP": (0, 1, "state"),
        "Zooplankton\nZ": (1.35, 1, "state"),
        "Fish larvae\nnumber N, weight W": (2.75, 1, "state"),
        "Recruits\nmetamorphosed,\nbiomass F": (4.3, 1, "state"),
        "Growth": (0, 2, "rate"),
        "Hatching\nN₀ from day tᵢ": (2.75, 2, "driver"),
        "Other deaths": (1.35, 0, "loss"),
        "Deaths, fewer with age;\nupkeep": (2.75, 0, "loss"),
    }
    flows: list[Any] = [("Growth", "Phytoplankton"), ("Phytoplankton", "Zooplankton", "grazing")]
    flows += [("Zooplankton", "Fish larvae", "ration       "), ("Fish larvae", "Recruits")]
    flows += [("Hatching", "Fish larvae"), ("Zooplankton", "Other deaths"), ("Fish larvae", "Deaths, fewer with age;")]
    return diagrams.schematic(boxes, flows)


@style.on_white()
def disagreement(ratios: Mapping[str, pd.DataFrame]) -> style.Figure:
    """Maps of the daily step's F over the converged one, by title."""
    figure = style.new_figure(10, 2.9 * -(-len(ratios) // 3))
    for position, (title, ratio) in enumerate(ratios.items(), 1):
        axes = figure.add_subplot(-(-len(ratios) // 3), 3, position, title=title)
        look: Any = {"cmap": "RdBu_r", "norm": LogNorm(1 / 30, 30), "rasterized": True}
        mesh = axes.pcolormesh(ratio.columns, ratio.index, ratio.clip(1e-3, 1e3), **look)
        axes.set(xlabel=AXES[ratio.columns.name], ylabel=AXES[ratio.index.name], facecolor="0.8")
    bar = figure.colorbar(mesh, ax=figure.axes, extend="both", label="F, daily over converged", shrink=0.7, format="%g")
    bar.set_ticks([0.1, 0.5, 1, 2, 10])
    cells = {title: ratio.rename_axis(index="y", columns="x").stack().dropna() for title, ratio in ratios.items()}
    figure.data = pd.concat(cells, names=["panel"]).to_frame("daily over converged")
    return figure
