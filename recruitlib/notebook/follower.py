"""Keeps a notebook's state and results in step with its parameters cell."""

from functools import cache
from types import ModuleType
from typing import Any

import numpy as np
from IPython import get_ipython

from recruitlib.notebook import showing
from recruitlib.notebook.cells import Cells
from recruitlib.notebook.results import Results
from recruitlib.notebook.state import State
from recruitlib.parameters import options
from recruitlib.storage.outline import Outline
from recruitlib.storage.staging import Staging


class Follower:
    """Outside a kernel there are no cells to follow, and the parameters are those in `namespace` at the set-up."""

    def __init__(self, model: ModuleType, namespace: dict[str, Any], staging: Staging, is_current: bool) -> None:
        self._model, self._staging, self._is_current = model, staging, is_current
        self._name = name = model.__name__.rpartition(".")[2]
        self.outline, self.results, self.notices = (
            Outline.of_paper(name),
            Results(name, is_current),
            showing.show_notices(),
        )
        self._values = {key: namespace[key] for key in options.declared(name) if key in namespace}
        self._last: State | None = None
        self._is_loaded, self._loading_notices = False, list[str]()
        shell = get_ipython()
        self._cells = _cells_of(shell, name) if shell and shell.user_ns is namespace else None
        if self._cells:
            self._cells.set_up(self.outline, is_current and not staging.is_build, lambda: self.state().keys)
            if not self._cells.given.start_from(namespace, is_trusted=not is_current):
                showing.note("The parameters cell has not been run, so the published values are used.")
            if earlier := self._cells.follower:  # the set-up is run again
                self._last, self.results = earlier._last, earlier.results
                self.notices[:], self._loading_notices = earlier.notices, earlier._loading_notices
            self._cells.follower = self
        self.state()

    def state(self) -> State:
        values, last = self._cells.given.values if self._cells else self._values, self._last
        if last and self._is_loaded and last.values is values:
            return last
        lasting, count = [one for one in self.notices if one not in self._loading_notices], len(self.notices)
        state = State(self._model, values, self.outline, self._staging, self._is_current)
        is_change = bool(last and last.keys != state.keys)
        if last and last.model_key == state.model_key:
            state.files.used = last.files.used | state.files.used
            if is_change:
                self.results.drop_scenario(state.keys)
        else:
            self.results, lasting = Results(self._name, self._is_current), []
        self._loading_notices = self.notices[count:]
        self.notices[:] = lasting + self._loading_notices
        if is_change or not self._is_loaded:
            showing.announce(state.changed, state.coefficients, is_change and self._is_loaded)
        if state.coefficients:  # without survivors a ratio is 0/0, which shows as "none"
            np.seterr(divide="ignore", invalid="ignore")
        self._last, self._is_loaded = state, True
        return state

    def use(self, with_settings: bool = False) -> State:
        """The state, noting that the running cell has used it."""
        state = self.state()
        if self._cells:
            self._cells.use(state.scenario_key if with_settings else state.model_key)
        return state

    def accept(self) -> bool:
        """Refuse a result that builds on something out of date. Returns whether it comes from an edited cell."""
        self.state()
        if self._cells:
            self._cells.refuse_stale()
        return bool(self._cells and self._cells.is_edited)

    def add(self, name: str, kind: str, contents: dict[str, bytes], is_edited: bool) -> None:
        self.results.add(name, kind, contents, is_edited, self._cells.keys if self._cells else frozenset())


@cache
def _cells_of(shell: Any, paper: str) -> Cells:
    """One for as long as the kernel lives."""
    return Cells(shell, options.declared(paper))
