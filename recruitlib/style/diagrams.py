"""Figures that are not line plots: box-and-arrow schematics, and surfaces."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import style

FILLS = {"driver": "#FBE7BF", "state": "#CFE6F5", "rate": "#FFFFFF", "loss": "#E4E4E4"}


def schematic(boxes: Mapping[str, tuple[float, float, str]], arrows: Sequence[tuple[Any, ...]]) -> style.Figure:
    """`boxes` maps a text to its x, y and kind. An arrow is (from, to[, label]), by the boxes' first lines."""
    xs, ys, _ = zip(*boxes.values())
    figure = style.new_figure(10, 1.15 * (max(ys) - min(ys)) + 1.1)
    axes = figure.add_subplot(xlim=(min(xs) - 0.5, max(xs) + 0.5), ylim=(min(ys) - 0.4, max(ys) + 0.4))
    axes.set_axis_off()
    drawn = {}
    for text, (x, y, kind) in boxes.items():
        box = {"boxstyle": "round,pad=0.5", "facecolor": FILLS[kind], "edgecolor": style.GREY}
        drawn[text.split("\n")[0]] = axes.text(x, y, text, ha="center", va="center", bbox=box)
    figure.draw_without_rendering()  # sizes the boxes, at which the arrows stop
    for source, target, *label in arrows:
        start, end = drawn[source], drawn[target]
        arrow: dict[str, Any] = {"arrowstyle": "-|>", "color": style.GREY}
        arrow |= {"patchA": start.get_bbox_patch(), "patchB": end.get_bbox_patch()}
        axes.annotate("", end.get_position(), start.get_position(), arrowprops=arrow, zorder=4)
        x, y = np.add(start.get_position(), end.get_position()) / 2
        axes.annotate(
            "".join(label), (x, y), (0, 4), textcoords="offset points", ha="center", fontsize=8.5, style="italic"
        )
    return figure


def draw_surface(axes: Any, grid: pd.DataFrame, z: str, azimuth: float = -60) -> None:
    """A grid as a surface. The names of its columns and index label x and y."""
    x, y = np.meshgrid(grid.columns, grid.index)
    axes.plot_surface(x, y, grid.fillna(0).to_numpy(), cmap="viridis", rcount=200, ccount=200, lw=0, antialiased=False)
    axes.set(xlabel=grid.columns.name, ylabel=grid.index.name, zlabel=z)
    axes.view_init(32, azimuth)
    axes.set_box_aspect(None, zoom=0.86)
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize=8, pad=1)


def draw_map(axes: Any, grid: pd.DataFrame, z: str, norm: Any = None) -> None:
    """The same grid from above, where positions can be read."""
    mesh = axes.pcolormesh(grid.columns, grid.index, grid, cmap="viridis", norm=norm, rasterized=True)
    axes.set(xlabel=grid.columns.name, ylabel=grid.index.name)
    axes.figure.colorbar(mesh, label=z)


def unstacked(grid: pd.DataFrame, z: str) -> pd.DataFrame:
    return grid.stack().rename(z).reset_index()
