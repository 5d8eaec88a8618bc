"""Which cell made each variable, and under which parameters, so that cells can be run in any order."""

import ast
import dis
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from types import CodeType, FunctionType, ModuleType
from typing import Any

from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.given import Given
from recruitlib.storage.outline import Outline, fingerprint


def names_in(source: str) -> tuple[set[str], set[str]]:
    """The global names that a cell takes from earlier cells, and those that it sets."""
    try:
        code = compile(source, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError):
        return set(), set()
    taken, made = set(), set()
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            made.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in made:
            taken.add(step.argval)
    return taken | (set(_globals_of(code)) - made), made


def _globals_of(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_of(inner)


@dataclass(frozen=True)
class _Origin:
    source: str
    needs: frozenset[str]
    states: frozenset[Hashable]  # the parameters that went into the value
    is_edited: bool
    displaced: str = ""  # the published cell whose variable a reader's cell took over by accident


class Cells:
    """Watches a kernel. `state` stands for the parameters in force."""

    def __init__(self, shell: Any, declared: Iterable[str]) -> None:
        self.given, self._shell = Given(shell, list(declared)), shell
        self._origins: dict[str, _Origin] = {}
        self._source, self._before = "", dict(shell.user_ns)
        self._used: set[Hashable] = set()
        self.state: Hashable = None
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    def set_up(self, outline: Outline, finds_edits: bool) -> None:
        """Called from the set-up cell, whose variables hold whatever the parameters."""
        self._outline, self._finds_edits, self._is_set_up = outline, finds_edits, True

    def use(self, state: Hashable) -> None:
        self.state = state
        self._used.add(state)

    @property
    def is_edited(self) -> bool:
        """Whether the running cell, or one that it builds on, is not a published one."""
        inherited = (origin.is_edited for origin in self._origins_of(self._needs()).values())
        return not self._is_published(self._source) or any(inherited)

    def refuse_stale(self) -> None:
        if problem := self._problem():
            raise InputError(problem)

    def _begin(self, info: Any) -> None:
        self._source, self._before, self._used, self._is_set_up = info.raw_cell, dict(self._shell.user_ns), set(), False

    def _end(self, result: Any) -> None:
        if result is None or result.info is None:
            return
        self._source, namespace = result.info.raw_cell, self._shell.user_ns
        if result.error_in_exec and not isinstance(result.error_in_exec, InputError | KeyboardInterrupt):
            self._explain(result.error_in_exec)
        self.given.see(self._source)
        needs, made = self._needs(), self._names(self._source)[1]
        states = frozenset(self._used).union(*(origin.states for origin in self._origins_of(needs).values()))
        is_edited, origins = not self._is_set_up and self.is_edited, {}
        for name, value in namespace.items():
            old, is_new = self._origins.get(name), name not in self._before or self._before[name] is not value
            is_redone = name in made and result.success and not (old and is_edited and not old.states)
            if (is_new or is_redone) and not name.startswith("_"):
                own = frozenset() if self._is_set_up or _is_timeless(value) else states
                old = _Origin(self._source, frozenset(needs), own, is_edited, self._displaced(old, made))
            if old:
                origins[name] = old
        self._origins, self._before = origins, {}

    def _names(self, source: str) -> tuple[set[str], set[str]]:
        return names_in(self._shell.transform_cell(source))

    def _needs(self) -> set[str]:
        """The names that the running cell takes, also through the notebook's functions."""
        (waiting, made), needs = self._names(self._source), set()
        while waiting:
            needs.add(name := waiting.pop())
            if isinstance(value := self._shell.user_ns.get(name), FunctionType) and value.__module__ == "__main__":
                waiting |= set(_globals_of(value.__code__)) - needs - made
        return needs

    def _origins_of(self, names: Iterable[str]) -> dict[str, _Origin]:
        return {name: self._origins[name] for name in sorted(names) if name in self._origins}

    def _is_published(self, source: str) -> bool:
        return not self._finds_edits or fingerprint(source) in self._outline.published

    def _displaced(self, old: _Origin | None, made: set[str]) -> str:
        """A cell that resembles the one whose variable it sets, or sets all its variables, is an edit of that cell."""
        if not old or self._is_set_up or self._is_published(self._source):
            return ""
        owner = old.displaced or ("" if old.is_edited else old.source)
        is_edit = self._names(owner)[1] <= made or SequenceMatcher(None, owner, self._source, False).ratio() > 0.5
        return "" if is_edit else owner

    def _problem(self) -> str:
        needs = self._needs()
        for name, origin in self._origins_of(needs).items():
            if origin.displaced and self._is_published(self._source):
                return (
                    f"This cell needs `{name}`, which a cell of your own has set to something else. "
                    f"Rerun {self._outline.locate(origin.displaced)}, then this one."
                )
        if stale := list(dict.fromkeys(self._stale_cells(needs, set()))):
            cells = ", then ".join(map(self._outline.locate, stale))
            return f"This cell builds on results from before the parameters changed. Rerun {cells}, then this one."
        return ""

    def _stale_cells(self, names: Iterable[str], seen: set[str]) -> Iterator[str]:
        for name, origin in self._origins_of(names).items():
            if name not in seen and origin.states - {self.state}:
                seen.add(name)
                yield from self._stale_cells(origin.needs, seen)
                yield origin.source

    def _explain(self, error: BaseException) -> None:
        """Say which cell to run, if a cell failed for want of another."""
        missing = error.name if isinstance(error, NameError) else None
        code = [cell["source"] for cell in self._outline.cells if cell["cell_type"] == "code"]
        makers = [source for source in code if missing and missing in self._names(source)[1]]
        if len(makers) == 1 and makers[0].strip() != self._source.strip():
            showing.note(f"This cell needs `{missing}`. First run {self._outline.locate(makers[0])}.")
        elif problem := self._problem():
            showing.note(problem)


def _is_timeless(value: Any) -> bool:
    """A module holds no result, and neither does a function that has captured none."""
    is_plain_function = isinstance(value, FunctionType) and not value.__closure__
    return is_plain_function or isinstance(value, ModuleType | type)
