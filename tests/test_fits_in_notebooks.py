"""Each fit, carried through its notebook's cells to the picture, on a template that lacks one column after another."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, command
from kernels import set_up, tagged

from recruitlib import Notice, cohorts, nival1988
from recruitlib.notebook import Notebook

pytestmark = pytest.mark.slow
CASES = ROOT / "tests/readers/cases/troublesome"
# The columns that may be left out, by the start of their names.
OPTIONAL = {
    ("nival1988", "counts"): ["stage 1", "stage 4"],
    ("nival1988", "times"): ["food"],
    ("carlotti1989", "counts"): ["adult"],
    ("carlotti1989", "times"): ["temperature"],
    ("labat1991", "lengths"): ["2001-01-19"],
    ("vandenbosch1994", "feeding"): ["length", "food", "ingestion"],
    ("vandenbosch1994", "stages"): ["food", "duration", "length"],
    ("biktashev2003", "plankton"): ["zooplankton"],
}


def points_in_view(figure):
    count = 0
    for axes in figure.axes:
        drawn = [line.get_xydata() for line in axes.lines if line.get_marker() not in ("None", "", "_")]
        drawn += [np.asarray(dots.get_offsets()) for dots in axes.collections if hasattr(dots, "get_sizes")]
        for points in drawn:
            count += sum(axes.viewLim.contains(*point) for point in points)
    return count


@pytest.mark.parametrize(
    ("paper", "kind", "lacking"), [(*fit, lacking) for fit, columns in OPTIONAL.items() for lacking in columns]
)
def test_the_picture_shows_the_data_without_an_optional_column(paper, kind, lacking, unseen, tmp_path, monkeypatch):
    (template,) = ROOT.glob(f"data/{paper}/template_{kind}_*.csv")
    table = pd.read_csv(template, comment="#", encoding="utf-8-sig")
    dropped = [name for name in table if name.startswith(lacking)]
    assert dropped
    table.drop(columns=dropped).assign(note="x").to_csv(tmp_path / "mine.csv", index=False)
    figures = {}
    monkeypatch.setattr(Notebook, "figure", lambda self, name, figure, *_, **__: figures.update({name: figure}))
    values = {f"{kind}_file": "mine.csv"} | ({"zooplankton_column": None} if lacking == "zooplankton" else {})
    variables = set_up(paper, **values)
    for cell in tagged(paper, kind):
        exec(cell.source, variables)
    assert points_in_view(figures[kind]) >= 3


def test_a_fit_names_the_temperature_that_it_took_from_the_scenario(tmp_path):
    file = CASES / "times_no_temperature.csv"
    done = command("run", "carlotti1989", "--only", "times", "-p", "times_file", file, cwd=tmp_path)
    assumed = "not read from this file: temperature = 22.5 °C, food = 16"
    assert assumed in done.stderr and "not used: treatment. Rows that differ in those are pooled" in done.stderr
    assert assumed in (tmp_path / "runs/carlotti1989/times_fit.yml").read_text(encoding="utf-8")


def test_the_command_prints_what_the_lengths_gave_and_its_doubt(tmp_path):
    (tmp_path / "mine.csv").write_text("date,length\n2021-06-02,8\n2021-06-02,12\n2021-06-02,80\n2021-07-02,90\n")
    done = command("run", "labat1991", "--only", "lengths", "-p", "lengths_file", "mine.csv", cwd=tmp_path)
    assert "mean correlation of" in done.stdout and "never fills: 50.0 %" in done.stdout, done.stderr
    assert "yearly_factor" not in done.stdout and "50 % of the animals lie outside" in done.stderr


def test_counts_that_began_after_hatching_point_to_fit_age():
    late = nival1988.simulate().series.iloc[5 * 24 :: 24, :4]
    with pytest.warns(Notice, match="set fit_age"):
        cohorts.fit_counts(nival1988, nival1988.Parameters(), late.set_axis(late.index - 5), ["filtration"])
    fit = cohorts.fit_counts(nival1988, nival1988.Parameters(), late, ["filtration"]).fit
    assert not fit.problems
