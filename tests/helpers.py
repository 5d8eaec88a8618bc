import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from recruitlib.storage import likeness

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def sample(name):
    """A real file that cannot be distributed with the project."""
    if not SAMPLES.is_dir():
        pytest.skip("the real sample files are not here")
    return SAMPLES / name


def published(paper, table):
    return pd.read_csv(ROOT / "data" / paper / f"{table}.csv", comment="#", index_col=0)


def python(*arguments, cwd, env=None, executable=sys.executable):
    command = [executable, *map(str, arguments)]
    captured = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}
    return subprocess.run(command, cwd=cwd, env=os.environ | (env or {}), timeout=600, **captured)


def command(*arguments, **options):
    return python("-m", "recruitlib", *arguments, **options)


def record(folder):
    return json.loads((folder / "run.json").read_bytes())


def assert_same_numbers(path, published):
    ours, theirs = (pd.read_csv(file, low_memory=False) for file in (path, published))
    differing = likeness.differing_columns(theirs, ours, published.parent.name, published.name)
    assert not differing, f"{path.name} differs in {differing}"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
