"""How a kernel marks its functions. The marks change nothing until a `Kernel` reads them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from recruitlib.messages import InputError, suggestion

Function = TypeVar("Function", bound=Callable[..., Any])
LARGEST = 1e300


@dataclass(frozen=True)
class Possible:
    """The values that an equation can have."""

    unit: str
    low: float
    high: float

    def __str__(self) -> str:
        words = "a finite number"
        if self.high < LARGEST:
            words = f"a number from {self.low:g} to {self.high:g}"
        elif self.low > -LARGEST:
            words = f"a finite number of at least {self.low:g}"
        return f"{words} (unit: {self.unit or 'none'})"


@dataclass(frozen=True)
class Shortcut:
    assumes: tuple[str, ...]
    otherwise: Callable[..., Any]


def equation(unit: str, low: float = 0, high: float = LARGEST) -> Callable[[Function], Function]:
    """A biological rule, which a reader may replace. It takes `c` and numbers, and returns one number."""
    return _marking("possible", Possible(unit, low, high))


def shortcut(*assumes: str, otherwise: Callable[..., Any]) -> Callable[[Function], Function]:
    """A function that holds only for the paper's form of these equations. If one is replaced, `otherwise` runs."""
    return _marking("shortcut", Shortcut(assumes, otherwise))


def inlined(function: Function) -> Function:
    """A small step of an inner loop, which is compiled into its caller."""
    return _marking("is_inlined", True)(function)


def _marking(name: str, mark: Any) -> Callable[[Function], Function]:
    def marked(function: Function) -> Function:
        setattr(function, name, mark)
        return function

    return marked


class Equations(Mapping[str, Callable[..., float]]):
    """A model's biological rules as plain functions, by name. Any of them may be replaced.

    Each takes `c`, which has the parameters as attributes, and then numbers. It returns one number.

    Examples
    --------
    >>> from recruitlib import nival1988
    >>> nival1988.EQUATIONS["mortality"](nival1988.Parameters(), budget=0)
    0.08
    >>> def deadlier(c, budget):
    ...     return 2 * nival1988.EQUATIONS["mortality"](c, budget)
    >>> run = nival1988.simulate(equations={"mortality": deadlier})
    >>> round(run.summary["recruits_percent"])
    22
    """

    def __init__(self, paper: str, functions: Mapping[str, Any]) -> None:
        self.paper = paper
        self._functions = {name: function for name, function in functions.items() if hasattr(function, "possible")}

    def __getitem__(self, name: str) -> Any:
        return self._functions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._functions)

    def __len__(self) -> int:
        return len(self._functions)

    def __setitem__(self, name: str, function: Any) -> None:
        raise InputError(f"EQUATIONS stay the paper's. To use your own, give {how_to_replace(name)}.")

    def __repr__(self) -> str:
        lines = []
        for name, function in self.items():
            summary = (function.__doc__ or "").partition("\n")[0]
            lines.append(f"{self.signature(name)}\n    {summary}")
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return equations_of, (self.paper,)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def arguments(self, name: str) -> list[str]:
        return list(inspect.signature(self[name]).parameters)

    def signature(self, name: str) -> str:
        return f"{name}({', '.join(self.arguments(name))})"

    def refuse_unknown(self, name: Any) -> None:
        if name not in self:
            raise InputError(
                f"{self.paper} has no equation {name!r}.{suggestion(str(name), self)} "
                f"Its equations are {', '.join(self)}."
            )


def equations_of(paper: str) -> Equations:
    return import_module(f"recruitlib.{paper}.kernel").KERNEL.equations


def how_to_replace(name: str) -> str:
    return f'simulate(equations={{"{name}": mine}}), or in a notebook paper.use_equations({name}=mine)'
