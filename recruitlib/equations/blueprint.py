"""A paper's `kernel.py`, as the pattern for the copies that run. It is never run as it stands."""

import copy
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from recruitlib.equations.declaring import Equations
from recruitlib.equations.replacements import Replacements

Namespace = dict[str, Any]


class Blueprint:
    """It keeps the functions and constants as they are at import, so that nothing done to the module reaches a run."""

    def __init__(self, namespace: Namespace) -> None:
        self.module = namespace["__name__"]
        self._constants = {name: _own_copy(value) for name, value in namespace.items()}
        self.functions = {}
        for name, value in namespace.items():
            if isinstance(value, FunctionType) and value.__module__ == self.module:
                self.functions[name] = _copy_into(self._constants, value)
        self.equations = Equations(self.module.split(".")[1], {name: namespace[name] for name in self.functions})
        self.equations.add_to_help()

    def copy(self, replacements: Replacements, runnable: Callable[[FunctionType], Any]) -> tuple[Namespace, Namespace]:
        """A namespace of its functions, less the shortcuts that do not hold; and each function under its own name."""
        namespace = dict(self._constants)
        originals = {name: runnable(_copy_into(namespace, function)) for name, function in self.functions.items()}
        for name in self.functions:
            namespace[name] = originals[self._stand_in(name, replacements)]
        return namespace, originals

    def running_as(self, name: str, replacements: Replacements) -> FunctionType:
        if name not in self.functions:
            self.equations.refuse_unknown(name)
        return self.functions[self._stand_in(name, replacements)]

    def _stand_in(self, name: str, replacements: Replacements) -> str:
        """Its own name, unless it is a shortcut that no longer holds."""
        shortcut = getattr(self.functions[name], "shortcut", None)
        if shortcut is None:
            return name
        assumed = shortcut.assumes or self.equations
        for replaced, replacement in replacements.items():
            if replaced in assumed or (replaced in shortcut.steady and replacement.asked):
                return shortcut.otherwise.__name__
        return name


def _copy_into(namespace: Namespace, function: FunctionType) -> FunctionType:
    """The same function, looking its names up in another namespace."""
    copied = FunctionType(function.__code__, namespace, function.__name__, function.__defaults__)
    copied.__dict__.update(function.__dict__)
    return copied


def _own_copy(value: Any) -> Any:
    return copy.copy(value) if isinstance(value, np.ndarray) else value
