"""The code of some of a kernel's functions, as text that runs when it is pasted into a cell."""

import re
from collections.abc import Sequence
from types import FunctionType

from recruitlib.equations.blueprint import Blueprint
from recruitlib.equations.bytecode import globals_in
from recruitlib.equations.replacements import Replacements
from recruitlib.equations.text import source_of
from recruitlib.messages import unique

HEADING = re.compile(r"(?s).*?^def .*?:\n", re.MULTILINE)  # the marks, and the signature with its types


def pasteable(blueprint: Blueprint, names: Sequence[str], replacements: Replacements) -> str:
    """Those that run under these names. Equations come with their imports, constants and helpers."""
    equations = blueprint.equations
    shown = [name for name in names if name in equations and name not in replacements]
    imports: list[str] = []
    constants: list[str] = []
    helpers: list[str] = []

    def with_what_it_needs(function: FunctionType) -> str:
        text = _without_types(function)
        for name in globals_in(function.__code__):
            value = function.__globals__.get(name)
            if name in shown or value is None:
                continue
            if name in equations:
                imports.append(f"from recruitlib import {equations.paper}")
                text = re.sub(rf"(?<![.\w]){name}\(", f'{equations.paper}.EQUATIONS["{name}"](', text)
            elif name in blueprint.functions:
                helpers.append(with_what_it_needs(value))
            elif name == "np":
                imports.append("import numpy as np")
            else:
                constants.append(f"{name} = {value!r}")
        return text

    texts = []
    for name in names:
        if name in replacements:
            texts.append(replacements[name].source)
        elif name in shown:
            texts.append(with_what_it_needs(blueprint.functions[name]))
        else:
            texts.append(_without_types(blueprint.running_as(name, replacements)))
    parts = ["\n".join(sorted(set(imports), reverse=True)), "\n".join(unique(constants)), *texts, *unique(helpers)]
    if shown:
        parts.append(f"# After your edit: paper.use_equations({', '.join(f'{name}={name}' for name in shown)})")
    elif not replacements.keys() & names:
        parts.append("# This is the solver, which cannot be replaced.")
    return "\n\n\n".join(part for part in parts if part)


def _without_types(function: FunctionType) -> str:
    code = function.__code__
    heading = f"def {function.__name__}({', '.join(code.co_varnames[: code.co_argcount])}):\n"
    return HEADING.sub(heading, source_of(function), count=1)
