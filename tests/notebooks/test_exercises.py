"""Each exercise's folded solution is run as a reader would paste it, and must show what its text says."""

import ast
import re

import pytest
from kernels import code_cells, set_up, stored
from pytest import approx

from recruitlib import PAPERS, biktashev2003, carlotti1989, labat1991, nival1988, vandenbosch1994
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.equations import proving
from recruitlib.messages import collected
from recruitlib.notebook import showing
from recruitlib.notebook.cell_code import read_code

KINDS = ["### 1. Predict and run", "### 2. Design an experiment", "### 3. Change an equation"]
FOLDED = re.compile(
    r"(?s)(?P<question>.*\?.*)<details><summary>Solution</summary>\n\n.*```python\n(?P<code>.*)```\n\n\w.*</details>"
)
RECRUITS = "recruits_percent"


def exercises(paper):
    cells = [cell.source for cell in stored(paper).cells if cell.source.startswith(tuple(KINDS))]
    return [FOLDED.fullmatch(source) for source in cells]


@pytest.fixture
def solve(unseen, monkeypatch):
    """Runs the parameters, the set-up and one solution, which must raise no notice. Returns its last value."""
    monkeypatch.setattr(proving, "LONGEST_FIRST_RUN", 1)  # s; a compiled copy is still watched

    def solution(paper, number):
        variables = set_up(paper)
        *statements, last = ast.parse(exercises(paper)[number - 1]["code"]).body
        monkeypatch.setattr(showing, "note", pytest.fail)
        with collected() as notices:
            exec(compile(ast.Module(statements, []), "solution", "exec"), variables)
            value = eval(ast.unparse(last), variables)
        assert not notices
        return value

    return solution


@pytest.mark.parametrize("paper", PAPERS)
def test_three_questions_whose_solutions_leave_the_notebook_alone(paper):
    assert [exercise["question"].partition("\n")[0] for exercise in exercises(paper)] == KINDS
    published = {name for cell in code_cells(paper) for name in read_code(cell.source).sets}
    assert not [name for exercise in exercises(paper) for name in read_code(exercise["code"]).sets & published]


@pytest.mark.parametrize("paper", PAPERS)
def test_the_whole_paper_is_offered_under_the_third_solution(paper):
    (replacement,) = re.findall(r'equations=\{"(\w+)": (\w+)\}', exercises(paper)[2]["code"])
    assert any("paper.use_equations({}={})".format(*replacement) in cell.source for cell in stored(paper).cells)


def test_a_predator_of_stage_3(solve):
    assert solve("nival1988", 1)[RECRUITS].idxmin() == 3


def test_safety_in_numbers(solve):
    safe, hunted = solve("nival1988", 2)[RECRUITS].to_numpy().reshape(2, 3)
    assert safe == approx(safe[0]) and hunted[0] < hunted[1] < hunted[2] and hunted[2] > 0.9 * safe[0]


def test_resting_through_a_fast(solve):
    fed, resting = solve("nival1988", 3)["recruitment_day"]
    assert resting - fed == approx(2, abs=0.1)
    assert nival1988.simulate(starvation=(5, 7)).summary["recruitment_day"] > fed + 3


def test_moulting_at_once(solve):
    quick, usual = solve("carlotti1989", 1), carlotti1989.simulate(offspring=False)
    assert quick.summary[RECRUITS] > 75 and usual.summary[RECRUITS] == approx(20, abs=2)
    assert usual.deaths["trapped"].sum() > usual.deaths.sum().sum() / 2


def test_hunger_is_cold(solve):
    hungry, _, _, cold = solve("carlotti1989", 2).to_dict("records")
    assert [hungry[name] / cold[name] for name in ("preadult_days", RECRUITS)] == approx([1, 1], abs=0.02)
    assert cold["generation_days"] > hungry["generation_days"] + 1


def test_upkeep_that_rises_with_warmth(solve):
    cool, warm = solve("carlotti1989", 3)["preadult_days"]
    assert cool / warm == approx(2.6, rel=0.06)


def test_a_gain_in_survival_counts_twice(solve):
    usual, better = solve("labat1991", 1)
    assert usual == approx(1, abs=0.15) and better > 2


def test_shrimps_that_grow_alike(solve):
    def emptiest_day_of_the_third_summer(sizes):
        """In new recruits, over the fullest."""
        recruits = sizes.query("`Time (d)` > 860 and `Length (mm)` < 6").groupby("Time (d)")["females"].sum()
        return (recruits / recruits.cummax()).min()

    alike, usual = solve("labat1991", 2).data, labat1991.plots.sizes(labat1991.simulate()).data
    assert emptiest_day_of_the_third_summer(alike) < 0.3 < 0.6 < emptiest_day_of_the_third_summer(usual)


def test_recruits_that_are_crowded_out(solve):
    yearly = solve("labat1991", 3).series["shrimps"].iloc[1:].to_numpy().reshape(10, 365).mean(axis=1)
    assert yearly[1:].max() < 1.25 * yearly[1:].min()
    assert labat1991.simulate(larval_survival=0.15, days=730).summary["yearly_factor"] > 3


def test_a_fast_stops_the_clock(solve):
    usual = vandenbosch1994.simulate().summary
    assert solve("vandenbosch1994", 1).summary == approx(usual | {"development_days": usual["development_days"] + 5})


def test_the_two_upkeeps_oppose(solve):
    poor, rich = solve("vandenbosch1994", 2)["adult_carbon"].to_numpy().reshape(4, 2).T
    usual, cheap_store, cheap_body, _ = poor / rich
    assert [usual, cheap_store] == approx([0.53, 0.49], abs=0.005) and cheap_body > 0.8


def test_moulting_at_a_set_size(solve):
    rows = solve("vandenbosch1994", 3)
    assert (rows["development_days"].diff().dropna() < 0).all()
    assert list(rows["adult_carbon"]) == approx([0.2 * 1.8**11] * 3)


def test_more_larvae_rescue_a_late_hatch(solve):
    few, many = solve("biktashev2003", 1)["recruited_biomass"]
    assert many > 30 * few


def test_feeding_makes_the_window_narrow(solve):
    untouched, thinned = (line.get_ydata() for line in solve("biktashev2003", 2).lines)
    assert [(heights > heights.max() / 2).sum() for heights in (thinned, untouched)] == approx([7, 42], abs=3)
    assert thinned.argmax() - untouched.argmax() == approx(21, abs=3) and untouched[-1] < 0.05 * untouched.max()


def test_hunger_that_kills(solve):
    run, usual = solve("biktashev2003", 3), biktashev2003.simulate()
    assert timeline(run)["bloom"] == approx(timeline(usual)["bloom"], abs=7)
    assert run.summary["recruited_biomass"] < usual.summary["recruited_biomass"] / 2
