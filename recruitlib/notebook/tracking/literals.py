"""The variables that a cell merely types in: `n = 50`, or a table of observations. They are never out of date."""

import ast
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.notebook.cell_code import CellCode
from recruitlib.notebook.tracking.fingerprints import fingerprint

# All that typed data may name. None of it reads, writes or draws at random, so it can be evaluated again.
NAMES = {"np": np, "numpy": np, "pd": pd, "pandas": pd, "dict": dict, "list": list, "range": range, "tuple": tuple}
ATTRIBUTES = {
    *("array", "asarray", "arange", "linspace", "geomspace", "logspace", "nan", "inf", "pi"),
    *("DataFrame", "Series", "Index", "set_index", "Timestamp", "to_datetime", "date_range"),
}


def literals_in(code: CellCode, variables: Mapping[str, Any]) -> set[str]:
    """The names that the cell assigns once, to a typed-in value, and that still hold that value."""
    names = [node for statement in code.statements for node in ast.walk(statement) if isinstance(node, ast.Name)]
    assignments = Counter(node.id for node in names if isinstance(node.ctx, ast.Store))
    literals = set()
    for statement in code.statements:
        for name, formula in _assignments(statement):
            if assignments[name] == 1 and name in variables and _is_typed(formula, variables[name]):
                literals.add(name)
    return literals


def _assignments(statement: ast.stmt) -> list[tuple[str, ast.expr]]:
    match statement:
        case ast.Assign(targets=[ast.Name(name)], value=formula):
            return [(name, formula)]
        case ast.AnnAssign(target=ast.Name(name), value=ast.expr() as formula):
            return [(name, formula)]
        case ast.Assign(targets=[ast.Tuple(targets)], value=ast.Tuple(formulas)):
            return [(one.id, formula) for one, formula in zip(targets, formulas) if isinstance(one, ast.Name)]
    return []


def _is_typed(formula: ast.expr, value: Any) -> bool:
    """Whether the formula uses no variable, and evaluates to this value again."""
    for node in ast.walk(formula):
        if isinstance(node, ast.Name) and node.id not in NAMES:
            return False
        if isinstance(node, ast.Attribute) and node.attr not in ATTRIBUTES:
            return False
    if isinstance(value, list | dict | set) and not value:  # it was there to be filled, and that it is not is a result
        return False
    try:
        typed = eval(compile(ast.Expression(formula), "<literal>", "eval"), dict(NAMES))
    except Exception:  # the cell failed here too
        return False
    return repr(fingerprint(typed)) == repr(fingerprint(value))
