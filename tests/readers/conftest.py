import runpy
from contextlib import chdir
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def made_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    with chdir(folder):
        runpy.run_path(str(Path(__file__).parent / "cases" / "make.py"))
    return folder


@pytest.fixture
def made(made_folder, monkeypatch):
    """Work among the synthetic files of cases/make.py."""
    monkeypatch.chdir(made_folder)
