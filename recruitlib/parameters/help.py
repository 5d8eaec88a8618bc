"""Signatures and help for whatever takes a model's parameters, made from the fields that declare them."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

import pandas as pd
from pydantic.fields import FieldInfo

from recruitlib.equations import Equations
from recruitlib.parameters import ModelParameters, describe, fields

Documented = TypeVar("Documented", bound=Callable[..., Any])
Model = TypeVar("Model", bound=ModelParameters)
EQUATIONS_HELP = (
    "equations : dict, optional\n    Your own functions in place of some of the model's `EQUATIONS`, by name."
    "\n    Their own coefficients are then parameters too."
)
LATER_SECTIONS = ("Returns\n---", "Examples\n---")


def takes_parameters(declared: type[ModelParameters]) -> Callable[[Documented], Documented]:
    """For a function whose `**values` are a model's parameters."""

    def documented(function: Documented) -> Documented:
        function.__doc__ = with_parameters(function.__doc__ or "", declared)
        function.__signature__ = signature_with(inspect.signature(function), declared)  # type: ignore[attr-defined]
        return function

    return documented


def takes_equations(equations: Equations) -> Callable[[Documented], Documented]:
    """For a function whose keywords are a model's equations."""

    def documented(function: Documented) -> Documented:
        entries = []
        for name, equation in equations.items():
            summary = (equation.__doc__ or "").partition("\n")[0]
            entries.append(f"{name} : function, as {equations.signature(name)}\n    {summary}")
            entries.append(f"    After a *, it can also be given {', '.join(equations.offered(name))}.")
        function.__doc__ = _with_entries(function.__doc__ or "", entries)
        arguments = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in equations]
        arguments.append(inspect.Parameter("coefficients", inspect.Parameter.VAR_KEYWORD))
        function.__signature__ = inspect.Signature(arguments)  # type: ignore[attr-defined]
        return function

    return documented


def with_help(declared: type[Model]) -> type[Model]:
    """For a model's `Parameters`."""
    declared.__doc__ = with_parameters(declared.__doc__ or "", declared)
    declared.__signature__ = signature_with(inspect.Signature(), declared)
    return declared


def signature_with(signature: inspect.Signature, declared: type[ModelParameters]) -> inspect.Signature:
    """With every parameter in the place of `**values`. Without annotations, which would bury the names."""
    own = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
    arguments = [one.replace(annotation=one.empty) for one in own]
    for name, field in declared.model_fields.items():
        arguments.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=fields.as_written(field)))
    arguments.append(inspect.Parameter("equations", inspect.Parameter.KEYWORD_ONLY, default=None))
    return inspect.Signature(arguments)


def with_parameters(docstring: str, declared: type[ModelParameters]) -> str:
    entries = [_entry(name, field) for name, field in declared.model_fields.items()]
    return _with_entries(docstring, [*entries, EQUATIONS_HELP])


def _with_entries(docstring: str, entries: list[str]) -> str:
    """They come after any parameters that the docstring has."""
    text = inspect.cleandoc(docstring)
    place = min((text.index(heading) for heading in LATER_SECTIONS if heading in text), default=len(text))
    lines = [text[:place].rstrip()]
    if "Parameters\n---" not in text:
        lines.append("\nParameters\n----------")
    lines += [*entries, "", text[place:]]
    return "\n".join(lines)


def _entry(name: str, field: FieldInfo) -> str:
    about = fields.about(field)
    meaning = about.meaning[0].upper() + about.meaning[1:]
    if about.symbol:
        meaning += f" ({about.symbol})"
    sentences = [f"{meaning}."]
    if about.unit:
        sentences.append(f"Unit: {about.unit}.")
    sentences.append(f"Default: {describe(field.default)}, {about.origin}.")
    if about.as_printed is not None:
        sentences.append(f'With reading="printed": {describe(about.as_printed)}.')
    description = textwrap.fill(" ".join(sentences), 100, initial_indent="    ", subsequent_indent="    ")
    return f"{name} : {_kind(field)}\n{description}"


def _kind(field: FieldInfo) -> str:
    kinds = fields.kinds(field)
    if fields.choices(field):
        return "{" + ", ".join(map(repr, fields.choices(field))) + "}"
    if pd.Series in kinds:
        return "float, function of the day, or Series"
    if fields.takes_list(field):
        return f"list of {len(field.default or (0, 0))} floats"
    return kinds[0].__name__
