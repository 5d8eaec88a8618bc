import pandas as pd
import pytest

from recruitlib import style
from recruitlib.tables import csv_bytes, html_table


def test_users_names_stay_text():
    frame = pd.DataFrame({"=SUM(A1)": ["@x", "-1.5", "<b>"], r"_$\frac$": [-1.0, 2, 3]}).rename_axis("day")
    assert csv_bytes(frame).decode().splitlines()[:3] == [r"day,'=SUM(A1),_$\frac$", "0,'@x,-1", "1,-1.5,2"]
    assert "<b>" not in html_table(frame)
    assert style.panels(frame.iloc[:, [1, 1]].set_axis([r"_$\frac$", "b"], axis=1), "y").render().startswith(b"\x89PNG")


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
def test_the_same_figure_gives_the_same_bytes(extension):
    frame = pd.DataFrame({"a": [1, 2]}).rename_axis("day")
    assert style.panels(frame, "y").render(extension) == style.panels(frame, "y").render(extension)


@pytest.mark.parametrize(("highest", "is_raised"), [(10.0, False), (3e7, True)])
def test_a_title_gives_way_to_an_exponent(highest, is_raised):
    with style.styled():
        figure = style.panels({"A title": pd.DataFrame({"n": [0, highest]})}, "y")
        style.pixels(figure)
    (title,) = figure.findobj(lambda part: hasattr(part, "get_text") and part.get_text() == "A title")
    assert (title.get_position()[1] > 1) == is_raised
