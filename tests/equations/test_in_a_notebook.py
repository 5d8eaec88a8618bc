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
    assert "made with equations = the paper's (now your transfer)" in reader.run("paper.show(fed)").text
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
    assert "'oops' is not defined" in reader.attempt("paper.use_equations(mortality=lambda c, b: oops)").error["evalue"]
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


BY_TABLE = """from pathlib import Path

import numpy as np
from rates.helper import scaled

from recruitlib.vandenbosch1994 import EQUATIONS

TABLE = np.loadtxt(Path(__file__).with_name("table.txt"))


def ingestion(c, food, carbon, *, appetite=1.0):
    return appetite * TABLE[0] * scaled(EQUATIONS["ingestion"](c, food, carbon))
"""
HELPER = "SHARE = 0.5\n\n\ndef scaled(value):\n    return SHARE * value\n"


@pytest.fixture
def own_files(tmp_path):
    (tmp_path / "rates").mkdir()
    for name, text in {"mine.py": BY_TABLE, "rates/helper.py": HELPER, "table.txt": "1 2"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_run_keeps_its_code_and_its_coefficient_and_a_repeat_tells_what_changed(own_files):
    def repeated(file="mine.py"):
        done = command("run", "--from", "out", "-p", "equations_file", file, "--output-dir", "again", cwd=own_files)
        assert done.returncode == 0, done.stderr
        return done

    start = ["run", "vandenbosch1994", "--only", "scenario", "-p", "equations_file", "mine.py", "--output-dir", "out"]
    assert "Did you mean 'appetite'" in command(*start, "-p", "apetite", "2", cwd=own_files).stderr
    assert "development_days: 20.35" in command(*start, "-p", "appetite", "2", cwd=own_files).stdout
    run = record(own_files / "out")
    assert run["parameters"]["appetite"] == 2 and "appetite" in run["changed"]
    assert (own_files / "out/equations/mine.py").read_text() == BY_TABLE
    assert (own_files / "out/equations/rates/helper.py").read_text() == HELPER
    source = run["equations"]["ingestion"]["source"]
    assert "from rates.helper import scaled" in source and "TABLE = numpy.array([1.0, 2.0])" in source
    assert "# In rates.helper:\nSHARE = 0.5" in source

    done = repeated()
    assert "development_days: 20.35" in done.stdout and "Warning" not in done.stderr
    (own_files / "table.txt").write_text("3 2")
    assert "The equations are not those recorded: ingestion. Their code differs, or" in repeated().stderr
    (own_files / "table.txt").write_text("1 2")
    (own_files / "rates/helper.py").write_text(HELPER.replace("0.5", "0.7"))
    warnings = repeated().stderr
    assert "rates/helper.py (equations_file) has changed" in warnings and "not those recorded" in warnings
    (own_files / "out/equations/table.txt").write_text("1 2")
    assert "Warning" not in repeated("out/equations/mine.py").stderr
    assert "development_days: 20.35" in repeated("None").stdout and not (own_files / "again/equations").exists()


def test_a_fits_file_repeats_that_it_used_another_equation_whose_coefficient_it_fitted(own_files):
    fitting = ["-p", "equations_file", "mine.py", "-y", "fit_to_stages: [appetite]", "--only", "stages"]
    done = command("run", "vandenbosch1994", *fitting, "--output-dir", "out", cwd=own_files)
    assert "  appetite: " in done.stdout, done.stderr
    again = ["run", "vandenbosch1994", "-f", "out/stages_fit.yml", "--only", "scenario"]
    assert "Fitted with your ingestion" in command(*again, cwd=own_files).stderr
    again += ["-p", "equations_file", "mine.py"]
    assert "Fitted with your ingestion, which this run has too" in command(*again, cwd=own_files).stdout
    (own_files / "table.txt").write_text("3 2")
    assert "This run's are not known to be those" in command(*again, cwd=own_files).stderr


def test_use_equations_takes_a_coefficient_which_goes_with_its_equation(reader, tmp_path):
    rule = RULE.replace("remembered)", "remembered, *, rate=1.0)").replace("return RATE", "return rate")
    said = reader.run(rule, "paper.use_equations(transfer=transfer, rate=0.3)", RECRUITS).text
    assert "rate = 0.3" in said and "24.1" in said
    assert "[0.3, 0.5]" in reader.run("print(paper.runs(rate=[0.3, 0.5]).index.tolist())").text
    assert "44.4" in reader.run("paper.simulate(equations={'transfer': None})").text
    assert "no coefficient rat," in reader.attempt("paper.use_equations(transfer=transfer, rat=1)").error["evalue"]
    reader.run("paper.use_equations()", "paper.run_scenario(equations={'transfer': transfer}, rate=0.3)")
    reader.finish()
    assert record(tmp_path / "runs/nival1988")["parameters"]["rate"] == 0.3


def test_the_set_up_follows_an_edit_to_a_module_beside_the_file(reader, tmp_path):
    (tmp_path / "mine.py").write_text(RULE.replace("RATE = 0.3", "from my_rates import RATE"))
    for rate in (0.3, 0.5):
        (tmp_path / "my_rates.py").write_text(f"RATE = {rate}")
        reader.parameters(equations_file="mine.py")
        reader.section("setup")
        assert f"RATE = {rate}" in reader.run("paper.code('transfer')").text


def test_a_changed_coefficient_names_the_verdicts_that_differ(tmp_path):
    done = command("run", "nival1988", "-p", "capture", "1", "--only", "table5", cwd=tmp_path)
    assert "Main conclusion: With a selective predator" in done.stdout.partition("that differ")[2].splitlines()[1]
