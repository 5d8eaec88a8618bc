"""The text of a reader's function, with its imports, constants and helpers, for people to read."""

import functools
import inspect
import sys
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.equations.authors import plain_function
from recruitlib.equations.declaring import Equations
from recruitlib.equations.freezing import Contents
from recruitlib.messages import unique


def source_of(definition: Any) -> str:
    try:
        return textwrap.dedent(inspect.getsource(definition)).rstrip()
    except (OSError, SyntaxError, TypeError):
        return f"# Python has not kept the text of {definition.__name__}."


def whole_text(function: Any, contents: Contents) -> str:
    """Module by module, under a heading if there are several."""
    imports = defaultdict(list)
    statements = defaultdict(list)
    for module, name, value in contents.variables:
        if module.startswith("recruitlib"):
            continue
        if line := _import_of(name, value, module):
            imports[module].append(line)
        elif not _is_defined_as(name, value, contents):
            statements[module].append(f"{name} = {_expression(value)}")
    for definition in reversed(contents.definitions):
        statements[_module_of(definition)].append(source_of(definition))

    texts = {}
    for module, own in statements.items():
        lines = sorted(set(imports[module] + _imports_for(own)))
        texts[module] = "\n\n".join(filter(None, ["\n".join(lines), *unique(own)]))
    parts = list(texts.values())
    if len(texts) > 1:
        parts = [f"# In {module}:\n{text}" for module, text in texts.items()]
    if isinstance(function, functools.partial):
        parts.append(_expression(function))
    return "\n\n".join(parts)


def _module_of(definition: Any) -> str:
    return getattr(definition, "__globals__", {}).get("__name__") or definition.__module__ or ""


def _is_defined_as(name: str, value: Any, contents: Contents) -> bool:
    definition = plain_function(value)
    return any(definition is one for one in contents.definitions) and definition.__name__ == name


def _import_of(name: str, value: Any, module: str) -> str:
    """The line that gives a module this variable, if an import does."""
    if isinstance(value, ModuleType):
        statement, own_name = f"import {value.__name__}", value.__name__
    elif isinstance(value, Equations):
        statement, own_name = f"from recruitlib.{value.paper} import EQUATIONS", "EQUATIONS"
    else:
        home, own_name = getattr(value, "__module__", None), getattr(value, "__name__", "")
        if not callable(value) or home == module or getattr(sys.modules.get(home or ""), own_name, None) is not value:
            return ""
        statement = f"from {home} import {own_name}"
    return statement if name == own_name else f"{statement} as {name}"


def _imports_for(statements: list[str]) -> list[str]:
    """What `_expression` has used."""
    text = "\n".join(statements)
    return [f"import {module}" for module in ("functools", "numpy", "pandas") if f" {module}." in text]


def _expression(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"numpy.array({value.tolist()!r})"
    if isinstance(value, pd.Series | pd.DataFrame):
        return f"pandas.{type(value).__name__}({value.to_dict()!r})"
    if isinstance(value, np.generic):
        return repr(value.item())
    if isinstance(value, int | float | str | None):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_expression(member)}" for key, member in value.items()) + "}"
    if isinstance(value, list | tuple | set | frozenset):
        return _sequence(value)
    if isinstance(value, functools.partial):
        keywords = [f"{name}={_expression(member)}" for name, member in value.keywords.items()]
        return f"functools.partial({', '.join([*map(_expression, (value.func, *value.args)), *keywords])})"
    return getattr(value, "__name__", f"<a {type(value).__name__}>")


def _sequence(members: Any) -> str:
    texts = [_expression(member) for member in members]
    if isinstance(members, list):
        return f"[{', '.join(texts)}]"
    if isinstance(members, tuple):
        return f"({', '.join(texts)},)" if texts else "()"
    return f"set([{', '.join(sorted(texts))}])"
