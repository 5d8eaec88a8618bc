"""Change it and compare, as a class would. Each test drives a real kernel."""

import pandas as pd
import pytest
from helpers import record

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("comparing")]
BOTH = "paper.keep('both', pd.DataFrame([before.summary, after.summary]))"


@pytest.fixture
def reader(kernel, tmp_path):
    kernel.start(tmp_path, output_dir="out")
    return kernel


def change(reader, **values):
    """And let the notebook say so, which it does at its next use."""
    reader.parameters(output_dir="out", **values)
    reader.run("paper.reference")


def test_before_and_after_are_kept_with_one_note(reader, tmp_path):
    reader.run("before = paper.simulate()")
    change(reader, excretion=0.11)
    reader.run("after = paper.simulate()")
    assert reader.run(BOTH).notes == ["`before` was made with excretion = 0.1 (now 0.11)."]
    change(reader, excretion=0.11, food=6)
    reader.finish()
    before, after = pd.read_csv(tmp_path / "out/both.csv")["recruits_percent"]
    assert round(before, 1) == 44.4 and after < 43
    assert record(tmp_path / "out")["notices"] == ["`before` was made with excretion = 0.1 (now 0.11)."]


def test_a_table_that_was_kept_before_a_change_is_written_with_a_note(reader, tmp_path):
    reader.run("paper.keep('first', paper.simulate().deaths)")
    reader.section("table4")
    change(reader, excretion=0.11)
    reader.run("paper.keep('second', paper.simulate().deaths)")
    reader.finish()
    run = record(tmp_path / "out")
    assert run["files"] == ["first.csv", "second.csv"]
    assert run["notices"] == ["Your table first was made with excretion = 0.1 (now 0.11)."]


def test_an_import_or_a_function_owes_nothing_to_its_cell(reader):
    reader.run("before = paper.simulate()", "import math\nprint(before)\ndef go(): return paper.simulate()")
    change(reader, excretion=0.11)
    assert not reader.run("math.pi", "go()").notes


@pytest.mark.parametrize(
    "published",
    ["paper.keep('table4', old)", "paper.figure('fig04', old.plot())", "paper.check(half_at_critical=len(old))"],
)
def test_a_published_result_is_stopped_in_any_cell(reader, published):
    reader.run("old = paper.simulate().deaths")
    change(reader, excretion=0.11)
    assert "excretion = 0.1 (now 0.11). Rerun the cell" in reader.attempt(published).error["evalue"]


@pytest.mark.parametrize(
    "cell",
    [
        "n = 50\nrun = paper.simulate(predators=n)",
        "run = paper.simulate()\nn, m = 50, [1, 2]",
        "paper.simulate()\nn = pd.DataFrame({'food': [6, 8], 'seen': np.array([20, np.nan])})\npaper.show(n)",
        "n = {'a': [1, 2]}\nrun = paper.simulate(food=n['a'][1])",
    ],
)
def test_a_literal_is_never_out_of_date(reader, cell):
    reader.run(cell)
    change(reader, excretion=0.11)
    assert not reader.run("paper.say(str(n))").notes


@pytest.mark.parametrize(
    "cell",
    [
        "n = [1]\nn.append(paper.reference.excretion)",
        "n = 0\nif paper.reference.excretion > 1:\n    n = 1",
        "n = []\nif paper.reference.excretion > 1:\n    n.append(1)",
        "n = pd.DataFrame({'food': [8]})\nn['model'] = paper.reference.excretion",
    ],
)
def test_what_only_began_as_a_literal_goes_out_of_date(reader, cell):
    reader.run(cell)
    change(reader, excretion=0.11)
    assert reader.run("paper.say(str(n))").notes == ["`n` was made with excretion = 0.1 (now 0.11)."]


def test_the_flags_of_a_magic_are_no_variables(reader):
    reader.run("r = n = paper.simulate()")
    change(reader, excretion=0.11)
    assert not reader.run("%timeit -r 1 -n 1 paper.simulate()").notes


@pytest.mark.parametrize("changes", [[{"excretion": 0.11}, {}], [{"food": 6}, {}], [{"text_scale": 1.5}]])
def test_changing_back_or_only_the_lettering_outdates_nothing(reader, tmp_path, changes):
    experiment, figure, _ = reader.cells("fig09")
    reader.run(experiment, "mine = paper.scenario_run().deaths", "half = excretion / 2")
    reader.section("table4")
    for values in changes:
        change(reader, **values)
    assert not reader.run(figure, "paper.show(mine * half)").notes
    reader.finish()
    assert {"table4.csv", "fig09.png"} <= set(record(tmp_path / "out")["files"])


@pytest.mark.parametrize("call", ["simulate(days=15", "sweep(days=[15, 16]", "runs(days=[15, 16]"])
def test_a_changed_setting_that_a_run_does_not_use_is_named(reader, call):
    change(reader, food=6)
    (note,) = reader.run(f"paper.{call})").notes
    assert "does not use food = 6" in note and "Pass food=paper.scenario.food" in note
    assert not reader.run(f"paper.{call}, food=paper.scenario.food)").notes
    assert "does not use" not in reader.section("table4").text


@pytest.mark.parametrize(
    ("cell", "remedy"),
    [
        ("paper.food = 6", "Write food = 6 in the parameters cell"),
        ("paper.parameters.food = 6", "paper.simulate(food=6)"),
        ("paper.transfer = abs", "paper.use_equations(transfer=mine)"),
    ],
)
def test_assigning_to_paper_is_refused_with_the_way_that_works(reader, cell, remedy):
    assert remedy in reader.attempt(cell).error["evalue"]


def test_the_sliders_show_the_scenario_behind_and_their_notes_below(reader):
    reader.run("from recruitlib.style import overlay\nadded = []\nusual = overlay.add_behind")
    reader.run("overlay.add_behind = lambda *figures: (usual(*figures), added.append(figures[0]))")
    reader.run("panel = paper.sliders('food')", "assert not added", "panel.sliders['food'].value = 6")
    reader.run("overlay.add_behind = usual")
    peaks = "print([round(max(line.get_ydata())) for line in added[0].axes[0].lines][3::4])"
    assert "[25, 44]" in reader.run(peaks).text
    assert "True" in reader.run("print(panel.children[-2:] == (panel.picture, panel.message))").text


def test_the_verdicts_that_differ_have_their_values_and_a_tables_cells_one_line(reader):
    change(reader, excretion=0.13)
    reader.section("table4")
    reader.section("table5")
    lines = reader.run("paper.claims()").text.partition("**Verdicts that differ")[2].split("\n- ")[1:]
    (of_table,) = [line for line in lines if "Table 5: " in line and "cells differ" in line]
    assert "Our value went from " in of_table and "; the paper has " in of_table
    assert any("Our value went from " in line and "; it holds if " in line for line in lines)


def test_compiling_is_not_shown_as_an_error(reader):
    streams = []
    source = "paper.simulate(days=2, equations={'predation': lambda c, prey, predators: 0.0125})"
    reader.client.execute_interactive(source, output_hook=lambda message: streams.append(message["content"]))
    assert [one["name"] for one in streams if "Compiling" in one.get("text", "")] == ["stdout"]
