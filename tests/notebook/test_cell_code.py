import subprocess
import sys

import pytest
from kernels import code_cells

from recruitlib import PAPERS
from recruitlib.notebook.cell_code import read_code


@pytest.mark.parametrize(
    ("source", "uses", "sets"),
    [
        ("a = b\nc = a", "b", "a c"),
        ("a = a + 1", "a", "a"),
        ("a += b", "a b", "a"),
        ("a[b] = c", "a b c", ""),
        ("for a in b:\n    c = a", "b", "a c"),
        ("a = [b for b in b if c]\nb", "b c", "a"),
        ("a = {b: c for b, c in d}", "d", "a"),
        ("def f(a, b=a, *c, d=e):\n    g = a + h\n    return g, f", "a e h", "f"),
        ("f = lambda a: a + b", "b", "f"),
        ("if c:\n    a = 1\na", "a c", ""),
        ("if c:\n    a = 1\nelse:\n    a = 2\na", "c", "a"),
        ("import a.b, c as d\nfrom e import f\na, d, f", "", "a d f"),
        ("with a as b:\n    b", "a", "b"),
        ("'a in a caption'  # and b in a comment", "", ""),
        ("%%time\na = b", "b", "a"),
        ("%%capture\n%%time\na = b", "b", "a"),
        ("%time a = b\na", "b", "a"),
        ("a = %time b", "b", "a"),
        ("%%timeit\na = b", "b", ""),
        ("%timeit -n 3 f(a)", "f a", ""),
        ("%timeit -r 1 -n1 -q f(n)", "f n", ""),
        ("%%timeit -r 1 -n 1\na = b", "b", ""),
    ],
)
def test_what_a_cell_uses_and_sets(source, uses, sets):
    code = read_code(source)
    assert (code.uses, code.sets) == (set(uses.split()), set(sets.split()))


@pytest.mark.parametrize("paper", PAPERS)
def test_comments_and_layout_are_no_edit(paper):
    sources = [cell.source for cell in code_cells(paper)]
    options = ["--line-length", "50", "--config", "format.quote-style='single'"]
    done = subprocess.run(
        [sys.executable, "-m", "ruff", "format", *options, "-"],
        input="\n# cut\n".join(sources),
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    formatted = done.stdout.split("\n# cut\n")
    assert sum(one.strip() != other for one, other in zip(formatted, sources, strict=True)) > len(sources) / 2
    for source, reformatted in zip(sources, formatted):
        assert read_code(f"%%time\n# Mine\n{reformatted}").normalized == read_code(source).normalized


def test_a_space_in_text_or_an_indent_is_an_edit():
    assert read_code("f('a b')").normalized != read_code("f('ab')").normalized
    assert read_code("if a:\n    b\n    c").normalized != read_code("if a:\n    b\nc").normalized
