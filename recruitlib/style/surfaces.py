"""A quantity over two variables: as a relief, as a row of slices, and as a map."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import scipy  # loads its slow parts on first use
from contourpy import contour_generator
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from recruitlib import style
from recruitlib.style import marks

HEIGHTS = "YlGnBu"
LAYERS, BANDS = 80, 12
DOT: Any = {"marker": "o", "color": style.RED, "mec": "white", "mew": 1.2, "ms": 8, "clip_on": False}


class _Oblique:
    """A grid seen from the front, with its rows receding upwards and to the right."""

    def __init__(self, grid: pd.DataFrame, rise: float, top: float | None = None) -> None:
        self.grid, self.heights = grid, grid.fillna(0).to_numpy(float)
        self.x, self.y = grid.columns.to_numpy(float), grid.index.to_numpy(float)
        self.top = top or self.heights.max() or 1.0
        self.shift = np.array([0.3 * np.ptp(self.x), rise * self.top]) / (np.ptp(self.y) or 1.0)  # for a unit of y

    def placed(self, x: Any, y: Any, z: Any) -> np.ndarray:
        x, y, z = np.broadcast_arrays(*np.atleast_1d(x, y, z))
        return np.column_stack([x, z]) + np.outer(y - self.y[0], self.shift)

    def is_hidden(self, x: np.ndarray, y: float, z: np.ndarray) -> np.ndarray:
        """Whether the line of sight passes well below a nearer row."""
        nearer = [(y - own, row) for own, row in zip(self.y, self.heights) if own < y]
        cover = [np.interp(x + gap * self.shift[0], self.x, row, right=0) - gap * self.shift[1] for gap, row in nearer]
        return np.max([z, *cover], axis=0) > z + 0.04 * self.top

    def frame(self, axes: style.Axes, z: str, ticks: Mapping[float, str] | None) -> None:
        x, y, placed, up = self.x[[0, -1]], self.y[[0, -1]], self.placed, _round_values(0, self.top)
        axes.fill(*placed(x[[0, 1, 1, 0]], y[[0, 0, 1, 1]], 0).T, color=mpl.colormaps[HEIGHTS](0.0), lw=0, zorder=1)
        for level in up:
            axes.plot(*placed(x[[0, 0, 1]], y[[0, 1, 1]], level).T, color="0.82", lw=0.7, zorder=1)
        axes.plot(*placed(x[1], y, 0).T, color="black", lw=0.8, zorder=5)
        for value, text in (ticks or {value: f"{value:g}" for value in _round_values(*y)}).items():
            axes.annotate(f"– {text}", tuple(placed(x[1], value, 0)[0]), va="center", annotation_clip=False)
        (right, highest), (across, middle) = placed(x[1], [y[1], y.mean()], [self.top, 0])
        slant: Any = {"rotation": np.degrees(np.arctan2(*self.shift[::-1])), "transform_rotates_text": True}
        name = "" if ticks else self.grid.index.name
        axes.text(
            across + 0.13 * style.text_scale() ** 1.5 * np.ptp(x),
            middle,
            name,
            ha="center",
            va="top",
            rotation_mode="anchor",
            **slant,
        )
        axes.set(
            xlim=(x[0], right + 0.1 * style.text_scale() ** 2 * np.ptp(x)),
            ylim=(0, 1.02 * highest),
            xticks=_round_values(*x),
            yticks=up,
        )
        axes.spines["bottom"].set_bounds(*x)
        axes.spines["left"].set_bounds(0, self.top)
        axes.set_xlabel(self.grid.columns.name, x=0.35)
        axes.set_ylabel(z, y=max(0.5 * self.top / highest, 0.16))


def draw_relief(axes: style.Axes, grid: pd.DataFrame, z: str, dot: tuple[float, float, float]) -> None:
    """As stacked contours, with the row through a dot, dashed where it is hidden. Columns and index name x and y.

    A cliff that runs aslant a grid is a staircase, so the contours are rounded off over a cell or two.
    """
    view = _Oblique(grid, rise=1.0)
    contours: Any = contour_generator(z=np.pad(view.heights, 1, constant_values=-view.top), line_type="Separate")
    shares = (np.arange(LAYERS) + 0.5) / LAYERS
    layers = []
    for level in view.top * shares:
        # A crest that is sharper than the grid is sampled as specks, one row thick.
        rings = [ring for ring in contours.lines(level) if np.ptp(ring[:, 1]) > 1.5]
        rings = [_rounded(ring - 1, view.heights.shape) for ring in rings]
        scaled = [
            (np.interp(i, range(len(view.x)), view.x), np.interp(j, range(len(view.y)), view.y)) for i, j in rings
        ]
        layers.append(Path.make_compound_path(*(Path(view.placed(x, y, level), closed=True) for x, y in scaled)))
    fills = mpl.colormaps[HEIGHTS](shares)
    relief = PathCollection(layers, facecolors=fills, edgecolors=fills * [0.8, 0.83, 0.86, 1], linewidths=1.0, zorder=2)
    axes.add_collection(relief, autolim=False)
    row = int(np.abs(view.y - dot[1]).argmin())
    is_seen = ~view.is_hidden(view.x, view.y[row], view.heights[row])
    shortest = np.ones(len(is_seen) // 12 + 1)  # a shorter piece would look like a fault
    is_seen = scipy.ndimage.binary_opening(is_seen, shortest)
    seen = np.where(is_seen, view.heights[row], np.nan)
    axes.plot(*view.placed(view.x, view.y[row], seen).T, color=style.RED, lw=1.3, zorder=3)
    hidden = np.where(scipy.ndimage.binary_erosion(is_seen, border_value=1), np.nan, view.heights[row])
    axes.plot(*view.placed(view.x, view.y[row], hidden).T, color=style.RED, lw=1, ls=(0, (3, 2)), zorder=3)
    place = tuple(view.placed(*dot)[0])
    axes.plot(*place, **DOT, zorder=4)
    if view.is_hidden(np.array([dot[0]]), dot[1], np.array([dot[2]]))[0]:
        marks.label(axes, "behind the ridge", place, (0, -7), "#8F3F00")
    view.frame(axes, z, None)


def _rounded(ring: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A closed contour in units of cells, as its two coordinates. It keeps to the edges of the grid."""
    last = np.array(shape[::-1]) - 1
    smooth = scipy.ndimage.gaussian_filter1d(ring[:-1], min(3.5, len(ring) / 12), axis=0, mode="wrap")
    smooth = np.where((ring[:-1] <= 0) | (ring[:-1] >= last), ring[:-1], smooth).clip(0, last)
    return np.vstack([smooth, smooth[0]]).T


def draw_slices(axes: style.Axes, grid: pd.DataFrame, z: str, ticks: Mapping[float, str], norm: Normalize) -> None:
    """Up to 60 rows of the grid, one behind the other, in bands of colour."""
    view = _Oblique(grid, rise=3.2, top=norm.vmax)
    levels, x = norm.inverse(np.linspace(1, 0, BANDS + 1)[:-1]), np.r_[view.x[0], view.x, view.x[-1]]
    shapes = [
        view.placed(x, view.y[row], np.r_[0, np.minimum(view.heights[row], level), 0])
        for row in range(0, len(view.y), -(-len(view.y) // 60))[::-1]
        for level in [*levels, view.top]
    ]
    colours = [*mpl.colormaps[HEIGHTS]((np.arange(BANDS)[::-1] + 0.5) / BANDS), (0, 0, 0, 0)]
    slices = PolyCollection(shapes, fc=colours, ec=(0.1, 0.15, 0.25, 0.6), lw=[0] * BANDS + [0.45], zorder=2)
    axes.add_collection(slices, autolim=False)
    view.frame(axes, z, ticks)


def _round_values(low: float, high: float) -> list[float]:
    values = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [value for value in values if low <= value <= high * (1 + 1e-9)]


def draw_map(axes: Any, grid: pd.DataFrame, z: str, norm: Normalize | None = None) -> None:
    """The same grid from above, where positions can be read."""
    mesh = axes.pcolorfast(_edges(grid.columns), _edges(grid.index), grid.to_numpy(float), cmap=HEIGHTS, norm=norm)
    axes.set(xlabel=grid.columns.name, ylabel=grid.index.name)
    axes.figure.colorbar(mesh, axes.inset_axes((1.03, 0, 0.04, 1)), label=z)


def _edges(middles: pd.Index) -> np.ndarray:
    values = middles.to_numpy(float)
    half = np.diff(values) / 2 if len(values) > 1 else np.array([0.5])
    return np.r_[values[0] - half[0], values[:-1] + half[: len(values) - 1], values[-1] + half[-1]]


def unstacked(grid: pd.DataFrame, z: str) -> pd.DataFrame:
    return grid.stack().rename(z).reset_index()
