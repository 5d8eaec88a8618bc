"""What the set-up does: find the parameters, and start to watch the kernel."""

from collections.abc import Mapping, Sequence
from functools import cache
from types import ModuleType
from typing import Any

from IPython import get_ipython

from recruitlib.notebook import showing
from recruitlib.notebook.guard import Guard, NoGuard
from recruitlib.notebook.parameter_cells import ParameterCells
from recruitlib.notebook.state import paper_of
from recruitlib.notebook.workspace import Workspace


def start(
    model: ModuleType, namespace: Mapping[str, Any], is_first_release: bool, earlier: Sequence[Workspace]
) -> tuple[Workspace, Guard | NoGuard]:
    """`earlier` are the workspaces that the notebook's variables still hold."""
    shell = get_ipython()
    if shell is not None and shell.user_ns is namespace:
        workspace, guard = _in_kernel(shell, model, is_first_release, earlier)
    else:
        workspace, guard = _in_script(namespace, model, is_first_release)

    def expects_empty_ratios() -> bool:
        # With other coefficients an experiment may have no survivors. Its ratios then show as "none".
        return workspace.has_changed_coefficients() and guard.is_in_published_cell()

    workspace.notices.catch_warnings(expects_empty_ratios)
    workspace.set_up()
    guard.mention_namesakes()
    return workspace, guard


def _in_script(
    namespace: Mapping[str, Any], model: ModuleType, is_first_release: bool
) -> tuple[Workspace, Guard | NoGuard]:
    parameter_cells = ParameterCells(paper_of(model), namespace)
    parameter_cells.take_variables()
    return Workspace(model, parameter_cells, is_first_release), NoGuard()


def _in_kernel(
    shell: Any, model: ModuleType, is_first_release: bool, earlier: Sequence[Workspace]
) -> tuple[Workspace, Guard | NoGuard]:
    guard = _guard_of(shell, paper_of(model))
    parameter_cells = guard.parameter_cells
    # The first release promised to take the parameters from the namespace that it was given.
    if not parameter_cells.have_run and (is_first_release or not guard.has_history):
        parameter_cells.take_variables()
    if not parameter_cells.have_run:
        showing.note("The parameters cell has not been run, so the published values are used.")

    for workspace in earlier:
        if workspace.parameter_cells is parameter_cells and workspace.is_first_release == is_first_release:
            break
    else:
        workspace = Workspace(model, parameter_cells, is_first_release)
    guard.set_up(workspace)
    return workspace, guard


@cache
def _guard_of(shell: Any, paper: str) -> Guard:
    return Guard(shell, paper)
