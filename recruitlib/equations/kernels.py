"""The copies of a kernel that really run: the published one, and one for each set of replacements."""

import copy
import itertools
import sys
import threading
from collections.abc import Callable
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from recruitlib.equations import checking
from recruitlib.equations.declaring import Equations, how_to_replace
from recruitlib.equations.freezing import names_in, source_of
from recruitlib.equations.replacements import Replacements
from recruitlib.messages import notify

# numba names machine code after its function, and code of the same name may stand in for it.
_copy_numbers = itertools.count(1)


class Kernel:
    """Made by the last line of a `kernel.py`, from its `globals()`."""

    def __init__(self, namespace: dict[str, Any], is_compiled: bool = True) -> None:
        module = namespace["__name__"]
        self._is_compiled = is_compiled
        self._constants = {name: _own_copy(value) for name, value in namespace.items()}
        self._functions = {}
        for name, value in namespace.items():
            if isinstance(value, FunctionType) and value.__module__ == module:
                self._functions[name] = copy_into(self._constants, value)
        paper = module.split(".")[1]
        self.equations = Equations(paper, {name: namespace[name] for name in self._functions})

        self._published: SimpleNamespace | None = None
        self._copies: dict[Replacements, SimpleNamespace] = {}
        self._lock = threading.RLock()
        sys.modules[module].__class__ = _Watched

    @property
    def published(self) -> SimpleNamespace:
        """Made on first use, so that checking parameters does not load numba."""
        if self._published is None:
            with self._lock:
                self._published = self._published or self._as_published()
        return self._published

    def _as_published(self) -> SimpleNamespace:
        namespace = dict(self._constants)
        for name, function in self._functions.items():
            namespace[name] = self._runnable(copy_into(namespace, function), cache=True)
        return SimpleNamespace(**namespace)

    def of(self, parameters: Any) -> Any:
        """The functions to run with these parameters, as attributes."""
        replacements = parameters.equations
        if not replacements:
            return self.published
        with self._lock:
            if replacements not in self._copies:
                self._copies[replacements] = self._with(replacements, parameters)
            return self._copies[replacements]

    def source(self, name: str, replacements: Replacements) -> str:
        """The text of the function that runs under this name, without its marks."""
        if name not in self._functions:
            self.equations.refuse_unknown(name)
        function = self._functions[self._stand_in(name, replacements)]
        text = source_of(function)
        return text[text.index("def ") :]

    def _stand_in(self, name: str, replacements: Replacements) -> str:
        """Its own name, unless it is a shortcut that no longer holds."""
        shortcut = getattr(self._functions[name], "shortcut", None)
        if shortcut and replacements.keys() & set(shortcut.assumes):
            return shortcut.otherwise.__name__
        return name

    def _with(self, replacements: Replacements, parameters: Any) -> SimpleNamespace:
        namespace = dict(vars(self.published))
        number = next(_copy_numbers)
        for name in self._affected_by(replacements):
            function = copy_into(namespace, self._functions[name])
            function.__qualname__ = f"{name}_{number}"
            namespace[name] = self._runnable(function, cache=False)
        originals = {name: namespace[name] for name in self._functions}

        for name in self._functions:
            namespace[name] = originals[self._stand_in(name, replacements)]

        if self._is_compiled:
            from recruitlib.equations import compiling

            names = " and ".join(replacements)
            print(f"Compiling {self.equations.paper} with your {names}. It takes seconds, once.", file=sys.stderr)
            compiling.install(replacements, self.equations, originals, namespace, parameters._as_record())
        else:
            checking.install(replacements, self.equations, originals, namespace)
        return SimpleNamespace(**namespace)

    def _affected_by(self, replacements: Replacements) -> set[str]:
        """The functions that lead to a replaced one. The others need not be compiled again."""
        affected = set(replacements)
        while True:
            callers = {name for name in self._functions if affected & self._depends_on(name)}
            if callers <= affected:
                return affected
            affected |= callers

    def _depends_on(self, name: str) -> set[str]:
        function = self._functions[name]
        names = set(names_in(function.__code__))
        if shortcut := getattr(function, "shortcut", None):
            names.update([*shortcut.assumes, shortcut.otherwise.__name__])
        return names

    def _runnable(self, function: FunctionType, cache: bool) -> Callable[..., Any]:
        if not self._is_compiled:
            return function
        from numba import njit

        is_inlined = hasattr(function, "is_inlined") or hasattr(function, "possible")
        return njit(function, cache=cache, nogil=True, error_model="numpy", forceinline=is_inlined)


def copy_into(namespace: dict[str, Any], function: FunctionType) -> FunctionType:
    """The same function, looking its names up in another namespace."""
    copied = FunctionType(function.__code__, namespace, function.__name__, function.__defaults__)
    copied.__dict__.update(function.__dict__)
    return copied


def _own_copy(value: Any) -> Any:
    return copy.copy(value) if isinstance(value, np.ndarray) else value


class _Watched(ModuleType):
    """A kernel's module. Setting a name in it has no effect on any run, which a reader would not expect."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("__"):
            notify(f"Setting kernel.{name} changes no run. To replace an equation, give {how_to_replace(name)}.")
        super().__setattr__(name, value)
