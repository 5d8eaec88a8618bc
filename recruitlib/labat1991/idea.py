"""The paper's idea in one picture: two generations fit into a year, and each arrives as a wave of recruits."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from recruitlib import curves, style
from recruitlib.labat1991 import analysis, plots
from recruitlib.labat1991.model import mean_length, tabulate, temperature_cycle
from recruitlib.labat1991.parameters import Parameters
from recruitlib.style import marks

FIRST_DAY, LAST_DAY = -75, 385  # of the run, so that the founders' own arrival shows
GENERATIONS = {"winter generation": style.BLUE, "summer generation": style.RED, "next winter's": style.BLUE}


class Life(NamedTuple):
    """Of one female. Times are days of the run, and NaN if she does not get that far within two years."""

    lengths: pd.Series
    laying: float
    hatching: float
    young_recruit: float


def life(p: Parameters, recruited: float, origin: float) -> Life:
    """A female with the mean growth of `p`, who lays on the day by which half of her like would have."""
    start = p._in_season().start_day
    days = recruited + np.arange(730)
    lengths = pd.Series(mean_length(p, "females", start + recruited, start + days), days)
    has_laid = 1 - np.cumprod(1 - tabulate(p, "laying_chance", lengths.to_numpy() - origin).clip(max=1))
    laying = curves.crossing(days, has_laid, 0.5)
    hatching = laying + _days_of(p, "incubation_days", start + laying)
    young_recruit = hatching + _days_of(p, "larval_days", start + hatching)
    return Life(lengths[~(days > min(hatching, LAST_DAY))], laying, hatching, young_recruit)


def _days_of(p: Parameters, function: str, day_of_year: float) -> float:
    return float(tabulate(p, function, temperature_cycle(p, np.array([day_of_year])))[0])


def family(p: Parameters, deviation: float) -> list[Life]:
    """A founder, her daughter and her granddaughter, whose final length lies so many sd from the mean."""
    males, females = p.final_length
    females = max(females + deviation * p.final_length_sd[1], p.recruit_length + 1)
    p = p.model_copy(update={"final_length": (males, females)})
    dated = p._in_season()
    recruited = -((dated.start_day - dated.founder_day[1]) % 365)
    lives: list[Life] = []
    while recruited < LAST_DAY and len(lives) < len(GENERATIONS):
        since_opening = (dated.start_day + recruited - dated.summer_opens) % 365
        is_summer = since_opening <= (dated.summer_closes - dated.summer_opens) % 365
        lives.append(life(p, recruited, p.summer_origin if is_summer else p.winter_origin))
        recruited = lives[-1].young_recruit
    return lives


@style.on_white()
def plot(ensemble: pd.DataFrame) -> style.Figure:
    """`ensemble` is a sweep over seeds, with its runs."""
    run = ensemble["run"].iloc[0]
    p = run.parameters
    figure = style.new_figure(10, 6.4)
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 1.6])
    families = {"slow": family(p, -1), "mean": family(p, 0), "fast": family(p, 1)}
    lengths = {}
    for growth, lives in families.items():
        for (generation, colour), one in zip(GENERATIONS.items(), lives):
            _draw_life(above, one, p.recruit_length, colour, is_bold=growth == "mean")
            lengths[f"A  {generation}, {growth}"] = one.lengths.rename_axis("day").to_frame("length")
    _name_the_events(above, families["mean"], p)
    above.set(title="A  Three mothers, their daughters and granddaughters", ylabel="Length (mm)")
    above.set_ylim(0, 1.15 * above.dataLim.ymax)

    recruits = analysis.daily_recruits(ensemble).loc[:LAST_DAY]
    below.fill_between(recruits.index, recruits, color="0.85", lw=0)
    below.plot(recruits, color="black")
    for name, wave in {"spring wave": recruits.loc[:230], "autumn wave": recruits.loc[230:]}.items():
        marks.label(below, name, (curves.peak_time(wave), wave.max()), (0, 3))
    below.set(title="B  The young that settle, in the whole population", ylabel="Recruits (ind/d)")
    below.set(xlim=(FIRST_DAY, LAST_DAY), ylim=(0, 1.3 * recruits.max() or 1))
    months = marks.months(plots.first_date(run) + pd.Timedelta(days=FIRST_DAY), LAST_DAY - FIRST_DAY, most=17)
    marks.calendar_axis(below, {day + FIRST_DAY: name.split()[0] for day, name in months.items()})
    figure.data = style.stack(lengths | {"B": recruits.to_frame("recruits")})
    return figure


def _length_on(one: Life, day: float) -> tuple[float, float]:
    return day, np.interp(day, one.lengths.index, one.lengths) if day < LAST_DAY else np.nan


def _draw_life(axes: style.Axes, one: Life, recruit_length: float, colour: str, is_bold: bool) -> None:
    width, alpha = (2.4, 1.0) if is_bold else (1.2, 0.45)
    axes.plot(one.lengths, color=colour, lw=width, alpha=alpha)
    laying, hatching = _length_on(one, one.laying), _length_on(one, one.hatching)
    axes.plot(*laying, "o", color=colour, mfc="white", ms=7, alpha=alpha)
    axes.plot(*hatching, "o", color=colour, ms=7, alpha=alpha)
    larvae = [hatching, (one.young_recruit, recruit_length)]
    axes.plot(*np.transpose(larvae), color=style.GREY, ls=":", lw=0.7 * width, alpha=alpha)


def _name_the_events(axes: style.Axes, lives: list[Life], p: Parameters) -> None:
    mother = lives[0]
    marks.label(axes, "she lays", _length_on(mother, mother.laying), (-40, 24), has_pointer=True)
    marks.label(axes, "her eggs hatch", _length_on(mother, mother.hatching), (14, 22), has_pointer=True)
    halfway = np.mean([_length_on(mother, mother.hatching), (mother.young_recruit, p.recruit_length)], axis=0)
    marks.label(
        axes,
        "from mother to young:\nthe larvae drift,\nand a few settle",
        tuple(halfway),
        (-62, -6),
        style.GREY,
        has_pointer=True,
    )
    for (generation, colour), one in zip(GENERATIONS.items(), lives):
        marks.label(axes, generation, (one.lengths.index[0], p.recruit_length), (1, -6), colour)
    marks.label(axes, "she grows, and may\ndie on any day", _length_on(mother, -20), (0, 40), has_pointer=True)
    for one in lives[1:2]:
        text = "a summer female lays\nsmaller, and so sooner"
        marks.label(axes, text, _length_on(one, one.laying), (10, 62), style.RED, has_pointer=True)
