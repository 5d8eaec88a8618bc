"""Readers keep edited copies of released notebooks, so each must still execute. The copies here are never edited."""

import json
from pathlib import Path

import pytest
from helpers import ROOT, python

RELEASED = sorted(Path(__file__).parent.glob("*/*.ipynb"))
# Smaller ensembles and grids; every cell still runs.
SMALLER = {"labat1991": "{samples: 10, seeds: 5}", "biktashev2003": "{samples: 10, grid_steps: 10}"}
# That release's default overwrote a printed value. With it, the results are those of the release.
SMALLER["carlotti1989"] = "{samples: 10, min_mortality: [0, 0, 0, 0, 0, 0.15, 0.15, 0, 0, 0, 0, 0]}"


@pytest.mark.parametrize("notebook", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_notebook_still_executes(notebook, tmp_path):
    values = SMALLER.get(notebook.stem, "{samples: 10}")
    done = python("-m", "papermill", notebook, "out.ipynb", "-y", values, "-p", "output_dir", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    then = json.loads((ROOT / "tests" / notebook.stem / "run_format_1.json").read_bytes())
    now = json.loads((tmp_path / "out/run.json").read_bytes())
    assert now["summary"] == pytest.approx(then["summary"], rel=1e-4)
    assert all((tmp_path / "out" / name).stat().st_size for name in then["files"])
