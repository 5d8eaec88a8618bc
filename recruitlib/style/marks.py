"""What helps to read a panel: names on the curves themselves, and months on an axis of days."""

from typing import Any

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.style import lettering


def name_peaks(axes: style.Axes, frame: pd.DataFrame, least: float = 0.02) -> None:
    """Write each column's name above its peak, unless that is below `least` of the highest."""
    for name, values in frame.items():
        if values.max() > least * frame.max(axis=None):
            _name(axes, name, (values.idxmax(), values.max()), (3 * (values.argmax() == 0), 2), values.argmax() == 0)


def name_ends(axes: style.Axes, frame: pd.DataFrame) -> None:
    """Write each column's name to the right of its last value."""
    for name, values in frame.items():
        if (last := values.last_valid_index()) is not None:
            _name(axes, name, (last, values[last]), (4, -3), True)


def _name(axes: style.Axes, name: Any, point: tuple[Any, Any], offset: tuple[int, int], is_left: bool) -> None:
    colour, side = style.COLOURS.get(str(name), style.GREY), "left" if is_left else "center"
    look: Any = {"textcoords": "offset points", "ha": side, "fontweight": "bold", "color": colour}
    look |= {"fontsize": style.points(9), "gid": lettering.NAME}
    axes.annotate(style.plain(name), point, offset, **look)


def months(first_date: pd.Timestamp, days: float, most: int = 13, is_dated: bool = False) -> dict[float, str]:
    """Ticks on the first days of months, for days since `first_date`. Without real dates, years count from 1."""
    step = next((step for step in (1, 2, 3, 6, 12, 24, 60, 120) if days / (30.4 * step) < most), 240)
    dates = pd.date_range(first_date, first_date + pd.Timedelta(days=days), freq="MS")
    ticks = {}
    for date in dates[(12 * (dates.year - first_date.year - 1) + dates.month - 1) % step == 0]:
        year = date.year if is_dated else f"year {date.year - first_date.year}"
        ticks[float((date - first_date).days)] = f"{date:%b}" + f"\n{year}" * (date.month == 1 and date > first_date)
    return ticks


def calendar_axis(axes: style.Axes, ticks: dict[float, str]) -> None:
    if len(ticks) > 1:
        axes.set_xticks(np.array(list(ticks)), list(ticks.values()))
        axes.set_xlabel("")


def label(
    axes: style.Axes,
    text: str,
    point: tuple[float, float],
    offset: tuple[float, float] = (0, 0),
    colour: Any = "black",
    has_pointer: bool = False,
) -> None:
    """Write beside a point, on the side to which `offset` (in points) leads. What never happened gets no label."""
    if not np.isfinite(point).all():
        return
    across, up = np.sign(offset).astype(int)
    look: Any = {
        "ha": ("center", "left", "right")[across],
        "va": ("center", "bottom", "top")[up],
        "color": colour,
        "fontsize": 9.5 * style.stretch(),  # there is less room among the curves than around them
        "in_layout": False,
    }
    if has_pointer:
        look["arrowprops"] = {"arrowstyle": "-", "color": colour, "lw": 0.8, "shrinkA": 1, "shrinkB": 3}
    axes.annotate(text, point, offset, textcoords="offset points", **look)
