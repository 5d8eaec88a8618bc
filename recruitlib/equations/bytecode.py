"""What a function's code names. Its text is not used, since Python does not always keep that."""

import dis
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType

APPENDING = ("append", "extend", "add")


def names_in(code: CodeType) -> list[str]:
    """Of the variables and attributes that it looks up."""
    return sorted({name for part in _parts(code) for name in part.co_names})


def globals_in(code: CodeType) -> list[str]:
    """Without the attributes: `c.excretion` has nothing to do with a notebook's variable `excretion`."""
    steps = [step for part in _parts(code) for step in dis.get_instructions(part)]
    return sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})


def appended_to(code: CodeType) -> Iterator[str]:
    """`seen`, for code that has `seen.append(day)`."""
    for part in _parts(code):
        for step, following in pairwise(dis.get_instructions(part)):
            if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and following.argval in APPENDING:
                yield step.argval


def _parts(code: CodeType) -> Iterator[CodeType]:
    """Itself, and the functions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _parts(constant)


def meaning(code: CodeType) -> str:
    """Without its name, file and lines, so that running the same cell again is no change."""
    constants = []
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            constants.append(meaning(constant))
        elif isinstance(constant, frozenset):
            constants.append(repr(sorted(constant, key=repr)))
        else:
            constants.append(repr(constant))
    arguments = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags)
    names = (code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars)
    return repr((code.co_code, code.co_exceptiontable, arguments, names, constants))
