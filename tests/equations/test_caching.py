"""Neither a fault in numba's cache nor switching numba off stops a run."""

import os
import subprocess
import sys
from importlib import import_module

import pytest

from recruitlib import nival1988

TINY = """
from recruitlib.equations.caching import cached

@cached
def double(x):
    return 2 * x

print(double(21), len(double.stats.cache_hits))
"""


def printed(*arguments, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run([sys.executable, *arguments], env=inherited | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "tiny.py").write_text(TINY)
    return tmp_path / "tiny.py"


@pytest.mark.slow
@pytest.mark.parametrize("damaged, content", [("*.nbi", b""), ("*.nbc", b"no pickle")])
def test_a_damaged_cache_is_replaced(tiny, damaged, content):
    assert printed(tiny) == "42 0"
    (file,) = tiny.parent.rglob(damaged)
    file.write_bytes(content)
    assert printed(tiny) == "42 0"
    assert printed(tiny) == "42 1"


@pytest.mark.slow
def test_no_folder_is_needed(tiny):
    blocked = tiny.parent / "__pycache__"
    blocked.write_text("A file, so that not even root can make the folder.")
    assert printed(tiny, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "42 0"
    assert not list(tiny.parent.rglob("*.nbi"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "paper, values",
    [
        ("nival1988", {}),
        ("carlotti1989", {"days": 2}),
        ("labat1991", {"days": 200}),
        ("biktashev2003", {}),
    ],
)
def test_a_kernel_gives_the_same_in_plain_python(paper, values):
    """So it can be stepped through in a debugger."""
    total = "float(run.series.select_dtypes('number').sum().sum())"
    code = f"from recruitlib import {paper}; run = {paper}.simulate(**{values}); print({total})"
    compiled = import_module(f"recruitlib.{paper}").simulate(**values).series.select_dtypes("number").sum().sum()
    assert compiled > 0
    assert float(printed("-c", code, NUMBA_DISABLE_JIT="1")) == pytest.approx(compiled, rel=1e-9)


@pytest.mark.slow
def test_so_does_one_with_a_replaced_equation():
    code = """
import warnings
from recruitlib import Notice, nival1988
warnings.simplefilter("error", Notice)
def constant(c, budget):
    return 0.1
print(nival1988.simulate(equations={"mortality": constant}).summary["recruits_percent"])
"""
    compiled = nival1988.simulate(max_mortality=0.1, min_mortality=0.1, mortality_scale=0).summary["recruits_percent"]
    assert float(printed("-c", code, NUMBA_DISABLE_JIT="1")) == pytest.approx(compiled, rel=1e-9)
