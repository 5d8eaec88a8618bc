"""Ordinary habits that could give a wrong number in silence. Each test drives a real kernel."""

import re
import shutil

import nbformat
import pytest
from helpers import ROOT, python, record
from kernels import halves, reading, with_only

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("habits")]
RECRUITS = "print(round(paper.scenario_run().summary['recruits_percent'], 1))"


@pytest.fixture
def reader(kernel, tmp_path):
    kernel.start(tmp_path, output_dir="out")
    return kernel


def test_a_timed_parameters_cell_counts(fresh_kernel):
    fresh_kernel.run("%%time\n" + fresh_kernel.parameters_cell(food=6))
    fresh_kernel.section("setup")
    assert "25.4" in fresh_kernel.run(RECRUITS).text
    fresh_kernel.run("%%capture\n# Mine\n" + fresh_kernel.parameters_cell(food=8))
    assert "44.4" in fresh_kernel.run(RECRUITS).text


def test_both_halves_of_the_parameters_cell_count_and_an_injected_value_outranks_them(fresh_kernel):
    first, second = halves(fresh_kernel.parameters_cell(excretion=0.2, steepness=20))
    fresh_kernel.run(first, "# Injected Parameters\nsteepness = 10\n", second)
    assert "excretion = 0.2; steepness = 10." in fresh_kernel.section("setup").text
    assert "Your variable excretion is 0.09" in fresh_kernel.run(second.replace("n = 0.2", "n = 0.09"), RECRUITS).text


def test_the_parameters_cell_runs_once(fresh_kernel):
    cell = fresh_kernel.parameters_cell(days=25).replace("food = 8.0", "food = print('ran') or 6")
    said = fresh_kernel.run(cell, "for days in (1, 2): pass", *fresh_kernel.cells("setup")).text
    assert said.count("ran") == 1 and "food = 6; days = 25." in said


def test_a_formula_that_is_lost_before_the_set_up_is_refused(fresh_kernel):
    fresh_kernel.run(fresh_kernel.parameters_cell().replace("food = 8.0", "food = 2 * 3"), "for food in (1, 2): pass")
    assert "reuses the name food" in fresh_kernel.attempt(fresh_kernel.cells("setup")[0]).error["evalue"]


def test_a_cell_of_the_readers_that_looks_injected_is_refused_with_the_way_on(reader):
    reader.parameters()
    reader.run("# Parameters\ncolour = 'red'")
    assert "give it another first line" in reader.attempt(RECRUITS).error["evalue"]


@pytest.mark.parametrize("magic", ["%%time\n", "%time ", "%%timeit -n1 -r1\n", "%%prun -q\n"])
def test_a_magic_does_not_hide_an_old_result(reader, magic):
    reader.section("table4")
    reader.parameters(excretion=0.2)
    refusal = reader.attempt(f'{magic}paper.table("table4", analysis.by_food(fed))').error["evalue"]
    assert "Rerun the cell that starts with `fed = " in refusal
    assert "nothing was written" in reader.finish().text


def test_timeit_does_not_pass_an_old_result_off_as_new(reader):
    reader.section("table4")
    reader.parameters(excretion=0.2)
    reader.run("%%timeit -n1 -r1\nfed = paper.sweep(food=[5, 6])")
    assert "`fed` was made with excretion = 0.1 (now 0.2)" in reader.run("paper.show(fed)").text


@pytest.mark.parametrize(
    ("made", "altered", "shown"),
    [
        ("rows = []", "rows.append(paper.simulate())", "rows[0].series"),
        ("rows = []; same = {'a': rows}", "rows += [paper.simulate()]", "same['a'][0].series"),
        ("rows = []\ndef add(): rows.append(paper.simulate())", "add()", "rows[0].series"),
        ("cells = np.zeros(1)", "np.add(cells, paper.reference.excretion, out=cells)", "pd.DataFrame(cells)"),
        ("class Box: pass\nbox = Box()", "box.run = paper.simulate()", "box.run.series"),
        ("rows = []\ndef last(): return rows[-1]", "rows.append(paper.simulate())", "last().series"),
        ("run = paper.simulate()", "def series(): return run.series", "series()"),
    ],
)
def test_a_result_put_into_something_goes_out_of_date_with_it(reader, made, altered, shown):
    show = f"paper.show({shown}.tail(1))"
    assert not reader.run(made, altered, show).notes
    reader.parameters(excretion=0.09)
    assert "made with excretion = 0.1 (now 0.09)" in reader.run(show).notes[-1]
    assert not reader.run(made, altered, show).notes


def test_what_owes_nothing_to_the_parameters_outlasts_them(reader):
    reader.run("levels = [5, 6]\ndef mine(): return paper.sweep(food=levels)", "paper.show(mine())")
    reader.parameters(excretion=0.09)
    reader.run("paper.show(mine())")


def test_what_was_worked_out_from_a_parameters_variable_is_flagged(reader):
    reader.run("half = food / 2")
    reader.parameters(food=6)
    assert "rerun the cell that starts with `half = " in reader.run("paper.simulate(food=half)").text


def test_looking_at_a_result_is_no_edit_and_altering_it_is(reader, tmp_path):
    experiment, figure, _ = reader.cells("fig09")
    reader.run(experiment, "fasted.describe(), fasted.to_numpy(), fasted.iloc[0]", "", figure)
    reader.finish()
    assert not record(tmp_path / "out")["edited"]
    assert "Not the published result" in reader.run("alias = fasted", "alias.iloc[0, 0] = 9", figure).text
    reader.finish()
    assert record(tmp_path / "out")["edited"] == ["fig09"]


def test_altering_the_scenario_does_not_alter_the_record(reader, tmp_path):
    reader.run("run = paper.run_scenario()", "run.summary['recruits_percent'] = 1")
    reader.finish()
    assert round(record(tmp_path / "out")["summary"]["recruits_percent"], 1) == 44.4
    assert "44.4" in reader.run(RECRUITS).text


@pytest.mark.parametrize(
    ("own_cell", "said"),
    [
        ("excretion = 0.2", "excretion is 0.2, but the parameter in force is 0.1."),
        ("filtration[0] = 1", "filtration is 1, 0.042, 0.05, 0.065, but"),
        ("for food in (1, 2, 3):\n    paper.simulate(food=food)", "food is 1, but"),
    ],
)
def test_a_namesake_is_mentioned_once_and_changes_nothing(reader, tmp_path, own_cell, said):
    reply = reader.run(own_cell, RECRUITS, RECRUITS, "paper.run_scenario()")
    (note,) = reply.notes
    assert said in note and "44.4" in reply.text
    reader.finish()
    assert record(tmp_path / "out")["notices"] == [note] and not record(tmp_path / "out")["changed"]


def test_a_namesake_is_mentioned_again_when_it_changes_again(reader):
    assert len(reader.run("food = 5", RECRUITS, "food = 6", RECRUITS, "food = 8", RECRUITS).notes) == 2


def test_without_history_a_notice_shows_in_each_cell_and_parameters_count(tmp_path):
    """That is how nbval runs a notebook."""
    with reading("nival1988", tmp_path, store_history=False) as reader:
        reader.parameters(food=6)
        assert "food = 6." in reader.section("setup").text
        doubtful = "paper.simulate(food=6, min_mortality=0.2), paper.simulate(food=6, min_mortality=0.3)"
        assert [len(reader.run(doubtful).notes) for _ in range(2)] == [1, 1]


def test_numpys_warnings_stay_on_for_the_readers_own_arithmetic(reader):
    reader.parameters(excretion=5)
    assert "Warning" not in reader.section("fig05").text + reader.section("table5").text
    assert "RuntimeWarning: divide by zero" in reader.run("np.ones(1) / 0").text


def test_a_clones_notebook_may_be_renamed_reformatted_and_stripped_of_its_metadata(tmp_path):
    for folder in ("recruitlib", "data", "notebooks/.published"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    notebook = with_only("vandenbosch1994", "fig02")  # which the copy of the library need not compile
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    for cell in notebook.cells:
        cell.source = "# My comment\n" + cell.source.replace('"fig02"', "'fig02'")
    notebook.cells.append(nbformat.v4.new_code_cell("print(vandenbosch1994.__file__)"))
    nbformat.write(notebook, tmp_path / "notebooks/mine.ipynb")
    done = python("-m", "papermill", "notebooks/mine.ipynb", "out.ipynb", "-p", "output_dir", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert tmp_path.name in nbformat.read(tmp_path / "out.ipynb", 4).cells[-1].outputs[-1].text
    run = record(tmp_path / "out")
    assert run["files"] == ["fig02.csv", "fig02.png"] and not run["changed"] and not run["edited"]


def test_a_readers_table_keeps_its_row_labels_and_digits(reader, tmp_path):
    reader.run("mine = pd.DataFrame({'day': [2459000.5, 2459001.5416666665], 'row': [1e-12, 2]})")
    shown = reader.run("paper.show(mine.describe())", "paper.keep('mine', mine)").text
    assert all(text in shown for text in (">mean<", ">2459000.5<", ">1e-12<"))
    reader.run("paper.keep('described', mine.describe())", "paper.keep('named', mine.set_axis([5, '=6']))")
    reader.finish()
    assert (tmp_path / "out/mine.csv").read_text() == "day,row\n2459000.5,1e-12\n2459001.5416666665,2.0\n"
    assert "\nmin,2459000.5," in (tmp_path / "out/described.csv").read_text()
    assert "\n'=6,2459001" in (tmp_path / "out/named.csv").read_text()


@pytest.mark.parametrize("arguments", ["food=6", "food=[6]", "food=6, days=10", "days=10, food=[6]"])
def test_runs_are_indexed_by_what_was_given(reader, arguments):
    assert "food True" in reader.run(f"runs = paper.runs({arguments}).index; print(runs.name, list(runs) == [6])").text


@pytest.mark.parametrize("food", [8.0, 6.37, 2 / 3, 0.0, 20.0])
def test_a_slider_starts_on_a_step_at_the_exact_value(reader, food):
    reader.parameters(food=food)
    reader.run("slider = paper.sliders('food').sliders['food']")
    value, low, step = map(float, reader.run("print(slider.value, slider.min, slider.step)").text.split())
    assert (value, step) == (food, 0.1) and 0 <= low < step
    assert (value - low) / step == pytest.approx(round((value - low) / step))


def test_a_result_made_in_the_set_up_goes_out_of_date(reader):
    reader.run(reader.cells("setup")[0] + "\nbase = paper.simulate()")
    reader.parameters(excretion=0.09)
    assert "`base`" in reader.run("paper.show(base.deaths)").text
    reader.run("paper.say('paper itself holds')")


@pytest.mark.parametrize(
    "skipped", ["try: old = paper.sweep(fod=[5])\nexcept ValueError: pass", "for _ in []: old = 1"]
)
def test_an_assignment_that_never_ran_refreshes_nothing(reader, skipped):
    reader.run("old = paper.sweep(food=[5])")
    reader.parameters(excretion=0.09)
    reader.run(skipped)
    assert "`old`" in reader.run("paper.show(old)").text


@pytest.mark.parametrize(
    ("cells", "to_rerun"),
    [
        (["df = pd.DataFrame({'food': [7]})", "foods = list(df.food)", "df = paper.sweep(food=foods)"], [2]),
        (["df = paper.sweep(food=[8])", "df = df[['food']]"], [0, 1]),
        (["df = pd.DataFrame({'food': [8]})", "df['days'] = paper.reference.days"], [0, 1]),
    ],
)
def test_the_cells_that_a_refusal_names_are_the_ones_to_rerun(reader, cells, to_rerun):
    reader.run(*cells)
    reader.parameters(excretion=0.09)
    named = re.findall("starts with `([^`]*)`", reader.attempt("paper.keep('table4', df)").error["evalue"])
    assert named == [cells[place] for place in to_rerun]
    assert not reader.run(*named, "paper.show(df)").notes


def test_a_name_of_the_readers_that_the_notebook_uses_later_gives_no_alarm(reader):
    reader.run("weights = [1, 2]", "mine = pd.DataFrame(weights)", reader.cells("fig04")[0])
    reader.run("days = 5", "short = paper.simulate(days=days)", "days = 20.0")
    assert not reader.run("paper.keep('mine', mine)", "paper.show(short.series.tail(1))").notes


def test_writing_names_a_figure_that_an_edit_has_overtaken(reader):
    experiment, figure, _ = reader.cells("fig11")
    reader.run(experiment, figure, experiment.replace("hunters = 50", "hunters = 20"), reader.cells("table5")[1])
    assert "was changed: fig11. " in reader.finish().text
    assert "was changed" not in reader.run(figure, "paper.finish()").text
