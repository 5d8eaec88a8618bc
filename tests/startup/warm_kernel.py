"""What `warm.py` loads once, and the kernels that are forked from it. They draw small, grey and not laid out."""

import gc
import os
import sys

os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as a kernel sets it before any import

import ipywidgets  # noqa: F401
from ipykernel import debugger, kernelapp  # noqa: F401
from shared_sweeps import sweep_once

import recruitlib.notebook.paper  # noqa: F401
from recruitlib import nival1988, style, wing
from recruitlib.notebook import sweeper

SMALL_DPI = 40
usual_pixels = style.pixels


def small_pixels(figure, dpi=None):
    """Every artist is still drawn, so one that cannot be still fails."""
    figure.set_layout_engine("none")
    grey = usual_pixels(figure, SMALL_DPI).convert("L")  # which spares the search for a palette
    return grey.convert("RGB")


def serve(arguments, folder, environment, has_own_group):
    os.setsid()
    has_own_group.send(True)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = arguments
    kernelapp.launch_new_instance(parent_handle=os.getppid())


style.pixels = small_pixels
sweeper.sweep = sweep_once
wing.series, wing.counts, wing.fitting  # noqa: B018
nival1988.simulate()  # numba loads most of itself at the first call
gc.freeze()  # or every %reset would search all this
