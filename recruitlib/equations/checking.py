"""What a reader's equation gives is checked at every call, and a fault is reported with the equation's name."""

import linecache
import traceback
from collections.abc import Callable, Sequence
from numbers import Real
from types import CodeType
from typing import Any

import numpy as np

from recruitlib.equations.binding import Binder, Functions
from recruitlib.equations.declaring import Equations
from recruitlib.equations.replacements import Replacements
from recruitlib.messages import InputError

WILD = 1e50  # only a solver's trial step, which it will reject, has arguments beyond this


class EquationError(InputError):
    """A reader's equation went wrong during a run."""


class Impossible(EquationError):
    """Takes a text with gaps, a value and the arguments, so that compiled code can raise it."""

    def __str__(self) -> str:
        text, value, arguments = self.args
        return text.format(*arguments, value=value)


def text_for_impossible(name: str, equations: Equations) -> str:
    return f"Your {name} gave {{value:.4g}} for {gaps(name, equations)}. It must give {equations[name].possible}."


def gaps(name: str, equations: Equations) -> str:
    """For the values of the arguments after `c`."""
    return ", ".join(f"{argument} = {{:.4g}}" for argument in equations.arguments(name)[1:])


def at_readers_line(places: Sequence[tuple[str, int]], codes: Sequence[CodeType]) -> str:
    """Words for the first of these files and lines that lies in a function of the reader's."""
    for file, number in places:
        for code in codes:
            if code.co_filename == file and number in (line for _, _, line in code.co_lines()):
                text = linecache.getline(file, number).strip()
                place = f" at line {number}, in {code.co_name}"
                return f"{place}: `{text}`" if text else place
    return ""


def install(replacements: Replacements, equations: Equations, originals: Functions, namespace: dict[str, Any]) -> None:
    """For a kernel that runs as plain Python."""
    for name, replacement in replacements.items():
        binder = Binder(equations, originals)
        function = binder.bound(replacement.function)
        namespace[name] = _checked(function, name, equations, binder.codes)


def _checked(function: Callable[..., Any], name: str, equations: Equations, codes: list[CodeType]) -> Any:
    possible = equations[name].possible
    text = text_for_impossible(name, equations)

    def checked(c: Any, *arguments: float) -> float:
        try:
            value = function(c, *arguments)
        except Exception as failure:
            innermost_first = reversed(traceback.extract_tb(failure.__traceback__))
            places = [(frame.filename, frame.lineno or 0) for frame in innermost_first]
            raise EquationError(
                f"Your {name} fails{at_readers_line(places, codes)}. {type(failure).__name__}: {failure}. "
                f"It is called as {equations.signature(name)}."
            ) from None
        if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, Real):
            raise EquationError(f"Your {name} gave {value!r:.60}. It must always return {possible}.")
        number = float(value)
        if not possible.low <= number <= possible.high:
            raise Impossible(text, number, arguments)
        return number

    return checked
