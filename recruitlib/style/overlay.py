"""Several runs on one pair of axes: colours name the stages, and kinds of line the runs."""

import pandas as pd
from matplotlib.lines import Line2D

from recruitlib import style

LINES = ["-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (9, 3))]
RUN = "run"  # the gid of the line that stands for a run in the legend


def add_run(axes: style.Axes, curves: pd.DataFrame, x: str, y: str, label: str | None) -> None:
    earlier_runs = sum(line.get_gid() == RUN for line in axes.lines)
    kind = LINES[earlier_runs % len(LINES)]
    named = {line.get_label() for line in axes.lines}
    for name, values in curves.items():
        entry = style.plain(name)
        if entry in named:
            entry = f"_{entry}"  # which keeps it out of the legend
        axes.plot(curves.index, values, ls=kind, color=style.COLOURS.get(str(name), style.GREY), label=entry)
    key = style.plain(f"run {earlier_runs + 1}" if label is None else label)
    axes.add_line(Line2D([], [], ls=kind, color="0.25", label=key, gid=RUN))
    axes.set(xlabel=x, ylabel=y)

    runs = [line for line in axes.lines if line.get_gid() == RUN]
    handles, _ = axes.get_legend_handles_labels()
    others = [handle for handle in handles if handle not in runs]
    if label is None and not earlier_runs:
        runs = []
    axes.legend(handles=others + runs, ncols=1 + len(others + runs) // 9, fontsize="small")
