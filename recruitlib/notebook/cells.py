"""Which cell made each variable, and from what, so that cells can be run in any order."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.given import Given
from recruitlib.notebook.names import Names, globals_of, names_in
from recruitlib.storage.outline import Outline, fingerprint

Keys = frozenset[Hashable]


@dataclass(frozen=True)
class _Origin:
    source: str
    cell_id: str | None
    keys: Keys  # the parameters that went into the value
    built_on: Mapping[str, int]  # the variables that did, each with its version then
    is_edited: bool
    displaced: str = ""  # the published cell whose variable a reader's cell took over

    @cached_property
    def version(self) -> int:
        """Running the same code on the same things again makes no new version."""
        return hash((fingerprint(self.source), *self.built_on.items()))


class Cells:
    """Watches a kernel."""

    def __init__(self, shell: Any, declared: Iterable[str]) -> None:
        self.given, self._shell = Given(shell, list(declared)), shell
        self.follower: Any = None  # that of the last set-up
        self._origins: dict[str, _Origin] = {}
        self._source, self._before = "", dict(shell.user_ns)
        self._used: set[Hashable] = set()
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    def set_up(self, outline: Outline, finds_edits: bool, keys_in_force: Callable[[], Keys]) -> None:
        """Called from the set-up cell, whose variables hold whatever the parameters."""
        self._outline, self._finds_edits, self._keys_in_force = outline, finds_edits, keys_in_force
        self._code = [cell["source"] for cell in outline.cells if cell["cell_type"] == "code"]
        self._is_set_up = True

    def use(self, key: Hashable) -> None:
        self._used.add(key)

    @property
    def keys(self) -> Keys:
        """The parameters that have gone into the running cell."""
        return frozenset(self._used).union(*(origin.keys for origin in self._needs().values()))

    @property
    def is_edited(self) -> bool:
        """Whether the running cell, or one that it builds on, is not a published one."""
        return not self._is_published or any(origin.is_edited for origin in self._needs().values())

    def refuse_stale(self) -> None:
        if problem := self._problem():
            raise InputError(problem)

    def _begin(self, info: Any) -> None:
        self._source, self._before, self._used, self._is_set_up = info.raw_cell, dict(self._shell.user_ns), set(), False

    def _end(self, result: Any) -> None:
        if result is None or result.info is None:
            return
        self._source = result.info.raw_cell
        if not isinstance(result.error_in_exec, InputError | KeyboardInterrupt):
            with suppress(InputError):  # bad parameters, which the next use of `paper` reports
                self._explain(result.error_in_exec)
        self.given.see(self._source, result.success)
        self._record(getattr(result.info, "cell_id", None), result.success)

    def _record(self, cell_id: str | None, succeeded: bool) -> None:
        namespace, names, needs = self._shell.user_ns, self._names(self._source), self._needs()
        plain = _Origin(self._source, cell_id, frozenset(), {}, not self._is_set_up and self.is_edited)
        derived = replace(plain, keys=self.keys, built_on={name: origin.version for name, origin in needs.items()})
        # What one cell made may share its parts, so altering one of its variables alters them all.
        altered = {needs[name].source for name in names.altered & needs.keys() if _holds_results(namespace.get(name))}
        origins = {}
        for name in (name for name in namespace.keys() - self._shell.user_ns_hidden.keys() if str(name)[0] != "_"):
            old, is_new = self._origins.get(name), self._before.get(name, self) is not namespace[name]
            is_imported_again = old and not self._is_published and not old.keys and not is_new
            has_failed_to_replace = old and name in names.made and not succeeded and old.source != self._source
            if old and old.source in altered and not self._is_published and _holds_results(namespace[name]):
                old = replace(old, built_on={**old.built_on, self._source: 0}, is_edited=True)
            elif is_new or (name in names.made and succeeded and not is_imported_again):
                own = derived if _holds_results(namespace[name]) and not self._is_set_up else plain
                old = replace(own, displaced=self._displaced(old, cell_id))
            elif old and has_failed_to_replace and old.keys and not self._displaced(old, cell_id):
                old = replace(old, keys=frozenset([object()]))  # under no parameters is it up to date
            if old:
                origins[name] = old
        self._origins, self._before = origins, {}
        if not origins:  # the kernel was reset
            self.follower = None

    def _names(self, source: str) -> Names:
        return names_in(self._shell.transform_cell(source))

    def _needs(self) -> dict[str, _Origin]:
        """The variables that the running cell takes, also through the notebook's functions."""
        names, needs = self._names(self._source), set()
        waiting = set(names.taken)
        while waiting:
            needs.add(name := waiting.pop())
            if isinstance(value := self._shell.user_ns.get(name), FunctionType) and value.__module__ == "__main__":
                waiting |= set(globals_of(value.__code__)) - needs - names.made
        return {name: self._origins[name] for name in sorted(needs) if name in self._origins}

    @property
    def _is_published(self) -> bool:
        return not self._finds_edits or fingerprint(self._source) in self._outline.published

    def _displaced(self, old: _Origin | None, cell_id: str | None) -> str:
        """The cell whose variable the running cell takes over, unless it is that cell, edited."""
        if not old or self._is_set_up or self._is_published:
            return ""
        owner = old.displaced or ("" if old.is_edited else old.source)
        is_same_cell = cell_id and cell_id == old.cell_id and not old.displaced
        return "" if is_same_cell or _resembles(owner, self._source) else owner

    def _problem(self) -> str:
        needs = self._needs()
        for name, origin in needs.items():
            if origin.displaced and self._is_published:
                return (
                    f"This cell needs `{name}`, which a cell of your own has set to something else. "
                    f"Rerun {self._outline.locate(origin.displaced)}, then this one."
                )
        if stale := list(dict.fromkeys(source for name in needs for source in self._to_rerun(name, {name}))):
            cells = ", then ".join(map(self._outline.locate, stale))
            return (
                f"This cell builds on results from before a parameter or a cell changed. Rerun {cells}, then this one."
            )
        return ""

    def _to_rerun(self, name: str, path: set[str]) -> Iterator[str]:
        """The cells that bring a variable up to date, earliest first."""
        origin = self._origins[name]
        is_stale = bool(origin.keys) and not origin.keys <= self._keys_in_force()
        # A reader may reuse a name of their own without meaning to undo what they made from it.
        for other in (other for other in origin.built_on if other in self._origins and other not in path):
            if self._is_the_notebooks(other) and not self._origins[other].displaced:
                earlier = list(self._to_rerun(other, path | {other}))
                has_moved = bool(earlier) or self._origins[other].version != origin.built_on[other]
                is_stale |= has_moved and self._is_the_notebooks(name)
                yield from earlier if is_stale else []
        if is_stale:
            yield origin.source

    def _is_the_notebooks(self, name: str) -> bool:
        return self._finds_edits and len(self._makers(name)) == 1

    def _makers(self, name: str) -> list[str]:
        return [source for source in self._code if name in names_in(source).made]

    def _explain(self, error: BaseException | None) -> None:
        """Say which cell to run, if this one failed for want of it or has used something out of date."""
        makers = self._makers(error.name or "") if isinstance(error, NameError) else []
        if len(makers) == 1 and makers[0].strip() != self._source.strip():
            showing.note(f"This cell needs a variable that is not set. First run {self._outline.locate(makers[0])}.")
        elif not self._is_set_up and (problem := self._problem()):
            showing.note(problem)


@lru_cache(64)
def _resembles(one: str, other: str) -> bool:
    words = (re.findall(r"\w+|\S", source) for source in (one, other))
    return SequenceMatcher(None, next(words), next(words), autojunk=False).ratio() > 0.6


def _holds_results(value: Any) -> bool:
    """A module holds none, and neither does a function that has captured nothing."""
    is_plain_function = isinstance(value, FunctionType) and not value.__closure__
    return not is_plain_function and not isinstance(value, ModuleType | type)
