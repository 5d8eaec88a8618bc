"""In every figure, at our size of text and at the largest, no text is clipped and no two texts overlap."""

import os
import warnings
from itertools import combinations
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import ROOT, record
from kernels import code_cells
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path as Outline
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from recruitlib import PAPERS, style
from recruitlib.notebook import showing
from recruitlib.notebook.paper.keeping import Keeping

# Fewer runs give the same lettering sooner.
FEWER = {"samples": 10, "grid_steps": 20, "seeds": 5}


def drawn_texts(figure, monkeypatch):
    """Those that really reach the page, with their outlines in pixels."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    drawn = []
    draw = Text.draw

    def watched(text, *arguments):
        if text.get_visible() and text.get_text().strip():
            drawn.append(text)
        return draw(text, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", watched)
        figure.draw_without_rendering()
    return {text: outline(text, renderer) for text in drawn}


def outline(text, renderer):
    """Of the letters themselves: a line's box has room above and below, and a slanted one at its corners."""
    box = Text.get_window_extent(text, renderer)
    angle = np.radians(text.get_rotation())
    if text.get_rotation() % 90 == 0:
        length, height, angle = box.width, box.height, 0
    else:
        length, height, _ = renderer.get_text_width_height_descent(text.get_text(), text.get_fontproperties(), False)
    margin = 0.12 * text.get_fontsize() * text.figure.dpi / 72
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * [length / 2 - margin, height / 2 - margin]
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return Outline(corners @ turn + box.get_points().mean(axis=0), closed=True)


def faults(figure, monkeypatch):
    outlines = drawn_texts(figure, monkeypatch)
    found = [f"clipped: {text.get_text()!r}" for text, one in outlines.items() if not _is_inside(one, figure)]
    boxes = {text: Bbox([one.vertices.min(axis=0), one.vertices.max(axis=0)]) for text, one in outlines.items()}
    for (text, one), (other_text, other) in combinations(outlines.items(), 2):
        if boxes[text].overlaps(boxes[other_text]) and one.intersects_path(other):
            found.append(f"{text.get_text()!r} overlaps {other_text.get_text()!r}")
    return found


def _is_inside(outline, figure):
    return all(figure.bbox.contains(*corner) for corner in outline.vertices)


def test_the_check_sees_both_faults(monkeypatch):
    figure = plt.figure()
    figure.text(0.5, 0.5, "one")
    figure.text(0.51, 0.51, "other", rotation=30)
    figure.text(0.98, 0.2, "beyond")
    figure.text(0.1, 0.1, "apart")
    assert faults(figure, monkeypatch) == ["clipped: 'beyond'", "'one' overlaps 'other'"]
    plt.close(figure)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_figure(paper, tmp_path, monkeypatch, sharing_sweeps):
    found = {}
    sizes = {}

    def check(self, name, figure, *rest, **more):
        style._make_room(figure)
        if folder := os.environ.get("LETTERING_PICTURES"):  # to look at them
            style.pixels(figure, 100).save(Path(folder) / f"{paper}-{name}-{style.text_scale():g}.png")
        found[name, style.text_scale()] = faults(figure, monkeypatch)
        sizes[name, style.text_scale()] = figure.get_figwidth()
        plt.close(figure)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(showing, "display", lambda *shown, **how: None)
    monkeypatch.setattr(Keeping, "_show_figure", check)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    pictures = {name.removesuffix(".png") for name in record(ROOT / "figures" / paper)["files"] if ".png" in name}
    parameters, *cells = code_cells(paper)
    variables = {}
    exec(parameters.source, variables)
    variables.update({name: value for name, value in FEWER.items() if name in variables}, text_scale=1.5)
    with plt.rc_context():
        for cell in cells:
            tags = set(cell.metadata.get("tags", []))
            if not tags & {"setup", *pictures} or "paper.check" in cell.source and "paper.figure" not in cell.source:
                continue
            count = len(found)
            exec(cell.source, variables)
            if len(found) > count:
                with style.styled(style.settings(1.0)):
                    exec(cell.source, variables)

    assert set(found) == {(name, scale) for name in pictures for scale in (1, 1.5)}
    assert all(sizes[name, 1] == sizes[name, 1.5] for name in pictures)
    assert not any(found.values()), {key: value for key, value in found.items() if value}
