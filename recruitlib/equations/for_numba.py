"""A thawed function, with all that it refers to in forms that numba takes. None needs to be exact: it is checked."""

import operator
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba import extending, types
from numba.core.imputils import lower_constant

from recruitlib.equations.freezing import THAWED, ModuleCopy


def for_numba(value: Any, done: dict[int, Any] | None = None) -> Any:
    """It alters the function, which must be a copy of its own."""
    done = {} if done is None else done
    if id(value) in done:
        return done[id(value)][1]
    if isinstance(value, FunctionType) and value.__module__ == THAWED:
        return _function(value, done)
    if isinstance(value, ModuleCopy):
        module = ModuleType(value.__name__)
        done[id(value)] = value, module
        vars(module).update(_variables(vars(value), done))
        return module
    if isinstance(value, dict):
        return _Table({key: for_numba(member, done) for key, member in value.items()})
    if isinstance(value, list) and all(isinstance(member, int | float) for member in value):
        return np.array(value)
    if type(value) in (list, tuple):
        return tuple(for_numba(member, done) for member in value)
    return value


def _variables(namespace: dict[str, Any], done: dict[int, Any]) -> dict[str, Any]:
    return {name: for_numba(value, done) for name, value in list(namespace.items()) if not name.startswith("__")}


def _function(function: FunctionType, done: dict[int, Any]) -> Any:
    _drop_the_star(function)
    vars(function).pop("__wrapped__", None)  # numba would take the signature from there
    compiled = numba.njit(function, nogil=True, boundscheck=True)
    done[id(function)] = function, compiled
    function.__defaults__ = for_numba(function.__defaults__, done)
    function.__globals__.update(_variables(function.__globals__, done))
    for cell in function.__closure__ or ():
        cell.cell_contents = for_numba(cell.cell_contents, done)
    return compiled


def _drop_the_star(function: FunctionType) -> None:
    """numba mishandles keyword-only arguments, so they become ordinary ones. Those that had no default get NaN."""
    code = function.__code__
    count = code.co_argcount + code.co_kwonlyargcount
    by_name = function.__kwdefaults__ or {}
    defaults = [by_name.get(name, np.nan) for name in code.co_varnames[code.co_argcount : count]]
    function.__code__ = code.replace(co_argcount=count, co_kwonlyargcount=0)
    function.__defaults__ = (*(function.__defaults__ or ()), *defaults)
    function.__kwdefaults__ = None


# numba knows no dictionaries outside a function. These lines let it look up a literal key: EQUATIONS["transfer"].


class _Table:
    def __init__(self, members: dict[Any, Any]) -> None:
        self.members = members


class _TableType(types.Opaque):
    def __init__(self, table: _Table) -> None:
        self.table = table
        super().__init__(f"dictionary {id(table)}")


extending.register_model(_TableType)(extending.models.OpaqueModel)


@extending.typeof_impl.register(_Table)
def _type_of_table(table: _Table, context: Any) -> _TableType:
    return _TableType(table)


@lower_constant(_TableType)
def _table_as_constant(context: Any, builder: Any, kind: _TableType, table: _Table) -> Any:
    return context.get_dummy_value()


@extending.overload(operator.getitem, prefer_literal=True)
def _look_up(table: Any, key: Any) -> Any:
    if not isinstance(table, _TableType) or not isinstance(key, types.Literal):
        return None
    if key.literal_value not in table.table.members:
        return None
    member = table.table.members[key.literal_value]

    def member_of(table: Any, key: Any) -> Any:
        return member

    return member_of
