"""A set of the reader's equations, checked and frozen."""

import ast
import hashlib
import inspect
from collections.abc import Iterator, Mapping
from types import FunctionType
from typing import Any

from recruitlib.equations.declaring import Equations, equations_of
from recruitlib.equations.freezing import Freezer, plain_function, source_of
from recruitlib.messages import InputError, unique


class Replacement:
    """One function as it was at this moment. `source` is its text, with that of its helpers and constants."""

    def __init__(self, function: FunctionType) -> None:
        freezer = Freezer()
        self.function = freezer.function(function)
        self.source = "\n\n".join(unique(freezer.sources))
        self.identity = hashlib.sha256(repr(freezer.identity).encode()).hexdigest()

    def __repr__(self) -> str:
        return f"<your {self.function.__name__}, {self.identity[:16]}>"


class Replacements(Mapping[str, Replacement]):
    """By the equation's name. Two are equal if they compute the same."""

    def __init__(self, paper: str, functions: Any) -> None:
        if not isinstance(functions, Mapping):
            raise InputError(
                f"equations cannot be a {type(functions).__name__}. Give the name of each, with your function: "
                f'equations={{"{next(iter(equations_of(paper)))}": mine}}.'
            )
        self._replacements = {}
        for name in sorted(functions, key=str):
            equations = equations_of(paper)
            equations.refuse_unknown(name)
            function = functions[name]
            if isinstance(function, Replacement):  # from other parameters
                self._replacements[name] = function
            elif function is not None and function is not equations[name]:
                self._replacements[name] = Replacement(_checked(function, name, equations))
        self.identity = tuple((name, replacement.identity) for name, replacement in self.items())

    def __getitem__(self, name: str) -> Replacement:
        return self._replacements[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._replacements)

    def __len__(self) -> int:
        return len(self._replacements)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Replacements) and self.identity == other.identity

    def __deepcopy__(self, memo: Any) -> "Replacements":
        return self  # it is frozen already

    def __hash__(self) -> int:
        return hash(self.identity)

    def __repr__(self) -> str:
        return repr(self._replacements)

    def as_stored(self) -> dict[str, dict[str, str]]:
        return {name: {"source": one.source, "identity": one.identity} for name, one in self.items()}


def _checked(function: Any, name: str, equations: Equations) -> FunctionType:
    function = plain_function(function)
    expected = equations.signature(name)
    if not isinstance(function, FunctionType):
        raise InputError(
            f"Your {name} is a {type(function).__name__}. Give a plain function, written as: def {expected}: ..."
        )
    signature = inspect.signature(function)
    where = f"line {function.__code__.co_firstlineno}: {function.__name__}{signature}"
    try:
        signature.bind(*equations.arguments(name))
    except TypeError:
        raise InputError(f"Your {name} takes other arguments ({where}). Expected: {expected}.") from None
    given = [parameter.name for parameter in signature.parameters.values()]
    for place, argument in enumerate(equations.arguments(name)):
        if argument in given and given.index(argument) != place:
            raise InputError(f"Your {name} has its arguments in another order ({where}). Expected: {expected}.")
    if function.__kwdefaults__:
        raise InputError(f"Your {name} has an argument after * ({where}). Leave the * out. Expected: {expected}.")
    _refuse_silent_slips(function, name, expected)
    return function


def _refuse_silent_slips(function: FunctionType, name: str, expected: str) -> None:
    """Two that would run without complaint: changing the parameters, and taking a number for a word."""
    try:
        tree = ast.parse(source_of(function))
    except SyntaxError:  # a lambda within a longer line
        return
    definition = tree.body[0] if tree.body else None
    if not isinstance(definition, ast.FunctionDef):
        return
    parameters, *numbers = [argument.arg for argument in definition.args.args] or [""]
    numbers = numbers[: len(numbers) - len(definition.args.defaults)]
    for node in ast.walk(definition):
        is_assigned = isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store)
        if is_assigned and ast.unparse(node).startswith((f"{parameters}.", f"{parameters}[")):
            raise InputError(f"Your {name} changes {ast.unparse(node)}. Use a variable of its own for the new value.")
        if not isinstance(node, ast.Compare):
            continue
        sides = [node.left, *node.comparators]
        has_word = any(isinstance(side, ast.Constant) and isinstance(side.value, str) for side in sides)
        if has_word and any(isinstance(side, ast.Name) and side.id in numbers for side in sides):
            raise InputError(
                f"Your {name} asks whether {ast.unparse(node)}, but the arguments of {expected} are numbers. "
                f"help(EQUATIONS[{name!r}]) says what they mean."
            )
