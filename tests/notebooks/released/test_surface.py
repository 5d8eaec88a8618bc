"""Each name that a release's notebooks or manual used still resolves, and takes the arguments of that time."""

import inspect
import runpy
from pathlib import Path
from types import SimpleNamespace

surface = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("surface.py"))))


def fault_of(name, positional, keywords):
    try:
        found = surface.resolve(name)
    except (AttributeError, ImportError):
        return f"{name} is gone"
    if not positional:
        return None
    is_method = name.startswith(f"{surface.PAPER}.")
    try:
        inspect.signature(found).bind_partial(*range(int(positional) + is_method), **dict.fromkeys(keywords.split()))
    except TypeError as error:
        return f"{name}: {error}"
    return None


def test_every_listed_use_still_works():
    assert not [fault for use in sorted(surface.listed()) if (fault := fault_of(*use))]


def test_the_list_is_complete():
    """If this fails, run `surface.py`."""
    assert not surface.in_use() - surface.listed()


def test_a_break_is_seen():
    assert "is gone" in fault_of("recruitlib.nival1988.simulated", "", "")
    assert "is gone" in fault_of(f"{surface.PAPER}.figures_", "", "")
    assert "unexpected keyword" in fault_of("recruitlib.read_runs", "1", "depth")
    assert "too many" in fault_of("recruitlib.read_runs", "2", "")
