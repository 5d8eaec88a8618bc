"""Stands between a cell and its result: stops a published result on outdated inputs, and annotates any other."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from recruitlib.messages import InputError, listing, unique
from recruitlib.notebook import showing
from recruitlib.notebook.code import Code, read_code
from recruitlib.notebook.namesakes import Namesakes
from recruitlib.notebook.origins import Origin, Provenance
from recruitlib.notebook.parameter_cells import ParameterCells
from recruitlib.notebook.stamps import FAILED, Stamp
from recruitlib.notebook.watcher import Watcher
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import options
from recruitlib.storage.published import earlier_cells


class NoGuard:
    """What a guard does outside a kernel, where there are no cells and the parameters cannot change: nothing."""

    def use(self, stamp: Stamp) -> None:
        pass

    def accept(self, is_published: bool) -> None:
        pass

    def mention_namesakes(self) -> None:
        pass

    def provenance(self) -> Provenance:
        return Provenance(is_edited=False, stamps=frozenset(), inputs={})

    def is_overtaken(self, provenance: Provenance) -> bool:
        return False

    def is_in_published_cell(self) -> bool:
        return True


class Guard:
    """One for each paper, for as long as the kernel lives."""

    _workspace: Workspace

    def __init__(self, shell: Any, paper: str) -> None:
        declared = options.declared(paper)
        self.parameter_cells = ParameterCells(paper, shell.user_ns)
        history = [read_code(source) for source in shell.history_manager.input_hist_raw if source.strip()]
        self.has_history = bool(history)
        self.parameter_cells.catch_up(history[:-1], shell.last_execution_succeeded)  # the last is the set-up itself
        self._variables = shell.user_ns
        self._namesakes = Namesakes(declared, shell.user_ns)
        self._watcher = Watcher(shell, self.parameter_cells, self._is_published, self._after_cell)
        self._inputs_are_checked = False  # those of the running cell

    def set_up(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._published_cells = [read_code(cell.source) for cell in workspace.published.cells]
        earlier = [read_code(source) for source in earlier_cells(workspace.name)]
        self._published_meanings = {cell.meaning for cell in self._published_cells + earlier}
        self._watcher.cell.is_set_up = True
        self.parameter_cells.close()
        self._namesakes.mention_again()

    def use(self, stamp: Stamp) -> None:
        """Note that the running cell has used the parameters with this stamp."""
        self._watcher.cell.own_stamps.add(stamp)
        self.mention_namesakes()

    def accept(self, is_published: bool) -> None:
        """An outdated input stops a published figure, table or verdict. Any other result passes, with one note."""
        self.mention_namesakes()
        if (is_published or self.is_in_published_cell()) and (refusal := self._refusal()):
            raise InputError(refusal)
        if not self._inputs_are_checked:
            self._inputs_are_checked = True
            if doubt := self._outdated_inputs() or self._overtaken_inputs():
                self._workspace.notices.give(doubt)
            elif remark := self._edited_inputs():
                showing.aside(remark)

    def provenance(self) -> Provenance:
        """Without stamps that are out of force, since a reader's result may compare the old with the new."""
        stamps = self._watcher.stamps() & self._workspace.stamps_in_force()
        return Provenance(self._watcher.is_edited(), stamps, self._watcher.inputs())

    def is_overtaken(self, provenance: Provenance) -> bool:
        origins = self._watcher.origins
        return origins.have_changed(provenance.inputs) or bool(origins.overtaken(provenance.inputs))

    def is_in_published_cell(self) -> bool:
        return self._watcher.cell.is_published

    def _is_published(self, code: Code) -> bool:
        """A build publishes whatever it runs, and the cells of the first release are not known."""
        if self._workspace.staging.is_build or self._workspace.is_first_release:
            return True
        return code.meaning in self._published_meanings

    def mention_namesakes(self) -> None:
        origins = self._watcher.origins
        exempt = {name for name in origins if origins[name].by_published_cell}
        # A pasted equation may have a parameter's name.
        exempt |= {name for name in self._workspace.model.EQUATIONS if callable(self._variables.get(name))}
        if self._watcher.cell.is_published:
            exempt |= self._watcher.cell.code.sets
        if news := self._namesakes.news(self.parameter_cells.values(), exempt):
            self._workspace.notices.give(news)

    def _outdated(self) -> dict[str, Origin]:
        if not self._watcher.stamps():
            return {}
        return self._watcher.origins.outdated(self._watcher.cell.code.uses, self._workspace.stamps_in_force())

    def _outdated_inputs(self) -> str:
        """Names each, and the values with which it was made."""
        outdated = self._outdated()
        sentences = []
        for stamp in {stamp for origin in outdated.values() for stamp in origin.stamps}:
            if stamp in self._workspace.stamps_in_force():
                continue
            names = self._watcher.origins.first_with(stamp, outdated)
            made = f"{_quoted(names)} {'was' if len(names) == 1 else 'were'} made"
            if stamp is FAILED:
                sentences.append(f"{made} before a cell failed to make it again.")
            else:
                sentences.append(f"{made} with {listing(self._workspace.changes_since(stamp), 4)}.")
        return " ".join(sorted(set(sentences)))

    def _refusal(self) -> str:
        if outdated := self._outdated():
            return f"{self._outdated_inputs()} Rerun {self._locate(outdated.values())}, then this one."
        return ""

    def _overtaken_inputs(self) -> str:
        if self._workspace.is_first_release:  # all its cells count as published, and they reuse names
            return ""
        overtaken = self._watcher.origins.overtaken(self._watcher.cell.code.uses)
        if not overtaken:
            return ""
        return (
            f"This cell builds on {_quoted(overtaken)}, made from a variable that has changed since. "
            f"To follow that change, rerun {self._locate(overtaken.values())}, then this one."
        )

    def _edited_inputs(self) -> str:
        """The reader knows that a cell of their own is not the published one, but may not know it of its inputs."""
        edited = [name for name, origin in self._watcher.upstream().items() if origin.is_edited]
        if not edited or not self._watcher.cell.is_published:
            return ""
        return f"Not the published result: an edited cell, or one of your own, went into {_quoted(edited)}."

    def _locate(self, origins: Iterable[Origin]) -> str:
        sources = unique(source for origin in origins for source in origin.recipe)
        return ", then ".join(self._workspace.published.locate(source) for source in sources)

    def _after_cell(self, error: BaseException | None) -> None:
        has_been_refused = isinstance(error, InputError | KeyboardInterrupt)
        if not has_been_refused and not self._inputs_are_checked and not self._watcher.cell.is_set_up:
            with suppress(InputError):  # bad parameters, which the next use of `paper` reports
                self._warn(error)
        self._inputs_are_checked = False
        self._namesakes.end_cell()
        self._workspace.notices.end_cell()

    def _warn(self, error: BaseException | None) -> None:
        """For a cell that made no result of `paper`."""
        outdated = self._refusal() if self.is_in_published_cell() else self._outdated_inputs()
        if warning := self._missing_input(error) or outdated or self._overtaken_inputs():
            showing.note(warning)

    def _missing_input(self, error: BaseException | None) -> str:
        if not isinstance(error, NameError) or self._workspace.is_first_release:
            return ""
        makers = [cell for cell in self._published_cells if error.name in cell.sets]
        if len(makers) != 1 or makers[0].meaning == self._watcher.cell.code.meaning:
            return ""
        maker = self._workspace.published.locate(makers[0].source)
        return f"This cell needs a variable that is not set. First run {maker}, or choose Run All Above."


def _quoted(names: Iterable[str]) -> str:
    return listing([f"`{name}`" for name in names], 4)
