"""What a reader's function takes: the equation's arguments, then what it asks for and its own coefficients."""

import ast
import inspect
import math
from collections.abc import Callable
from numbers import Real
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from recruitlib.equations.declaring import Equations
from recruitlib.equations.text import source_of
from recruitlib.messages import InputError, notify, suggestion

# An argument of such a name is taken to expect that, whether or not the model has it.
TELLING_NAMES = ("day", "time", "temperature")
LONGEST_LIST = 50  # a longer default is a table, and no coefficient


class Arguments(NamedTuple):
    asked: tuple[str, ...]  # of what the model knows
    coefficients: dict[str, Any]  # with their defaults
    containers: dict[
        str, Callable[[Any], Any]
    ]  # what makes each coefficient that is a list the kind that its default is


def read_arguments(function: Any, name: str, equations: Equations) -> Arguments:
    signature = _signature(function, name, equations)
    _refuse_other_arguments(signature, name, equations)
    _mention_misleading_names(signature, name, equations)
    _refuse_numbers_taken_for_words(function, name, equations)
    asked = []
    coefficients = {}
    containers: dict[str, Callable[[Any], Any]] = {}
    for argument in signature.parameters.values():
        if argument.kind is not argument.KEYWORD_ONLY:
            continue
        if argument.default is argument.empty:
            _refuse_what_is_not_known(argument.name, name, equations)
            asked.append(argument.name)
        elif argument.name in equations.known:
            raise InputError(
                f"Your {name} has a default for {argument.name}, which the model knows. To be given the model's, "
                "leave the default out. For a coefficient of your own, choose another name."
            )
        elif (default := _as_coefficient(argument.default)) is not None:
            coefficients[argument.name] = default
            if isinstance(default, tuple):
                containers[argument.name] = _container_of(argument.default)
    return Arguments(tuple(asked), coefficients, containers)


def _signature(function: Any, name: str, equations: Equations) -> inspect.Signature:
    """Its own, unless it is a decorator's wrapper that passes everything on."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
        if all(one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in signature.parameters.values()):
            return inspect.signature(function)
        return signature
    except (TypeError, ValueError):
        raise InputError(
            f"Your {name} is a {type(function).__name__}. "
            f"Give a function, written as: def {equations.signature(name)}: ..."
        ) from None


def _positional(signature: inspect.Signature) -> list[str]:
    kinds = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return [argument.name for argument in signature.parameters.values() if argument.kind in kinds]


def _refuse_other_arguments(signature: inspect.Signature, name: str, equations: Equations) -> None:
    expected = equations.arguments(name)
    remedy = f"Expected: {equations.signature(name)}. After a *, it can be given {', '.join(equations.offered(name))}."
    after_star = {one.name: None for one in signature.parameters.values() if one.kind is one.KEYWORD_ONLY}
    try:
        signature.bind(*expected, **after_star)
    except TypeError:
        raise InputError(f"Your {name} takes other arguments: {signature}. {remedy}") from None
    for place, argument in enumerate(_positional(signature)):
        if argument in expected and expected.index(argument) != place:
            raise InputError(f"Your {name} has its arguments in another order: {signature}. {remedy}")


def _mention_misleading_names(signature: inspect.Signature, name: str, equations: Equations) -> None:
    expected = equations.arguments(name)
    offered = equations.offered(name)
    for place, argument in enumerate(_positional(signature)):
        if argument in expected or argument not in (*TELLING_NAMES, *equations.known):
            continue
        received = expected[place] if place < len(expected) else "its default"
        remedy = f"It can be given {', '.join(offered)}, after a *."
        if argument in offered:
            remedy = f"To be given the {argument}, write {name}({', '.join(expected)}, *, {argument})."
        notify(f"In your {name}, the argument named {argument} receives {received}. {remedy}")


def _refuse_what_is_not_known(word: str, name: str, equations: Equations) -> None:
    offered = equations.offered(name)
    if word not in offered:
        raise InputError(
            f"Your {name} asks for {word}, which {equations.paper} cannot give it.{suggestion(word, offered)} "
            f"It can be given {', '.join(offered)}. For a coefficient of your own, add a default: {word}=1."
        )


def _as_coefficient(default: Any) -> Any:
    """A truth value, a number or a tuple of numbers. Any other default is a constant, and gives None."""
    if isinstance(default, np.generic | np.ndarray):
        default = default.tolist()
    if _is_number(default):
        return default
    if type(default) in (list, tuple) and 0 < len(default) <= LONGEST_LIST and all(map(_is_number, default)):
        return tuple(default)
    return None


def _container_of(default: Any) -> Callable[[Any], Any]:
    if isinstance(default, np.ndarray):
        return np.array
    return list if isinstance(default, list) else tuple


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _refuse_numbers_taken_for_words(function: Callable[..., Any], name: str, equations: Equations) -> None:
    """`stage == "first"` is never true, and Python would not complain."""
    if not isinstance(function, FunctionType):
        return
    try:
        tree = ast.parse(source_of(function))
    except SyntaxError:  # a lambda within a longer line
        return
    definition = tree.body[0] if tree.body else None
    if not isinstance(definition, ast.FunctionDef):
        return
    numbers = [argument.arg for argument in definition.args.args[1 : len(equations.arguments(name))]]
    numbers += [argument.arg for argument in definition.args.kwonlyargs if argument.arg in equations.known]
    for node in ast.walk(definition):
        if not isinstance(node, ast.Compare):
            continue
        sides = [node.left, *node.comparators]
        has_word = any(isinstance(side, ast.Constant) and isinstance(side.value, str) for side in sides)
        if has_word and any(isinstance(side, ast.Name) and side.id in numbers for side in sides):
            raise InputError(
                f"Your {name} asks whether {ast.unparse(node)}, but the arguments of {equations.signature(name)} are "
                f"numbers. help(EQUATIONS[{name!r}]) says what they mean."
            )
