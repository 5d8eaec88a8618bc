"""A model's equations, and replacing them by the reader's own.

Plain Python is the meaning. Compiling is a way to be quick, and has to prove that it changed nothing.
docs/contributing.md has a map of these files.
"""

from recruitlib.equations.declaring import Equations, equation, inlined, shortcut
from recruitlib.equations.kernels import Kernel
from recruitlib.equations.replacements import Replacements

__all__ = ["Equations", "Kernel", "Replacements", "equation", "inlined", "shortcut"]
