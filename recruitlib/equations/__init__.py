"""A model's equations, and replacing them by the reader's own.

A paper's `kernel.py` is plain Python. It is never run as it stands: a `Kernel` copies its functions into a namespace of
their own and compiles them there. The published copy is made at import and cached on disk. Each set of `Replacements`
gets a further copy, which is not.
"""

from recruitlib.equations.declaring import Equations, equation, inlined, shortcut
from recruitlib.equations.kernels import Kernel
from recruitlib.equations.replacements import Replacements

__all__ = ["Equations", "Kernel", "Replacements", "equation", "inlined", "shortcut"]
