import json
import shutil

import pytest
from helpers import ROOT

from recruitlib import PAPERS, InputError, Notice, __version__, read_runs
from recruitlib.parameters import options
from recruitlib.storage import records, repeating

EXAMPLES = sorted(ROOT.glob("tests/*/run_format_*.json"))
RELEASED = sorted(ROOT.glob("tests/notebooks/released/*/*.json"))


def test_every_format_has_stored_examples():
    assert {path.stem for path in EXAMPLES} == {f"run_format_{n + 1}" for n in range(records.FORMAT_VERSION)}
    assert {path.parent.name for path in EXAMPLES} == set(PAPERS)


@pytest.mark.parametrize("path", EXAMPLES + RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_run_still_opens_whole(path):
    stored, record = json.loads(path.read_bytes()), records.read(path)
    assert stored.items() <= record.items()
    assert record["only"] == stored.get("only") and record["edited"] == stored.get("edited", [])
    values, tried, coefficients, _ = repeating.to_repeat(record, path.parent)
    assert "equations_file" not in values  # which the user has to name again
    values["equations_file"] = stored["parameters"].get("equations_file")
    parameters, chosen = options.resolve(record["paper"], values | tried)
    repeated = vars(parameters) | vars(chosen) | coefficients
    assert stored["parameters"].items() <= json.loads(json.dumps(repeated)).items()


def test_a_newer_format_is_refused(write):
    with pytest.raises(InputError, match="newer recruitlib"):
        records.read(write('{"format_version": 99}', "run.json"))


@pytest.mark.parametrize(
    "damaged", ["", "[]", "{}", '{"format_version": "x"}', '{"format_version": 1, "paper": "x", "parameters": 3}']
)
def test_read_runs_names_a_run_that_it_cannot_read(tmp_path, damaged):
    for name in ("a", "b/deep", "c"):
        (tmp_path / name).mkdir(parents=True)
    shutil.copy(ROOT / "tests/nival1988/run_format_1.json", tmp_path / "a/run.json")
    shutil.copy(ROOT / "figures/labat1991/run.json", tmp_path / "b/deep/run.json")
    (tmp_path / "c/run.json").write_text(damaged)
    with pytest.warns(Notice, match=r"1 of 3 runs cannot be read.*c.run\.json"):
        table = read_runs(tmp_path)
    assert list(table["folder"]) == [str(tmp_path / name) for name in ("a", "b/deep", "c")]
    assert list(table["error"].astype(bool)) == [False, False, True]
    assert (table.at[0, "food"], round(table.at[0, "recruits_percent"], 1), table.at[1, "seed"]) == (8, 44.4, 0)
    assert table.at[0, "capture"] == (0, 1, 0, 0)


def test_read_runs_says_where_it_looked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=f"'runs' in .*{tmp_path.name}"):
        read_runs("runs")
    with pytest.warns(Notice, match="no run.json"):
        assert read_runs(".").empty


def test_repeating_a_run_of_the_last_release_warns():
    path = ROOT / "tests/nival1988/run_format_2.json"
    remarks = repeating.to_repeat(records.read(path), path.parent).warnings
    assert f"The run used recruitlib 0.1.0; this is {__version__}." in remarks


def test_read_runs_keeps_each_runs_notices(tmp_path):
    stored = json.loads((ROOT / "tests/nival1988/run_format_2.json").read_bytes())
    for name, notices in {"a": [], "b": ["Too warm."], "c": ["Too warm.", "A gap."]}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "run.json").write_text(json.dumps(stored | {"notices": notices}))
    with pytest.warns(Notice) as caught:
        assert list(read_runs(tmp_path)["notices"]) == ["", "Too warm.", "Too warm.\nA gap."]
    assert [str(notice.message) for notice in caught] == ["In 1 of 3 runs: A gap.", "In 2 of 3 runs: Too warm."]
