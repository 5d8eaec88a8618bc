"""What a notebook displays. Outputs hold no paths, timings or addresses, so that nbval can compare them."""

import html
import io
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import pandas as pd
from IPython import get_ipython
from IPython.display import Image, Markdown, display
from PIL import Image as Picture

from recruitlib import style
from recruitlib.messages import InputError, Notice
from recruitlib.parameters import ModelParameters, changes, fields
from recruitlib.tables import html_table


def text(markdown: str) -> None:
    display(Markdown(markdown))


def note(message: str) -> None:
    """A message that may quote the reader's file, so it is never read as Markdown or mathematics."""
    box = f'<div class="alert alert-info tex2jax_ignore mathjax_ignore">{html.escape(message)}</div>'
    display({"text/html": box, "text/plain": message}, raw=True)


def table(frame: pd.DataFrame) -> None:
    display({"text/html": html_table(frame), "text/plain": f"<table of {len(frame)} rows>"}, raw=True)


def picture(png: bytes, description: str) -> None:
    """Shown with 256 colours, which keeps the stored notebook small."""
    full, small = Picture.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    full.quantize(256, Picture.Quantize.MAXCOVERAGE).save(small, "png")
    display(Image(small.getvalue(), width=round(full.width * 90 / style.DPI), alt=description))


def show_notices() -> list[str]:
    """Show the library's notices as notes, once in each cell. Returns the list in which they gather."""
    usual = getattr(warnings.showwarning, "usual", warnings.showwarning)
    seen, shown = set(), []

    def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        key = (getattr(get_ipython(), "execution_count", 0), str(message))
        if not issubclass(category, Notice):
            usual(message, category, *where, **more)
        elif key not in seen:
            seen.add(key)
            shown.append(str(message))
            note(str(message))

    show.usual = usual  # type: ignore[attr-defined]
    warnings.showwarning = show
    warnings.simplefilter("always", Notice)
    return shown


class Sliders(ipywidgets.VBox):
    """A slider for each named setting, over its usual range, above a picture that follows them."""

    def __init__(self, simulate: Callable[..., Any], scenario: ModelParameters, names: tuple[str, ...]) -> None:
        self._simulate, self._held = simulate, changes(scenario)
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
        look: dict[str, Any] = {"style": {"description_width": "220px"}, "layout": {"width": "620px"}}
        if isinstance(value, float):
            kind, look = ipywidgets.FloatSlider, look | {"step": (high - low) / 100, "readout_format": ".3g"}
        label = f"{name} ({about.unit})" if about.unit else name
        slider = kind(
            value, min=min(low, value), max=max(high, value), description=label, continuous_update=False, **look
        )
        slider.observe(self._redraw, "value")
        return slider

    def _redraw(self, change: Any = None) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", Notice)
            try:
                run = self._simulate(**self._held | {name: slider.value for name, slider in self.sliders.items()})
            except InputError as refusal:
                lines, self.picture.layout.visibility = [str(refusal)], "hidden"
            else:
                figure = run.plot()
                self.picture.value, self.picture.layout.visibility = figure.render(dpi=90), "visible"
                plt.close(figure)
                lines = [", ".join(f"{name} {value:.3g}" for name, value in run.summary.items()), run.note]
        lines += dict.fromkeys(str(warning.message) for warning in caught)
        self.message.value = "<br>".join(map(html.escape, filter(None, lines)))

    def __repr__(self) -> str:
        return "Sliders appear here when the notebook runs in JupyterLab."
