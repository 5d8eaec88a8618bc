"""A reader's function, copied together with all that it refers to, so that nothing can change under it."""

import copy
import dis
import hashlib
import inspect
import io
import pickle
import sys
import textwrap
from collections.abc import Mapping
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from recruitlib.equations.declaring import Equations
from recruitlib.messages import InputError

# Their functions are used as they are. Any other module may be the reader's own, and is copied too.
LIBRARIES = {"numpy", "scipy", "numba", "pandas", *sys.stdlib_module_names}


class ModuleCopy(ModuleType):
    """Has only those attributes of a module that one function names."""

    def __reduce__(self) -> tuple[Any, ...]:
        return ModuleCopy, (self.__name__,), vars(self)


class Freezer:
    """After freezing, `identity` tells these functions from any that differ in code or constants."""

    def __init__(self) -> None:
        self.identity: list[Any] = []
        self.sources: list[str] = []
        self._copies: dict[int, Any] = {}

    def function(self, function: FunctionType) -> FunctionType:
        if id(function) in self._copies:
            return self._copies[id(function)]
        code = function.__code__
        names = names_in(code)
        namespace: dict[str, Any] = {"__name__": "equations", "__builtins__": __builtins__}
        cells = tuple(CellType() for _ in code.co_freevars)
        frozen = FunctionType(code, namespace, function.__name__, closure=cells)
        self._copies[id(function)] = frozen
        self.identity.append(_meaning(code))

        for name in _variables_in(code):
            if name in function.__globals__:
                namespace[name] = self._named(name, function.__globals__[name], names)
        for name, cell, original in zip(code.co_freevars, cells, function.__closure__ or ()):
            cell.cell_contents = self._named(name, original.cell_contents, names)
        if function.__defaults__:
            with_defaults = code.co_varnames[code.co_argcount - len(function.__defaults__) : code.co_argcount]
            defaults = zip(with_defaults, function.__defaults__)
            frozen.__defaults__ = tuple(self._named(name, value, names) for name, value in defaults)
        if function.__kwdefaults__:
            by_name = function.__kwdefaults__.items()
            frozen.__kwdefaults__ = {name: self._named(name, value, names) for name, value in by_name}
        self.sources.append(source_of(function))
        return frozen

    def _named(self, name: str, value: Any, names: list[str]) -> Any:
        if is_constant(value):
            with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
                self.sources.append(f"{name} = {value!r}")
        try:
            return self._value(value, names)
        except (pickle.PicklingError, TypeError, AttributeError):
            raise InputError(
                f"Your function uses {name}, which cannot be kept as it is now: it is, or it holds, a class of your "
                "own or something that cannot be copied. Put its values into plain variables or a dictionary."
            ) from None

    def _value(self, value: Any, names: list[str]) -> Any:
        value = plain_function(value)
        if is_paper_function(value):
            self.identity.append((value.__module__, value.__name__))
            return value
        if isinstance(value, FunctionType) and not _is_of_library(value.__module__):
            return self.function(value)
        if isinstance(value, ModuleType) and not _is_of_library(value.__name__):
            return self._module(value, names)
        if isinstance(value, Equations):
            self.identity.append(value.paper)
            return value
        if isinstance(value, Mapping):
            self.identity.append(repr(list(value)))
            return {key: self._value(member, names) for key, member in value.items()}
        if isinstance(value, list | tuple) and not is_constant(value):
            return tuple(self._value(member, names) for member in value)
        if isinstance(value, np.ndarray):
            self.identity.append((value.shape, value.dtype.str, value.tobytes()))
            return value.copy()
        if isinstance(value, ModuleType):
            self.identity.append(value.__name__)
            return value
        if is_constant(value):
            self.identity.append(repr(value))
        else:
            self.identity.append(_fingerprint(value))
        return copy.deepcopy(value)

    def _module(self, module: ModuleType, names: list[str], inside: tuple[ModuleType, ...] = ()) -> ModuleType:
        frozen = ModuleCopy(f"copy of {module.__name__}")
        for name in names:
            if not hasattr(module, name):
                continue
            value = getattr(module, name)
            if not isinstance(value, ModuleType) or _is_of_library(value.__name__):
                setattr(frozen, name, self._named(name, value, names))
            elif value not in inside:  # modules may import each other
                setattr(frozen, name, self._module(value, names, (*inside, module)))
        return frozen


def plain_function(value: Any) -> Any:
    """The function itself, if the reader has compiled it with numba."""
    return getattr(value, "py_func", value) if callable(value) else value


def is_paper_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and "KERNEL" in value.__globals__ and "recruitlib." in value.__module__


def is_constant(value: Any) -> bool:
    if isinstance(value, Equations):
        return False
    if isinstance(value, Mapping):
        return all(is_constant(member) for member in value.values())
    if isinstance(value, list | tuple):
        return all(is_constant(member) for member in value)
    return isinstance(value, int | float | str | np.generic | np.ndarray | None)


def names_in(code: CodeType) -> list[str]:
    """Of the variables and attributes that it looks up."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(names_in(constant))
    return sorted(names)


def _variables_in(code: CodeType) -> list[str]:
    """Without the attributes: `c.excretion` has nothing to do with a notebook's variable `excretion`."""
    names = {step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(_variables_in(constant))
    return sorted(names)


def source_of(function: FunctionType) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function)).rstrip()
    except (OSError, SyntaxError):
        return f"# Python has not kept the text of {function.__name__}."


def _meaning(code: CodeType) -> tuple[Any, ...]:
    """Without its file and lines, so that running the same cell again is no change."""
    constants = [_meaning(one) if isinstance(one, CodeType) else repr(one) for one in code.co_consts]
    return code.co_code, code.co_names, code.co_varnames, code.co_argcount, code.co_flags, *constants


class _Fingerprinter(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A class or function is pickled by its name alone, which would hide an edit to it."""
        if callable(value) and _is_readers_own(getattr(value, "__module__", None)):
            raise pickle.PicklingError
        return NotImplemented


def _fingerprint(value: Any) -> str:
    """Of a library's object, such as a table."""
    content = io.BytesIO()
    _Fingerprinter(content).dump(value)
    return hashlib.sha256(content.getvalue()).hexdigest()


def _is_readers_own(module: str | None) -> bool:
    if module is None or _is_of_library(module) or module.partition(".")[0] == "recruitlib":
        return False
    return "-packages" not in str(getattr(sys.modules.get(module), "__file__", ""))


def _is_of_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in LIBRARIES
