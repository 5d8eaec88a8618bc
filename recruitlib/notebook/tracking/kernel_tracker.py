"""The `Tracker` of a live kernel. It decides when to refuse and when to remark; `input_problems.py` says what."""

from contextlib import suppress
from typing import Any

from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.cell_code import CellCode, read_code
from recruitlib.notebook.results import Provenance
from recruitlib.notebook.stamps import Stamp
from recruitlib.notebook.tracking.cell_watcher import CellWatcher
from recruitlib.notebook.tracking.input_problems import InputProblems
from recruitlib.notebook.tracking.parameter_cells import ParameterCells
from recruitlib.notebook.tracking.shadowed_parameters import ShadowedParameters
from recruitlib.notebook.tracking.tracker import Tracker
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import options
from recruitlib.storage.published import earlier_cells


class KernelTracker(Tracker):
    """The first set-up makes one for its paper, which lasts as long as the kernel."""

    _workspace: Workspace

    def __init__(self, shell: Any, paper: str) -> None:
        self.parameter_cells = ParameterCells(paper, shell.user_ns)
        history = [read_code(source) for source in shell.history_manager.input_hist_raw if source.strip()]
        self.has_history = bool(history)
        self.parameter_cells.catch_up(history[:-1], shell.last_execution_succeeded)  # the last is the set-up itself
        self._variables = shell.user_ns
        self._shadowed = ShadowedParameters(options.declared(paper), shell.user_ns)
        self._watcher = CellWatcher(shell, self.parameter_cells, self._is_published, self._after_cell)
        self._inputs_are_checked = False  # those of the running cell

    def set_up(self, workspace: Workspace) -> None:
        """Each run of the set-up cell calls this."""
        self._workspace = workspace
        self._problems = InputProblems(self._watcher, workspace)
        sources = [cell.source for cell in workspace.published.cells] + earlier_cells(workspace.name)
        self._published_code = {read_code(source).normalized for source in sources}
        self._watcher.cell.is_set_up = True
        self.parameter_cells.close()
        self._shadowed.mention_again()
        workspace.set_up(self.is_in_published_cell)
        self._mention_shadowed_parameters()

    def note_use(self, stamp: Stamp) -> None:
        self._watcher.cell.own_stamps.add(stamp)
        self._mention_shadowed_parameters()

    def check_inputs(self, is_published_result: bool) -> None:
        self._mention_shadowed_parameters()
        is_strict = is_published_result or self.is_in_published_cell()
        if is_strict and (refusal := self._problems.outdated_with_remedy()):
            raise InputError(refusal)
        if self._inputs_are_checked:  # one remark is enough for a cell
            return
        self._inputs_are_checked = True
        if doubt := self._problems.outdated() or self._problems.overtaken():
            self._workspace.notices.give(doubt)
        elif remark := self._problems.edited():
            showing.aside(remark)

    def provenance(self) -> Provenance:
        # Stamps that are out of force are left out, since a reader's result may compare the old with the new.
        stamps = self._watcher.stamps() & self._workspace.stamps_in_force()
        return Provenance(self._watcher.is_edited(), stamps, self._watcher.inputs())

    def is_overtaken(self, provenance: Provenance) -> bool:
        if not self._workspace.release.has_known_cells:
            return False
        origins = self._watcher.origins
        return origins.have_changed(provenance.inputs) or bool(origins.overtaken(provenance.inputs))

    def is_in_published_cell(self) -> bool:
        return self._watcher.cell.is_published

    def _is_published(self, code: CellCode) -> bool:
        """A build publishes whatever it runs. Where the published cells are not known, every cell passes for one."""
        if self._workspace.staging.is_build or not self._workspace.release.has_known_cells:
            return True
        return code.normalized in self._published_code

    def _mention_shadowed_parameters(self) -> None:
        origins = self._watcher.origins
        exempt = {name for name in origins if origins[name].by_published_cell}
        # A pasted equation may have a parameter's name.
        exempt |= {name for name in self._workspace.model.EQUATIONS if callable(self._variables.get(name))}
        if self._watcher.cell.is_published:
            exempt |= self._watcher.cell.code.sets
        if notice := self._shadowed.notice(self.parameter_cells.values(), exempt):
            self._workspace.notices.give(notice)

    def _after_cell(self, error: BaseException | None) -> None:
        has_been_refused = isinstance(error, InputError | KeyboardInterrupt)
        if not has_been_refused and not self._inputs_are_checked and not self._watcher.cell.is_set_up:
            with suppress(InputError):  # bad parameters, which the next use of `paper` reports
                self._remark_on_unchecked_cell(error)
        self._inputs_are_checked = False
        self._shadowed.end_cell()
        self._workspace.notices.end_cell()

    def _remark_on_unchecked_cell(self, error: BaseException | None) -> None:
        """A cell that showed nothing through `paper` has run by now, so its problems can only be noted below it."""
        if self.is_in_published_cell():
            outdated = self._problems.outdated_with_remedy()
        else:
            outdated = self._problems.outdated()
        if remark := self._problems.missing(error) or outdated or self._problems.overtaken():
            showing.note(remark)
