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
    """A variable as a cell found it, to compare with what the name holds later."""

    assignment: object  # as in its `Origin`
    version: int | None
    # Whether a later change overtakes what was made from it. Readers reuse names of their own, and mean nothing by it.
    is_watched: bool


@dataclass(frozen=True)
class Origin:
    """How one variable got its present value."""

    cell_sources: tuple[str, ...]  # the text of the cells to rerun for it, in order
    set_by_same_cell: frozenset[str]  # variables that may share parts with it, and so change in place with it
    inputs: Mapping[str, Input]  # the variables that its cell used
    looks_up: frozenset[str]  # the variables that its cell's functions use whenever they are called
    stamps: Stamps  # of the parameters that went into it
    version: int  # the same code on the same inputs gives the same version
    by_published_cell: bool
    is_edited: bool  # its cell, or one that it builds on, is not a published one
    has_published_name: bool = False  # the published notebook has a variable of this name
    assignment: object = field(default_factory=object)  # new at each assignment; outlasts a change in place

    def altered_by(self, cell: "Origin") -> Self:
        """The origin after another cell has changed the variable in place."""
        return replace(
            self,
            cell_sources=tuple(dict.fromkeys(self.cell_sources + cell.cell_sources)),
            stamps=self.stamps | cell.stamps,
            version=hash((self.version, cell.version)),
            by_published_cell=False,
            is_edited=self.is_edited or cell.is_edited,
        )


class Origins(dict[str, Origin]):
    """The origin of every variable that a watched cell has set, by the variable's name."""

    def with_ancestors(self, names: Iterable[str]) -> dict[str, Origin]:
        """The named variables and all that they were made from, ancestors first.

        An ancestor whose name has been assigned anew is left out, since that name now holds something else.
        """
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
        """Those of the named variables and their ancestors that were made with parameters no longer in force."""
        return {name: origin for name, origin in self.with_ancestors(names).items() if not origin.stamps <= in_force}

    def first_with(self, stamp: Stamp, outdated: Mapping[str, Origin]) -> list[str]:
        """The outdated variables that have this stamp, and did not get it from another of them."""
        stamped = {name for name, origin in outdated.items() if stamp in origin.stamps}
        return [name for name in outdated if stamped & self.with_ancestors([name]).keys() == {name}] or sorted(stamped)

    def overtaken(self, names: Iterable[str]) -> dict[str, Origin]:
        """Those of the named variables and their ancestors that were made from a variable which has changed since."""
        overtaken: dict[str, Origin] = {}
        for name, origin in self.with_ancestors(names).items():
            if self.have_changed(origin.inputs) or overtaken.keys() & origin.inputs.keys():
                overtaken[name] = origin
        return overtaken

    def have_changed(self, inputs: Mapping[str, Input]) -> bool:
        """Whether any of these variables now has another version than the cell found."""
        watched = [name for name, then in inputs.items() if then.is_watched and name in self]
        return any(self[name].version != inputs[name].version for name in watched)
