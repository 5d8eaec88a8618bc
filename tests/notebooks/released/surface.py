"""The names of the library that released notebooks and the manual use, and how they call them.

At a release, run this file. It adds to `surface.csv`, from which no line is ever removed.
"""

import ast
import csv
import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

import nbformat
from IPython.core.inputtransformer2 import TransformerManager

HERE = Path(__file__).parent
LISTING = HERE / "surface.csv"
PAPER = "recruitlib.notebook.Notebook"  # the class of every notebook's variable `paper`
COLUMNS = ["name", "positional", "keywords"]


def resolve(name):
    found = import_module("recruitlib")
    for part in name.split(".")[1:]:
        if isinstance(found, ModuleType) and not hasattr(found, part):
            found = import_module(f"{found.__name__}.{part}")
        else:
            found = getattr(found, part)
    return found


def programs():
    for path in sorted(HERE.glob("*/*.ipynb")):
        cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        yield "\n".join(map(TransformerManager().transform_cell, cells))
    root = HERE.parents[2]
    for page in [root / "README.md", *sorted(root.glob("docs/*.md"))]:
        yield "\n".join(re.findall(r"(?ms)^```python[^\n]*\n(.*?)^```", page.read_text(encoding="utf-8")))


def imported_names(tree):
    names = {"paper": PAPER}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.asname or alias.name: alias.name for alias in node.names}
        if isinstance(node, ast.ImportFrom):
            names |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
    return {local: name for local, name in names.items() if name.split(".")[0] == "recruitlib"}


def full_name(node, names):
    """Of a member of a module, or of `paper`. What hangs on other objects is left to the notebooks' own runs."""
    if isinstance(node, ast.Name):
        return names.get(node.id)
    if not isinstance(node, ast.Attribute):
        return None
    owner = full_name(node.value, names)
    if owner is None:
        return None
    if owner == PAPER or (not owner.startswith(f"{PAPER}.") and isinstance(resolve(owner), ModuleType)):
        return f"{owner}.{node.attr}"
    return None


def uses(program):
    """A line for each name, and one for each way in which it is called."""
    tree = ast.parse(program)
    names = imported_names(tree)
    for node in ast.walk(tree):
        if name := full_name(node, names):
            yield name, "", ""
        if isinstance(node, ast.Call) and (name := full_name(node.func, names)):
            positional = [argument for argument in node.args if not isinstance(argument, ast.Starred)]
            keywords = sorted(keyword.arg for keyword in node.keywords if keyword.arg)
            yield name, str(len(positional)), " ".join(keywords)


def in_use():
    return {use for program in programs() for use in uses(program)}


def listed():
    lines = LISTING.read_text(encoding="utf-8").splitlines()
    return {tuple(row) for row in csv.reader(lines[1:])}


if __name__ == "__main__":
    rows = sorted(listed() | in_use())
    with LISTING.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])
