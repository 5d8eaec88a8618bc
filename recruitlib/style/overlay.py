"""Several runs on one pair of axes: colours name the stages, and kinds of line the runs."""

from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.lines import Line2D

from recruitlib import style
from recruitlib.messages import notify

LINES: list[Any] = ["-", "--", ":", "-.", (0, (4, 1, 1, 1, 1, 1)), (0, (2, 3))]
RUN = "run"  # the gid of the line that stands for a run in the legend
BEHIND = "behind"
FAINT = 0.22


def add_run(axes: style.Axes, curves: pd.DataFrame, x: str, y: str, label: str | None) -> None:
    earlier_runs = sum(line.get_gid() == RUN for line in axes.lines)
    kind = LINES[earlier_runs % len(LINES)]
    key = style.plain(f"run {earlier_runs + 1}" if label is None else label)
    if len(curves.columns) == 1:  # so colour is free to name the run too
        colour = _on_any_ground(style.PALETTE[earlier_runs % len(style.PALETTE)])
        axes.plot(curves.index, curves.iloc[:, 0], ls=kind, color=colour, label=key, gid=RUN)
    else:
        if earlier_runs >= len(LINES):
            notify(f"There are only {len(LINES)} kinds of line, so {key!r} looks like an earlier run.")
        _draw_stages(axes, curves, kind)
        axes.add_line(Line2D([], [], ls=kind, color="0.55", label=key, gid=RUN))
    axes.set(xlabel=x, ylabel=y)

    runs = [line for line in axes.lines if line.get_gid() == RUN]
    handles, _ = axes.get_legend_handles_labels()
    others = [handle for handle in handles if handle not in runs]
    if label is None and not earlier_runs:
        runs = []
    if others + runs:
        axes.legend(handles=others + runs, ncols=1 + len(others + runs) // 9, fontsize="small")


def add_behind(figure: style.Figure, earlier: style.Figure) -> None:
    """The curves of another run's figure, faintly, on the panels that both have."""
    for axes, source in zip(figure.axes, earlier.axes):
        if axes.get_ylabel() != source.get_ylabel():
            continue
        limits = [(*axes.get_xlim(), *source.get_xlim()), (*axes.get_ylim(), *source.get_ylim())]
        for line in source.lines:
            if line.get_transform() == source.transData:  # and is no rule across the panel
                look: Any = {"color": line.get_color(), "lw": line.get_linewidth(), "ls": line.get_linestyle()}
                axes.plot(*line.get_data(), drawstyle=line.get_drawstyle(), alpha=FAINT, zorder=1, gid=BEHIND, **look)
        axes.set(xlim=(min(limits[0]), max(limits[0])), ylim=(min(limits[1]), max(limits[1])))


def _draw_stages(axes: style.Axes, curves: pd.DataFrame, kind: Any) -> None:
    named = {line.get_label() for line in axes.lines}
    for name, values in curves.items():
        entry = style.plain(name)
        if entry in named:
            entry = f"_{entry}"  # which keeps it out of the legend
        colour = _on_any_ground(style.COLOURS.get(str(name), style.GREY))
        axes.plot(curves.index, values, ls=kind, color=colour, label=entry)


def _on_any_ground(colour: str) -> str:
    """The reader's axes may be dark."""
    return mpl.rcParams["text.color"] if colour == "black" else colour
