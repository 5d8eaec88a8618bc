"""A student's copy of a notebook, and what the command says of a fit."""

import nbformat
import pytest
from helpers import ROOT, python, record

pytestmark = pytest.mark.slow


def run(folder, *arguments):
    return python("-m", "recruitlib", "run", *arguments, cwd=folder)


@pytest.fixture
def homework(tmp_path):
    """In a folder of its own, with a changed parameter, a file beside it, and a figure after the last cell."""
    notebook = nbformat.read(ROOT / "notebooks" / "vandenbosch1994.ipynb", 4)
    notebook.cells = [cell for cell in notebook.cells if {"parameters", "setup"} & set(cell.metadata.get("tags", []))]
    notebook.cells[0].source = notebook.cells[0].source.replace("theta = 0.85", "theta = 0.9")
    notebook.cells.append(nbformat.v4.new_markdown_cell("# My answer"))
    notebook.cells.append(nbformat.v4.new_code_cell("print(open('note.txt').read())\npaper.run_scenario()"))
    (tmp_path / "ana").mkdir()
    (tmp_path / "ana" / "note.txt").write_text("beside the notebook")
    nbformat.write(notebook, tmp_path / "ana" / "week 3.ipynb")
    return tmp_path / "ana" / "week 3.ipynb"


def test_a_copy_runs_under_any_name_and_is_never_overwritten(homework, tmp_path):
    before = homework.read_bytes()
    (tmp_path / "food.csv").write_text("day,food (µg C/l)\n0,500\n900,500\n", encoding="utf-8")
    done = run(tmp_path, "ana/week 3.ipynb", "--format", "html", "-p", "food_file", "food.csv")
    assert done.returncode == 0, done.stderr
    out = tmp_path / "runs" / "week 3"
    page = (out / "week 3.html").read_text(encoding="utf-8")
    assert "My answer" in page and "beside the notebook" in page and "index.html" not in page
    assert record(out)["parameters"]["theta"] == 0.9 and record(out)["parameters"]["food_file"].endswith("food.csv")

    for copy, arguments in ((homework, ["--output-dir", "ana"]), (out / "week 3.ipynb", [])):
        content = copy.read_bytes()
        refused = run(tmp_path, str(copy), *arguments)
        assert refused.returncode == 1 and "would replace it" in refused.stderr and copy.read_bytes() == content
    assert homework.read_bytes() == before

    (tmp_path / "note.txt").write_text("")
    (out / "week 3.ipynb").rename(tmp_path / "again.ipynb")
    assert run(tmp_path, "again.ipynb").returncode == 0
    assert record(tmp_path / "runs" / "again")["summary"] == record(out)["summary"]


def test_another_notebook_is_refused(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "other.ipynb")
    assert "recruitlib copy" in run(tmp_path, "other.ipynb").stderr
    assert "There is no file" in run(tmp_path, "absent.ipynb").stderr


def test_a_poor_fit_says_so_and_so_does_its_parameter_file(tmp_path):
    (tmp_path / "times.csv").write_text("temperature,time\n8,46.5\n12,34.0\n16,26.9\n20,19.6\n24,15.3\n")
    held_slope = ["-y", "fit_to_times: [temperature_scale]", "-p", "times_file", "times.csv"]
    done = run(tmp_path, "carlotti1989", "--only", "times", *held_slope, "--output-dir", "fit")
    assert "temperature_scale: 0." in done.stdout and "+/-" in done.stdout and "% off" in done.stdout
    assert "preadult_days" not in done.stdout and "Fit temperature_base too" in done.stderr
    assert (tmp_path / "fit" / "times.png").is_file()
    again = run(tmp_path, "carlotti1989", "--only", "scenario", "-f", "fit/times_fit.yml")
    assert "times_fit.yml comes from a doubtful fit" in again.stderr and "preadult_days" in again.stdout
