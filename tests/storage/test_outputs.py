import json
import os

import pytest
from helpers import contents

from recruitlib import InputError
from recruitlib.storage import outputs


def run_files(*names, content=b"old"):
    return dict.fromkeys(names, content) | {"run.json": json.dumps({"files": names}).encode()}


def test_a_new_run_replaces_the_old_and_spares_other_files(tmp_path):
    outputs.publish(tmp_path, run_files("a.png", "b.png") | {"a.pdf": b"old"})
    (tmp_path / "notes.txt").write_text("mine")
    outputs.publish(tmp_path, run_files("a.png", content=b"new"))
    assert sorted(os.listdir(tmp_path)) == ["a.png", "notes.txt", "run.json"]
    assert (tmp_path / "a.png").read_bytes() == b"new"


def test_a_file_that_no_run_wrote_is_not_overwritten(tmp_path):
    (tmp_path / "counts.csv").write_text("mine")
    with pytest.raises(InputError, match="counts.csv"):
        outputs.publish(tmp_path, run_files("counts.csv"))
    assert os.listdir(tmp_path) == ["counts.csv"]


@pytest.mark.parametrize("failing_move", range(6))
def test_an_interruption_leaves_the_earlier_run_whole(tmp_path, monkeypatch, failing_move):
    outputs.publish(tmp_path, run_files("a.png", "b.png"))
    before, replace, moves = contents(tmp_path), os.replace, iter(range(100))

    def unreliable(source, target):
        if next(moves) == failing_move:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(os, "replace", unreliable)
    with pytest.raises(KeyboardInterrupt):
        outputs.publish(tmp_path, run_files("a.png", "c.png", content=b"new"))
    assert contents(tmp_path) == before


def test_a_changed_run_never_goes_to_figures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert outputs.destination("nival1988", None, True) == tmp_path / "figures/nival1988"
    assert outputs.destination("nival1988", None, False) == tmp_path / "runs/nival1988"
    with pytest.raises(InputError, match="kept for the published runs"):
        outputs.destination("nival1988", "out/../figures/mine", False)
