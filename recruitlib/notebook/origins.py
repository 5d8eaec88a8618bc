"""Where each variable came from, and so whether it still holds.

A cell that uses `paper` takes the stamp of the parameters in force. It passes that on, with the stamps of the variables
that it uses, to every variable that it sets or alters, except a literal. While other parameters are in force, those
variables are *outdated*.

A variable is *overtaken* if it was made from one of the notebook's variables, and that has since been made otherwise.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from recruitlib.notebook.stamps import Stamp, Stamps


class Input(NamedTuple):
    """A variable as a cell found it."""

    assignment: object
    version: int | None
    is_watched: bool  # readers reuse names of their own, and do not mean by that to undo what they made from them


class Provenance(NamedTuple):
    """What went into a figure or table."""

    is_edited: bool
    stamps: Stamps
    inputs: Mapping[str, Input]


@dataclass(frozen=True)
class Origin:
    recipe: tuple[str, ...]  # the sources of the cells to rerun
    made_together: frozenset[str]  # the variables of its cell, which may share their parts
    inputs: Mapping[str, Input]
    looks_up: frozenset[str]  # the variables that its cell's functions use whenever they are called
    stamps: Stamps
    version: int  # the same code on the same inputs gives the same version
    by_published_cell: bool
    is_edited: bool  # by its cell, or by one further up
    is_the_notebooks: bool = False  # and not a name of the reader's own
    assignment: object = field(default_factory=object)  # outlasts changes in place

    def altered_by(self, cell: "Origin") -> Self:
        return replace(
            self,
            recipe=tuple(dict.fromkeys(self.recipe + cell.recipe)),
            stamps=self.stamps | cell.stamps,
            version=hash((self.version, cell.version)),
            by_published_cell=False,
            is_edited=self.is_edited or cell.is_edited,
        )


class Origins(dict[str, Origin]):
    """By the variable's name."""

    def behind(self, names: Iterable[str]) -> dict[str, Origin]:
        """These variables, each after those that it was made from, as far as these have not been assigned anew."""
        ordered: dict[str, Origin] = {}
        visited: set[str] = set()

        def visit(name: str) -> None:
            if name in visited or name not in self:
                return
            visited.add(name)
            for earlier, then in self[name].inputs.items():
                if earlier in self and self[earlier].assignment is then.assignment:
                    visit(earlier)
            for looked_up in sorted(self[name].looks_up):
                visit(looked_up)
            ordered[name] = self[name]

        for name in sorted(names):
            visit(name)
        return ordered

    def outdated(self, names: Iterable[str], in_force: Stamps) -> dict[str, Origin]:
        """Among those behind these variables."""
        return {name: origin for name, origin in self.behind(names).items() if not origin.stamps <= in_force}

    def first_with(self, stamp: Stamp, outdated: Mapping[str, Origin]) -> list[str]:
        """The outdated variables that have this stamp, and did not get it from another of them."""
        stamped = {name for name, origin in outdated.items() if stamp in origin.stamps}
        return [name for name in outdated if stamped & self.behind([name]).keys() == {name}] or sorted(stamped)

    def overtaken(self, names: Iterable[str]) -> dict[str, Origin]:
        """Among those behind these variables."""
        overtaken: dict[str, Origin] = {}
        for name, origin in self.behind(names).items():
            if self.have_changed(origin.inputs) or overtaken.keys() & origin.inputs.keys():
                overtaken[name] = origin
        return overtaken

    def have_changed(self, inputs: Mapping[str, Input]) -> bool:
        watched = [name for name, then in inputs.items() if then.is_watched and name in self]
        return any(self[name].version != inputs[name].version for name in watched)
