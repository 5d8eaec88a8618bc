"""Hooks into IPython before and after each cell, and records what the cell did to the parameters and variables."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.notebook.cell_code import CellCode, read_code
from recruitlib.notebook.stamps import FAILED, Stamp, Stamps
from recruitlib.notebook.tracking.fingerprints import fingerprint
from recruitlib.notebook.tracking.literals import literals_in
from recruitlib.notebook.tracking.origins import Input, Origin, Origins
from recruitlib.notebook.tracking.parameter_cells import ParameterCells

ABSENT = object()


@dataclass
class RunningCell:
    """What is known of the cell that is running now."""

    code: CellCode
    is_published: bool
    variables_before: dict[str, Any]
    fingerprints_before: dict[str, Any] = field(default_factory=dict)
    own_stamps: set[Stamp] = field(default_factory=set)  # from its own use of `paper`
    is_set_up: bool = False


class CellWatcher:
    """Keeps `cell` and `origins` up to date. It is made in the middle of the first set-up, whose start it has missed.

    `is_published` says whether a cell's code is that of a published one.
    `after_cell` is called with a cell's error, or None, before its variables are recorded.
    """

    def __init__(
        self,
        shell: Any,
        parameter_cells: ParameterCells,
        is_published: Callable[[CellCode], bool],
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
                is_watched = origin.has_published_name or self.cell.is_published
                inputs[name] = Input(origin.assignment, origin.version, is_watched)
            elif name in self._parameter_cells.parameter_names:  # set before there was a watcher
                inputs[name] = Input(None, _version_of(self._shell.user_ns.get(name)), is_watched=True)
        return inputs

    def upstream(self) -> dict[str, Origin]:
        """The variables that the running cell uses, and all that those were made from."""
        return self.origins.with_ancestors(self.cell.code.uses)

    def stamps(self) -> Stamps:
        """The stamps that the running cell passes on: those of its own use of `paper`, and those of its inputs."""
        stamps = set(self.cell.own_stamps)
        for origin in self.upstream().values():
            stamps |= origin.stamps
        return frozenset(stamps)

    def is_edited(self) -> bool:
        """Whether the running cell, or one that it builds on, is not a published one."""
        return not self.cell.is_published or any(origin.is_edited for origin in self.upstream().values())

    def _variables(self) -> dict[str, Any]:
        """The kernel's variables, without IPython's own, such as `In` and `_`."""
        hidden = self._shell.user_ns_hidden
        return {name: value for name, value in self._shell.user_ns.items() if hidden.get(name, ABSENT) is not value}

    def _begin(self, info: Any) -> None:
        self._depth += 1
        if self._depth > 1:
            return
        code = read_code(info.raw_cell)
        self.cell = RunningCell(code, self._is_published(code), self._variables())
        if not self.cell.is_published:  # a published cell alters nothing
            self.cell.fingerprints_before = self._fingerprints_within_reach()

    def _fingerprints_within_reach(self) -> dict[str, Any]:
        """Take a fingerprint of each variable that the running cell could alter in place."""
        names = set(self.cell.code.uses)
        for origin in self.upstream().values():
            names |= origin.set_by_same_cell
        variables = self.cell.variables_before
        return {name: fingerprint(variables[name]) for name in names & variables.keys()}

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
        """Give a new origin to each variable that the cell has assigned, altered, or failed to assign."""
        variables = self._variables()
        replaced = self._replaced(variables, succeeded)
        altered = self._altered(variables) - replaced
        origin = self._as_origin(replaced, altered)
        literals = literals_in(self.cell.code, variables)

        for name in replaced:
            if name in literals:
                own_origin = self._as_literal(origin, variables[name])
            elif _can_hold_results(variables[name]):
                own_origin = self._as_result(origin, name)
            else:
                own_origin = _as_code(origin, variables[name])
            has_published_name = self.cell.is_published or sets_parameters or self._keeps_published_name(name)
            self.origins[name] = replace(own_origin, has_published_name=has_published_name)
        for name in altered:
            self.origins[name] = self.origins.get(name, origin).altered_by(origin)
        for name in self.cell.code.sets - replaced:  # the cell did not get there
            if name in self.origins and self.origins[name].stamps:
                self.origins[name] = replace(self.origins[name], stamps=frozenset([FAILED]))
        for name in self.origins.keys() - variables.keys():
            del self.origins[name]

    def _as_result(self, origin: Origin, name: str) -> Origin:
        """After `table = table.round()`, the cell that first made `table` has to be rerun too."""
        if name not in self.cell.code.uses or name not in self.origins:
            return origin
        return replace(origin, cell_sources=tuple(dict.fromkeys(self.origins[name].cell_sources + origin.cell_sources)))

    def _as_literal(self, origin: Origin, value: Any) -> Origin:
        """A value that was typed in owes nothing to the rest of its cell, so it has no inputs and no stamps."""
        is_edited = origin.is_edited and not self.cell.is_published
        nothing: frozenset[Any] = frozenset()
        return replace(
            origin, inputs={}, looks_up=nothing, stamps=nothing, version=_version_of(value), is_edited=is_edited
        )

    def _keeps_published_name(self, name: str) -> bool:
        """A published variable stays one when an edited cell sets it. A parameter, outside its cell, does not."""
        if name in self._parameter_cells.parameter_names or name not in self.origins:
            return False
        return self.origins[name].has_published_name

    def _replaced(self, variables: dict[str, Any], succeeded: bool) -> set[str]:
        """The names that the cell has assigned."""
        replaced = set()
        for name, value in variables.items():
            if self.cell.variables_before.get(name, ABSENT) is not value:
                replaced.add(name)
            elif succeeded and name in self.cell.code.surely_sets and _can_hold_results(value):
                replaced.add(name)  # to the very same object
        return replaced

    def _altered(self, variables: dict[str, Any]) -> set[str]:
        """The names whose values the cell has changed in place."""
        before = self.cell.fingerprints_before
        return {name for name in before.keys() & variables.keys() if fingerprint(variables[name]) != before[name]}

    def _as_origin(self, replaced: set[str], altered: set[str]) -> Origin:
        """The running cell, as the origin of its variables. The set-up never counts as edited."""
        cell = self.cell
        inputs = self.inputs()
        versions = [then.version for then in inputs.values()]
        return Origin(
            cell_sources=(cell.code.source,),
            set_by_same_cell=frozenset(replaced),
            inputs={name: then for name, then in inputs.items() if name not in replaced | altered},
            looks_up=cell.code.looks_up,
            stamps=self.stamps(),
            version=0 if cell.is_set_up else hash((cell.code.normalized, *versions)),
            by_published_cell=cell.is_published,
            is_edited=self.is_edited() and not cell.is_set_up,
        )


def _as_code(origin: Origin, value: Any) -> Origin:
    """A module or a function owes nothing to the rest of its cell, but a function looks variables up when called."""
    looks_up = origin.looks_up if isinstance(value, FunctionType | type) else frozenset()
    return replace(origin, inputs={}, looks_up=looks_up, stamps=frozenset())


def _version_of(literal: Any) -> int:
    return hash(repr(fingerprint(literal)))


def _can_hold_results(value: Any) -> bool:
    """A module cannot, nor `paper`, nor a plain function, which looks its variables up when it is called."""
    if hasattr(type(value), "_follows_the_parameters"):
        return False
    if isinstance(value, FunctionType):
        return bool(value.__closure__ or value.__defaults__ or value.__kwdefaults__)
    return not isinstance(value, ModuleType | type)
