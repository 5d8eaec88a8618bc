"""A reader's function, copied together with all that it refers to, so that nothing can change under it.

The copy is a pickle, and its hash is the function's identity. Pickle would store the reader's functions, modules and
classes by name alone, so this file says how to store what they hold.
"""

import copyreg
import functools
import hashlib
import io
import marshal
import pickle
import random
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from recruitlib.equations.authors import is_copied, is_of_library, is_paper_function, plain_function
from recruitlib.equations.bytecode import appended_to, globals_in, meaning, names_in
from recruitlib.equations.declaring import Equations

THAWED = "equations"  # the module of every copied function
PROTOCOL = 4
GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)


class Frozen:
    """Three things are not copied: a random generator, a list that the function appends to, and a class."""

    def __init__(self, function: Callable[..., Any]) -> None:
        content = io.BytesIO()
        freezer = Freezer(content)
        freezer.dump(function)
        self._content = content.getvalue()
        self._kept = freezer.kept
        self.identity = hashlib.sha256(self._content).hexdigest()
        self.contents = freezer.contents

    def thawed(self, of_the_paper: Callable[[Any], Any]) -> Any:
        """A new copy. Wherever it names one of a paper's functions, it gets what `of_the_paper` gives for that."""
        kept = self._kept

        class Thawer(pickle.Unpickler):
            def persistent_load(self, label: tuple[int, Any]) -> Any:
                value = kept[label[0]]
                if isinstance(value, Equations):
                    return {name: of_the_paper(function) for name, function in value.items()}
                return of_the_paper(value) if is_paper_function(value) else value

        return Thawer(io.BytesIO(self._content)).load()

    def __getstate__(self) -> dict[str, Any]:
        kept = [_Code(value) if isinstance(value, CodeType) else value for value in self._kept]
        return {"_content": self._content, "_kept": kept, "identity": self.identity}


class Contents:
    """What was met on the way. It describes the function, and is no part of the copy."""

    def __init__(self) -> None:
        self.definitions: list[Any] = []  # the reader's functions and classes
        self.variables: list[tuple[str, str, Any]] = []  # the module, name and value of each that they use
        self.globals: dict[str, Any] = {}
        self.modules: list[ModuleType] = []
        self.is_random = False
        self.has_effects = False  # it prints, stops in the debugger or appends
        self.is_all_copied = True


class ModuleCopy(ModuleType):
    """Has those attributes of a module that the functions name."""

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.modules.get(self.__name__), name)


class Freezer(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, PROTOCOL)
        self.kept: list[Any] = []  # beside the pickle, which has their places and a label
        self.contents = Contents()
        self._places: dict[int, int] = {}
        self._appended_to: list[Any] = []
        self._namespaces: dict[int, dict[str, Any]] = {}

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return self._keep(value, meaning(value))
        if isinstance(value, Equations):
            return self._keep(value, value.paper)
        if is_paper_function(value):
            return self._keep(value, f"{value.__module__}.{value.__name__}")
        if isinstance(value, _AsItIs):
            return self._keep(value.value, value.label)
        if isinstance(value, GENERATORS):
            self.contents.is_random = True
            self.contents.is_all_copied = False
            return self._keep(value, pickle.dumps(value, PROTOCOL))
        if any(value is one for one in self._appended_to):
            self.contents.has_effects = True
            self.contents.is_all_copied = False
            return self._keep(value, repr(value))
        if type(value) in (set, frozenset) and all(isinstance(member, str) for member in value):
            return self._keep(value.copy(), sorted(value))  # each process has its own order for these
        return None

    def _keep(self, value: Any, label: Any) -> tuple[int, Any]:
        if id(value) not in self._places:
            self._places[id(value)] = len(self.kept)
            self.kept.append(value)
        return self._places[id(value)], label

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            return (ModuleCopy if is_copied(value) else import_module), (value.__name__,)
        if is_of_library(value) or type(value) in copyreg.dispatch_table:
            return NotImplemented
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, CellType):
            return _new_cell, (), _held_by(value), None, None, _fill_cell
        if isinstance(value, type):
            return self._class(value)
        if plain_function(value) is not value:
            return _itself, (plain_function(value),)
        if hasattr(type(value), "cache_info"):
            return functools.cache, (value.__wrapped__,)
        with suppress(TypeError, pickle.PicklingError):
            return value.__reduce_ex__(PROTOCOL)
        self.contents.is_all_copied = False  # such as an open file
        return _itself, (_AsItIs(value, id(value)),)

    def _function(self, function: FunctionType) -> tuple[Any, ...]:
        code = function.__code__
        names = names_in(code)
        used = {name: function.__globals__[name] for name in globals_in(code) if name in function.__globals__}
        variables = dict(used)
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            for value in _held_by(cell):
                variables[name] = value

        self._describe(function, variables)
        self.contents.globals |= used
        for name in appended_to(code):
            if isinstance(variables.get(name), list | set):
                self._appended_to.append(variables[name])
        attributes = [part for value in variables.values() for part in self._attributes(value, names, ())]
        namespace = self._namespaces.setdefault(id(function.__globals__), {})
        filling = (used, function.__defaults__, function.__kwdefaults__, vars(function), attributes)
        return _new_function, (code, namespace, function.__closure__), filling, None, None, _fill_function

    def _describe(self, function: FunctionType, variables: dict[str, Any]) -> None:
        module = function.__globals__.get("__name__", "")
        self.contents.definitions.append(function)
        self.contents.variables += [(module, name, value) for name, value in variables.items()]
        if module in sys.modules:
            self.contents.modules.append(sys.modules[module])
        modules = [value.__name__ for value in variables.values() if isinstance(value, ModuleType)]
        if {"random", "numpy.random"} & {*names_in(function.__code__), *modules}:
            self.contents.is_random = True
        if {"print", "breakpoint"} & set(globals_in(function.__code__)):
            self.contents.has_effects = True

    def _attributes(self, module: Any, names: list[str], inside: tuple[Any, ...]) -> list[tuple[Any, str, Any]]:
        """Those of a module, and of the modules in it, that a function names."""
        if not isinstance(module, ModuleType) or not is_copied(module) or module in inside:
            return []
        self.contents.modules.append(module)
        attributes = []
        for name in names:
            if hasattr(module, name):
                value = getattr(module, name)
                self.contents.variables.append((module.__name__, name, value))
                attributes.append((module, name, value))
                attributes += self._attributes(value, names, (*inside, module))
        return attributes

    def _class(self, kind: type) -> tuple[Any, ...]:
        """Its members are stored only so that an edit to them changes the identity."""
        self.contents.definitions.append(kind)
        members = {}
        for name, member in vars(kind).items():
            member = getattr(member, "fget", getattr(member, "__func__", member))
            if isinstance(member, FunctionType) or not name.startswith(("__", "_abc")):
                members[name] = member
        return _itself, (_AsItIs(kind, kind.__name__),), (kind.__bases__, members), None, None, _ignore


class _AsItIs:
    def __init__(self, value: Any, label: Any) -> None:
        self.value = value
        self.label = label


class _Code:
    """Code, which pickle cannot store, on its way to another process."""

    def __init__(self, code: CodeType) -> None:
        self.code = code

    def __reduce__(self) -> tuple[Any, ...]:
        return marshal.loads, (marshal.dumps(self.code),)


def _held_by(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:  # its variable is not set yet
        return []


# The steps of thawing. A function is made empty and filled afterwards, since it may refer to itself.


def _new_function(code: CodeType, namespace: dict[str, Any], cells: tuple[CellType, ...] | None) -> FunctionType:
    namespace.update(__name__=THAWED, __builtins__=__builtins__)
    return FunctionType(code, namespace, closure=cells)


def _fill_function(function: FunctionType, filling: tuple[Any, ...]) -> None:
    used, function.__defaults__, function.__kwdefaults__, own_attributes, attributes_of_modules = filling
    function.__globals__.update(used)
    vars(function).update(own_attributes)
    for module, name, value in attributes_of_modules:
        setattr(module, name, value)


def _new_cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, held: list[Any]) -> None:
    for value in held:
        cell.cell_contents = value


def _itself(value: Any) -> Any:
    return value


def _ignore(kind: type, members: Any) -> None:
    pass
