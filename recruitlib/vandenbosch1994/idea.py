"""The paper's idea in one picture: the store fills, the animal moults, and a larger store has to be filled."""

import pandas as pd

from recruitlib import style
from recruitlib.style import marks
from recruitlib.vandenbosch1994.model import MoultingRun

MOULTS = 4


@style.on_white()
def plot(runs: pd.Series) -> style.Figure:
    """`runs` holds one on rich food and one on poor food, under those words."""
    figure = style.new_figure(10, 6)
    panels = figure.subplots(2, 2, sharex=True, sharey="row")
    courses = {}
    for (above, below), letters, (diet, run) in zip(panels.T, ("AC", "BD"), runs.items()):
        course = run.course[run.course["stage"].isin(run.series.index[:MOULTS])]
        above.set_title(f"{letters[0]}  The store, on {diet} ({run.parameters.food:g} µg C/l)")
        below.set(title=f"{letters[1]}  The body", xlabel="Time since hatching (d)")
        _draw_course(above, below, course, run)
        courses[diet] = course
    panels[0, 0].set_ylabel("Saved for the next\ncarapace (µg C)")
    panels[1, 0].set_ylabel("Body (µg C)")
    for axes in panels[:, 0]:
        axes.set_ymargin(0.22)
        axes.set_ylim(bottom=0)
    _name_the_events(panels[0], list(courses.values()))
    figure.data = style.stack(courses)
    return figure


def _draw_course(above: style.Axes, below: style.Axes, course: pd.DataFrame, run: MoultingRun) -> None:
    for stage, own in course.groupby("stage", sort=False):
        colour = style.COLOURS.get(str(stage), style.GREY)
        first, last = own.index[[0, -1]]
        full = own["store"].iloc[-1]
        above.fill_between(own.index, own["store"], color=colour, alpha=0.25, lw=0)
        above.plot([*own.index, last], [*own["store"], 0], color=colour, lw=2.2)
        above.plot([first, last], [full, full], color="0.4", ls="--", lw=1)
        below.plot(own["body"], color=colour, lw=2.6)
        for axes, height in ((above, full), (below, own["body"].iloc[-1])):
            axes.plot(last, height, "o", color=colour, mec="black", ms=7, zorder=3)
        marks.label(below, str(stage), ((first + last) / 2, 0), (0, 3), colour)
    if len(course):
        day, body = course.index[-1], course["body"].iloc[-1]
        text = f"day {day:.1f}:\n{body:.2f} µg"
        marks.label(below, text, (day, body), (-4, 6))


def _name_the_events(panels: list[style.Axes], courses: list[pd.DataFrame]) -> None:
    rich, poor = (course.reset_index().groupby("stage", sort=False).last()[["day", "store"]] for course in courses)
    if len(rich) < MOULTS or len(poor) < MOULTS:
        return
    marks.label(panels[0], "the store is full:\nthe animal moults", tuple(rich.iloc[-1]), (10, 0))
    emptied = (rich["day"].iloc[-1], 0.3 * rich["store"].iloc[-1])
    marks.label(panels[0], "the store becomes\nthe new carapace", emptied, (22, 0), has_pointer=True)
    marks.label(
        panels[1], "a larger animal\nmust save more", (poor["day"].iloc[-2], poor["store"].iloc[-1]), (-6, 2), "0.3"
    )
