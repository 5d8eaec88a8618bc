"""A student's copy of a notebook, and what the command says of a fit."""

import re

import nbformat
import pytest
from helpers import ROOT, command, record

import recruitlib

pytestmark = pytest.mark.slow


def run(folder, *arguments):
    return command("run", *arguments, cwd=folder)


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


def with_cells(path, *sources):
    notebook = nbformat.read(path, 4)
    notebook.cells += map(nbformat.v4.new_code_cell, sources)
    nbformat.write(notebook, path)


def test_the_page_lists_marks_and_unfolds_the_students_work_and_only_its_notices_are_printed(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks" / "nival1988.ipynb", 4)
    wanted = {"parameters", "setup", "table4"}
    notebook.cells[1:] = [cell for cell in notebook.cells if wanted & set(cell.metadata.get("tags", []))]
    for cell in notebook.cells:
        cell.source = cell.source.replace("\nexcretion = 0.1 ", "\nexcretion = 0.12 ")
    notebook.cells.append(nbformat.v4.new_markdown_cell("My <b>answer</b>"))
    notebook.cells.append(nbformat.v4.new_code_cell("paper.simulate(min_mortality=0.2, days=2)"))
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    done = run(tmp_path, "mine.ipynb", "--format", "html")
    assert "min_mortality exceeds" in done.stderr and "last age class" not in done.stderr
    assert any("last age class" in notice for notice in record(tmp_path / "runs/mine")["notices"])

    page = (tmp_path / "runs/mine/mine.html").read_text(encoding="utf-8")
    top = page.partition("</h1>")[2].partition("</section>")[0]
    assert "<li>excretion = 0.12</li>" in top and "Our value went from" in top and "<b>answer" not in page
    anchors = re.findall(r'href="#(cell-\d+)"', top)
    assert len(anchors) == page.count("Added or edited") == 2 and page.count('<details class="code" open>') == 1
    assert all(f'<a id="{anchor}"></a><section class="own">' in page for anchor in anchors)


def test_a_failing_cell_is_named_and_with_errors_allowed_the_run_is_written_but_not_whole(homework, tmp_path):
    out = tmp_path / "runs" / "week 3"
    assert run(tmp_path, str(homework)).returncode == 0
    with_cells(homework, "paper.simulate(food=-1)", "1 / 0", "print('after' + 'wards')")
    done = run(tmp_path, str(homework))
    assert done.returncode == 1 and "code cell 5 (paper.simulate(food=-1))\nInputError: food = -1" in done.stderr
    assert not record(out)["failed"]

    done = run(tmp_path, str(homework), "--allow-errors", "--format", "html")
    assert done.returncode == 1 and "not whole" in done.stderr and "ZeroDivisionError" in done.stderr
    page = (out / "week 3.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("This run is not whole", "ZeroDivisionError: division", "afterwards"))
    assert len(record(out)["failed"]) == 2 and record(out)["only"] is not None
    assert "ZeroDivisionError" in recruitlib.read_runs(out).at[0, "error"]
    assert "papermill-error" not in (out / "week 3.ipynb").read_text("utf-8")


def test_a_copy_that_keeps_no_figure_can_be_handed_in(homework, tmp_path):
    homework.write_text(homework.read_text("utf-8").replace("paper.run_scenario()", "paper.simulate()"), "utf-8")
    assert run(tmp_path, str(homework), "--format", "html").returncode == 0
    assert "<li>theta = 0.9</li>" in (tmp_path / "runs/week 3/week 3.html").read_text(encoding="utf-8")


def test_a_page_is_written_even_if_the_set_up_fails(homework, tmp_path):
    homework.write_text(homework.read_text("utf-8").replace("theta = 0.9", "theta = -1"), "utf-8")
    assert run(tmp_path, str(homework), "--allow-errors", "--format", "html").returncode == 1
    assert "theta = -1 cannot be used" in (tmp_path / "runs/week 3/week 3.html").read_text(encoding="utf-8")


def test_a_notebook_that_uses_only_the_library_can_be_handed_in_twice(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "own.ipynb")
    with_cells(tmp_path / "own.ipynb", "from recruitlib import vandenbosch1994", "vandenbosch1994.simulate().plot()")
    for _ in range(2):
        done = run(tmp_path, "own.ipynb", "--format", "html")
        assert done.returncode == 0, done.stderr
    page = (tmp_path / "runs/own/own.html").read_text(encoding="utf-8")
    assert page.count('<details class="code" open>') == 2 and "<img" in page
    assert "Run that notebook again" in run(tmp_path, "--from", "runs/own").stderr


def test_copies_come_with_the_manual_that_they_link_to(tmp_path):
    assert command("copy", cwd=tmp_path).returncode == 0
    texts = {path: path.read_text("utf-8") for path in [*tmp_path.glob("notebooks/*.ipynb"), *tmp_path.glob("docs/*")]}
    links = [path.parent / link for path, text in texts.items() for link in re.findall(r"\]\(([^)#: ]+)[#)]", text)]
    assert tmp_path / "notebooks/../docs/changing-a-model.md" in links and all(link.exists() for link in links)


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
