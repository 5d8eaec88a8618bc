import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"


def sample(name):
    """A real file that cannot be distributed with the project."""
    if not SAMPLES.is_dir():
        pytest.skip("the real sample files are not here")
    return SAMPLES / name


def published(paper, table):
    return pd.read_csv(ROOT / "data" / paper / f"{table}.csv", comment="#", index_col=0)


def python(*arguments, cwd, env=None, executable=sys.executable):
    command = [executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=os.environ | (env or {}), capture_output=True, text=True, timeout=600)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
