"""The pictures that are this model's own."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm

from recruitlib import style
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.run import Run
from recruitlib.style import diagrams, surfaces

RECRUITS = "F (µg/m³)"
PLANKTON = ["phytoplankton", "zooplankton"]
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


def overview(run: Run) -> style.Figure:
    figure = style.new_figure(10, 3.5, is_fixed=True)
    figure.data = _draw_run(figure, (0.14, 0.76), "ABC", run)
    return figure


def main_panel(run: Run) -> tuple[pd.DataFrame, str, str]:
    names = {"larval_biomass": "fish larvae", "recruited_biomass": "recruits F"}
    return run.series[list(names)].rename(columns=names), "Time (d)", "Fish biomass (µg/m³)"


def _draw_run(
    figure: style.Figure, rows: tuple[float, float], letters: str, run: Run, beside: Run | None = None
) -> Any:
    """Plankton, a larva's weight and the fish, until the story is over. `rows` is their bottom and their height."""
    p, series = run.parameters, run.series
    events = pd.concat([timeline(one)[["last", "collapse"]] for one in (run, beside or run)])
    last_day = min(np.nan_to_num(1.25 * events.max(), nan=p.days) + 10, p.days)
    parts: list[Any] = [
        ("Plankton", "Biomass (mg/m³)", 1e-3, PLANKTON[not p.plankton_coupling :]),
        ("Weight of a larva", "Weight (mg)", 1e-3, ["oldest_weight"]),
        ("Fish", "Biomass (µg/m³)", 1, ["larval_biomass", "recruited_biomass"]),
    ]
    for place, (title, label, scale, names) in enumerate(parts):
        axes = style.place(figure, (0.072 + 0.33 * place, rows[0], 0.245, rows[1]), xlabel="Time (d)", ylabel=label)
        for name in names:
            text, colour = CURVES[name]
            axes.plot(scale * series[name].loc[:last_day], color=colour, label=text)
            if beside:
                axes.plot(scale * beside.series[name].loc[:last_day], color=colour, lw=1, ls=":")
        if place == 1:
            axes.axhline(scale * p.metamorphosis_weight, color="0.4", ls="--", lw=1, label="metamorphosis")
        top = np.nan_to_num(axes.dataLim.ymax, posinf=0, neginf=0) or 1
        axes.set(
            title=f"{letters[place]}  {title}", xlim=(0, last_day), ylim=(-0.02 * top, (1 + style.points(0.32)) * top)
        )
        axes.legend(loc="upper left", labelspacing=0.2, borderaxespad=0.1, handlelength=1.4)
        axes.locator_params(nbins=5)
        lightest = series["oldest_weight"].loc[:last_day].min()
        if place == 1 and lightest < 0.9 * p.initial_weight:  # a loss that a plain axis would hide
            low = 0.7 * scale * lightest
            axes.set(yscale="log", ylim=(low, top * (top / low) ** style.points(0.32)))
            style.plain_ticks(axes.yaxis)
    return series[[name for *_, names in parts for name in names]]


def surface_and_profile(surface: pd.DataFrame, run: Run, beside: Run | None = None) -> style.Figure:
    """Recruitment over two settings, as a relief and as a map, and the run at the marked point.

    The columns and the index of `surface` are named after the settings. `beside` is a run to compare with.
    """
    marked = [getattr(run.parameters, axis.name) for axis in (surface.columns, surface.index)]
    grid = surface.rename_axis(index=AXES[surface.index.name], columns=AXES[surface.columns.name])
    if surface.index.name == "initial_zooplankton":
        grid = grid.set_axis(grid.index / 1e3).rename_axis(index="Zooplankton Z₀ (mg/m³)")
        marked[1] /= 1e3
    figure = style.new_figure(10, 7, is_fixed=True)
    relief = style.place(figure, (0.072, 0.47, 0.44, 0.485), title="A  Recruitment")
    surfaces.draw_relief(relief, grid, RECRUITS, (marked[0], marked[1], run.summary["recruited_biomass"]))
    above = style.place(figure, (0.6, 0.47, 0.305, 0.485), right=0.8, title="B  The same from above")
    surfaces.draw_map(above, grid, RECRUITS)
    above.plot(*marked, **surfaces.DOT, scalex=False, scaley=False)
    shown = _draw_run(figure, (0.07, 0.28), "CDE", run, beside)
    figure.data = style.stack({"A, B": surface.stack().to_frame("recruited_biomass"), "C, D, E": shown})
    return figure


def plankton(runs: list[Run]) -> style.Figure:
    frames = {
        f"{key}  P₀ = {run.parameters.initial_phytoplankton:.0f} µg/m³": run.series[PLANKTON]
        for key, run in zip(ascii_uppercase, runs)
    }
    return style.panels(frames, "Biomass (µg/m³)", log="y")


def fitted_bloom(sampled: pd.DataFrame, unfished: Run, by_day: pd.DataFrame) -> style.Figure:
    """The samples beside the fitted plankton, and recruitment from a sweep over the hatching day."""
    recruits = by_day.set_index("hatching_day")[["recruited_biomass"]].rename_axis("Hatching day (d)")
    frames = {"A  Plankton": unfished.series[PLANKTON], "B  Recruitment": recruits}
    figure = style.panels(frames, ["Biomass (µg/m³)", RECRUITS], log="y")
    for name, values in sampled.items():
        style.add_points(figure.axes[0], values, f"{name} samples", color=style.COLOURS[name])
    return style.relegend(figure)


def schematic() -> style.Figure:
    boxes = {
        "Phytoplankton\nP": (0, 1, "state"),
        "Zooplankton\nZ": (1.35, 1, "state"),
        "Fish larvae\nnumber N, weight W": (2.75, 1, "state"),
        "Recruits\nmetamorphosed,\nbiomass F": (4.3, 1, "state"),
        "Logistic growth": (0, 2, "rate"),
        "Hatching\nN₀ from day tᵢ": (2.75, 2, "driver"),
        "Other deaths": (1.35, 0, "loss"),
        "Deaths, fewer with age;\nmetabolic costs": (2.75, 0, "loss"),
    }
    flows: list[Any] = [("Logistic growth", "Phytoplankton"), ("Phytoplankton", "Zooplankton", "grazing G")]
    flows += [("Zooplankton", "Fish larvae", "ration R       "), ("Fish larvae", "Recruits", "rate T")]
    flows += [("Hatching", "Fish larvae"), ("Zooplankton", "Other deaths"), ("Fish larvae", "Deaths, fewer with age;")]
    return diagrams.schematic(boxes, flows)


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
