"""Readers keep edited copies of released notebooks, so each must still execute. The copies here are never edited."""

import csv
import json
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT, papermill, record

from recruitlib.notebook.cell_code import read_code
from recruitlib.storage.published import Published, earlier_cells

RELEASED = sorted(Path(__file__).parent.glob("*/*.ipynb"))
FIRST_RELEASE = "9ccfe80"
OLDER_RELEASES = [FIRST_RELEASE, "03ecbeb"]
# Smaller ensembles and grids; every cell still runs.
SMALLER = {"labat1991": {"seeds": 5}, "biktashev2003": {"grid_steps": 10}}
# The first release's default overwrote a printed value. With it, the results are those of that release.
FIRST_MORTALITY = [0, 0, 0, 0, 0, 0.15, 0.15, 0, 0, 0, 0, 0]


def named(notebook):
    return f"{notebook.parent.name}-{notebook.stem}"


def parameters_for(notebook):
    values = {"samples": 10, "output_dir": "out"} | SMALLER.get(notebook.stem, {})
    if (notebook.parent.name, notebook.stem) == (FIRST_RELEASE, "carlotti1989"):
        values["min_mortality"] = FIRST_MORTALITY
    return values


def record_at_release(notebook):
    path = notebook.with_suffix(".json")
    if notebook.parent.name == FIRST_RELEASE:
        path = ROOT / "tests" / notebook.stem / "run_format_1.json"
    return json.loads(path.read_bytes())


def marked(notebook):
    if notebook.parent.name in OLDER_RELEASES:
        return pytest.param(notebook, marks=pytest.mark.older)
    return notebook


@pytest.mark.parametrize("notebook", [marked(notebook) for notebook in RELEASED], ids=named)
def test_a_released_notebook_still_executes(notebook, tmp_path, sharing_sweeps):
    values = json.dumps(parameters_for(notebook))
    done = papermill(notebook, "out.ipynb", "-y", values, "--no-request-save-on-cell-execute", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    then, now = record_at_release(notebook), record(tmp_path / "out")
    assert now["summary"] == pytest.approx(then["summary"], rel=1e-4)
    assert all((tmp_path / "out" / name).stat().st_size for name in then["files"])
    assert not now["edited"]
    assert not [notice for notice in now["notices"] if notice.startswith(("Your variable", "This cell builds"))]


@pytest.mark.parametrize("notebook", [path for path in RELEASED if path.parent.name != FIRST_RELEASE], ids=named)
def test_no_cell_of_a_release_counts_as_edited(notebook):
    """If this fails, add the cell that it names to `notebooks/.published/earlier/`."""
    sources = [cell.source for cell in Published.of_paper(notebook.stem).cells] + earlier_cells(notebook.stem)
    known = {read_code(source).normalized for source in sources}
    cells = [cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
    assert not [cell.source for cell in cells[2:] if read_code(cell.source).normalized not in known]


@pytest.mark.parametrize(
    "listing", sorted(Path(__file__).parent.glob("*/columns.csv")), ids=lambda path: path.parent.name
)
def test_the_columns_of_released_files_stay(listing):
    """Each line is a paper, a file and its columns."""
    for paper, name, *columns in csv.reader(listing.read_text(encoding="utf-8").splitlines()):
        header = (ROOT / "figures" / paper / name).read_text(encoding="utf-8-sig").splitlines()[0]
        assert set(columns) <= set(next(csv.reader([header]))), f"{paper}/{name}"
