"""A stamp stands for one set of parameters. Equal values give equal stamps, so a change can be undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from recruitlib.equations import Replacements
from recruitlib.parameters import describe


@dataclass(frozen=True)
class Stamp:
    is_of_model: bool  # or else of the scenario, which has the settings too
    identities: frozenset[tuple[str, Any]]
    values: Mapping[str, Any] = field(compare=False)

    @classmethod
    def of(cls, is_of_model: bool, values: Mapping[str, Any], identities: Mapping[str, Any]) -> Self:
        """A value is told from others by its text, unless `identities` has something else for it."""
        texts = {name: repr(value) for name, value in values.items() if name not in identities}
        return cls(is_of_model, frozenset((texts | dict(identities)).items()), values)

    def differences(self, now: "Stamp") -> list[str]:
        """A phrase for each parameter that differs, such as "excretion = 0.1 (now 0.09)"."""
        phrases = []
        for name in sorted({name for name, _ in self.identities - now.identities}):
            then, present = _in_words(self.values[name]), _in_words(now.values.get(name))
            phrases.append(f"{name} in an earlier form" if then == present else f"{name} = {then} (now {present})")
        return phrases


def _in_words(value: Any) -> str:
    if isinstance(value, Replacements) and not value:
        return "the paper's"
    return describe(value)


Stamps = frozenset[Stamp]
FAILED = Stamp(False, frozenset(), {})  # of a variable that a cell failed to set. It is never in force
