"""How a kernel marks its functions. The marks change nothing until a `Kernel` reads them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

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
    steady: tuple[str, ...]
    otherwise: Callable[..., Any]


class Known(NamedTuple):
    """Something that a model knows at each moment of a run, such as the day."""

    kind: type
    meaning: str


def equation(
    unit: str, low: float = 0, high: float = LARGEST, of_animal: bool = False
) -> Callable[[Function], Function]:
    """A biological rule, which a reader may replace. It takes `c` and numbers, and returns one number.

    Before it the kernel calls `note_day` and, if it is `of_animal`, its other functions named `note_...` too.
    Those are empty, unless a reader's equation asks for one of their arguments.
    """

    def marked(function: Function) -> Function:
        vars(function).update(possible=Possible(unit, low, high), is_of_animal=of_animal)
        return function

    return marked


def shortcut(
    *assumes: str, steady: tuple[str, ...] = (), otherwise: Callable[..., Any]
) -> Callable[[Function], Function]:
    """A function that holds only for the paper's form of the equations that it `assumes`, or of all if it names none.

    Those in `steady` may have any form that asks for nothing more. Where it does not hold, `otherwise` runs.
    """
    return _marking("shortcut", Shortcut(assumes, steady, otherwise))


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
    After a `*`, yours may ask for more of what the model knows, and with a default have coefficients of its own.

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
    >>> def by_size(c, budget, *, weight, size_effect=0.5):
    ...     return nival1988.EQUATIONS["mortality"](c, budget) * (weight / 3) ** -size_effect
    >>> run = nival1988.simulate(equations={"mortality": by_size}, size_effect=1)
    >>> round(run.summary["recruits_percent"])
    64
    """

    def __init__(self, paper: str, functions: Mapping[str, Any]) -> None:
        self.paper = paper
        self._functions = {name: function for name, function in functions.items() if hasattr(function, "possible")}
        self.notes = [name for name in functions if name.startswith("note_")]
        self._of_day = _noted_by(functions["note_day"])
        self.known = {word: about for name in self.notes for word, about in _noted_by(functions[name]).items()}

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
            lines.append(
                f"{self.signature(name)}\n    {summary}\n    Yours can also be given: {', '.join(self.offered(name))}"
            )
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return equations_of, (self.paper,)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def arguments(self, name: str) -> list[str]:
        code = self[name].__code__
        return list(code.co_varnames[: code.co_argcount])

    def kinds(self, name: str) -> dict[str, type]:
        """Of its arguments after `c`."""
        return {argument: self[name].__annotations__[argument] for argument in self.arguments(name)[1:]}

    def offered(self, name: str) -> dict[str, Known]:
        """What a replacement can be given besides the equation's arguments."""
        known = self.known if self[name].is_of_animal else self._of_day
        taken = [name, *self.arguments(name)]
        return {word: about for word, about in known.items() if word not in taken}

    def add_to_help(self) -> None:
        for name, function in self.items():
            lines = [f"    {word}: {about.meaning}" for word, about in self.offered(name).items()]
            heading = "After a *, yours can also be given:"
            function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", heading, *lines])

    def signature(self, name: str) -> str:
        return f"{name}({', '.join(self.arguments(name))})"

    def refuse_unknown(self, name: Any) -> None:
        if name not in self:
            raise InputError(
                f"{self.paper} has no equation {name!r}.{suggestion(str(name), self)} "
                f"Its equations are {', '.join(self)}."
            )


def _noted_by(note: Callable[..., None]) -> dict[str, Known]:
    """Its docstring has a line "name: meaning" for each argument after `c`."""
    lines = [line.partition(": ") for line in inspect.cleandoc(note.__doc__ or "").splitlines()]
    meanings = {name: meaning for name, _, meaning in lines}
    _, *names = inspect.signature(note).parameters
    return {name: Known(note.__annotations__[name], meanings[name]) for name in names}


def equations_of(paper: str) -> Equations:
    return import_module(f"recruitlib.{paper}.kernel").KERNEL.equations


def how_to_replace(name: str) -> str:
    return f'simulate(equations={{"{name}": mine}}), or in a notebook paper.use_equations({name}=mine)'
