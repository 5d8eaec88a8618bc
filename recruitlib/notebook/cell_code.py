"""What a cell's text says: which variables it uses, and which it sets."""

import ast
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

# These magics run their code as if they were not there. What others set, such as %timeit, is lost.
TRANSPARENT_MAGICS = ("time", "prun", "capture")
TRANSPARENT_FIRST_LINE = re.compile(rf"\s*%%({'|'.join(TRANSPARENT_MAGICS)})\b.*\n")
MAGIC_FLAGS = re.compile(r"^(\s*--?[a-zA-Z][\w-]*(\s+\d+)?(?!\S))*\s*")  # as in %timeit -r 1 -n 1


@dataclass(frozen=True)
class CellCode:
    """One cell. Two cells with the same `normalized` differ only in comments, layout or a transparent magic."""

    source: str
    normalized: str  # its syntax tree, as text
    is_python: bool = True
    statements: tuple[ast.stmt, ...] = ()
    uses: frozenset[str] = frozenset()  # from earlier cells
    sets: frozenset[str] = frozenset()
    surely_sets: frozenset[str] = frozenset()  # not only in a loop or under `try`
    looks_up: frozenset[str] = frozenset()  # what its functions use, whenever they are called


@lru_cache(1024)
def read_code(source: str) -> CellCode:
    """Parse a cell as IPython would, without running it.

    >>> code = read_code("%%time\\nrows = [run for run in runs]")
    >>> sorted(code.uses), sorted(code.sets)
    (['runs'], ['rows'])
    """
    tree = _parse(source)
    if tree is None:
        return CellCode(source, normalized=source, is_python=False)
    names = _Names()
    names.visit(tree)
    return CellCode(
        source,
        normalized=ast.dump(tree),
        statements=tuple(tree.body),
        uses=frozenset(names.used),
        sets=frozenset(names.set_so_far),
        surely_sets=frozenset(_surely_set(tree)),
        looks_up=frozenset(names.looked_up_when_called),
    )


def _parse(source: str) -> ast.Module | None:
    while magic := TRANSPARENT_FIRST_LINE.match(source):
        source = source[magic.end() :]
    try:
        return ast.parse(TransformerManager().transform_cell(source))
    except (SyntaxError, ValueError):
        return None


def _surely_set(tree: ast.Module) -> set[str]:
    names = _Names()
    for statement in tree.body:
        if isinstance(statement, ast.For):
            names.visit(statement.target)
        elif not isinstance(statement, ast.While | ast.Try):
            names.visit(statement)
    return names.set_so_far


class _Names(ast.NodeVisitor):
    """Goes through code in the order in which Python runs it. A name is used if it is read before it is set."""

    def __init__(self) -> None:
        self.used: set[str] = set()
        self.set_so_far: set[str] = set()
        self.looked_up_when_called: set[str] = set()

    @contextmanager
    def _inner_scope(self) -> Iterator[None]:
        """What is set inside does not count afterwards."""
        outer = set(self.set_so_far)
        yield
        self.set_so_far = outer

    def _visit_all(self, *nodes: ast.AST | None) -> None:
        for node in nodes:
            if node is not None:
                self.visit(node)

    def _read(self, name: str) -> None:
        if name not in self.set_so_far:
            self.used.add(name)

    def visit_Name(self, node: ast.Name) -> None:
        if isinstance(node.ctx, ast.Store):
            self.set_so_far.add(node.id)
        elif isinstance(node.ctx, ast.Load):
            self._read(node.id)

    def visit_alias(self, node: ast.alias) -> None:
        self.set_so_far.add(node.asname or node.name.partition(".")[0])

    def visit_Assign(self, node: ast.Assign) -> None:
        self._visit_all(node.value, *node.targets)

    def visit_AnnAssign(self, node: ast.AnnAssign | ast.NamedExpr) -> None:
        self._visit_all(node.value, node.target)

    visit_NamedExpr = visit_AnnAssign

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Name):
            self._read(node.target.id)
        self._visit_all(node.value, node.target)

    def visit_For(self, node: ast.For) -> None:
        self._visit_all(node.iter, node.target, *node.body, *node.orelse)

    def visit_If(self, node: ast.If) -> None:
        """Only what both branches set is sure to be set."""
        self.visit(node.test)
        with self._inner_scope():
            self._visit_all(*node.body)
            set_if_true = self.set_so_far
        self._visit_all(*node.orelse)
        self.set_so_far &= set_if_true

    def visit_ListComp(self, node: Any) -> None:
        with self._inner_scope():
            for loop in node.generators:
                self._visit_all(loop.iter, loop.target, *loop.ifs)
            if isinstance(node, ast.DictComp):
                self._visit_all(node.key, node.value)
            else:
                self.visit(node.elt)

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def visit_arguments(self, node: ast.arguments) -> None:
        self._visit_all(*node.defaults, *node.kw_defaults)
        self._visit_all(*node.posonlyargs, *node.args, node.vararg, *node.kwonlyargs, node.kwarg)

    def visit_arg(self, node: ast.arg) -> None:
        self.set_so_far.add(node.arg)

    def visit_Lambda(self, node: ast.Lambda | ast.FunctionDef | ast.ClassDef) -> None:
        inside = _Names()
        inside.generic_visit(node)
        self.looked_up_when_called |= inside.used
        for name in inside.used:
            self._read(name)

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.ClassDef) -> None:
        self.set_so_far.add(node.name)
        self.visit_Lambda(node)

    visit_ClassDef = visit_FunctionDef

    def visit_Call(self, node: ast.Call) -> None:
        """IPython has turned a magic into a call, which takes the magic's name and its code as text."""
        texts = [str(argument.value) for argument in node.args if isinstance(argument, ast.Constant)]
        if getattr(node.func, "attr", "") not in ("run_line_magic", "run_cell_magic") or len(texts) < 2:
            self.generic_visit(node)
            return
        magic, line, *body = texts
        for text in [MAGIC_FLAGS.sub("", line), *body]:
            self._visit_magic(magic, text)

    def _visit_magic(self, magic: str, text: str) -> None:
        tree = _parse(text)
        if tree is None:  # options or another language, in which any word may be a variable
            for word in re.findall(r"\w+", text):
                self._read(word)
        elif magic in TRANSPARENT_MAGICS:
            self.visit(tree)
        else:
            with self._inner_scope():
                self.visit(tree)
