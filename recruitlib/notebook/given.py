"""The values of a notebook's parameters cell, told from the reader's other variables by the cell that set them."""

import linecache
import re
from collections.abc import Collection, Mapping
from typing import Any

from recruitlib.messages import InputError
from recruitlib.notebook.names import names_in

ASSIGNED = re.compile(r"(?m)^([^\W\d]\w*) *(?::[^=\n]+)?=(?!=)")
FIRST_WORDS = "# Settings drive"
INJECTED = "# Parameters\n"


class Given:
    """Follows the cells that a kernel runs. `values` is a new object whenever the parameters were set again."""

    def __init__(self, shell: Any, declared: Collection[str]) -> None:
        self._shell, self._declared = shell, set(declared)
        self._cell = self._injected = self._previous = ""
        self._values: dict[str, Any] | Exception | None = None
        history = [source.strip() for source in shell.history_manager.input_hist_raw]
        for source in history:
            self._recognise(source)
        if sources := [source for source in (self._cell, self._injected) if source]:
            have_just_run = history[-1 - len(sources) : -1] == sources and shell.last_execution_succeeded
            self._take("\n".join(sources), have_just_run)

    def see(self, source: str, succeeded: bool) -> None:
        if self._recognise(source):
            earlier = self._values if self._injected and isinstance(self._values, dict) else {}
            self._take(source, succeeded)
            if isinstance(self._values, dict):
                self._values = earlier | self._values

    def start_from(self, namespace: Mapping[str, Any], is_trusted: bool) -> bool:
        """Without a record of the parameters cell, as under nbval, take the namespace if that cell seems to have run.

        Returns whether there are any values.
        """
        present = {name: namespace[name] for name in self._declared if name in namespace}
        is_complete = 2 * len(present) > len(self._declared)
        if not self._cell and (is_trusted or (is_complete and self._values is None)):
            self._values = present | (self.values if self._injected else {})
        return self._values is not None

    @property
    def values(self) -> dict[str, Any]:
        if isinstance(self._values, Exception):
            raise InputError(f"The parameters cell fails ({self._values}). Correct it and run it again.")
        return _NONE if self._values is None else self._values

    def _recognise(self, source: str) -> bool:
        source, previous = source.strip(), self._previous
        names, self._previous = set(ASSIGNED.findall(source)), source
        if self._is_injected(source, names, previous):
            self._injected = source
        elif self._is_parameters_cell(source, names):
            self._cell, self._injected = source, ""
        else:
            return False
        return True

    def _is_parameters_cell(self, source: str, names: set[str]) -> bool:
        if source.startswith(FIRST_WORDS):
            return True
        if self._cell:
            lines = set(self._cell.splitlines())
            return 2 * len(lines & set(source.splitlines())) > len(lines)
        return 2 * len(names & self._declared) > len(self._declared)

    def _is_injected(self, source: str, names: set[str], previous: str) -> bool:
        """Whether papermill wrote this cell. Its unknown names are then misspellings, about which it only warns."""
        lines = source.splitlines()[1:]
        if not source.startswith(INJECTED) or not all(re.match(r"\w+ = |[\s\])}]|$", line) for line in lines):
            return False
        if self._injected:  # run again, perhaps edited
            earlier = set(ASSIGNED.findall(self._injected))
            return earlier <= names <= earlier | self._declared
        return (previous == self._cell or not self._cell) and (names <= self._declared or not self._was_typed(source))

    def _was_typed(self, source: str) -> bool:
        """papermill ends its cell with a line break. History drops that, but the name of the compiled cell shows it."""
        typed, written = (self._shell.compile.get_code_name(text, text, 0) for text in (source, f"{source}\n"))
        return typed in linecache.cache and written not in linecache.cache

    def _take(self, source: str, has_just_run: bool) -> None:
        namespace, code = self._shell.user_ns, self._shell.transform_cell(source)
        made = names_in(code).made
        if not has_just_run or not made <= namespace.keys():  # a later cell may have reused the names: run it aside
            namespace = {name: value for name, value in namespace.items() if name not in self._declared}
            try:
                exec(code, namespace)
            except Exception as problem:
                self._values = problem
                return
        named = made & {*ASSIGNED.findall(source), *self._declared}
        self._values = {name: namespace[name] for name in sorted(named) if name in namespace}


_NONE: dict[str, Any] = {}
