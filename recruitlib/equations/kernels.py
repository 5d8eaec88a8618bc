"""The way in: a model gives its `Kernel` some work, and that picks the copy of the functions to do it with."""

import sys
import threading
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from recruitlib.equations import proving
from recruitlib.equations.blueprint import Blueprint
from recruitlib.equations.declaring import how_to_replace
from recruitlib.equations.pasting import pasteable
from recruitlib.equations.plain import PlainCopy
from recruitlib.equations.replacements import Replacement, Replacements
from recruitlib.messages import notify

Results = TypeVar("Results")
MOST_PLAIN_COPIES = 16


class Kernel:
    """Made by the last line of a `kernel.py`, from its `globals()`."""

    def __init__(self, namespace: dict[str, Any], is_compiled: bool = True) -> None:
        self._blueprint = Blueprint(namespace)
        self._is_compiled = is_compiled
        self.equations = self._blueprint.equations
        self.code = partial(pasteable, self._blueprint)
        self._provers: dict[Replacements, proving.Prover] = {}
        self._plain_copy_of = lru_cache(MOST_PLAIN_COPIES)(self._new_plain_copy)
        self._lock = threading.Lock()
        sys.modules[self._blueprint.module].__class__ = _Watched

    @cached_property
    def published(self) -> Any:
        """The paper's functions, as attributes. Made on first use, so that checking parameters does not load numba."""
        namespace, _ = self._blueprint.copy(Replacements("", {}), self._runnable)
        return SimpleNamespace(**namespace)

    def run(self, parameters: Any, work: Callable[[Any, Any], Results]) -> Results:
        """One run. `work(functions, c)` returns numbers, arrays or tuples of them, and may be called twice."""
        if not parameters.equations:
            return work(self.published, self._as_c(parameters))
        return self.run_many(parameters, parameters._as_records(), lambda functions, points: work(functions, points[0]))

    def run_many(
        self,
        parameters: Any,
        points: np.ndarray,
        work: Callable[[Any, Any], Results],
        are_alike: Callable[[Any, Any], bool] = proving.are_alike,
    ) -> Results:
        """The same for `work(functions, points)`, where each point is a record of parameters."""
        if not parameters.equations:
            return work(self.published, _readable(points))
        job = proving.Job(work, parameters, points, self._plain_copy(parameters), are_alike)
        return self._prover(parameters.equations).run(job)

    def outside(self, parameters: Any, **known: float) -> tuple[Any, Any]:
        """The functions and `c`, for use outside a run. What is neither `known` nor noted is assumed."""
        if not parameters.equations:
            return self.published, self._as_c(parameters)
        plain = self._plain_copy(parameters)
        c = plain.view(parameters, parameters._as_records()[0])
        c._noted = _Assuming(parameters, known)
        return plain.functions, c

    def evaluate(self, parameters: Any, name: str, *arguments: float, **known: float) -> float:
        """One equation, outside a run."""
        known |= dict(zip(self.equations.arguments(name)[1:], arguments))
        functions, c = self.outside(parameters, **known)
        return getattr(functions, name)(c, *arguments)

    def is_steady(self, parameters: Any) -> bool:
        """Whether the equations have so far given the same values for the same arguments."""
        return not parameters.equations or not self._prover(parameters.equations).unsteady

    def _as_c(self, parameters: Any) -> Any:
        return _readable(parameters._as_records())[0] if self._is_compiled else parameters

    def _runnable(self, function: FunctionType) -> Callable[..., Any]:
        if not self._is_compiled:
            return function
        from recruitlib.equations.caching import cached

        is_inlined = hasattr(function, "is_inlined") or hasattr(function, "possible")
        return cached(function, error_model="numpy", forceinline=is_inlined)

    def _plain_copy(self, parameters: Any) -> PlainCopy:
        """By the very objects, since equal functions may append to different lists."""
        return self._plain_copy_of(tuple(parameters.equations.items()))

    def _new_plain_copy(self, replacements: tuple[tuple[str, Replacement], ...]) -> PlainCopy:
        return PlainCopy(self._blueprint, Replacements(self.equations.paper, dict(replacements)), self._is_compiled)

    def _prover(self, replacements: Replacements) -> proving.Prover:
        with self._lock:
            if replacements not in self._provers:
                compile_copy = None
                if self._is_compiled and not _is_jit_disabled():
                    compile_copy = partial(self._compiled_copy, replacements)
                self._provers[replacements] = proving.Prover(self.equations.paper, replacements, compile_copy)
            return self._provers[replacements]

    def _compiled_copy(self, replacements: Replacements, layout: np.dtype) -> Any:
        from recruitlib.equations.compiled import CompiledCopy

        return CompiledCopy(self._blueprint, self.published, replacements, layout)


def _is_jit_disabled() -> bool:
    import numba

    return bool(vars(numba.config)["DISABLE_JIT"])


def _readable(records: np.ndarray) -> np.ndarray:
    """Compiled code reads a record's fields as attributes. Under NUMBA_DISABLE_JIT, that takes a record array."""
    if _is_jit_disabled():
        return records.view(np.recarray)
    return records


class _Assuming(dict[str, float]):
    """Outside a run, what nobody has noted is as at the start of one."""

    def __init__(self, parameters: Any, known: dict[str, float]) -> None:
        super().__init__(known)
        self._parameters = parameters

    def __missing__(self, word: str) -> float:
        self[word] = self._parameters._at_start()[word]
        notify(f"Outside a run, as for a curve of the equation itself, yours is given {word} = {self[word]:g}.")
        return self[word]


class _Watched(ModuleType):
    """A kernel's module. Setting a name in it has no effect on any run, which a reader would not expect."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("__"):
            notify(f"Setting kernel.{name} changes no run. To replace an equation, give {how_to_replace(name)}.")
        super().__setattr__(name, value)
