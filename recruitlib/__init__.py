"""Five classic models of marine recruitment and copepod development.

Names load on first use, so that importing the package and asking the command line for help stay instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from recruitlib.messages import InputError, Notice

__version__ = "0.3.0"

PAPERS = ("nival1988", "carlotti1989", "labat1991", "vandenbosch1994", "biktashev2003")
_FUNCTIONS = {
    "sweep": "recruitlib.sweeps",
    "plot_sweep": "recruitlib.sweeps.plotting",
    "read_series": "recruitlib.readers.series",
    "read_runs": "recruitlib.storage.runs",
}

# An editor reads this file without running it, so the names are spelt out for it.
__all__ = [
    "InputError",
    "Notice",
    "biktashev2003",
    "carlotti1989",
    "labat1991",
    "nival1988",
    "plot_sweep",
    "read_runs",
    "read_series",
    "sweep",
    "vandenbosch1994",
]

if TYPE_CHECKING:
    from recruitlib import biktashev2003, carlotti1989, labat1991, nival1988, vandenbosch1994
    from recruitlib.readers.series import read_series
    from recruitlib.storage.runs import read_runs
    from recruitlib.sweeps import sweep
    from recruitlib.sweeps.plotting import plot_sweep


def __getattr__(name: str) -> Any:
    if name in PAPERS:
        return import_module(f"recruitlib.{name}")
    if name in _FUNCTIONS:
        return getattr(import_module(_FUNCTIONS[name]), name)
    raise AttributeError(f"module 'recruitlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
