"""A reader's equations, compiled by numba, with a short message in place of its long one if that fails."""

import dis
import operator
import re
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

import numba
import numpy as np
from numba import extending, literal_unroll, types
from numba.core.imputils import lower_constant

from recruitlib.equations.binding import Binder, Functions
from recruitlib.equations.checking import WILD, Impossible, at_readers_line, gaps, text_for_impossible
from recruitlib.equations.declaring import Equations
from recruitlib.equations.replacements import Replacements
from recruitlib.messages import InputError, suggestion

ARGUMENT_TYPES = {float: types.float64, int: types.int64, bool: types.boolean}
WHAT_COMPILES = "It may use numbers, NumPy, math, EQUATIONS and your own plain functions."


def install(
    replacements: Replacements, equations: Equations, originals: Functions, namespace: dict[str, Any], c: np.void
) -> None:
    """`c` is a record of parameters, for its type."""
    binders = {name: _CompilingBinder(equations, originals) for name in replacements}
    functions = {name: binders[name].bound(replacement.function) for name, replacement in replacements.items()}
    for name, function in functions.items():
        namespace[name] = _checked(function, name, equations)
    # Only now, because one replacement may reach another through the paper's functions.
    for name, function in functions.items():
        _compile_now(function, name, equations, c, binders[name])


class _CompilingBinder(Binder):
    def as_function(self, function: FunctionType) -> Any:
        return numba.njit(function, nogil=True, error_model="numpy", boundscheck=True)

    def as_table(self, table: dict[Any, Any]) -> Any:
        return _Table(table)

    def as_list(self, members: list[Any]) -> Any:
        are_numbers = all(isinstance(member, int | float) for member in members)
        return np.array(members) if are_numbers else tuple(self.bound(member) for member in members)


def _checked(function: Callable[..., Any], name: str, equations: Equations) -> Any:
    low = equations[name].possible.low
    high = equations[name].possible.high
    impossible = text_for_impossible(name, equations)
    failed = f"Your {name} raised an error for {gaps(name, equations)}. It has an index beyond its list, or a raise."

    @numba.njit(nogil=True)
    def call(c: Any, arguments: Any) -> float:
        return np.float64(function(c, *arguments))

    @numba.njit(nogil=True)
    def attempt(c: Any, arguments: Any) -> tuple[float, bool]:
        """The value, and whether it failed. numba 0.60 would lose a value that is assigned inside a `try`."""
        try:
            return call(c, arguments), False
        except Exception:
            return np.nan, True

    def checked(c: Any, *arguments: Any) -> float:
        value, has_failed = attempt(c, arguments)
        if has_failed:
            raise Impossible(failed, value, arguments)
        if not low <= value <= high and _are_tame(arguments):
            raise Impossible(impossible, value, arguments)
        return value

    return numba.njit(checked, nogil=True)


@numba.njit(nogil=True)
def _are_tame(arguments: Any) -> bool:
    size = 0.0
    for argument in literal_unroll(arguments):
        size += abs(np.float64(argument))
    return size < WILD


def _compile_now(function: Any, name: str, equations: Equations, c: np.void, binder: Binder) -> None:
    annotations = equations[name].__annotations__
    argument_types = [numba.typeof(c)]
    for argument in equations.arguments(name)[1:]:
        argument_types.append(ARGUMENT_TYPES[annotations[argument]])
    expected = f"It is called as {equations.signature(name)}."
    try:
        function.get_call_template(tuple(argument_types), {})
    except Exception as failure:  # numba's errors have no common class
        raise InputError(f"Your {name} cannot be compiled{_diagnosis(failure, c, binder.codes)} {expected}") from None
    returned = function.nopython_signatures[-1].return_type
    if isinstance(returned, types.Array):
        raise InputError(f"Your {name} must return one number, not an array. In place of np.where, write an if.")
    if not isinstance(returned, types.Integer | types.Float | types.Boolean):
        line = function.py_func.__code__.co_firstlineno
        raise InputError(f"Your {name} (line {line}) must return one number, on every path through it. {expected}")


def _diagnosis(failure: Exception, c: np.void, codes: list[CodeType]) -> str:
    """Where and why. numba names the word at fault more reliably than its line."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(failure))
    word, reason = "", WHAT_COMPILES
    if isinstance(failure, KeyError):
        word = str(failure.args[0])
        near = suggestion(word, c.dtype.names or ())
        reason = f"c has no {word}.{near or ' It has the parameters that are numbers, and no forcing.'}"
    elif found := re.search(r"name '(\w+)' is not defined", text):
        word = found[1]
        reason = f"{word} is not defined."
    elif found := re.search(r"Untyped global name '(\w+)'", text):
        word = found[1]
        reason = f"{word} cannot be used there. {WHAT_COMPILES}"
    elif found := re.search(r"getitem\(dictionary \d+, Literal\[str\]\((\w+)\)", text):
        word = found[1]
        reason = f"There is no entry {word!r}."
    elif "IMPORT_NAME" in text:
        reason = "Put the import above the function."
    elif "function xor>" in text:
        reason = "A power is written x**2, not x^2."
    elif "getitem(dictionary" in text:
        reason = "A dictionary takes only a literal key there. For one value by stage, use a list."
    elif found := re.search(r"No implementation of function Function\(<(?:function|ufunc) '?(\w+)", text):
        word = found[1]
        reason = f"{word} does not take these arguments there. For single numbers, use min, max, if and math."
    elif found := re.search(r"(not enough|too many) arguments|missing a required argument", text):
        reason = "It calls a function with the wrong number of arguments. The paper's all start with c."

    places = _places_of(word, codes)
    for file, line in re.findall(r"During: .* at (.+) \((\d+)\)", text) + re.findall(r'File "(.+)", line (\d+)', text):
        places.append((file, int(line)))
    places.append((codes[0].co_filename, codes[0].co_firstlineno))
    return f"{at_readers_line(places, codes)}. {reason}"


def _places_of(word: str, codes: list[CodeType]) -> list[tuple[str, int]]:
    places = []
    for code in codes:
        for step in dis.get_instructions(code):
            if word and step.argval == word and step.positions and step.positions.lineno:
                places.append((code.co_filename, step.positions.lineno))
    return places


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
