"""The paper's idea in one picture: a fast holds a larva in the stage that the predator hunts."""

from collections import deque

import numpy as np
import pandas as pd

from recruitlib import forcing, style
from recruitlib.nival1988.kernel import KERNEL
from recruitlib.nival1988.model import DRIVERS, STAGES
from recruitlib.nival1988.parameters import Parameters
from recruitlib.run import Run
from recruitlib.style import marks

LAST_DAY = 14
HUNTED = "stage 2"


def typical_larva(p: Parameters) -> pd.DataFrame:
    """By day, the `weight` and `stage` of a larva that moults whenever half of its like would have."""
    kernel, c = KERNEL.outside(p)
    days = pd.Index(np.arange(24 * LAST_DAY + 1) / 24, name="day")
    hourly_budgets = deque([0.0] * p.memory_hours, p.memory_hours)
    stage = 0
    weight = p.initial_weight
    not_moulted = 1.0
    entered = 0.0
    rows = []
    for day, food, predators in zip(days, *(forcing.sample(p, name, days.to_numpy()) for name in DRIVERS)):
        rows.append((weight, STAGES[stage]))
        kernel.note_day(c, day, food, predators)
        kernel.note_animal(c, stage, weight, day // 1 - entered // 1)
        gain = kernel.grow(c, stage, weight, food, 1 / 24) - weight
        weight += gain
        hourly_budgets.append(24 * gain)
        if STAGES[stage] == STAGES[-1]:
            continue
        remembered = sum(hourly_budgets)
        if p.budget_memory == "mean":
            remembered /= p.memory_hours
        not_moulted *= np.exp(-kernel.transfer(c, stage, weight, remembered) / 24)
        if not_moulted < 0.5:
            stage += 1
            entered = day
            not_moulted = 1.0
    return pd.DataFrame(rows, days, ["weight", "stage"])


@style.on_white()
def plot(alone: pd.Series, hunted: pd.Series) -> style.Figure:
    """Each holds a run without a fast and one with: the first without predators, the second with them."""
    figure = style.new_figure(10, 6.4)
    panels = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=[3, 2])
    tables = {}
    for (above, below), letters, safe, risky in zip(panels.T, ("AC", "BD"), alone, hunted):
        larva = typical_larva(safe.parameters)
        fast = safe.parameters.starvation
        treatment = f"no food on days {fast[0]:g}-{fast[1]:g}" if fast else "always fed"
        above.set_title(f"{letters[0]}  One larva, {treatment}")
        below.set(
            title=f"{letters[1]}  A hatch of such larvae, until day {LAST_DAY}",
            xlabel="Time since hatching (d)",
            xlim=(0, LAST_DAY),
        )
        _draw_larva(above, larva, safe.parameters)
        survivors = _draw_survivors(below, safe, risky)
        _shade_the_hunted_days(above, below, larva)
        tables[treatment] = larva.join(survivors)
    panels[0, 0].set_ylabel("Weight (µg-at N)")
    panels[1, 0].set_ylabel("Alive (%)")
    figure.data = style.stack(tables)
    return figure


def _draw_larva(axes: style.Axes, larva: pd.DataFrame, p: Parameters) -> None:
    top = 1.45 * max(p.critical_weight)
    axes.set_ylim(0.6 * min(p.initial_weight, *p.critical_weight), top)
    for number, weight in enumerate(p.critical_weight, 1):
        axes.axhline(weight, color="0.6", lw=0.8, ls="--")
        if not p.starvation:
            marks.label(axes, f"heavy enough to\nleave stage {number}", (LAST_DAY, weight), (-2, -2), style.GREY)
    for stage, weights in larva.groupby("stage")["weight"]:
        colour = style.COLOURS[str(stage)]
        axes.plot(weights, color=colour, lw=2.6)
        if stage != STAGES[0]:
            moult = (weights.index[0], weights.iloc[0])
            axes.plot(*moult, "o", color=colour, mec="black", ms=7, zorder=3)
            marks.label(axes, f"moults to\n{stage}", moult, (-5, 3))
    if p.starvation:
        start, end = p.starvation
        floor = axes.get_ylim()[0] + 0.03 * top
        axes.plot([start, end], [floor, floor], color="black", lw=5, solid_capstyle="butt")
        marks.label(axes, "no food", ((start + end) / 2, floor), (0, 4))
        lightest = (end, np.interp(end, larva.index, larva["weight"]))
        marks.label(axes, "it loses weight,\nand must regain it", lightest, (42, -12), has_pointer=True)


def _draw_survivors(axes: style.Axes, safe: Run, risky: Run) -> pd.DataFrame:
    runs = {"no predator": safe, "with predator": risky}
    alive = pd.DataFrame({name: run.series[STAGES].sum(axis=1) for name, run in runs.items()})
    alive = 100 * alive.loc[:LAST_DAY] / safe.parameters.larvae
    axes.plot(alive["no predator"], color=style.GREY, ls=":")
    axes.plot(alive["with predator"], color="black", lw=2.2)
    axes.set_ylim(0, 104)
    for name, colour in zip(alive, (style.GREY, "black")):
        above_the_curve = (LAST_DAY, alive[name].loc[LAST_DAY - 5 :].max())
        marks.label(axes, f"{name}: {alive[name].iloc[-1]:.0f} %", above_the_curve, (-2, 1), colour)
    return alive


def _shade_the_hunted_days(above: style.Axes, below: style.Axes, larva: pd.DataFrame) -> None:
    days = larva.index[larva["stage"] == HUNTED]
    if days.empty:
        return
    for axes in (above, below):
        axes.axvspan(days[0], days[-1], color=style.COLOURS[HUNTED], alpha=0.16, lw=0)
    top_middle = ((days[0] + days[-1]) / 2, above.get_ylim()[1])
    marks.label(above, f"hunted for\n{days[-1] - days[0]:.1f} days", top_middle, (0, -3), style.BROWN)
