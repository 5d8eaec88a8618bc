"""The paper's idea in one picture: a later hatch is better, until the food falls below what a larva needs."""

import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.biktashev2003.analysis import food_needed, timeline
from recruitlib.biktashev2003.plots import RECRUITS
from recruitlib.run import Run
from recruitlib.style import marks

LAST_DAY = 170


@style.on_white()
def plot(by_day: pd.Series, examples: dict[str, int], without_larvae: Run) -> style.Figure:
    """`by_day` holds a run for each hatching day. The `examples` among those days are followed through time."""
    figure = style.new_figure(10, 7)
    panels = figure.subplot_mosaic("AC;AC;AD;BD;BE;BE")
    dates = by_day.apply(timeline)[["recruited", "collapse"]]
    dates["recruited_biomass"] = by_day.map(lambda run: run.summary["recruited_biomass"])
    _draw_recruitment(panels["A"], dates["recruited_biomass"], dict(zip("CDE", examples.values())))
    _draw_dates(panels["B"], dates)
    tables = {"A, B": dates}
    for letter, (name, day) in zip("CDE", examples.items()):
        panels[letter].set(title=f"{letter}  {name.capitalize()}: hatched on day {day}", ylabel="Food (mg/m³)")
        tables[letter] = _draw_food(panels[letter], by_day[day], has_names=letter == "C")
    highest = max(panels[letter].dataLim.ymax for letter in "CDE")
    natural_end = timeline(without_larvae)["collapse"]
    marks.label(panels["D"], "without larvae,\nit would end", (natural_end, 1.3 * highest), (-3, -1), style.GREEN)
    for letter in "CDE":
        panels[letter].axvline(natural_end, ymin=0.62, color=style.GREEN, ls=":")
        panels[letter].set(xlim=(0, LAST_DAY), ylim=(0, 1.3 * highest or 1))
    panels["E"].set_xlabel("Time (d)")
    figure.data = style.stack(tables)
    return figure


def _draw_recruitment(axes: style.Axes, biomass: pd.Series, marked: dict[str, int]) -> None:
    axes.plot(biomass, color="black", lw=2.2)
    for letter, day in marked.items():
        axes.plot(day, biomass[day], "o", color=style.RED, ms=7, clip_on=False)
        marks.label(axes, letter, (day, biomass[day]), (-5, 4) if letter != "E" else (4, 4), style.RED)
    axes.set(title="A  Young fish that one hatch leaves", ylabel=f"Their biomass {RECRUITS}", xlabel="Hatching day")
    axes.set_ylim(0, 1.15 * biomass.max() or 1)
    best = biomass.idxmax()
    marks.label(axes, "later is better", (0.8 * best, np.interp(0.8 * best, biomass.index, biomass)), (-8, 4))
    marks.label(axes, "the cliff", (best + 1, biomass.max() / 2), (4, 0))


def _draw_dates(axes: style.Axes, dates: pd.DataFrame) -> None:
    days = dates.index.to_numpy(float)
    axes.fill_between(days, days, dates["recruited"], color=style.ORANGE, alpha=0.2, lw=0)
    axes.plot(days, days, color=style.BROWN, lw=1)
    axes.plot(dates["recruited"], color=style.BROWN, lw=2.2)
    axes.plot(dates["collapse"], color=style.GREEN, lw=2.2)
    axes.set(title="B  How long they are larvae", xlabel="Hatching day", ylabel="Day", ylim=(0, 1.1 * LAST_DAY))
    early, late = dates.index[len(dates) // 4], dates.index[-len(dates) // 5]
    marks.label(axes, "the bloom ends", (early, dates.at[early, "collapse"]), (0, 7), style.GREEN)
    marks.label(axes, "they become fish", (late, dates["recruited"].loc[late + 3 :].min()), (-8, 0), style.BROWN)
    middle = (early + dates.at[early, "recruited"]) / 2
    marks.label(axes, "larvae:\nsome die every day", (early, middle), colour=style.BROWN)
    marks.label(axes, "they hatch", (late, late), (2, -6), style.BROWN)


def _draw_food(axes: style.Axes, run: Run, has_names: bool) -> pd.DataFrame:
    dates = timeline(run)
    weights = run.series["oldest_weight"].where(run.series.index <= dates["recruited"]).dropna()
    food = pd.DataFrame({"zooplankton": run.series["zooplankton"], "needed": food_needed(run, weights)})
    food = food.loc[:LAST_DAY]
    there, needed = food["zooplankton"] / 1e3, food["needed"] / 1e3
    if np.isfinite(dates[["bloom", "collapse"]]).all():
        axes.axvspan(dates["bloom"], dates["collapse"], color=style.GREEN, alpha=0.12, lw=0)
    axes.fill_between(food.index, there, needed, where=there > needed, color=style.ORANGE, alpha=0.35, lw=0)
    axes.plot(there, color=style.BLUE, lw=2.2)
    axes.plot(needed, color=style.BROWN, lw=2.2, ls="--")
    if weights.empty:
        return food

    last = min(weights.index[-1], LAST_DAY)
    days = dates["recruited"] - run.parameters.hatching_day
    if weights.max() > 0.85 * run.parameters.metamorphosis_weight and weights.iloc[-1] == weights.max():
        axes.plot(last, needed[last], "o", color=style.BROWN, mec="black", ms=7)
        marks.label(axes, f"a fish after\n{days:.0f} days", (last, needed[last]), (6, -8), style.BROWN)
    else:
        heaviest = weights.idxmax()
        point = (heaviest, needed.get(heaviest, np.nan))
        marks.label(axes, "food runs short,\nand it shrinks", point, (14, 8), style.BROWN, has_pointer=True)
    if has_names:
        marks.label(axes, "bloom", (dates["bloom"], there.max()), (3, 3), style.GREEN)
        marks.label(axes, "zooplankton", (there.idxmax(), there.max()), (2, 3), style.BLUE)
        middle = weights.index[len(weights) // 5]
        marks.label(axes, "what a larva needs to grow", (middle, needed.get(middle, np.nan)), (1, -6), style.BROWN)
    return food
