"""The variables that a cell's code takes, sets and alters."""

import ast
import dis
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

ALTERING_METHODS = {"append", "clear", "extend", "insert", "pop", "remove", "reverse", "setdefault", "sort", "update"}


class Names(NamedTuple):
    taken: frozenset[str] = frozenset()  # from earlier cells
    made: frozenset[str] = frozenset()
    altered: frozenset[str] = frozenset()  # in place


@lru_cache(512)
def names_in(source: str) -> Names:
    try:
        code = compile(source, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError):
        return Names()
    taken, made = set(), set()
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            made.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in made:
            taken.add(step.argval)
    taken |= set(globals_of(code)) - made
    return Names(frozenset(taken), frozenset(made), frozenset(taken.intersection(_altered(ast.parse(source)))))


def globals_of(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from globals_of(inner)


def _altered(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            alters = node.func.attr in ALTERING_METHODS or any(word.arg == "inplace" for word in node.keywords)
            node = node.func
        elif isinstance(node, ast.AugAssign):
            alters, node = True, node.target
        else:
            alters = isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load)
        while isinstance(node, ast.Subscript | ast.Attribute):
            node = node.value
        if alters and isinstance(node, ast.Name):
            yield node.id
