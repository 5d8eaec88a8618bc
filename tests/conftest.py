import gc
import os
import shutil
import warnings
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
import shared_sweeps
import warm
from helpers import ROOT
from kernels import reading

from recruitlib import Notice
from recruitlib.notebook import showing, sweeper

matplotlib.use("Agg")
gc.set_threshold(100_000)

# For the processes that the tests start. Both cores are busy, so further threads for matrices would only spin.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
_search_path = [str(Path(__file__).parent / "startup"), os.environ.get("PYTHONPATH")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _search_path))
warm.use_for_all_kernels()


def pytest_collection_modifyitems(items):
    """nbval goes first, since later tests take its sweeps."""
    items.sort(key=lambda item: item.path.name != "test_stored.py")


def pytest_collection_finish():
    gc.freeze()  # all that is loaded by now stays, so it need not be searched for garbage


@pytest.fixture(autouse=True)
def quiet_notices():
    """Tests that care about a notice ask for it with pytest.warns."""
    warnings.simplefilter("ignore", Notice)


@pytest.fixture(autouse=True, scope="module")
def no_figures_left_open():
    yield
    plt.close("all")


@pytest.fixture
def unseen(tmp_path, monkeypatch):
    """For a notebook's cells that run in this process: they display nothing, and leave nothing changed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(showing, "display", lambda *shown, **how: None)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    with plt.rc_context():
        yield
    plt.close("all")


@pytest.fixture(scope="module")
def sharing_sweeps(tmp_path_factory, worker_id):
    """Here and in warm kernels, a notebook's sweep may be one that an earlier test of this run has computed."""
    of_this_run = tmp_path_factory.getbasetemp()
    if worker_id != "master":
        of_this_run = of_this_run.parent
    folder = of_this_run / "sweeps"
    folder.mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(shared_sweeps.FOLDER, str(folder))
        patch.setattr(sweeper, "sweep", shared_sweeps.sweep_once)
        yield


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """With nival1988's notebook. One serves a whole file of tests."""
    with reading("nival1988", tmp_path_factory.mktemp("kernel")) as reader:
        yield reader


@pytest.fixture
def fresh_kernel(tmp_path):
    """No cell has run yet."""
    with reading("nival1988", tmp_path) as reader:
        yield reader


@pytest.fixture
def reader(kernel, tmp_path):
    """In a project with its published figures, after the set-up."""
    shutil.copytree(ROOT / "figures/nival1988", tmp_path / "figures/nival1988")
    kernel.start(tmp_path)
    return kernel
