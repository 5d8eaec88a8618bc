"""What a notebook displays. Outputs hold no paths, timings or addresses, so that nbval can compare them."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import Image, Markdown, display
from PIL import Image as Picture

from recruitlib import style
from recruitlib.parameters import describe
from recruitlib.tables import fuller_number_text, html_table, number_text

# Translucent, so that they suit a light and a dark theme.
TINTS = {"✓": "rgba(0,158,115,0.18)", "≈": "rgba(230,159,0,0.28)", "✗": "rgba(213,60,0,0.32)"}


def text(markdown: str) -> None:
    display(Markdown(markdown))


def note(message: str) -> None:
    """A message that may quote the reader's file, so it is never read as Markdown or mathematics."""
    box = f'<blockquote class="tex2jax_ignore mathjax_ignore"><b>Note.</b> {html.escape(message)}</blockquote>'
    display({"text/html": box, "text/plain": message}, raw=True)


def aside(message: str) -> None:
    """A `note` without its box, for what needs no attention."""
    line = f'<p class="tex2jax_ignore mathjax_ignore"><small>{html.escape(message)}</small></p>'
    display({"text/html": line, "text/plain": message}, raw=True)


def table(frame: pd.DataFrame, folded: str = "", is_readers: bool = False) -> None:
    shown = html_table(frame, TINTS, fuller_number_text if is_readers else number_text)
    if folded:
        shown = f"<details><summary>{html.escape(folded)}</summary>\n{shown}\n</details>"
    display({"text/html": shown, "text/plain": f"<table of {len(frame)} rows>"}, raw=True)


def code(labels: Sequence[str], text: str) -> None:
    """Show source code, folded under the names of its functions."""
    names = ", ".join(f"<code>{html.escape(name)}</code>" for name in labels)
    shown = f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(text)}</pre>'
    folded = f"<details><summary>The code that runs: {names}</summary>\n{shown}\n</details>"
    display({"text/html": folded, "text/plain": f"<the code of {', '.join(labels)}>"}, raw=True)


def with_meanings(frame: pd.DataFrame, parameters: pd.DataFrame) -> pd.DataFrame:
    """A table whose rows are named after parameters, or after a factor on one, with what each is."""
    names = frame.index.get_level_values(-1).astype(str)
    if not names.str.removesuffix(" factor").isin(parameters.index).any():
        return frame
    is_factor = names.str.endswith(" factor")
    about = parameters[["symbol", "meaning", "unit"]].reindex(names.str.removesuffix(" factor"), fill_value="")
    about.loc[is_factor, "unit"] = ""
    about = about.drop(columns=frame.columns, errors="ignore")
    return pd.concat([about.set_axis(frame.index), frame], axis=1)


def picture(full: Picture.Image, description: str) -> None:
    """Show a picture, in 256 colours to keep the stored notebook small."""
    small = style.as_png(_in_256_colours(full))
    display(Image(small, width=round(full.width * 90 / style.DPI), alt=description))


def _in_256_colours(full: Picture.Image) -> Picture.Image:
    """Pillow chooses the colours from a swatch that repeats the common ones. Else a map would get false bands."""
    codes = np.asarray(full.convert("RGBX")).view(np.uint32)[..., 0]
    places, distinct = pd.factorize(codes.ravel())
    counts = np.bincount(places)
    repeats = np.clip(counts // 16, 1, 200)
    swatch = Picture.frombytes("RGBX", (repeats.sum(), 1), distinct.repeat(repeats).tobytes()).convert("RGB")
    chosen = swatch.quantize(256, Picture.Quantize.MAXCOVERAGE, kmeans=repeats.sum() // 20)
    numbers = np.asarray(chosen)[0][repeats.cumsum() - 1]
    palette = np.reshape(chosen.getpalette() or [], (-1, 3)).astype(np.uint8)
    background = counts.argmax()
    palette[numbers[background]] = list(distinct[background].tobytes()[:3])
    small = Picture.fromarray(numbers[places].reshape(codes.shape))
    small.putpalette(palette.tobytes())
    return small


def listed(values: dict[str, Any]) -> str:
    return "; ".join(f"{name} = {describe(value)}" for name, value in values.items())


def announce(changed: dict[str, Any], coefficients: dict[str, Any], is_change: bool) -> None:
    """Say which values are in force, since the parameters cell is folded."""
    settings = {name: value for name, value in changed.items() if name not in coefficients}
    if settings:
        note(f"From the parameters cell: {listed(settings)}.")
    if coefficients:
        note(
            f"This is no longer the published model as we read it: {listed(coefficients)}. Every figure, table and "
            "verdict follows the change. The commentary and its list of conclusions describe the unchanged model."
        )
    if is_change:
        note("The parameters have changed. What other cells still show was made with the earlier ones.")


class Absent:
    def __repr__(self) -> str:
        return "Sliders appear here when the notebook runs in JupyterLab."
