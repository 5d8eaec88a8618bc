"""Watches the cells that a kernel runs, and records what each did to the parameters and to the variables."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.notebook.code import Code, read_code
from recruitlib.notebook.contents import contents
from recruitlib.notebook.literals import literals_in
from recruitlib.notebook.origins import Input, Origin, Origins
from recruitlib.notebook.parameter_cells import ParameterCells
from recruitlib.notebook.stamps import FAILED, Stamp, Stamps

ABSENT = object()


@dataclass
class RunningCell:
    code: Code
    is_published: bool
    variables_before: dict[str, Any]
    contents_before: dict[str, Any] = field(default_factory=dict)
    own_stamps: set[Stamp] = field(default_factory=set)  # from its own use of `paper`
    is_set_up: bool = False


class Watcher:
    """It is made by the first set-up, in the middle of that cell, and lasts as long as the kernel.

    `is_published` tells a published cell. `after_cell` is called with a cell's error, if any, before it is recorded.
    """

    def __init__(
        self,
        shell: Any,
        parameter_cells: ParameterCells,
        is_published: Callable[[Code], bool],
        after_cell: Callable[[BaseException | None], None],
    ) -> None:
        self._shell = shell
        self._parameter_cells = parameter_cells
        self._is_published = is_published
        self._after_cell = after_cell
        self._depth = 0  # some magics run a cell within the cell
        self.origins = Origins()
        self.cell = RunningCell(read_code(""), is_published=True, variables_before=self._variables())
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    def inputs(self) -> dict[str, Input]:
        """The variables that the running cell uses, as they are now."""
        inputs = {}
        for name in sorted(self.cell.code.uses):
            origin = self.origins.get(name)
            if origin:
                is_watched = origin.is_the_notebooks or self.cell.is_published
                inputs[name] = Input(origin.assignment, origin.version, is_watched)
            elif name in self._parameter_cells.parameter_names:  # set before there was a watcher
                inputs[name] = Input(None, _version_of(self._shell.user_ns.get(name)), is_watched=True)
        return inputs

    def upstream(self) -> dict[str, Origin]:
        """All that the running cell builds on."""
        return self.origins.behind(self.cell.code.uses)

    def stamps(self) -> Stamps:
        """Those that go into whatever the running cell makes."""
        stamps = set(self.cell.own_stamps)
        for origin in self.upstream().values():
            stamps |= origin.stamps
        return frozenset(stamps)

    def is_edited(self) -> bool:
        """Whether the running cell, or one that it builds on, is not a published one."""
        return not self.cell.is_published or any(origin.is_edited for origin in self.upstream().values())

    def _variables(self) -> dict[str, Any]:
        """Without IPython's own, such as `In` and `_`."""
        hidden = self._shell.user_ns_hidden
        return {name: value for name, value in self._shell.user_ns.items() if hidden.get(name, ABSENT) is not value}

    def _begin(self, info: Any) -> None:
        self._depth += 1
        if self._depth > 1:
            return
        code = read_code(info.raw_cell)
        self.cell = RunningCell(code, self._is_published(code), self._variables())
        if not self.cell.is_published:  # a published cell alters nothing
            self.cell.contents_before = self._contents_within_reach()

    def _contents_within_reach(self) -> dict[str, Any]:
        """Of the variables that the running cell could alter in place."""
        names = set(self.cell.code.uses)
        for origin in self.upstream().values():
            names |= origin.made_together
        variables = self.cell.variables_before
        return {name: contents(variables[name]) for name in names & variables.keys()}

    def _end(self, result: Any) -> None:
        if self._depth == 0 and not self.cell.is_set_up:  # a blank cell ends without having begun
            return
        self._depth = max(self._depth - 1, 0)
        if self._depth > 0:
            return
        succeeded = result is not None and result.success
        if self.cell.is_set_up and result is not None:
            self.cell.code = read_code(result.info.raw_cell)
        self._after_cell(result.error_in_exec if result else None)
        sets_parameters = self._parameter_cells.see(self.cell.code, succeeded)
        self._record(succeeded, sets_parameters)
        self.cell = RunningCell(read_code(""), is_published=False, variables_before={})

    def _record(self, succeeded: bool, sets_parameters: bool) -> None:
        variables = self._variables()
        replaced = self._replaced(variables, succeeded)
        altered = self._altered(variables) - replaced
        origin = self._as_origin(replaced, altered)
        literals = literals_in(self.cell.code, variables)

        for name in replaced:
            is_the_notebooks = self.cell.is_published or sets_parameters or self._stays_the_notebooks(name)
            if name in literals:
                self.origins[name] = replace(
                    self._as_literal(origin, variables[name]), is_the_notebooks=is_the_notebooks
                )
                continue
            if not _can_hold_results(variables[name]):
                self.origins[name] = replace(_as_code(origin, variables[name]), is_the_notebooks=is_the_notebooks)
                continue
            recipe = origin.recipe
            if name in self.cell.code.uses and name in self.origins:  # as in `table = table.round()`
                recipe = tuple(dict.fromkeys(self.origins[name].recipe + recipe))
            self.origins[name] = replace(origin, recipe=recipe, is_the_notebooks=is_the_notebooks)
        for name in altered:
            self.origins[name] = self.origins.get(name, origin).altered_by(origin)
        for name in self.cell.code.sets - replaced:  # the cell did not get there
            if name in self.origins and self.origins[name].stamps:
                self.origins[name] = replace(self.origins[name], stamps=frozenset([FAILED]))
        for name in self.origins.keys() - variables.keys():
            del self.origins[name]

    def _as_literal(self, origin: Origin, value: Any) -> Origin:
        """It owes nothing to the rest of its cell."""
        is_edited = origin.is_edited and not self.cell.is_published
        nothing: frozenset[Any] = frozenset()
        return replace(
            origin, inputs={}, looks_up=nothing, stamps=nothing, version=_version_of(value), is_edited=is_edited
        )

    def _stays_the_notebooks(self, name: str) -> bool:
        """When an edited cell sets it. A parameter's name does not: outside its cell, that is the reader's own."""
        if name in self._parameter_cells.parameter_names or name not in self.origins:
            return False
        return self.origins[name].is_the_notebooks

    def _replaced(self, variables: dict[str, Any], succeeded: bool) -> set[str]:
        replaced = set()
        for name, value in variables.items():
            if self.cell.variables_before.get(name, ABSENT) is not value:
                replaced.add(name)
            elif succeeded and name in self.cell.code.surely_sets and _can_hold_results(value):
                replaced.add(name)  # to the very same object
        return replaced

    def _altered(self, variables: dict[str, Any]) -> set[str]:
        before = self.cell.contents_before
        return {name for name in before.keys() & variables.keys() if contents(variables[name]) != before[name]}

    def _as_origin(self, replaced: set[str], altered: set[str]) -> Origin:
        """The running cell, as the origin of its variables. The set-up never counts as edited."""
        cell = self.cell
        inputs = self.inputs()
        versions = [then.version for then in inputs.values()]
        return Origin(
            recipe=(cell.code.source,),
            made_together=frozenset(replaced),
            inputs={name: then for name, then in inputs.items() if name not in replaced | altered},
            looks_up=cell.code.looks_up,
            stamps=self.stamps(),
            version=0 if cell.is_set_up else hash((cell.code.meaning, *versions)),
            by_published_cell=cell.is_published,
            is_edited=self.is_edited() and not cell.is_set_up,
        )


def _as_code(origin: Origin, value: Any) -> Origin:
    """A module or a function owes nothing to the rest of its cell, but a function looks variables up when called."""
    looks_up = origin.looks_up if isinstance(value, FunctionType | type) else frozenset()
    return replace(origin, inputs={}, looks_up=looks_up, stamps=frozenset())


def _version_of(literal: Any) -> int:
    return hash(repr(contents(literal)))


def _can_hold_results(value: Any) -> bool:
    """A module cannot, nor `paper`, nor a plain function, which looks its variables up when it is called."""
    if hasattr(type(value), "_follows_the_parameters"):
        return False
    if isinstance(value, FunctionType):
        return bool(value.__closure__ or value.__defaults__ or value.__kwdefaults__)
    return not isinstance(value, ModuleType | type)
