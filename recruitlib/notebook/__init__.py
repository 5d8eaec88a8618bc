"""`paper`, the one object that a notebook talks to.

`paper/` has what a notebook calls. Behind it, a `Workspace` holds the `State` that follows from the parameters and
the `Results` made with it. A `Guard` refuses or flags what no longer holds: `parameter_cells.py` says which cells set
parameters, `origins.py` when a variable is outdated or overtaken, and `namesakes.py` catches what those two miss.
"""

from recruitlib.notebook.paper import Notebook

__all__ = ["Notebook"]
