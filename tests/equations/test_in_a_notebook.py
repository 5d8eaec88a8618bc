"""`paper.use_equations` and `equations_file`, in a real kernel and through the real commands."""

import json

import pandas as pd
import pytest
from helpers import command, contents, record

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("equations in a notebook")]
RULE = """RATE = 0.3


def transfer(c, stage, weight, remembered):
    return RATE if weight > c.critical_weight[stage] else 0.0
"""
USE = f"{RULE}\npaper.use_equations(transfer=transfer)"
RECRUITS = "print(round(paper.simulate().summary['recruits_percent'], 1))"
BY_AGE = "def readiness(c, body, store, carbon, age):\n    return age / 2\n"


def test_it_acts_as_a_changed_coefficient(reader, tmp_path):
    published = contents(tmp_path / "figures")
    reader.section("table4")
    assert "no longer the published model as we read it: equations = your transfer" in reader.run(USE).text
    assert "Rerun the cell" in reader.attempt("paper.show(fed)").error["evalue"]
    assert "24.1" in reader.section("table4").text and "return RATE if" in reader.run("paper.code('transfer')").text
    reader.section("fig04")
    reader.section("table5")
    summary, first, *_ = reader.run("paper.claims()").text.partition("**Verdicts that differ")[2].split("\n- ")
    assert "of the 3 main conclusions" in summary and "Main conclusion" in first
    assert "are in runs/nival1988" in reader.finish().text

    run = record(tmp_path / "runs/nival1988")
    assert run["changed"] == ["equation transfer"] and not run["edited"]
    assert run["equations"]["transfer"]["source"] == RULE.replace("\n\n\n", "\n\n").strip()
    assert pd.read_csv(tmp_path / "runs/nival1988/fig04.csv").iloc[:, -1].max() == 0.3
    assert contents(tmp_path / "figures") == published


def test_it_outlasts_a_parameter_and_a_mistake_but_not_the_set_up(reader):
    reader.run(USE)
    reader.parameters(food=6)
    assert "no equation 'moult'" in reader.attempt("paper.use_equations(moult=transfer)").error["evalue"]
    assert "cannot be compiled" in reader.attempt("paper.use_equations(mortality=lambda c, b: oops)").error["evalue"]
    assert "24.1" in reader.run(RECRUITS).text
    assert "44.4" in reader.run("paper.use_equations()", RECRUITS).text
    reader.run(USE)
    assert "are dropped" in reader.section("setup").text and "44.4" in reader.run(RECRUITS).text


def test_the_same_cell_again_outdates_nothing(reader):
    reader.run(USE, "mine = paper.simulate()")
    assert not reader.run(USE, "paper.show(mine.deaths)").notes


@pytest.mark.parametrize("change", ["RATE = 0.5", RULE.replace("0.0", "0.01")])
def test_a_later_change_of_the_function_is_mentioned_once(reader, change):
    reader.run(USE)
    reply = reader.run(change, RECRUITS, RECRUITS)
    assert len(reply.notes) == 1 and "has changed since paper.use_equations" in reply.notes[0]
    assert reply.text.count("24.1") == 2


def test_an_equation_tried_in_the_scenario_alone_is_recorded(reader, tmp_path):
    reader.run(RULE, "paper.run_scenario(equations={'transfer': transfer})")
    reader.finish()
    run = record(tmp_path / "runs/nival1988")
    assert list(run["equations"]) == ["transfer"] and run["equations_outside_scenario"] == {}
    assert round(run["summary"]["recruits_percent"], 1) == 24.1 and "44.4" in reader.run(RECRUITS).text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "There is no file 'mine.py'"),
        ("def moult(c): pass", "replaces no equation. Define one or more of: ingestion"),
        (RULE + "def mortalty(c, budget): return 0", "Did you mean 'mortality'"),
        ("x = 1\n1 / 0", "mine.py, line 2 fails. ZeroDivisionError"),
        ("def transfer(:", "SyntaxError"),
    ],
)
def test_a_bad_file_is_refused_at_the_set_up(reader, tmp_path, text, message):
    if text:
        (tmp_path / "mine.py").write_text(text)
    reader.parameters(equations_file="mine.py")
    assert message in reader.attempt(reader.cells("setup")[0]).error["evalue"]


def test_tab_and_shift_tab_know_the_parameters(reader):
    for call in ("nival1988.simulate", "nival1988.Parameters", "paper.simulate", "paper.sweep", "paper.run_scenario"):
        assert "excretion=" in reader.client.complete(f"{call}(excr", reply=True)["content"]["matches"], call
        assert "Share of weight excreted" in reader.client.inspect(call, reply=True)["content"]["data"]["text/plain"]
    assert "transfer=" in reader.client.complete("paper.use_equations(tra", reply=True)["content"]["matches"]


def test_the_whole_paper_is_judged_again_and_repeated_only_on_request(tmp_path):
    (tmp_path / "mine.py").write_text(BY_AGE + "open('ran', 'w').close()\n")
    values = ["-p", "equations_file", "mine.py", "-y", "{samples: 10, fit_to_stages: [gamma]}"]
    done = command("run", "vandenbosch1994", *values, "--output-dir", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "development_days: 22" in done.stdout
    first = done.stdout.partition("Verdicts that differ")[2].splitlines()[1]
    assert "Main conclusion: More food shortens every stage. Was reproduced, now not reproduced." in first
    verdicts = pd.read_csv(tmp_path / "out/claims.csv", index_col="id")["verdict"]
    assert verdicts["eq15_holds"] == verdicts["calanus_eq19"] == "not checkable"
    assert "Fitted with your readiness" in (tmp_path / "out/stages_fit.yml").read_text()

    (tmp_path / "ran").unlink()
    (tmp_path / "p.yml").write_text("equations_file: mine.py")
    again = ["run", "--from", "out", "--only", "scenario", "--output-dir", "again"]
    for more in ([], ["-f", "p.yml"]):
        assert "runs no code unless you name it" in command(*again, *more, cwd=tmp_path).stderr
    assert "development_days: 20.35" in command(*again, "-p", "equations_file", "None", cwd=tmp_path).stdout
    run = record(tmp_path / "out")
    (tmp_path / "doctored.json").write_text(json.dumps(run | {"equations": {}}))
    command("run", "--from", "doctored.json", "--only", "scenario", cwd=tmp_path)
    assert not (tmp_path / "ran").exists()

    (tmp_path / "mine.py").write_text(BY_AGE.replace("2", "3"))
    done = command(*again, "-p", "equations_file", "mine.py", cwd=tmp_path)
    assert "has changed since that run" in done.stderr and "development_days: 33" in done.stdout


def test_a_changed_coefficient_names_the_verdicts_that_differ(tmp_path):
    done = command("run", "nival1988", "-p", "capture", "1", "--only", "table5", cwd=tmp_path)
    assert "Main conclusion: With a selective predator" in done.stdout.partition("that differ")[2].splitlines()[1]
