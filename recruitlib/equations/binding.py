"""Point a reader's frozen function at the kernel's copy in which it will run."""

from collections.abc import Callable, Mapping
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from recruitlib.equations.declaring import Equations
from recruitlib.equations.freezing import ModuleCopy, is_paper_function

Functions = Mapping[str, Callable[..., Any]]


class Binder:
    """Wherever the function or its helpers name one of the paper's functions, they get that of `originals`."""

    def __init__(self, equations: Equations, originals: Functions) -> None:
        self._module = f"recruitlib.{equations.paper}.kernel"
        self._originals = originals
        self._bound: dict[int, Any] = {}
        self.codes: list[CodeType] = []  # of the reader's functions

    def as_function(self, function: FunctionType) -> Any:
        return function

    def as_table(self, table: dict[Any, Any]) -> Any:
        return table

    def as_list(self, members: list[Any]) -> Any:
        return members

    def bound(self, value: Any) -> Any:
        if is_paper_function(value):
            return self._of_the_paper(value)
        if isinstance(value, FunctionType) and value.__module__ == "equations":
            return self._function(value)
        if isinstance(value, ModuleCopy):
            module = ModuleType(value.__name__)
            vars(module).update(self._all_bound(vars(value)))
            return module
        if isinstance(value, Mapping):
            return self.as_table({key: self.bound(member) for key, member in value.items()})
        if isinstance(value, list):
            return self.as_list(value)
        if type(value) is tuple:
            return tuple(self.bound(member) for member in value)
        return value

    def _of_the_paper(self, function: FunctionType) -> Any:
        if function.__module__ == self._module:
            return self._originals[function.__name__]
        return getattr(function.__globals__["KERNEL"].published, function.__name__)  # of another paper

    def _function(self, function: FunctionType) -> Any:
        if id(function) not in self._bound:
            namespace = dict(function.__globals__)
            cells = tuple(CellType() for _ in function.__code__.co_freevars)
            defaults = self.bound(function.__defaults__)
            copied = FunctionType(function.__code__, namespace, function.__name__, defaults, cells)
            copied.__kwdefaults__ = function.__kwdefaults__
            self._bound[id(function)] = self.as_function(copied)
            self.codes.append(function.__code__)
            namespace.update(self._all_bound(function.__globals__))
            for cell, frozen in zip(cells, function.__closure__ or ()):
                cell.cell_contents = self.bound(frozen.cell_contents)
        return self._bound[id(function)]

    def _all_bound(self, namespace: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.bound(value) for name, value in namespace.items() if not name.startswith("__")}
