"""The paper's idea in one picture: moults come at fixed weights, and each must be made before growth stops."""

from collections import deque

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.carlotti1989 import analysis
from recruitlib.carlotti1989.kernel import KERNEL
from recruitlib.carlotti1989.parameters import STAGES, Parameters
from recruitlib.carlotti1989.plots import WEIGHT
from recruitlib.style import marks

STAGE = "N4"
DAYS = 25  # long enough for a cold animal to reach its ceiling
COLOURS = {"warm": style.RED, "cold": style.BLUE}
RACE = {
    "B": ("growth", f"Within one stage ({STAGE}), the shell ends growth", "Growth (1/d)"),
    "C": ("moulting", "Moulting needs weight and recent growth", "Moulting (1/d)"),
    "D": ("moulted", "Those that have not moulted by then are trapped", "Moulted (%)"),
}


def through_a_stage(p: Parameters) -> pd.DataFrame:
    """One that enters STAGE at the last critical weight and never moults, at a constant temperature and food.

    By weight: its specific `growth` and `moulting` rate (1/d), and the percentage of its like that have `moulted`.
    """
    kernel, c = KERNEL.outside(p)
    stage = STAGES.index(STAGE)
    weight = kernel.critical_weight(c, stage - 1, p.temperature)
    critical = kernel.critical_weight(c, stage, p.temperature)
    gap = kernel.critical_weight(c, stage + 1, p.temperature) - critical
    feeding = p.max_ingestion[stage] * kernel.appetite(c, p.food, p.temperature)
    recent: deque[float] = deque(maxlen=p.memory_hours)
    rows = []
    for hour in range(24 * DAYS):
        kernel.note_animal(c, stage, weight, hour / 24)
        growth = kernel.growth(c, weight, feeding, critical, gap, p.temperature) / weight
        recent.append(growth)
        rows.append((1e3 * weight, growth, kernel.transfer(c, stage, weight, critical, sum(recent) / len(recent))))
        weight *= np.exp(growth / 24)
    course = pd.DataFrame(rows, columns=[WEIGHT, "growth", "moulting"]).set_index(WEIGHT)
    course["moulted"] = -100 * np.expm1(-course["moulting"].cumsum() / 24)
    return course


@style.on_white()
def plot(runs: pd.Series) -> style.Figure:
    """`runs` holds one that is `warm` and one that is `cold`."""
    figure = style.new_figure(10, 6.6)
    panels = figure.subplot_mosaic("AB;AC;AD", width_ratios=[1, 1.2])
    warm = runs["warm"].parameters
    courses = {pace: through_a_stage(runs[pace].parameters) for pace in COLOURS}
    forgetful = through_a_stage(warm.model_copy(update={"memory_hours": 1}))
    critical = 1e3 * KERNEL.evaluate(warm, "critical_weight", STAGES.index(STAGE), warm.temperature)
    ceiling = max(courses["warm"].index.max(), 1.01 * critical)
    lives = _draw_lives(panels["A"], runs)
    for letter, (column, title, label) in RACE.items():
        axes = panels[letter]
        for pace, course in courses.items():
            axes.plot(course[column], color=COLOURS[pace], lw=2.2)
        axes.axvline(critical, color="0.6", lw=0.8, ls="--")
        axes.set(title=f"{letter}  {title}", ylabel=label, xlim=(0.8 * critical, 2 * ceiling - critical))
        axes.set_ylim(0, 1.3 * axes.dataLim.ymax if axes.dataLim.ymax > 0 else 1)
    panels["D"].set(xlabel=WEIGHT, ylim=(0, 104))
    _draw_what_memory_adds(panels["C"], panels["D"], courses["warm"], forgetful)
    _name_the_events(panels["B"], panels["D"], courses, critical, ceiling)
    courses["warm, without memory"] = forgetful
    figure.data = style.stack({"A": lives} | {f"B, C, D  {pace}": course for pace, course in courses.items()})
    return figure


def _draw_lives(axes: style.Axes, runs: pd.Series) -> pd.DataFrame:
    lives = {}
    for pace, colour in COLOURS.items():
        life = analysis.growth_curve(runs[pace]).rename_axis("day")
        axes.plot(life, "o-", color=colour, lw=2.2, ms=7, markevery=[-1])
        degrees = runs[pace].parameters.temperature
        marks.label(axes, f"{pace}, {degrees:g} °C:\nlays eggs", (life.index[-1], life.iloc[-1]), (0, 6), colour)
        lives[pace] = life.to_frame("weight").assign(animal=pace)
    axes.set(title="A  Moults come at fixed weights", xlabel="Time (d)", ylabel=WEIGHT, yscale="log")
    axes.set_xlim(-0.02 * axes.dataLim.xmax, 1.2 * axes.dataLim.xmax + 1)
    for stage, weight in zip(analysis.YOUNG, runs["warm"].parameters.critical_weight):
        axes.axhline(1e3 * weight, color="0.8", lw=0.8, ls="--", zorder=1)
        marks.label(axes, stage, (axes.get_xlim()[1], 1e3 * weight), (-2, -1), style.GREY)
    first = 1e3 * runs["warm"].parameters.critical_weight[0]
    marks.label(
        axes, "each dashed line is the weight\nthat ends a stage", (axes.get_xlim()[1], first), (-2, -20), style.GREY
    )
    axes.set_ymargin(0.12)
    style.plain_ticks(axes.yaxis)
    return pd.concat(lives.values())


def _draw_what_memory_adds(rate: style.Axes, share: style.Axes, warm: pd.DataFrame, forgetful: pd.DataFrame) -> None:
    rate.plot(forgetful["moulting"], color=style.RED, ls=":")
    share.plot(forgetful["moulted"], color=style.RED, ls=":")
    rate.fill_between(warm.index, warm["moulting"], forgetful["moulting"], color=style.RED, alpha=0.2, lw=0)
    without_lag = (forgetful.index[-1], forgetful["moulted"].iloc[-1])
    marks.label(share, "warm, without\nthe lag", without_lag, (7, -12), style.RED, has_pointer=True)
    widest = (warm["moulting"] - forgetful["moulting"]).to_numpy().argmax()
    point = (warm.index[widest], (warm["moulting"].iloc[widest] + forgetful["moulting"].iloc[widest]) / 2)
    marks.label(rate, "extra chances,\nfrom the lag", point, (26, 0), style.RED, has_pointer=True)


def _name_the_events(
    growth: style.Axes, share: style.Axes, courses: dict[str, pd.DataFrame], critical: float, ceiling: float
) -> None:
    marks.label(growth, "critical weight", (critical, growth.get_ylim()[1]), (3, -1), style.GREY)
    marks.label(growth, "the ceiling", (ceiling, 0), (12, 16), style.GREY, has_pointer=True)
    for pace, course in courses.items():
        colour = COLOURS[pace]
        marks.label(growth, pace, (0.8 * critical, course["growth"].iloc[0]), (4, 2), colour)
        growth.plot(course.index[-1], course["growth"].iloc[-1], "o", color=colour, ms=6, clip_on=False)
        moulted = course["moulted"].iloc[-1]
        share.plot(course.index[-1], moulted, "o", color=colour, ms=6)
        marks.label(share, f"{100 - moulted:.0f} % trapped", (ceiling, moulted), (7, 0), colour)
