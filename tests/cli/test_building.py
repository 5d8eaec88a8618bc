import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from helpers import ROOT, command, contents

from recruitlib import PAPERS
from recruitlib.cli import building


def replace_cell(folder, paper, position, source):
    notebook = nbformat.read(ROOT / f"notebooks/{paper}.ipynb", 4)
    [cell for cell in notebook.cells if cell.cell_type == "code"][position].source = source
    (folder / "notebooks").mkdir(exist_ok=True)
    nbformat.write(notebook, folder / f"notebooks/{paper}.ipynb")


def test_every_paper_is_built_once_and_an_untimed_one_first():
    assert sorted(building.longest_first(PAPERS)) == sorted(PAPERS) and set(building.SHORTEST_FIRST) <= set(PAPERS)
    assert building.longest_first(["biktashev2003", "new2030"]) == ["new2030", "biktashev2003"]
    assert building.longest_first(["nival1988", "biktashev2003", "nival1988"]) == ["biktashev2003", "nival1988"]


@pytest.mark.parametrize(("jobs", "cores", "shares"), [(2, 2, [1, 1]), (1, 2, [2]), (3, 8, [3, 3, 2]), (3, 2, [1] * 3)])
def test_the_jobs_share_the_cores(jobs, cores, shares):
    assert building.thread_shares(jobs, cores) == shares


@pytest.mark.slow
def test_a_failure_is_named_and_keeps_its_files_and_the_others_are_built_as_if_alone(tmp_path):
    shutil.copytree(ROOT / "figures/nival1988", tmp_path / "figures/nival1988")
    replace_cell(tmp_path, "nival1988", 5, "broken = 1 / 0")
    before = contents(tmp_path)
    done = command("build", "nival1988", "vandenbosch1994", "--jobs", "2", cwd=tmp_path)
    assert done.returncode == 1 and "nival1988 could not be built" in done.stderr and "\r" not in done.stderr
    assert "code cell 6 (broken = 1 / 0)" in done.stderr and "vandenbosch1994: built" in done.stderr
    after = contents(tmp_path)
    assert {path: content for path, content in after.items() if "nival1988" in str(path)} == before

    shutil.rmtree(tmp_path / "figures/vandenbosch1994")
    assert command("build", "vandenbosch1994", "--jobs", "1", cwd=tmp_path).returncode == 0
    assert contents(tmp_path) == after


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_leaves_no_kernel_and_writes_nothing(sign, tmp_path):
    papers = ["carlotti1989", "nival1988", "vandenbosch1994"]
    for paper in papers:
        replace_cell(tmp_path, paper, 0, "import os, time; open(f'{os.getpid()}.pid', 'w'); time.sleep(600)")
    before = contents(tmp_path)
    build = subprocess.Popen(
        [sys.executable, "-m", "recruitlib", "build", *papers, "--jobs", "2"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would ignore it
    )
    while len(list(tmp_path.glob("*.pid"))) < 2 and build.poll() is None:
        time.sleep(0.1)
    build.send_signal(sign)
    assert build.wait(120) == 1
    kernels = [int(path.stem) for path in tmp_path.glob("*.pid")]
    assert len(kernels) == 2 and not any(map(psutil.pid_exists, kernels))
    assert {path: content for path, content in contents(tmp_path).items() if path.suffix != ".pid"} == before
