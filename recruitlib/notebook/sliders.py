"""Sliders over a scenario."""

import html
import math
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt

from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import fields, refuse_unknown
from recruitlib.style import overlay
from recruitlib.tables import number_text

FEWEST_STEPS = 50


class Sliders(ipywidgets.VBox):
    """A slider for each named setting, over its usual range, above a picture that follows them."""

    def __init__(self, workspace: Workspace, names: tuple[str, ...]) -> None:
        scenario = workspace.state().scenario
        declared = type(scenario).model_fields
        refuse_unknown(names, type(scenario))
        self._workspace = workspace
        self._stamp = workspace.state().scenario_stamp
        self.sliders = {}
        for name in names:
            value = getattr(scenario, name)
            if isinstance(value, int | float):  # a measured series has no one value to slide
                self.sliders[name] = _slider(fields.about(declared[name]), value)
                # While one value is being drawn, the browser keeps only the latest of those that follow.
                self.sliders[name].observe(self._redraw, "value")
        self.picture = ipywidgets.Image(layout={"max_width": "800px"})
        self.message = ipywidgets.HTML()
        # The notes vary in length, so they stand below the picture, which would otherwise jump.
        super().__init__([*self.sliders.values(), self.picture, self.message])
        self._scenario: Any = None  # its figure, once drawn
        self._redraw()

    def _redraw(self, change: Any = None) -> None:
        try:
            moved = self._moved()
            run, notices = self._workspace.state().run_scenario(moved)
        except InputError as refusal:
            self.picture.layout.visibility = "hidden"
            self._say([str(refusal)])
            return
        figure = run.plot()
        plt.close(figure)
        if not moved:
            self._scenario = figure
        elif self._scenario is not None:
            overlay.add_behind(figure, self._scenario)
            notices = [*notices, "The faint curves are the scenario, before any slider was moved."]
        self.picture.value = figure.render(dpi=90)
        self.picture.layout.visibility = "visible"
        headlines = [f"{label}: {number_text(value)}" for label, value in run._in_words().items()]
        self._say([". ".join(headlines), run.note, *notices])

    def _moved(self) -> dict[str, float]:
        state = self._workspace.state()
        if state.scenario_stamp != self._stamp:
            raise InputError("The parameters have changed. Rerun this cell for sliders that start from them.")
        moved = {}
        for name, slider in self.sliders.items():
            # The browser rounds a value with many digits, and that is no move.
            if abs(slider.value - getattr(state.scenario, name)) > slider.step / 100:
                moved[name] = slider.value
        return moved

    def _say(self, lines: list[str]) -> None:
        self.message.value = "<br>".join(html.escape(line) for line in lines if line)

    def __repr__(self) -> str:
        return repr(showing.Absent())


def _slider(about: fields.About, value: float) -> Any:
    low, high = about.usual or (about.low, about.high)
    step = 1 if isinstance(value, int) else round_step(high - low)
    # The browser allows only the minimum plus whole steps, so the ends are whole steps away from the value.
    steps_below = max(math.floor((value - low) / step + 1e-9), 0)
    steps_above = max(math.floor((high - value) / step + 1e-9), 0)
    label = about.meaning.partition(";")[0]
    if about.unit:
        label += f" ({about.unit})"
    look = {"description": label, "style": {"description_width": "330px"}, "layout": {"width": "730px"}}
    if isinstance(value, int):
        return ipywidgets.IntSlider(value, min=value - steps_below, max=value + steps_above, **look)
    lowest = min(round(value - steps_below * step, 12), value)
    highest = max(round(value + steps_above * step, 12), value)
    readout = f".{max(_decimals(step), _decimals(value))}f"
    return ipywidgets.FloatSlider(value, min=lowest, max=highest, step=step, readout_format=readout, **look)


def round_step(span: float) -> float:
    """The largest of 1 or 5 times a power of ten that makes enough steps.

    >>> round_step(12), round_step(390), round_step(0.13)
    (0.1, 5.0, 0.001)
    """
    largest = span / FEWEST_STEPS
    power = math.floor(math.log10(largest))
    candidates = [float(f"{digit}e{power}") for digit in (1, 5)]
    return max(step for step in candidates if step <= largest * (1 + 1e-9))


def _decimals(number: float) -> int:
    return len(f"{number:.7f}".rstrip("0").partition(".")[2])
