"""`paper`, the one object that a notebook talks to.

`paper/` has what a notebook calls. Behind it, a `Workspace` holds the `State` that follows from the parameters and
the `Results` made with it. A `Guard` refuses or flags what no longer holds: `parameter_cells.py` says which cells set
parameters, `origins.py` when a variable is outdated or overtaken, and `namesakes.py` catches what those two miss.
"""

from typing import TYPE_CHECKING, Any

__all__ = ["Notebook"]

if TYPE_CHECKING:
    from recruitlib.notebook.paper import Notebook


def __getattr__(name: str) -> Any:
    """It loads on first use, since the command line needs `claims.py` without matplotlib and IPython."""
    if name != "Notebook":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from recruitlib.notebook.paper import Notebook

    return Notebook
