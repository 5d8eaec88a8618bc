"""Our figures look the same under a dark style, and a reader's dark figure stays dark."""

import ast
import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import ROOT
from PIL import Image

import recruitlib
from recruitlib import PAPERS, style


def saved(figure):
    content = io.BytesIO()
    figure.savefig(content, dpi=40)
    return np.asarray(Image.open(content))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_dark_style_changes_no_pixel(paper):
    model = getattr(recruitlib, paper)
    run = model.simulate()
    drawings = [run.plot, run._part("plots").schematic]
    with plt.rc_context(style.settings(1)):
        usual = [(style.render(draw(), dpi=40), saved(draw())) for draw in drawings]
        plt.style.use("dark_background")
        for draw, (rendered, picture) in zip(drawings, usual):
            assert style.render(draw(), dpi=40) == rendered and (saved(draw()) == picture).all()
    plt.close("all")


def test_every_function_that_makes_a_figure_draws_on_white():
    undecorated = []
    for path in ROOT.glob("recruitlib/**/*.py"):
        for node in ast.parse(path.read_bytes()).body:
            is_public = isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
            if is_public and ast.unparse(node.returns).endswith("Figure") and "on_white" not in ast.unparse(node):
                undecorated.append(node.name)
    assert not undecorated


def test_the_readers_dark_figure_keeps_its_ground_and_gets_no_black_curve():
    with plt.style.context("dark_background"):
        figure, axes = plt.subplots()
        recruitlib.biktashev2003.simulate().plot(ax=axes)
        assert style.pixels(figure, 20).getpixel((0, 0)) == (0, 0, 0)
    assert "black" not in [line.get_color() for line in axes.lines]
