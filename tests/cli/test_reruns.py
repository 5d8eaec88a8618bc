"""Partial runs, repeated runs and shared folders, through the real commands."""

import subprocess
import sys
from functools import partial

import nbformat
import pytest
import warm
from helpers import ROOT, assert_same_numbers, command, contents, papermill, python, record
from kernels import stored

from recruitlib import nival1988, read_runs

pytestmark = pytest.mark.slow
OVERFLOWING = (
    "{daily_outflow: uncapped, initial_zooplankton: 1e9, zooplankton_mortality: 0, larval_coupling: 0, "
    "max_growth: 10, search_exponent: 1, weight_rate: 0, age_rate: 0, days: 3650}"
)


def run(*arguments, cwd):
    done = command("run", *arguments, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return done.stdout


def trimmed(folder, before_set_up=None, scenario="paper.run_scenario()"):
    """nival1988's scenario alone, for plain papermill."""
    notebook = stored("nival1988")
    notebook.cells = [cell for cell in notebook.cells if cell.metadata.get("tags") in (["parameters"], ["setup"])]
    notebook.cells[1:1] = [nbformat.v4.new_code_cell(before_set_up)] if before_set_up else []
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in (scenario, "paper.finish()")]
    nbformat.write(notebook, folder / "in.ipynb")
    return "in.ipynb"


@warm.cold()
def test_partial_runs_add_up_repeat_and_are_replaced(tmp_path):
    out, same = tmp_path / "out", ["nival1988", "-p", "food", "6", "--output-dir", "out"]
    run(*same, "--only", "fig12", "--only", "table5", cwd=tmp_path)
    assert "adds to the earlier run" in run(*same, "--only", "scenario", cwd=tmp_path)
    files = ["fig12.csv", "fig12.png", "nival1988.ipynb", "scenario.csv", "scenario.png", "table5.csv"]
    assert record(out)["files"] == files and {path.name for path in out.iterdir()} == {*files, "run.json"}
    assert_same_numbers(out / "fig12.csv", ROOT / "figures/nival1988/fig12.csv")
    cells = nbformat.read(out / "nival1988.ipynb", 4).cells
    assert [cell.source[:9] for cell in cells if cell.source[:3] == "## "] == ["## Try it", "## Table ", "## Fig. 1"]

    run("--from", "out/run.json", "--output-dir", "again", cwd=tmp_path)
    first, again = (
        {k: v for k, v in contents(one).items() if k.suffix in (".csv", ".png")} for one in (out, tmp_path / "again")
    )
    assert first == again and record(tmp_path / "again") == record(out)

    done = papermill(trimmed(tmp_path), "new.ipynb", "-p", "food", "7", "-p", "output_dir", "out", cwd=tmp_path)
    assert done.returncode == 0 and "differed in food (6.0, now 7.0)" in (tmp_path / "new.ipynb").read_text("utf-8")
    assert {path.name for path in out.iterdir()} == {"scenario.csv", "scenario.png", "run.json"}


def test_papermill_may_write_its_notebook_over_that_of_an_earlier_run(tmp_path):
    run("nival1988", "--only", "scenario", "--output-dir", "out", cwd=tmp_path)
    arguments = ["out/nival1988.ipynb", "-p", "food", "7", "-p", "output_dir", "out"]
    assert papermill(trimmed(tmp_path), *arguments, cwd=tmp_path).returncode == 0
    assert "nival1988.ipynb" in record(tmp_path / "out")["files"]


def test_a_value_tried_in_place_is_repeated(tmp_path):
    notebook = trimmed(tmp_path, scenario="paper.run_scenario(food=6)")
    assert papermill(notebook, "out.ipynb", "-p", "output_dir", "out", cwd=tmp_path).returncode == 0
    assert "recruits_percent: 25.4" in run("--from", "out/run.json", "--output-dir", "again", cwd=tmp_path)
    assert record(tmp_path / "again")["outside_scenario"] == {"food": 8}


@pytest.mark.parametrize(
    ("own_cell", "arguments", "food"),
    [
        (None, ["--inject-paths", "-p", "food", "6"], 6),
        ("# Mine\ncolour = 'red'\nfood = 3", [], 8),
        ("for food in (1, 2):\n    pass", ["-p", "food", "6"], 6),
        ("# Injected Parameters\nfood = 6\n", [], 6),
        ("# Parameters\ncolour = 'red'\nfood = 3\n", ["-p", "food", "6"], 6),
    ],
)
def test_papermills_cell_is_told_from_the_readers(tmp_path, own_cell, arguments, food):
    done = papermill(trimmed(tmp_path, own_cell), "out.ipynb", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert record(tmp_path / "runs/nival1988")["parameters"]["food"] == food


def test_runs_started_together_leave_one_whole_run(tmp_path):
    start = [sys.executable, "-m", "recruitlib", "run", "nival1988", "--output-dir", "out", "--only", "scenario"]
    extras = {6: ["--only", "fig04"], 7: [], 8: ["--only", "fig06"]}
    runs = [subprocess.Popen([*start, *more, "-p", "food", str(food)], cwd=tmp_path) for food, more in extras.items()]
    assert [one.wait(300) for one in runs] == [0, 0, 0]
    ((food, recruits),) = read_runs(tmp_path)[["food", "recruits_percent"]].to_numpy()
    assert recruits == pytest.approx(nival1988.simulate(food=food).summary["recruits_percent"])
    assert record(tmp_path / "out")["only"] == [*extras[food][1:], "scenario"]
    assert {path.name for path in (tmp_path / "out").iterdir()} == {*record(tmp_path / "out")["files"], "run.json"}


@pytest.mark.parametrize(
    ("paper", "values", "more", "reason"),
    [
        ("labat1991", "{larval_survival: 1, shrimps: 200000}", ["--only", "lengths"], "The population explodes"),
        ("vandenbosch1994", "{kappa: 0.9999, eta: 1, beta1: 0, beta2: 0}", [], "grows past"),
        ("biktashev2003", OVERFLOWING, [], "cannot follow"),
    ],
)
def test_a_scenario_that_explodes_is_a_result(paper, values, more, reason, tmp_path):
    assert reason in run(paper, "-y", values, "--only", "scenario", *more, cwd=tmp_path)
    assert set(record(tmp_path / "runs" / paper)["summary"].values()) == {None}
    assert (tmp_path / "runs" / paper / "scenario.png").exists()


def test_a_remedy_is_given_as_the_command_line_takes_it(tmp_path):
    (tmp_path / "mine.csv").write_text("date,food\n01/02/2020,6\n01/03/2020,6\n01/04/2020,6\n")
    arguments = ["nival1988", "--only", "scenario", "-p", "food_file", "mine.csv"]
    assert """-p food_options "{'dayfirst': True}\"""" in command("run", *arguments, cwd=tmp_path).stderr
    done = command("run", *arguments, "-p", "food_options", "{'dayfirst': True}", "-p", "food", "7", cwd=tmp_path)
    assert "recruits_percent: 25.4" in done.stdout and "food = 7 is not used" in done.stderr


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_commands_survive_a_narrow_console(encoding, tmp_path):
    typed = partial(python, "-m", "recruitlib", cwd=tmp_path, env={"PYTHONIOENCODING": encoding})
    listed = typed("parameters", "vandenbosch1994")
    assert listed.returncode == 0 and "beta1: maintenance" in listed.stdout.replace("β", "beta")
    refused = typed("run", "vandenbosch1994", "-p", "nu", "-1")
    assert refused.returncode == 1 and "Traceback" not in refused.stderr and "C/mm^" in refused.stderr
