"""Sliders over a scenario."""

import html
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt

from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import ModelParameters, fields, refuse_unknown
from recruitlib.tables import number_text


class Sliders(ipywidgets.VBox):
    """A slider for each named setting, over its usual range, above a picture that follows them."""

    def __init__(self, workspace: Workspace, names: tuple[str, ...]) -> None:
        scenario = workspace.state().scenario
        self._workspace = workspace
        self._stamp = workspace.scenario_stamp
        refuse_unknown(names, type(scenario))
        # A setting that comes from a measured series has no one value to slide.
        numeric = [name for name in names if isinstance(getattr(scenario, name), int | float)]
        self.sliders = {name: self._slider(scenario, name) for name in numeric}
        self.picture, self.message = ipywidgets.Image(layout={"max_width": "800px"}), ipywidgets.HTML()
        super().__init__([*self.sliders.values(), self.message, self.picture])
        self._redraw()

    def _slider(self, scenario: ModelParameters, name: str) -> Any:
        about, value = fields.about(type(scenario).model_fields[name]), getattr(scenario, name)
        low, high = about.usual or (about.low, about.high)
        kind: Any = ipywidgets.IntSlider
        look: dict[str, Any] = {"style": {"description_width": "330px"}, "layout": {"width": "730px"}}
        if isinstance(value, float):
            kind, look = ipywidgets.FloatSlider, look | {"step": (high - low) / 100, "readout_format": ".3g"}
        label = about.meaning.partition(";")[0] + f" ({about.unit})" * bool(about.unit)
        # While one value is being drawn, the browser keeps only the latest of those that follow.
        slider = kind(value, min=min(low, value), max=max(high, value), description=label, **look)
        slider.observe(self._redraw, "value")
        return slider

    def _redraw(self, change: Any = None) -> None:
        try:
            state = self._workspace.state()
            if self._workspace.scenario_stamp is not self._stamp:
                raise InputError("The parameters have changed. Rerun this cell for sliders that start from them.")
            run, notices = state.attempt({name: slider.value for name, slider in self.sliders.items()})
        except InputError as refusal:
            lines, self.picture.layout.visibility = [str(refusal)], "hidden"
        else:
            plt.close(figure := run.plot())
            self.picture.value, self.picture.layout.visibility = figure.render(dpi=90), "visible"
            lines = [
                ". ".join(f"{label}: {number_text(value)}" for label, value in run._in_words().items()),
                run.note,
                *notices,
            ]
        self.message.value = "<br>".join(map(html.escape, filter(None, lines)))

    def __repr__(self) -> str:
        return repr(showing.Absent())
