import io
import json
import os
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import pandas as pd
import pytest
from papermill.cli import papermill as papermill_main

from recruitlib import Notice
from recruitlib.cli import main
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


def command(*arguments, cwd):
    """`recruitlib`, in this process. Use `python` for a test of signals, encodings or what is loaded."""
    return _in_this_process(main, arguments, cwd)


def papermill(*arguments, cwd):
    """`papermill`, in this process. A cell that fails raises its error here."""
    return _in_this_process(papermill_main, arguments, cwd)


def _in_this_process(program, arguments, folder):
    out, err = io.StringIO(), io.StringIO()
    with chdir(folder), redirect_stdout(out), redirect_stderr(err), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default", Notice)  # which the tests otherwise ignore
        warnings.simplefilter("ignore", DeprecationWarning)  # as a process of its own would
        with pytest.raises(SystemExit) as ended:
            program(list(map(str, arguments)))
    err.writelines(f"{warning.category.__name__}: {warning.message}\n" for warning in caught)
    return subprocess.CompletedProcess(arguments, ended.value.code, out.getvalue(), err.getvalue())


def record(folder):
    return json.loads((folder / "run.json").read_bytes())


def assert_same_numbers(path, published):
    ours, theirs = (pd.read_csv(file, low_memory=False) for file in (path, published))
    differing = likeness.differing_columns(theirs, ours, published.parent.name, published.name)
    assert not differing, f"{path.name} differs in {differing}"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
