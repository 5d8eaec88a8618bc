"""The coefficients of a reader's equations, as further fields of a model's parameters."""

from functools import cache
from importlib import import_module
from typing import Any

from pydantic import create_model

from recruitlib.equations import Replacements
from recruitlib.messages import InputError
from recruitlib.parameters import fields

# The other keywords of `sweep`, and the other columns of its table.
TAKEN = ("model", "points", "workers", "client", "progress", "keep_runs", "note", "error", "run")


def extended(published: Any, replacements: Replacements) -> Any:
    if not replacements.coefficients:
        return published
    declarations = []
    for name, default in replacements.coefficients.items():
        owners = [equation for equation, replacement in replacements.items() if name in replacement.coefficients]
        declarations.append((name, " and ".join(owners), type(default), default))
    return _extended(published, tuple(declarations))


@cache
def _extended(published: Any, declarations: tuple[tuple[str, str, type, Any], ...]) -> Any:
    further: dict[str, Any] = {}
    for name, owners, kind, default in declarations:
        _refuse_a_taken_name(published, name, owners)
        annotation: Any = bool
        if kind is tuple:
            annotation, default = tuple[float, ...], tuple(map(float, default))
        elif kind is not bool:
            annotation, default = float, float(default)
        about = ("", "", f"a coefficient of your {owners}", "yours")
        further[name] = annotation, fields.coefficient(default, *about, low=-fields.UNBOUNDED, high=fields.UNBOUNDED)
    declared = create_model(published.__name__, __base__=published, __module__=published.__module__, **further)
    declared._is_extended = True
    return declared


def _refuse_a_taken_name(published: Any, name: str, owners: str) -> None:
    if name in published.model_fields:
        raise InputError(
            f"Your {owners} has a default for {name}, which is a parameter already. "
            f"Use c.{name}, or give your coefficient another name."
        )
    package = published.__module__.rpartition(".")[0]
    options = import_module(f"{package}.options").NotebookOptions.model_fields
    summary = import_module(f"{package}.model").SUMMARY
    if name in (*TAKEN, *options, *summary) or name.startswith(("_", "model_")) or hasattr(published, name):
        raise InputError(f"Your {owners} has a coefficient {name}, but that name has another use. Choose another.")
