"""A kernel with the reader's equations, compiled by numba. It keeps some of their calls, for plain Python to repeat.

Its `c` is the record of parameters with further fields: what the kernel has noted, and a log for each equation.
"""

import itertools
from collections.abc import Callable
from functools import partial
from types import FunctionType, SimpleNamespace
from typing import Any

import numba
import numpy as np

from recruitlib.equations.blueprint import Blueprint
from recruitlib.equations.caching import cached
from recruitlib.equations.for_numba import for_numba
from recruitlib.equations.plain import WILD, Call
from recruitlib.equations.replacements import Replacements

# A log's row is one call: its arguments, what was noted, and its value. After the latest call come some spread over
# the run, and then two for each column: the calls in which that was lowest and highest.
LATEST, SPREAD, EXTREMES = 0, 1, 9
CHECKED = """
def checked(c, {arguments}):
    log = c._log_{name}
    c._calls_{name} += 1
    {logging}
    value = np.float64(call(c, {arguments}))
    if {size} < WILD:
        if not low <= value <= high:
            raise ValueError
        log[LATEST, -1] = value
        keep(log, c._calls_{name})
    return value
"""
CALL = "def call(c, {arguments}): return function(c, {arguments}, {keywords})"
NUMBA_TYPES = {float: numba.float64, int: numba.int64, bool: numba.boolean}

# numba names machine code after its function, and code of the same name may stand in for it.
_function_numbers = itertools.count(1)


class CannotCompile(Exception):
    """Its argument is the equation's name."""


class CompiledCopy:
    def __init__(self, blueprint: Blueprint, published: Any, replacements: Replacements, layout: np.dtype) -> None:
        """`layout` is that of the records of parameters."""
        self._blueprint = blueprint
        self._equations = blueprint.equations
        self._published = published
        self._replacements = replacements
        self._layout = np.dtype(self._fields(layout), align=True)
        namespace, self._originals = blueprint.copy(replacements, self._runnable)
        for name in self._equations.notes:
            namespace[name] = self._noting(blueprint.functions[name])
        for name in replacements:
            namespace[name] = self._checked(name)
        self.functions = SimpleNamespace(**namespace)
        # Only now, because one replacement may reach another through the paper's functions.
        for name in replacements:
            self._compile_now(name)

    def records(self, points: np.ndarray) -> np.ndarray:
        records = np.zeros(len(points), self._layout)
        records[list(points.dtype.names or ())] = points
        return records

    def counts(self, records: np.ndarray) -> dict[str, np.ndarray]:
        """How often each run called each equation."""
        return {name: records[f"_calls_{name}"] for name in self._replacements}

    def calls(self, record: np.void, name: str) -> list[Call]:
        """Those that one run has kept. The first is the latest, which has no value if it failed."""
        count = len(self._equations.kinds(name))
        calls = []
        for *given, value in dict.fromkeys(map(tuple, record[f"_log_{name}"].tolist())):
            calls.append(Call(name, given[:count], dict(zip(self._replacements.asked, given[count:])), value))
        return calls

    def _fields(self, layout: np.dtype) -> list[tuple[Any, ...]]:
        fields: list[tuple[Any, ...]] = [(name, layout[name]) for name in layout.names or ()]
        for word in self._replacements.asked:
            fields.append((f"_{word}", self._equations.known[word].kind))
        for name in self._replacements:
            columns = len(self._equations.kinds(name)) + len(self._replacements.asked) + 1
            fields.append((f"_log_{name}", float, (EXTREMES + 2 * columns, columns)))
            fields.append((f"_calls_{name}", int))
        return fields

    def _runnable(self, function: FunctionType) -> Any:
        if function.__code__.co_varnames[0] != "c" and "points" not in function.__code__.co_varnames:
            return getattr(self._published, function.__name__)  # it leads to no equation, and is compiled already
        is_equation = function.__name__ in self._equations
        # The reader may call an equation with a stage that does not exist.
        return _private(function, forceinline=is_equation or hasattr(function, "is_inlined"), boundscheck=is_equation)

    def _for_reader(self, function: FunctionType) -> Any:
        if function.__module__ == self._blueprint.module:
            return self._originals[function.__name__]
        return getattr(function.__globals__["KERNEL"].published, function.__name__)  # of another paper

    def _noting(self, note: FunctionType) -> Any:
        arguments = note.__code__.co_varnames[: note.__code__.co_argcount]
        lines = [f"c._{word} = {word}" for word in arguments[1:] if word in self._replacements.asked]
        text = f"def note({', '.join(arguments)}): {'; '.join(lines) or 'pass'}"
        return _private(_defined(text, "note", {}), forceinline=True)

    def _checked(self, name: str) -> Any:
        """The reader's function, as the kernel calls it. Plain Python will say what went wrong, if anything does."""
        replacement = self._replacements[name]
        kinds = self._equations.kinds(name)
        keywords = [f"{word}=c._{word}" for word in replacement.asked]
        keywords += [f"{word}=c.{word}" for word in replacement.coefficients]
        logged = [*kinds, *(f"c._{word}" for word in self._replacements.asked), "np.nan"]
        gaps = {
            "name": name,
            "arguments": ", ".join(kinds),
            "keywords": ", ".join(keywords),
            "logging": "; ".join(f"log[LATEST, {column}] = {text}" for column, text in enumerate(logged)),
            "size": " + ".join(f"abs(np.float64({argument}))" for argument in kinds),
        }
        possible = self._equations[name].possible
        function = for_numba(replacement.frozen.thawed(self._for_reader))
        call = _private(_defined(CALL.format(**gaps), "call", {"function": function}), forceinline=True)
        variables = {"call": call, "low": possible.low, "high": possible.high, "keep": _keep}
        variables |= {"np": np, "WILD": WILD, "LATEST": LATEST}
        return _private(_defined(CHECKED.format(**gaps), "checked", variables))

    def _compile_now(self, name: str) -> None:
        kinds = [NUMBA_TYPES[kind] for kind in self._equations.kinds(name).values()]
        checked = getattr(self.functions, name)
        try:
            checked.compile((numba.from_dtype(self._layout), *kinds))
        except Exception as failure:  # numba's errors have no common class
            raise CannotCompile(name) from failure
        checked.disable_compile()  # so a narrower number of the kernel's is widened, and not compiled for


def _defined(text: str, name: str, variables: dict[str, Any]) -> FunctionType:
    """numba cannot pass on arguments whose number varies, so these few functions are written out for each equation."""
    exec(text, variables)
    return variables[name]


def _private(function: FunctionType, **options: Any) -> Callable[..., Any]:
    function.__qualname__ = f"{function.__name__}_{next(_function_numbers)}"
    compiled: Any = numba.njit(function, nogil=True, error_model="numpy", **options)
    template_for = compiled.get_call_template

    def template_for_any_value(arguments: Any, keywords: Any) -> Any:
        """numba would compile the function again for each constant that it is called with."""
        return template_for(tuple(map(numba.types.unliteral, arguments)), keywords)

    compiled.get_call_template = template_for_any_value
    return compiled


@partial(cached, forceinline=True)
def _keep(log: np.ndarray, count: int) -> None:
    """Copy the latest call into those rows of the log that it belongs in."""
    if count == 1:
        for row in range(SPREAD, len(log)):
            _copy_latest(log, row)
    if count & (count - 1) == 0:  # a power of two
        _copy_latest(log, SPREAD + int(np.log2(count)) % (EXTREMES - SPREAD))
    for column in range(log.shape[1]):
        lowest = EXTREMES + 2 * column
        if log[LATEST, column] < log[lowest, column]:
            _copy_latest(log, lowest)
        if log[LATEST, column] > log[lowest + 1, column]:
            _copy_latest(log, lowest + 1)


@cached
def _copy_latest(log: np.ndarray, row: int) -> None:
    for column in range(log.shape[1]):
        log[row, column] = log[LATEST, column]
