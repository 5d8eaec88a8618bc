"""What a reader does in JupyterLab: edit, rerun, skip and go back. Each test drives a real kernel."""

import os

import pandas as pd
import pytest
import warm
from helpers import ROOT, contents, record
from kernels import code_cells, reading

from recruitlib import nival1988

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("any order")]
COUNTS = ROOT / "data/nival1988/template_counts_synthetic.csv"
RECRUITS = "print(round(paper.run_scenario().summary['recruits_percent'], 1))"


def edited(reader, tag, old, new):
    sources = reader.cells(tag)
    assert any(old in source for source in sources)
    return reader.run(*(source.replace(old, new) for source in sources))


def test_the_scenario_alone_removes_nothing_from_figures(reader, tmp_path):
    before = contents(tmp_path / "figures")
    reader.section("scenario")
    reader.finish()
    assert contents(tmp_path / "figures") == before


def test_a_missing_figure_is_filled_in(reader, tmp_path):
    before = contents(tmp_path).keys()
    (tmp_path / "figures/nival1988/table4.csv").unlink()
    reader.section("table4")
    assert "are in figures/nival1988" in reader.finish().text and contents(tmp_path).keys() == before


def test_a_figure_that_would_differ_goes_to_runs(reader, tmp_path):
    (tmp_path / "figures/nival1988/table4.csv").write_text("row\nmine\n")
    before = contents(tmp_path / "figures")
    reader.section("table4")
    said = reader.finish().text
    assert "are in runs/nival1988" in said and "differs from it in table4.csv" in said
    assert contents(tmp_path / "figures") == before and (tmp_path / "runs/nival1988/table4.csv").exists()


def test_the_next_cell_uses_a_changed_parameter(reader, tmp_path):
    reader.section("table4")
    assert "44.4" in reader.run(RECRUITS).text
    reader.parameters(food=6)
    assert "made only table4." in reader.finish().text  # a table does not depend on the scenario's settings
    assert "25.4" in reader.run(RECRUITS).text
    reader.section("setup")
    reader.finish()
    run = record(tmp_path / "runs/nival1988")
    assert (run["parameters"]["food"], run["changed"], run["only"]) == (6, ["food"], ["scenario", "table4"])
    reader.parameters(excretion=0.09)
    assert "nothing was written" in reader.finish().text


def test_after_a_change_every_cell_is_fresh_or_names_the_cell_to_rerun(reader):
    sources = [cell.source for cell in code_cells("nival1988")[2:-1] if "paper.claims()" not in cell.source]
    reader.parameters(samples=10, fit_to_counts=[], fit_to_times=[])
    reader.run(*sources)
    reader.parameters(samples=10, fit_to_counts=[], fit_to_times=[], excretion=0.09)
    reader.run("paper.reference")
    backwards = [reader.attempt(source) for source in reversed(sources)][::-1]
    for source, reply in zip(sources, backwards):
        right = reader.run(source)
        if reply.error:
            assert "Rerun the cell that starts with" in reply.error["evalue"]
            assert not reply.pictures and "<table" not in reply.text
        elif not right.shown:
            assert not reply.shown or "Rerun the cell that starts with" in reply.text
        elif "paper.sliders" not in source:  # a widget has a new id each time
            assert reply.shown == right.shown
    assert 5 < sum(bool(reply.error) for reply in backwards) < len(sources) / 2


def test_a_chain_of_stale_cells_is_named_in_order(reader):
    reader.run(*reader.cells("fig09")[:1], "mine = fasted.head()")
    reader.parameters(excretion=0.09)
    message = reader.attempt("paper.keep('fig09', mine)").error["evalue"]
    assert message.index("`starts = ") < message.index("`mine = ")
    assert reader.run("print(mine)").notes == ["`fasted` was made with excretion = 0.1 (now 0.09)."]
    reader.run(*reader.cells("fig09")[:1], "mine = fasted.head()", "paper.show(mine)")


def test_a_reader_may_reuse_a_variable_of_their_own(reader):
    reader.run("level = 6", "poor = paper.simulate(food=level).series.tail(1)", "level = 8", "paper.show(poor)")


def test_a_cell_skipped_after_an_edit_is_named(reader):
    experiment, drawing, _ = reader.cells("fig09")
    reader.run(experiment, drawing, experiment.replace("days=40", "days=41"))
    assert reader.attempt(experiment.replace("days=40", "days=-1")).error
    assert "Rerun the cell that starts with `starts = " in reader.attempt(drawing).error["evalue"]


def test_an_edit_upstream_outdates_what_was_made_from_it(tmp_path):
    with reading("labat1991", tmp_path) as reader:
        reader.start(tmp_path, seeds=5)
        definitions, runs, census = reader.cells("census")
        reader.run(definitions, runs, definitions, census, definitions.replace("0.07", "0.03"))
        assert "rerun the cell that starts with `runs_1 = " in reader.run(census).text
        reader.run(runs, census, definitions, runs)
        assert "rerun" not in reader.run(census, "simulation_1['larval_survival'] = 0.03").text
        assert "rerun the cell that starts with `runs_1 = " in reader.run(census).text
        assert "rerun" not in reader.run(runs, census).text
        reader.finish()
    assert record(tmp_path / "runs/labat1991")["edited"] == ["census"]


def test_a_parameter_is_what_its_cell_gave_it(reader):
    reader.run(reader.cells("parameters")[0].replace("food = 8.0", "food = np.random.uniform(5, 8)"))
    assert reader.run("print(paper.scenario.food == food)").text.count("True") == 1


def test_a_broken_parameters_cell_stops_the_next(reader):
    reader.run(reader.cells("parameters")[0].replace("food = 8.0", "food = 8,0"))
    assert "food = (8, 0) cannot be used" in reader.attempt(RECRUITS).error["evalue"]
    assert reader.attempt(reader.cells("parameters")[0].replace("food = 8.0", "food = six")).error
    assert "The parameters cell fails" in reader.attempt(RECRUITS).error["evalue"]


OWN = [
    "for food in (1, 2):\n    days = 3",
    "output_dir = scheduler = 1\nIn = fod = None",
    "# Parameters\nfood = 3\nmine = 1",
]


def test_the_readers_variables_change_nothing(fresh_kernel):
    fresh_kernel.parameters(food=6)
    fresh_kernel.run(*OWN)
    fresh_kernel.section("setup")
    assert "25.4" in fresh_kernel.run(RECRUITS).text
    fresh_kernel.run(*OWN, "# Parameters\nfood = 3")
    fresh_kernel.section("setup")
    assert "25.4" in fresh_kernel.run(RECRUITS).text


def test_a_variable_taken_over_by_accident_is_reported(reader):
    experiment, check = reader.cells("fig05")
    reader.run(experiment, "import numpy as np", check, "shapes = shapes.iloc[::-1]")
    shown = reader.run(check).text
    assert "one of your own, went into `shapes`" in shown and "From an edited cell" in shown
    assert "edited" not in reader.run(experiment, check).text


def test_a_cell_run_too_early_says_which_comes_first(reader):
    reply = reader.attempt(reader.cells("fig05")[1])
    assert reply.error["ename"] == "NameError" and "First run the cell that starts with `moulting = {`" in reply.text


def test_claims_lists_what_is_missing_and_writes_no_half(reader, tmp_path):
    reader.parameters(output_dir="out")
    reader.section("table4")
    said = reader.run("paper.claims()").text
    assert "Not yet judged" in said and "Table 5" in said and "13 claims" in said
    reader.finish()
    assert record(tmp_path / "out")["files"] == ["table4.csv"]


def test_a_value_tried_in_place_is_recorded_and_does_not_stay(reader, tmp_path):
    reader.run("paper.run_scenario(food=6, excretion=0.09)")
    assert "changes food, excretion" in reader.finish().text
    run = record(tmp_path / "runs/nival1988")
    assert run["summary"] == pytest.approx(nival1988.simulate(food=6, excretion=0.09).summary)
    assert run["parameters"]["food"] == 6 and run["outside_scenario"] == {"food": 8, "excretion": 0.1}
    assert "44.4" in reader.run(RECRUITS).text


def test_an_edited_table_shows_its_own_rows_and_spares_figures(reader, tmp_path):
    (tmp_path / "figures/nival1988/table4.csv").unlink()
    before = contents(tmp_path / "figures")
    shown = edited(reader, "table4", "[5, 6, 7, 8]", "[5.5, 6, 8, 10, 12]").text
    assert "food\xa012" in shown and "food\xa07" not in shown
    reader.finish()
    table = pd.read_csv(tmp_path / "runs/nival1988/table4.csv").query("column == 'recruits (%)'").set_index("row")
    assert list(table.index) == ["food 5.5", "food 6", "food 8", "food 10", "food 12"]
    assert list(table["verdict"].dropna().index) == ["food 6", "food 8"]
    assert table.at["food 12", "recomputed"] == pytest.approx(
        nival1988.simulate(food=12).summary["recruits_percent"], 1e-5
    )
    assert contents(tmp_path / "figures") == before and record(tmp_path / "runs/nival1988")["changed"] == ["table4"]


def test_an_edit_reaches_the_cells_that_build_on_it(reader, tmp_path):
    assert "not checkable" in edited(reader, "table5", "[None, (1, 3),", "[(1, 3),").text  # no fed run to compare with
    shown = edited(
        reader, "table5", "(1, 3), (3, 5), (5, 7), (7, 9)]\nhunters = 50", "(1, 4), (3, 5), (9, 11)]\nhunters = 100"
    ).text
    assert "days\xa09-11" in shown and "From an edited cell" in shown
    reader.finish()
    judged = pd.read_csv(tmp_path / "runs/nival1988/table5.csv").dropna(subset="verdict")
    assert set(judged["row"]) == {"never starved", "days 3-5"} and not judged["column"].str.contains("predators").any()
    assert record(tmp_path / "runs/nival1988")["edited"] == ["table5"]


@pytest.fixture
def cold_kernel(tmp_path):
    """Matplotlib is not loaded yet."""
    with warm.cold(), reading("nival1988", tmp_path) as reader:
        yield reader


def test_the_readers_own_plots_show_and_can_be_kept(cold_kernel, tmp_path):
    cold_kernel.run("from recruitlib import nival1988\nimport matplotlib.pyplot as plt")
    assert cold_kernel.run("nival1988.simulate().plot()").pictures == 1
    assert cold_kernel.run("plt.plot([1, 2]);").pictures == 1
    cold_kernel.start(tmp_path)
    cold_kernel.section("scenario")
    assert cold_kernel.run("import matplotlib.pyplot as plt\nplt.plot([1, 2]);").pictures == 1
    assert cold_kernel.run("plt.plot([1, 2])\npaper.figure('figure_of_mine', plt.gcf(), 'Mine.')").pictures == 1
    assert "cannot name a file" in cold_kernel.attempt("paper.figure('../x', plt.figure(), '')").error["evalue"]
    cold_kernel.finish()
    assert record(tmp_path / "runs/nival1988")["captions"]["figure_of_mine"] == "Mine."
    assert (tmp_path / "runs/nival1988/figure_of_mine.png").exists() and not (tmp_path / "figures").exists()


def test_sliders_do_not_redraw_with_old_parameters(reader):
    reader.run("panel = paper.sliders('food')", "panel.sliders['food'].value = 6")
    assert "25.4" in reader.run("print(panel.message.value)").text
    reader.parameters(excretion=0.09)
    assert "Rerun this cell" in reader.run("panel.sliders['food'].value = 7", "print(panel.message.value)").text


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"food": -1}, "µg-at N/l"),
        ({"counts_file": "mine.csv"}, "names no stage"),
        ({"times_file": "mine.csv"}, "times_options = {'columns': {'observed': ...}}"),
        ({"food_file": "mine.csv"}, "food_column = ..."),
        ({"food_file": "mine.csv", "food_column": "x"}, "food_options = {'dayfirst': True}"),
        ({"food_file": "mine.csv", "food_column": "x", "food_options": {"dayfrst": 1}}, "Did you mean 'dayfirst'"),
        ({"counts_file": "none.csv"}, "'none.csv' in {folder}"),
        ({"output_dir": "mine.csv"}, "not a folder"),
        ({"output_dir": "."}, "has counts.csv, which no earlier run wrote"),
        ({"fit_to_counts": ["reading"]}, "cannot be fitted"),
    ],
)
def test_the_set_up_refuses_bad_input_in_one_line(reader, tmp_path, values, message):
    for name in ("mine.csv", "counts.csv"):
        (tmp_path / name).write_text("date,x\n01/02/2020,1\n02/01/2020,2\n")
    reader.parameters(**values)
    (line,) = reader.attempt(reader.cells("setup")[0]).error["traceback"]
    assert message.replace("{folder}", str(tmp_path)) in line


def test_an_input_is_read_once_and_a_later_change_is_reported(reader, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text(COUNTS.read_text().replace("stage 4", "stage 4 (ind/$)"))
    reader.run("import sys; opened = []\nsys.addaudithook(lambda e, a, seen=opened: e == 'open' and seen.append(a[0]))")
    reader.parameters(counts_file="mine.csv", fit_to_counts=[], output_dir="out")
    reader.section("setup")
    os.utime(path, (0, 0))
    assert "mine.csv was saved after it was read" in reader.section("counts").text
    reader.finish()
    assert reader.run("print(sum('mine.csv' in str(name) for name in opened))").text.strip() == "1"
    assert "stage 4 (ind/$)" in set(pd.read_csv(tmp_path / "out/counts.csv")["panel"])


def test_each_file_gets_one_line_on_what_was_read(reader, tmp_path):
    (tmp_path / "food.csv").write_text("day,<b>food (mg-at N/m3)\n0,8\n10,8\n20,8\n")
    reader.parameters(food_file="food.csv", fit_to_counts=[])
    shown = reader.section("setup").text
    assert "Read food.csv: header on line 1; &lt;b&gt;food (mg-at N/m3); 3 rows; 3 times from day 0 to day 20" in shown
    assert reader.section("counts").text.count("<small>Read template_counts_synthetic.csv: header on line 2") == 1
