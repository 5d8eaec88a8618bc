import os
import shutil
import signal
import subprocess
import sys

import pytest
from helpers import ROOT, contents, record

from recruitlib import InputError
from recruitlib.storage import outputs, records

EMPTY = {"changed": [], "edited": [], "notices": [], "inputs": {}, "captions": {}, "outside_scenario": {}, "only": None}


def save(folder, *names, content=b"old", food=8, **more):
    described = records.describe("nival1988", {"food": food}, {}, **EMPTY | more)
    return outputs.save(folder, dict.fromkeys(names, content), described)


def test_a_new_run_replaces_the_old_and_spares_other_files(tmp_path):
    save(tmp_path, "a.png", "b.png", "a.pdf", "nival1988.ipynb")
    (tmp_path / "a.svg").write_text("mine")
    save(tmp_path, "a.png", content=b"new")
    assert sorted(os.listdir(tmp_path)) == ["a.png", "a.svg", "run.json"]
    assert (tmp_path / "a.png").read_bytes() == b"new"


def test_copies_of_code_come_and_go_with_their_run_and_an_original_stays(tmp_path):
    save(tmp_path, "a.png", "equations/mine.py", "equations/rates/helper.py")
    assert (tmp_path / "equations/rates/helper.py").read_bytes() == b"old"
    save(tmp_path, "a.png")
    assert sorted(os.listdir(tmp_path)) == ["a.png", "run.json"]

    (tmp_path / "equations").mkdir()
    (tmp_path / "equations/mine.py").write_bytes(b"old")
    save(tmp_path, "a.png", "equations/mine.py")
    save(tmp_path, "a.png")
    assert (tmp_path / "equations/mine.py").exists()


def test_a_record_cannot_claim_a_file_outside_its_folder(tmp_path):
    (tmp_path / "mine.py").write_text("mine")
    save(tmp_path / "out", "a.png", "equations/a.py")
    path = tmp_path / "out/run.json"
    path.write_text(path.read_text().replace("equations/a.py", "equations/../../mine.py"))
    save(tmp_path / "out", "a.png")
    assert (tmp_path / "mine.py").exists()


def test_the_print_copies_of_a_run_in_format_1_are_its_own(tmp_path):
    shutil.copy(ROOT / "tests/nival1988/run_format_1.json", tmp_path / "run.json")
    (tmp_path / "fig04.pdf").write_text("old")
    save(tmp_path, "a.csv")
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "run.json"]


def test_a_partial_run_adds_to_a_whole_one(tmp_path):
    save(tmp_path, "a.csv", "b.png", "b.pdf", "claims.csv")
    save(tmp_path, "a.csv", only=["a"])
    assert len(os.listdir(tmp_path)) == 5 and record(tmp_path)["only"] is None
    save(tmp_path, "a.csv", content=b"new", only=["a"], edited=["a"], changed=["a"])
    save(tmp_path, "c.csv", only=["c"])
    assert record(tmp_path)["files"] == ["a.csv", "b.pdf", "b.png", "c.csv"]
    assert (record(tmp_path)["edited"], record(tmp_path)["only"]) == (["a"], ["a", "b", "c"])


@pytest.mark.parametrize(
    ("other", "named"),
    [
        ({"food": 6}, r"food (8, now 6)"),
        ({"outside_scenario": {"food": 7}}, "food (8, now 7)"),
        ({"inputs": {"food_file": {"sha256": "b"}}}, "the content of food_file"),
    ],
)
def test_a_partial_run_that_differs_replaces_and_says_why(tmp_path, other, named):
    save(tmp_path, "a.csv", inputs={"food_file": {"sha256": "a"}})
    _, (remark,) = save(tmp_path, "b.csv", only=["b"], **other)
    assert named in remark and sorted(os.listdir(tmp_path)) == ["b.csv", "run.json"]


def test_a_file_that_no_run_wrote_is_not_overwritten(tmp_path):
    (tmp_path / "counts.csv").write_text("mine")
    with pytest.raises(InputError, match="counts.csv"):
        save(tmp_path, "counts.csv")
    assert os.listdir(tmp_path) == ["counts.csv"]


@pytest.mark.parametrize("failing_move", range(6))
def test_an_interruption_leaves_the_earlier_run_whole(tmp_path, monkeypatch, failing_move):
    save(tmp_path, "a.png", "b.png")
    before, replace, moves = contents(tmp_path), os.replace, iter(range(100))

    def unreliable(source, target):
        if next(moves) == failing_move:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(os, "replace", unreliable)
    with pytest.raises(KeyboardInterrupt):
        save(tmp_path, "a.png", "c.png", content=b"new")
    assert contents(tmp_path) == before


RACER = """
import pathlib, sys
from recruitlib.storage import outputs, records, writing
me, folder = sys.argv[1], pathlib.Path(sys.argv[2])
files = {f"{name}.csv": me.encode() for name in [*"abcdefgh", me]}
record = records.describe("nival1988", {"food": me}, {}, only=None, inputs={}, outside_scenario={})
print(flush=True)
input()
for _ in range(30):
    outputs.save(folder, files, record)
    with writing.locked(folder):
        last = records.read(folder / "run.json")["parameters"]["food"]
        assert [path.read_text() for path in folder.glob("*.csv")] == [last] * 9
"""


def test_racing_runs_never_mix(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    racers = [subprocess.Popen([sys.executable, "-c", RACER, name, tmp_path], **pipes) for name in "xyz"]
    for racer in racers:
        racer.stdout.readline()
    for racer in racers:
        racer.stdin.write(b"\n")
    assert [racer.communicate(timeout=200) and racer.returncode for racer in racers] == [0, 0, 0]


@pytest.mark.skipif(os.name == "nt", reason="uses a POSIX signal")
def test_the_lock_of_a_killed_run_is_taken_over(tmp_path):
    script = "import os, pathlib\nfrom recruitlib.storage.writing import locked\n"
    script += "with locked(pathlib.Path()): os.kill(os.getpid(), 9)"
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -signal.SIGKILL
    assert os.listdir(tmp_path)
    save(tmp_path, "a.csv")
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "run.json"]


def test_a_changed_run_never_goes_to_figures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert outputs.destination("nival1988", None, True) == tmp_path / "figures/nival1988"
    assert outputs.destination("nival1988", None, False) == tmp_path / "runs/nival1988"
    with pytest.raises(InputError, match="kept for the published runs"):
        outputs.destination("nival1988", "out/../figures/mine", False)


def test_figures_is_only_ever_filled_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder, runs = tmp_path / "figures/nival1988", tmp_path / "runs/nival1988"
    assert save(folder, "a.csv", only=["a"])[0] == runs and not folder.exists()
    assert save(folder, "a.csv", "b.csv")[0] == folder
    before = contents(folder)
    for name in ("a.csv", "run.json"):
        (folder / name).unlink()
        assert save(folder, "a.csv", "b.csv")[0] == folder and contents(folder) == before
    for names, other in [(["a.csv"], {"content": b"new"}), (["c.csv"], {}), (["a.csv"], {"changed": ["a"]})]:
        assert save(folder, *names, **other)[0] == runs and contents(folder) == before
