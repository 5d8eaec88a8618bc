"""`paper`, the one object that a notebook talks to.

`paper.py` has what a notebook calls. Behind it, a `Workspace` holds the `State` that follows from the parameters and
the `Results` made with it. A `Guard` lets no result through that is out of date: `parameter_cells.py` says which cells
set parameters, `origins.py` when a variable is out of date, and `namesakes.py` catches what those two miss.
"""

from recruitlib.notebook.paper import Notebook

__all__ = ["Notebook"]
