"""A kernel with the reader's equations, as plain Python. This is what they mean."""

import linecache
import math
import operator
import time
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from numbers import Real
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from recruitlib.equations.blueprint import Blueprint
from recruitlib.equations.freezing import THAWED
from recruitlib.equations.replacements import Replacements
from recruitlib.equations.views import KernelView, ReaderView
from recruitlib.messages import InputError

WILD = 1e50  # only a solver's trial step, which it will reject, has arguments beyond this


class Impossible(InputError):
    """A reader's equation gave what it cannot."""


class TooLong(BaseException):
    """A run has used the time that it was given."""


class Call(NamedTuple):
    equation: str
    arguments: Sequence[float]
    noted: dict[str, float]
    value: float


class Log:
    """The 1st, 2nd, 4th, 8th... call of each equation in a run."""

    def __init__(self, most_seconds: float | None) -> None:
        self.calls: list[Call] = []
        self.counts = Counter[str]()
        self._deadline = None if most_seconds is None else time.monotonic() + most_seconds

    def add(self, equation: str, arguments: Sequence[float], noted: dict[str, float], value: float) -> None:
        count = self.counts[equation] = self.counts[equation] + 1
        if count.bit_count() == 1:
            self.calls.append(Call(equation, arguments, dict(noted), value))
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise TooLong


class PlainCopy:
    def __init__(self, blueprint: Blueprint, replacements: Replacements, is_forcing_hidden: bool) -> None:
        self._blueprint = blueprint
        self._equations = blueprint.equations
        self._replacements = replacements
        self._hidden = set(self._equations.known) if is_forcing_hidden else set()
        namespace, self._originals = blueprint.copy(replacements, runnable=lambda function: function)
        if replacements.asked:
            for name in self._equations.notes:
                namespace[name] = _noting(blueprint.functions[name])
        for name in replacements:
            namespace[name] = self._checked(name)
        self.functions = SimpleNamespace(**namespace)

    def view(self, parameters: Any, point: np.void) -> KernelView:
        others = {name: value for name, value in vars(parameters).items() if name not in self._hidden}
        return KernelView(point, others)

    def repeat(self, call: Call, c: KernelView) -> float:
        c._noted = call.noted
        with np.errstate(all="ignore"):
            return getattr(self.functions, call.equation)(c, *call.arguments)

    def _for_reader(self, function: FunctionType) -> Callable[..., Any]:
        """One of the paper's functions, which computes for the reader exactly as it does for the kernel."""
        if function.__module__ != self._blueprint.module:
            return function
        original = self._originals[function.__name__]

        def of_the_paper(*arguments: Any, **keywords: Any) -> Any:
            c = arguments[0] if arguments else keywords.get("c")
            if type(c) is not ReaderView:  # other parameters, or none
                return function(*arguments, **keywords)
            for name in keywords:
                keywords[name] = _for_kernel(keywords[name])
            value = original(*map(_for_kernel, arguments), **keywords)
            return float(value) if type(value) is np.float64 else value

        return of_the_paper

    def _checked(self, name: str) -> Callable[..., float]:
        replacement = self._replacements[name]
        function = replacement.frozen.thawed(self._for_reader)
        kinds = self._equations.kinds(name)
        asked = {word: self._equations.known[word].kind for word in replacement.asked}
        possible = self._equations[name].possible

        def checked(c: KernelView, *given: Any) -> float:
            arguments = list(map(operator.call, kinds.values(), given))
            keywords = {}
            for word, kind in asked.items():
                keywords[word] = kind(c._noted[word])
            for word, default in replacement.coefficients.items():
                keywords[word] = _like(default, getattr(c._for_reader, word))
            for word, container in replacement.containers.items():
                keywords[word] = container(keywords[word])
            try:
                value = function(c._for_reader, *arguments, **keywords)
            except Exception as failure:
                if _are_wild(arguments) and isinstance(failure, ArithmeticError | ValueError):
                    return np.float64("nan")
                _add_place(failure, name, dict(zip(kinds, arguments)) | keywords)
                raise
            number = _as_number(value)
            if not possible.low <= number <= possible.high and not _are_wild(arguments):
                shown = f"{number:.4g}" if isinstance(value, Real) else f"{value!r:.60}"
                where = _in_words(dict(zip(kinds, arguments)) | keywords)
                raise Impossible(f"Your {name} gave {shown} for {where}. It must give {possible}.")
            if c._log is not None:
                c._log.add(name, arguments, c._noted, number)
            return np.float64(number)

        return checked


def _noting(note: FunctionType) -> Callable[..., None]:
    words = note.__code__.co_varnames[1 : note.__code__.co_argcount]

    def noting(c: KernelView, *values: float) -> None:
        c._noted.update(zip(words, values))

    return noting


def _for_kernel(value: Any) -> Any:
    if type(value) is float:
        return np.float64(value)
    return value._for_kernel if type(value) is ReaderView else value


def _like(default: Any, value: Any) -> Any:
    """A coefficient whose default is an integer stays one while it is whole, so that it can count and index."""
    if isinstance(default, tuple):
        return tuple(map(_like, default, value))
    if type(default) is int and value.is_integer():
        return int(value)
    return value


def _as_number(value: Any) -> float:
    """NaN for anything but one real number."""
    if isinstance(value, float):
        return value
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    return float(value) if isinstance(value, Real) else math.nan


def _are_wild(arguments: Sequence[float]) -> bool:
    return not sum(map(abs, arguments)) < WILD


def _in_words(arguments: dict[str, Any]) -> str:
    texts = [f"{value:.4g}" if isinstance(value, float) else str(value) for value in arguments.values()]
    return ", ".join(f"{name} = {text}" for name, text in zip(arguments, texts))


def _add_place(failure: Exception, name: str, arguments: dict[str, Any]) -> None:
    """A sweep and the command line show no traceback, so the error itself names the reader's line."""
    if isinstance(failure, Impossible) or hasattr(failure, "__notes__"):  # from an equation that this one called
        return
    place = ""
    for frame, number in traceback.walk_tb(failure.__traceback__):
        if frame.f_globals.get("__name__") == THAWED:
            text = linecache.getline(frame.f_code.co_filename, number).strip()
            place = f", at line {number} (`{text}`)" if text else f", at line {number}"
    failure.add_note(f"In your {name}{place}, for {_in_words(arguments)}.")
