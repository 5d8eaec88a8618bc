"""`paper`, the one object that a notebook talks to. docs/contributing.md has a map.

`paper/` has what a notebook calls. It asks `tracking/` whether a cell's inputs still hold. Below both, a `Workspace`
holds the `State` that follows from the parameters, and the `Results` made with it.
"""

from typing import TYPE_CHECKING, Any

__all__ = ["Notebook"]

if TYPE_CHECKING:
    from recruitlib.notebook.paper import Notebook


def __getattr__(name: str) -> Any:
    """`Notebook` loads on first use, since the command line needs `claims.py` without matplotlib and IPython."""
    if name != "Notebook":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from recruitlib.notebook.paper import Notebook

    return Notebook
