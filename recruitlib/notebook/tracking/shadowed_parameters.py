"""A variable that has a parameter's name, and another value than the one in force, is mentioned once.

It may be a reader's loop variable, or a parameter that was set in a cell that sets none.
"""

from collections.abc import Collection, Mapping
from typing import Any

from pydantic.fields import FieldInfo

from recruitlib.notebook.tracking.fingerprints import fingerprint
from recruitlib.notebook.tracking.parameter_cells import HEADING, own_copy
from recruitlib.parameters import describe, fields

LONGEST_VALUE = 60  # letters


class ShadowedParameters:
    def __init__(self, declared: Mapping[str, FieldInfo], namespace: Mapping[str, Any]) -> None:
        self._defaults = {name: fields.as_written(field) for name, field in declared.items()}
        self._namespace = namespace
        self._mentioned: dict[str, Any] = {}
        self._mentioned_in_this_cell: set[str] = set()

    def notice(self, parameter_values: Mapping[str, Any], exempt: Collection[str]) -> str:
        """What to say of the variables that have newly come to differ from their parameter, if any have."""
        differences = []
        for name, default in self._defaults.items():
            if name not in self._namespace or name in exempt or name in self._mentioned_in_this_cell:
                continue
            variable = self._namespace[name]
            in_force = parameter_values.get(name, default)
            if _is_same(variable, in_force):
                self._mentioned.pop(name, None)
            elif name not in self._mentioned or not _is_same(variable, self._mentioned[name]):
                self._mentioned_in_this_cell.add(name)
                differences.append(
                    f"Your variable {name} is {_brief(variable)}, but the parameter in force is {_brief(in_force)}."
                )
        if not differences:
            return ""
        remedy = (
            f'To change a parameter, edit and run the parameters cell, which starts with "{HEADING}". '
            "If you have split it, run its first part again, and the others straight after."
        )
        return " ".join([*differences, remedy])

    def end_cell(self) -> None:
        """A loop's variable is mentioned once, not at every value that it takes."""
        for name in self._mentioned_in_this_cell & self._namespace.keys():
            self._mentioned[name] = own_copy(self._namespace[name])
        self._mentioned_in_this_cell = set()

    def mention_again(self) -> None:
        self._mentioned = {}


def _is_same(one: Any, other: Any) -> bool:
    return one is other or fingerprint(one) == fingerprint(other)


def _brief(value: Any) -> str:
    if isinstance(value, int | float | str | list | tuple | dict | None):
        text = describe(value)
    else:
        text = f"a {type(value).__name__}"
    if len(text) > LONGEST_VALUE:
        return text[:LONGEST_VALUE] + "..."
    return text
