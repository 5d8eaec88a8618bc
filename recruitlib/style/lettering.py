"""Place titles, and make room for text that is larger than the figures were laid out for."""

import textwrap
from itertools import pairwise
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator

NAME = "name"  # the gid of a curve's name, which may be moved up


def settle_titles(figure: Any) -> None:
    """Where nothing is in a title's way, matplotlib need not search for its place, which takes a tenth of a drawing."""
    if any(axes.xaxis.get_ticks_position() == "top" for axes in figure.axes):
        return
    for axes in figure.axes:
        formatter = axes.yaxis.get_major_formatter()
        formatter.set_locs(axes.get_yticks())
        has_exponent = bool(formatter.get_offset())
        if not has_exponent and not axes.get_title("right"):
            axes.set_title("", loc="right", y=1)  # a given height ends the search, for all its titles


def make_room(figure: Any) -> None:
    """Wrap long titles and labels, drop crowded ticks, and part names that touch. Each step changes the layout."""
    canvas = figure.canvas
    try:
        FigureCanvasAgg(figure)
        for step in (_wrap_titles, _thin_ticks, _part_names):
            if engine := figure.get_layout_engine():
                engine.execute(figure)
            for axes in figure.axes:
                step(axes)
    finally:
        figure.set_canvas(canvas)


def _wrap_titles(axes: Any) -> None:
    if not axes.axison:
        return
    room = axes.get_window_extent()
    is_alone = all(other is axes or other.get_position().x0 < axes.get_position().x1 for other in axes.figure.axes)
    to_the_edge = 0.93 * (axes.figure.bbox.x1 - room.x0)  # letters are wider at another resolution
    width = to_the_edge if is_alone else 1.05 * room.width
    for title in axes.get_children():
        if _is_title(title, axes):
            _wrap(title, title.get_window_extent().width, width)
    _wrap(axes.xaxis.label, axes.xaxis.label.get_window_extent().width, 1.15 * room.width)
    _wrap(axes.yaxis.label, axes.yaxis.label.get_window_extent().height, 1.05 * room.height)


def _is_title(text: Any, axes: Any) -> bool:
    return isinstance(text, Text) and bool(text.get_text()) and text.get_text() == axes.get_title("left")


def _wrap(text: Any, length: float, room: float) -> None:
    if length <= room or "\n" in text.get_text():
        return
    letters = int(0.95 * len(text.get_text()) * room / length)
    text.set_text(textwrap.fill(text.get_text(), max(letters, 8), break_long_words=False, break_on_hyphens=False))


def _thin_ticks(axes: Any) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        low, high = sorted(axis.get_view_interval())
        ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels())
        shown = [(place, label) for place, label in ticks if low <= place <= high and label.get_text()]
        boxes = [label.get_window_extent().padded(1.5) for _, label in shown]
        if not any(one.overlaps(other) for one, other in pairwise(boxes)):
            continue
        if axis is axes.yaxis and shown[0][1].get_text()[0].islower():
            continue  # names, of which none can be spared
        kept = [(place, label.get_text()) for place, label in shown[::2]]
        axis.set_ticks([place for place, _ in kept], [text for _, text in kept])
        axis.set_minor_locator(FixedLocator([place for place, _ in shown[1::2]]))


def _part_names(axes: Any) -> None:
    names = [text for text in axes.texts if text.get_gid() == NAME]
    placed: list[Any] = []
    for name in sorted(names, key=lambda text: text.get_window_extent().y0):
        while any(name.get_window_extent().overlaps(box) for box in placed):
            across, up = name.xyann
            name.xyann = (across, up + 1)
        placed.append(name.get_window_extent())
