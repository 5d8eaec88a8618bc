"""The equations that a reader's cell gives to `paper.use_equations`."""

from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.equations.authors import plain_function
from recruitlib.equations.replacements import freeze
from recruitlib.messages import InputError, listing


class EquationsInUse:
    """The reader's functions as they stood at the call, so that no later cell changes the model by reusing a name."""

    def __init__(self, model: ModuleType, given: Mapping[str, Any]) -> None:
        """`given` has functions by the name of their equation, and values for their coefficients."""
        self._functions = {name: one for name, one in given.items() if name in model.EQUATIONS or callable(one)}
        self.replacements = model.Parameters(equations=self._functions).equations
        values = {name: value for name, value in given.items() if name not in self._functions}
        for name in values.keys() - self.replacements.coefficients.keys():
            if name in model.Parameters.model_fields:
                raise InputError(f"{name} is a parameter of the paper. Change it in the parameters cell.")
            if not self.replacements.coefficients:
                model.EQUATIONS.refuse_unknown(name)
            raise InputError(
                f"Your equations have no coefficient {name}, only {listing(self.replacements.coefficients)}."
            )
        self.arguments = values | {"equations": self.replacements}
        # What is not copied, such as a random generator, changes with every run.
        self._taken = {name: one.identity for name, one in self.replacements.items() if one.is_all_copied}
        self._mentioned = self._taken

    def news(self) -> str:
        """What to say, once, if a function or one of its constants has changed since."""
        try:
            now = {name: freeze(_latest(self._functions[name]), name).identity for name in self._taken}
        except InputError:  # its name now stands for something else
            return ""
        if now == self._mentioned:
            return ""
        self._mentioned = now
        changed = [name for name in now if now[name] != self._taken[name]]
        if not changed:
            return ""
        return (
            f"Your {listing(changed)}, or something that it uses, has changed since paper.use_equations took it. "
            "The earlier form is still in force; to follow the change, run that call again."
        )


def _latest(function: Any) -> Any:
    """The function that now has this one's name: another, if the reader has run its cell again."""
    function = plain_function(function)
    if isinstance(function, FunctionType) and function.__qualname__ == function.__name__:
        latest = plain_function(function.__globals__.get(function.__name__))
        return latest if isinstance(latest, FunctionType) else function
    return function
