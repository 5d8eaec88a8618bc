"""The pictures that are this model's own."""

from typing import Any

import pandas as pd
from matplotlib.colors import LogNorm

from recruitlib import style
from recruitlib.run import Run
from recruitlib.style import diagrams

RECRUITS = "F (µg/m³)"
AXES = {
    "hatched_larvae": "Larvae N₀ (1/m³)",
    "initial_zooplankton": "Zooplankton Z₀ (µg/m³)",
    "hatching_day": "Hatching day tᵢ (d)",
}
CURVES = {
    "phytoplankton": ("phytoplankton P", style.GREEN, "-"),
    "zooplankton": ("zooplankton Z", style.BLUE, "--"),
    "larval_biomass": ("larvae L", style.ORANGE, "-."),
    "recruited_biomass": ("recruits F", "black", "-"),
}


def overview(run: Run) -> style.Figure:
    figure = style.new_figure(7.5, 4)
    figure.data = draw_profile(figure.add_subplot(), run)
    figure.legend(loc="outside right center")
    return figure


def draw_profile(axes: style.Axes, run: Run) -> pd.DataFrame:
    """The biomasses through time, on a logarithmic scale."""
    shown = run.series[[name for name in CURVES if name != "phytoplankton" or run.parameters.plankton_coupling]]
    for name, values in shown.items():
        label, colour, line = CURVES[name]
        axes.plot(values.index, values.where(values > 0), line, color=colour, label=label)
    # Zooplankton without phytoplankton grows without end, and would flatten the rest.
    top = min(shown.max(axis=None), 1e4 * shown.drop(columns="zooplankton").max(axis=None))
    bottom = min(0.1, max(shown["recruited_biomass"].max() / 10, 1e-4))
    axes.set(xlabel="Time (d)", ylabel="Biomass (µg/m³)", ylim=(bottom, max(2 * top, 10)), yscale="log")
    return shown


def surface_and_profile(surface: pd.DataFrame, run: Run) -> style.Figure:
    """Recruitment over two settings, as a surface and as a map, and the run at the marked point.

    The columns and the index of `surface` are named after the settings.
    """
    marked = [getattr(run.parameters, axis.name) for axis in (surface.columns, surface.index)]
    grid = surface.rename_axis(index=AXES[surface.index.name], columns=AXES[surface.columns.name])
    if surface.index.name == "initial_zooplankton":
        grid = grid.set_axis(grid.index / 1e3).rename_axis(index="Zooplankton Z₀ (mg/m³)")
        marked[1] /= 1e3
    figure = style.new_figure(10, 6.4)
    figure.set_layout_engine("none")  # the automatic layout cannot measure a 3-D panel, and would draw it twice
    solid: Any = figure.add_axes((0, 0.39, 0.48, 0.6), projection="3d", computed_zorder=False)
    solid.text2D(0.03, 0.95, "A  Recruitment", transform=solid.transAxes, fontsize=10)
    flat = figure.add_axes((0.575, 0.48, 0.4, 0.47), title="B  The same from above")
    diagrams.draw_surface(solid, grid, RECRUITS, azimuth=-55)
    diagrams.draw_map(flat, grid, RECRUITS)
    dot: Any = {
        "marker": "o",
        "color": "black",
        "markeredgecolor": "white",
        "markersize": 7,
        "zorder": 5,
        "clip_on": False,
    }
    solid.plot(*marked, run.summary["recruited_biomass"], **dot)
    flat.plot(*marked, **dot)
    profile = figure.add_axes((0.075, 0.08, 0.75, 0.27), title="C  The run at the dot")
    shown = draw_profile(profile, run)
    profile.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.data = style.stack({"A, B": surface.stack().to_frame("recruited_biomass"), "C": shown})
    return figure


def schematic() -> style.Figure:
    boxes = {
        "Phytoplankton\nP": (0, 1, "state"),
        "Zooplankton\nZ": (1.35, 1, "state"),
        "Fish larvae\nnumber N, weight W": (2.7, 1, "state"),
        "Recruits\nbiomass F": (4.2, 1, "state"),
        "Logistic growth": (0, 2, "rate"),
        "Hatching\nN0 from day ti": (2.7, 2, "driver"),
        "Other deaths": (1.35, 0, "loss"),
        "Deaths, fewer with age;\nmetabolic costs": (2.7, 0, "loss"),
    }
    arrows = [
        ("Logistic growth", "Phytoplankton"),
        ("Phytoplankton", "Zooplankton", "grazing G"),
        ("Zooplankton", "Fish larvae", "ration R   "),
        ("Fish larvae", "Recruits", "     metamorphosis T"),
        ("Hatching", "Fish larvae"),
        ("Zooplankton", "Other deaths"),
        ("Fish larvae", "Deaths, fewer with age;"),
    ]
    return diagrams.schematic(boxes, arrows)


def disagreement(ratios: dict[str, pd.DataFrame]) -> style.Figure:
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
