"""One look for every figure, and the grid of line plots that most of them are."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from recruitlib.forcing import day_zero
from recruitlib.parameters.fields import unit_of
from recruitlib.style import lettering
from recruitlib.tables import function_name

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#555555"
BROWN = "#9A6700"  # for text about what is orange
PALETTE = [BLUE, ORANGE, GREEN, RED, PINK, SKY, "black", "#999999"]
COLOURS: dict[str, Any] = {
    **dict(zip(["stage 1", "stage 2", "stage 3", "stage 4"], PALETTE)),
    # Neighbouring stages differ in hue and in lightness: nauplii are cool, and copepodites warm.
    **dict(
        zip(["N1", "N2", "N3", "N4", "N5", "N6"], ["#4AA8DE", "#332288", "#2FA38F", "#AA4499", "#999933", "#0F6130"])
    ),
    **dict(zip(["C1", "C2", "C3", "C4", "C5"], [ORANGE, "#882255", "#EE8899", RED, "#5C3317"])),
    **{"adult": "#66707E", "eggs": GREEN, "total": "black", "males": BLUE, "females": RED, "brooding": GREEN},
    **{"input": GREY, "output": PINK, "predators": GREY, "phytoplankton": GREEN, "zooplankton": BLUE},
    **{"recruits F": "black", "fish larvae": ORANGE},
    "recruited_biomass": "black",  # in released notebooks
}
RC: Any = {
    "axes.prop_cycle": plt.cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.xmargin": 0.02,
    "font.size": 9.5,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
}
TEXT_SIZES = ("font.size", "axes.titlesize", "legend.fontsize")
LIGHT_COLOURS = {name: value for name, value in mpl.rcParamsDefault.items() if name.endswith("color")}
DPI = 150
NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def text_scale() -> float:
    """How much larger than ours the text now is. Matplotlib's own default counts as ours."""
    size = mpl.rcParams["font.size"]
    return 1.0 if size == mpl.rcParamsDefault["font.size"] else max(size / RC["font.size"], 1.0)


def settings(scale: float) -> Any:
    return RC | {name: scale * RC[name] for name in TEXT_SIZES}


def points(size: float) -> float:
    """A size of text, or of what goes with it."""
    return size * text_scale()


def stretch() -> float:
    """Larger text makes a figure somewhat taller, and never wider."""
    return 1 + 0.5 * (text_scale() - 1)


def place(figure: "Figure", box: tuple[float, float, float, float], right: float = 0, **about: Any) -> Axes:
    """Axes in a fixed box, which gives way to larger text on the left, above and below, and by `right` inches."""
    excess = text_scale() - 1
    width, height = figure.get_size_inches()
    to_left = 0.72 * excess / width
    to_right = right * excess / width
    below = 0.5 * excess / height
    above = 0.7 * excess / height
    left, bottom, wide, high = box
    return figure.add_axes((left + to_left, bottom + below, wide - to_left - to_right, high - below - above), **about)


class Figure(mpl.figure.Figure):
    """A figure that carries the table it was drawn from, as `data`."""

    data: pd.DataFrame

    def set_height(self, inches: float) -> None:
        """As it would be with our own size of text."""
        self.set_figheight(inches * stretch())

    def render(self, extension: str = "png", dpi: int = DPI) -> bytes:
        return render(self, extension, dpi)

    def draw(self, renderer: Any) -> None:
        with on_white():  # ticks are made only now
            super().draw(renderer)

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with on_white():
            super().savefig(*arguments, **keywords)

    def _ipython_display_(self) -> None:
        from IPython import display

        display.display(display.Image(self.render(dpi=100)))
        plt.close(self)  # or the notebook would show it a second time


def render(figure: mpl.figure.Figure, extension: str = "png", dpi: int = DPI) -> bytes:
    """The same figure always gives the same bytes."""
    if extension == "png":
        return as_png(pixels(figure, dpi), dpi)
    _make_room(figure)
    buffer = io.BytesIO()
    with styled({"svg.hashsalt": "recruitlib", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=extension, dpi=dpi, facecolor=_ground(figure), metadata=NO_DATE[extension])
    return buffer.getvalue()


def _ground(figure: mpl.figure.Figure) -> Any:
    """Its own, which in a reader's figure may be dark, unless that is transparent."""
    colour = mpl.colors.to_rgba(figure.get_facecolor())
    return colour if colour[3] == 1 else "white"


def _make_room(figure: mpl.figure.Figure) -> None:
    if not isinstance(figure, Figure):
        return
    with on_white():
        lettering.settle_titles(figure)
        if text_scale() > 1:
            lettering.make_room(figure)


def pixels(figure: mpl.figure.Figure, dpi: int = DPI) -> Image.Image:
    """Drawn once. `savefig` goes through a figure twice if it has to lay it out."""
    _make_room(figure)
    canvas, look = figure.canvas, {"dpi": figure.dpi, "facecolor": figure.get_facecolor()}
    try:
        drawing = FigureCanvasAgg(figure)
        figure.set(dpi=dpi, facecolor=_ground(figure))
        drawing.draw()
        return Image.fromarray(np.asarray(drawing.buffer_rgba())).convert("RGB")
    finally:
        figure.set(**look)
        figure.set_canvas(canvas)


def as_png(image: Image.Image, dpi: int = DPI) -> bytes:
    buffer = io.BytesIO()
    # In full colour, harder packing would take half as long again, to save 7 %.
    effort = 3 if image.mode == "RGB" else 6
    image.save(buffer, "png", dpi=(dpi, dpi), compress_level=effort)
    return buffer.getvalue()


@contextmanager
def styled(changed: Any = None) -> Iterator[None]:
    """Restores only what it set. `rc_context` would also undo the interactive mode that a first figure turns on."""
    changed = changed or settings(text_scale())
    before = {name: mpl.rcParams[name] for name in changed}
    mpl.rcParams.update(changed)
    try:
        yield
    finally:
        mpl.rcParams.update(before)


@contextmanager
def on_white() -> Iterator[None]:
    """Our colours are chosen for white paper, so inside this a dark style is set aside. It also decorates."""
    is_dark = sum(mpl.colors.to_rgb(mpl.rcParams["text.color"])) > 1.5
    if not is_dark:
        yield
        return
    with styled(LIGHT_COLOURS | {"axes.prop_cycle": RC["axes.prop_cycle"]}):
        yield


def plain(text: object) -> str:
    """Text that matplotlib will neither read as mathematics nor hide from a legend."""
    if callable(text):
        text = function_name(text)
    return str(text).replace("$", r"\$").lstrip("_")


@on_white()
def new_figure(width: float, height: float, is_fixed: bool = False) -> Figure:
    """`is_fixed` leaves the placing of the panels to the caller."""
    figure = plt.figure(
        figsize=(width, height * stretch()), layout=None if is_fixed else "constrained", FigureClass=Figure
    )
    assert isinstance(figure, Figure)
    return figure


def stack(frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The tables of several panels as one."""
    parts = [frame.rename(columns=str).reset_index() for frame in frames.values()]
    return parts[0] if len(parts) == 1 else pd.concat(parts, keys=list(frames), names=["panel"]).droplevel(1)


@on_white()
def panels(
    frames: Mapping[str, pd.DataFrame] | pd.DataFrame,
    y: str | Sequence[str],
    *,
    columns: int | None = None,
    share: bool = True,
    log: str = "",
    from_zero: bool = False,
    places: Sequence[int] | None = None,
    **line_style: Any,
) -> Figure:
    """One panel per frame and one line per column, against the index, whose name labels the axis.

    `y` labels all the vertical axes, or each. `log` holds "x", "y" or both. `places` can leave gaps in the grid.
    """
    frames = {"": frames} if isinstance(frames, pd.DataFrame) else frames
    columns = columns or min(len(frames), 3)
    places = list(places or range(len(frames)))
    rows = places[-1] // columns + 1
    figure = new_figure(7.5 if columns == 1 else 10, 3.9 if rows == 1 else 0.7 + 2.15 * rows)
    labels = [y] * len(frames) if isinstance(y, str) else y
    same_x = len({frame.index.name for frame in frames.values()}) == 1
    for position, label, (title, frame) in zip(places, labels, frames.items()):
        shared = figure.axes[0] if position and share and isinstance(y, str) else None
        axes = figure.add_subplot(rows, columns, position + 1, sharey=shared, title=title)
        draw(axes, frame, log, **line_style)
        if from_zero:
            axes.update_datalim([(1, 0)], updatex=False)
            axes.autoscale_view()
        if position % columns == 0 or not isinstance(y, str):
            axes.set_ylabel(label)
        if same_x and position + columns in places:
            axes.set_xlabel("")
    figure.data = stack(frames)
    figure.set_label(next(iter(frames.values())).columns.name or "")
    return relegend(figure)


def draw(axes: Axes, frame: pd.DataFrame, log: str = "", **line_style: Any) -> None:
    positions = frame.index.astype(str) if frame.index.dtype.kind not in "fi" else frame.index
    for name, values in frame.items():
        axes.plot(positions, values, label=plain(name), color=COLOURS.get(str(name)), **line_style)
    if frame.index.name == "day":
        axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    axes.set_xlabel("Time (d)" if frame.index.name == "day" else frame.index.name)
    for axis, scale, values in (("x", axes.set_xscale, frame.index), ("y", axes.set_yscale, frame)):
        if axis in log and (values > 0).any(axis=None):
            scale("log")
            plain_ticks(getattr(axes, f"{axis}axis"))


def plain_ticks(axis: Any) -> None:
    """On a logarithmic axis: 0.5, 1, 2, 5 rather than powers of ten."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(
        mpl.ticker.LogLocator(subs=(1, 2, 5) if high < (300 if axis.axis_name == "y" else 60) * low else (1,))
    )
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(mpl.ticker.NullFormatter())


def add_points(axes: Axes, values: pd.Series, label: str, /, **marker_style: Any) -> None:
    """Draw single values on a panel, and add them to the figure's data."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    axes.plot(
        values.index, values, **{"ls": "", "marker": "o", "color": "black", "label": plain(label), **marker_style}
    )
    added = values.rename(label).rename_axis(values.index.name or "x").reset_index()
    if figure.data.index.name == "panel":
        added.index = pd.Index([axes.get_title("left")] * len(added), name="panel")
    figure.data = pd.concat([figure.data, added], ignore_index=figure.data.index.name is None)


def add_control(axes: Axes, values: pd.Series, label: str, colour: Any = "black") -> None:
    """Draw, dotted, what a curve would be without one mechanism, and add it to the figure's data."""
    add_points(axes, values, label, marker="", ls=":", lw=1.7, color=colour)


def shade(figure: Figure, periods: Sequence[tuple[float, float] | None]) -> None:
    """Mark a period in grey on each row of panels."""
    for axes in figure.axes:
        place: Any = axes.get_subplotspec()
        if period := periods[place.rowspan.start]:
            axes.axvspan(*period, color="0.9", lw=0)


@on_white()
def relegend(figure: Figure) -> Figure:
    """One legend beside the panels if they show the same things, else one in each panel that needs it."""
    figure.legends.clear()
    entries = [axes.get_legend_handles_labels() for axes in figure.axes]
    fullest = set(max(entries, key=lambda entry: len(entry[1]))[1])
    several = [(handles, labels) for handles, labels in entries if len(labels) > 1]
    if several and all(fullest & set(labels) for _, labels in several):
        merged = {label: handle for handles, labels in several for handle, label in zip(handles, labels)}
        figure.legend(merged.values(), merged, loc="outside right center", title=figure.get_label())
        return figure
    for axes, (_, own) in zip(figure.axes, entries):
        if len(own) > 1:
            axes.legend()
    return figure


@on_white()
def run_panels(run: Any, top: pd.DataFrame, y: str, forcing: pd.DataFrame) -> Figure:
    """A run's main curves above a strip for each forcing that varies. The others stand in the title."""
    varying = [name for name in forcing if forcing[name].nunique() > 1]
    height = 3.9 + 0.9 * len(varying)
    figure = new_figure(8.5, height, is_fixed=True)
    inch = points(1) / figure.get_figheight()
    margins = {"left": points(0.095), "right": 1 - points(0.15), "top": 1 - 0.32 * inch, "bottom": 0.55 * inch}
    margins["hspace"] = 0.12
    shape: Any = {"height_ratios": [3.5] + [1] * len(varying), "gridspec_kw": margins}
    main, *strips = figure.subplots(1 + len(varying), sharex=True, squeeze=False, **shape)[:, 0]
    draw(main, top)
    held = [
        f"{name} {forcing[name].iloc[0]:g} {unit_of(run.parameters, name)}" for name in forcing.drop(columns=varying)
    ]
    main.set(ylabel=y, xlabel="")
    if held:
        main.set_title(f"Constant: {', '.join(held)}", fontsize=min(points(RC["axes.titlesize"]), 12.5))  # one line
    main.legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.25)
    for axes, name in zip(strips, varying):
        draw_forcing(axes, run.parameters, forcing[name])
    figure.axes[-1].set_xlabel(time_label(run.parameters))
    figure.data = top.join(forcing)
    return figure


def draw_forcing(axes: Axes, parameters: Any, values: pd.Series) -> None:
    unit = unit_of(parameters, values.name)
    axes.plot(values.index, values, color=GREY)
    axes.set_ylabel(f"{values.name.capitalize()}\n({unit})")
    if values.name != "temperature":
        top = np.nan_to_num(values.max()) or 1
        axes.set_ylim(-0.08 * top, 1.15 * top)


def time_label(parameters: Any) -> str:
    start = day_zero(parameters)
    return "Time (d)" if start is None else f"Time since {start:%Y-%m-%d} (d)"
