"""Where each variable came from, and so whether it is out of date.

A *stamp* stands for one set of parameters. A cell that uses `paper` takes the stamp in force, and passes it on, with
those of the variables that it uses, to every variable that it sets or alters. A change of parameters retires the stamp.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

Stamps = frozenset[object]
FAILED = object()  # the stamp of a variable that a cell failed to set. It is never in force


@dataclass(frozen=True)
class Origin:
    source: str  # of the cell to rerun
    made_together: frozenset[str]  # that cell's variables, which may share their parts
    inputs: Mapping[str, int | None]  # the variables that it used, each with its version then
    looks_up: frozenset[str]  # those that its functions use
    stamps: Stamps
    version: int  # the same code on the same inputs gives the same version
    by_published_cell: bool
    is_edited: bool  # by that cell, or by one further up

    def altered_by(self, cell: "Origin") -> Self:
        return replace(
            self,
            stamps=self.stamps | cell.stamps,
            version=hash((self.version, cell.version)),
            by_published_cell=False,
            is_edited=self.is_edited or cell.is_edited,
        )


class Origins(dict[str, Origin]):
    """By the variable's name."""

    def behind(self, names: Iterable[str]) -> dict[str, Origin]:
        """These variables and all that they were made from, each after its own inputs."""
        ordered: dict[str, Origin] = {}
        visited: set[str] = set()

        def visit(name: str) -> None:
            if name in visited or name not in self:
                return
            visited.add(name)
            for earlier in [*self[name].inputs, *sorted(self[name].looks_up)]:
                visit(earlier)
            ordered[name] = self[name]

        for name in sorted(names):
            visit(name)
        return ordered

    def versions(self, names: Iterable[str]) -> dict[str, int | None]:
        return {name: self[name].version if name in self else None for name in sorted(names)}

    def outdated(self, names: Iterable[str], in_force: Stamps) -> dict[str, Origin]:
        """Those behind these variables that carry a retired stamp."""
        return {name: origin for name, origin in self.behind(names).items() if not origin.stamps <= in_force}

    def overtaken(self, names: Iterable[str], watched: Collection[str]) -> dict[str, Origin]:
        """Those behind these variables that were made before one of the `watched` variables changed."""
        overtaken = {}
        for name, origin in self.behind(names).items():
            now = self.versions(origin.inputs)
            for earlier, version in origin.inputs.items():
                has_changed = earlier in watched and now[earlier] != version
                if has_changed or earlier in overtaken:
                    overtaken[name] = origin
        return overtaken
