"""The doors to the wing that handles own data: `readers/`, `fitting/`, `cohorts/` and each paper's `fits.py`.

The core imports none of those. It writes `wing.series`, `wing.counts`, `wing.units`, `wing.fitting` or
`wing.fits_of(paper)`, and the module is loaded then: when a file is named or a fit is run.
"""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

DOORS = {
    "series": "recruitlib.readers.series",
    "counts": "recruitlib.readers.counts",
    "units": "recruitlib.readers.converting.units",
    "fitting": "recruitlib.fitting",
}

if TYPE_CHECKING:
    from recruitlib import fitting as fitting
    from recruitlib.readers import counts as counts
    from recruitlib.readers import series as series
    from recruitlib.readers.converting import units as units
else:

    def __getattr__(name: str) -> ModuleType:
        if name not in DOORS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(DOORS[name])


def fits_of(paper: str) -> ModuleType:
    return import_module(f"recruitlib.{paper}.fits")


def moved_to_fits(paper: str, *names: str) -> Callable[[str], Any]:
    """A `__getattr__` for a paper's `analysis.py`, where released notebooks look for these names of its `fits.py`."""

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module 'recruitlib.{paper}.analysis' has no attribute {name!r}")
        return getattr(fits_of(paper), name)

    return find
