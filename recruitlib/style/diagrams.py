"""Box-and-arrow schematics."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from recruitlib import style

LARGEST_SCALE = 1.15  # of the text; beyond it the boxes would leave no room for arrows
FILLS = {"driver": "#FBE7BF", "state": "#CFE6F5", "rate": "#FFFFFF", "loss": "#E4E4E4"}


@style.on_white()
def schematic(
    boxes: Mapping[str, tuple[float, float, str]],
    flows: Sequence[tuple[Any, ...]],
    influences: Sequence[tuple[Any, ...]] = (),
) -> style.Figure:
    """`boxes` maps a text to its x, y and kind. Arrows name boxes by their first lines.

    A flow is (from, to[, label[, bend]]), and an influence (from, to[, bend]).
    """
    xs, ys, _ = zip(*boxes.values())
    figure = style.new_figure(10, 0.9 * (max(ys) - min(ys)) + 0.9, is_fixed=True)
    limits: Any = {"xlim": (min(xs) - 0.5, max(xs) + 0.5), "ylim": (min(ys) - 0.5, max(ys) + 0.5)}
    axes = figure.add_axes((0, 0, 1, 1), **limits)
    axes.set_axis_off()
    scale = min(style.text_scale(), LARGEST_SCALE)
    drawn = {}
    for text, (x, y, kind) in boxes.items():
        box = {"boxstyle": "round,pad=0.5", "facecolor": FILLS[kind], "edgecolor": style.GREY}
        drawn[text.split("\n")[0]] = axes.text(x, y, text, ha="center", va="center", fontsize=10.5 * scale, bbox=box)

    def join(source: str, target: str, **look: Any) -> np.ndarray:
        start, end = drawn[source], drawn[target]
        look |= {"arrowstyle": "-|>", "patchA": start.get_bbox_patch(), "patchB": end.get_bbox_patch()}
        # Drawn after the boxes, which only then know their size.
        axes.annotate("", end.get_position(), start.get_position(), arrowprops=look, zorder=4)
        return np.add(start.get_position(), end.get_position()) / 2

    for source, target, label, bend in ((*flow, *("", 0)[len(flow) - 2 :]) for flow in flows):
        middle = join(source, target, color="0.15", lw=1.4, connectionstyle=f"arc3,rad={bend}")
        look: Any = {"textcoords": "offset points", "ha": "center", "style": "italic", "fontsize": 9.5 * scale}
        axes.annotate(label, tuple(middle), (0, 5), **look)
    for source, target, *bend in influences:
        join(source, target, color=style.BLUE, ls=(0, (4, 2)), connectionstyle=f"arc3,rad={sum(bend)}")
    return figure
