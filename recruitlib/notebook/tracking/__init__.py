"""Watches the cells that a kernel runs, so that no published result rests on a variable that is out of date.

`paper` calls `start` in the set-up, and from then on the five methods of the `Tracker` that it returns.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from types import ModuleType
from typing import Any

from IPython import get_ipython

from recruitlib.notebook import showing
from recruitlib.notebook.releases import Release
from recruitlib.notebook.state import paper_of
from recruitlib.notebook.tracking.kernel_tracker import KernelTracker
from recruitlib.notebook.tracking.parameter_cells import ParameterCells
from recruitlib.notebook.tracking.tracker import Tracker
from recruitlib.notebook.workspace import Workspace

__all__ = ["Tracker", "start"]


def start(
    model: ModuleType, namespace: Mapping[str, Any], release: Release, earlier: Sequence[Workspace]
) -> tuple[Workspace, Tracker]:
    """Find the parameters, and load them into a workspace.

    `earlier` are the workspaces that the notebook's variables still hold. A rerun of the set-up goes on with its own.
    """
    shell = get_ipython()
    if shell is not None and shell.user_ns is namespace:
        return _in_kernel(shell, model, release, earlier)
    return _in_script(namespace, model, release)


def _in_script(namespace: Mapping[str, Any], model: ModuleType, release: Release) -> tuple[Workspace, Tracker]:
    parameter_cells = ParameterCells(paper_of(model), namespace)
    parameter_cells.take_variables()
    workspace = Workspace(model, parameter_cells, release)
    tracker = Tracker()
    workspace.set_up(tracker.is_in_published_cell)
    return workspace, tracker


def _in_kernel(
    shell: Any, model: ModuleType, release: Release, earlier: Sequence[Workspace]
) -> tuple[Workspace, Tracker]:
    tracker = _tracker_of(shell, paper_of(model))
    parameter_cells = tracker.parameter_cells
    can_find_the_cell = release.has_parameters_cell and tracker.has_history
    if not parameter_cells.have_run and not can_find_the_cell:
        parameter_cells.take_variables()
    if not parameter_cells.have_run:
        showing.note("The parameters cell has not been run, so the published values are used.")

    for workspace in earlier:
        if workspace.parameter_source is parameter_cells and workspace.release is release:
            break
    else:
        workspace = Workspace(model, parameter_cells, release)
    tracker.set_up(workspace)
    return workspace, tracker


@cache
def _tracker_of(shell: Any, paper: str) -> KernelTracker:
    return KernelTracker(shell, paper)
