import os
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv

import pytest
import yaml
from helpers import ROOT, command, contents, python
from packaging.requirements import Requirement

import recruitlib

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
NEEDED = [*PROJECT["dependencies"], *EXTRAS["dask"], *EXTRAS["netcdf"], *EXTRAS["test"]]


def test_the_conda_environment_keeps_in_step():
    *conda, by_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert {*conda, *by_pip["pip"]} == {*NEEDED, f"python{PROJECT['requires-python']}", "pip", "-e ."}


def test_the_pins_meet_the_requirements_and_hold_no_addresses():
    text = (ROOT / "requirements.txt").read_text()
    pins = dict(re.findall(r"(?m)^([\w.-]+)==(\S+)", text))
    assert "://" not in text and len(re.findall("(?m)^[^#]", text)) == len(re.findall(r"(?m)^\S+==", text))
    assert all(pins[need.name] in need.specifier for need in map(Requirement, NEEDED))


@pytest.mark.skipif(os.name == "nt", reason="uses the POSIX layout of a virtual environment")
@pytest.mark.slow
def test_the_wheel_rebuilds_a_paper_anywhere_and_twice_alike(tmp_path):
    assert python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT).returncode == 0
    # A new environment that borrows this one's dependencies, but not its editable copy of the project.
    venv.create(tmp_path / "env", symlinks=True)
    own, (packages,) = tmp_path / "env/bin/python", tmp_path.glob("env/lib/python*/site-packages")
    (wheel,) = tmp_path.glob("*.whl")
    assert (
        python("-m", "pip", "--python", own, "install", "--no-deps", "--no-index", wheel, cwd=tmp_path).returncode == 0
    )
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    found = python("-c", "from recruitlib.storage import paths; print(paths.SHIPPED)", cwd=tmp_path, executable=own)
    assert found.stdout.startswith(str(packages))

    folder = tmp_path / "mes données {1}"
    folder.mkdir()
    build = [tmp_path / "env/bin/recruitlib", "build", "vandenbosch1994"]
    subprocess.run([*build, "--format", "pdf"], cwd=folder, check=True)
    first = contents(folder)
    assert (folder / "figures/vandenbosch1994/fig05.pdf").read_bytes().startswith(b"%PDF")
    assert not any(str(tmp_path).encode() in content or sys.prefix.encode() in content for content in first.values())
    subprocess.run(build, cwd=folder, check=True)
    assert contents(folder) == first


def test_one_version_is_given_everywhere():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == recruitlib.__version__
    assert command("--version", cwd=ROOT).stdout.split()[-1] == recruitlib.__version__
