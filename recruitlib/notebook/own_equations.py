"""The reader's equations in a notebook: those of `equations_file`, and those given to `paper.use_equations`."""

import linecache
import sys
import traceback
from collections.abc import Mapping
from importlib.util import decode_source
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.equations import Equations, Replacements
from recruitlib.equations.freezing import names_in, plain_function
from recruitlib.messages import InputError, listing, notify, sought, suggestion
from recruitlib.readers.source import load_one

MODULE = "equations_file"


class EquationsInUse:
    """They are taken as they stand at the call, so that no later cell changes the model by reusing a name."""

    def __init__(self, paper: str, functions: Mapping[str, Any]) -> None:
        self._paper = paper
        self._functions = functions
        self.replacements = Replacements(paper, functions)
        self._mentioned = self.replacements

    def news(self) -> str:
        """What to say, once, if a function or one of its constants has changed since."""
        if not self.replacements:
            return ""
        try:
            now = Replacements(self._paper, {name: _latest(self._functions[name]) for name in self.replacements})
        except InputError:  # its name now stands for something else
            return ""
        if now == self._mentioned:
            return ""
        self._mentioned = now
        changed = [name for name in now if now[name].identity != self.replacements[name].identity]
        if not changed:
            return ""
        return (
            f"Your {listing(changed)}, or something that it uses, has changed since paper.use_equations took it. "
            "The earlier form is still in force; to follow the change, run that call again."
        )


def _latest(function: Any) -> Any:
    """The function that now has its name."""
    function = plain_function(function)
    if isinstance(function, FunctionType) and function.__qualname__ == function.__name__:
        return function.__globals__.get(function.__name__, function)
    return function


def read_file(name: str, equations: Equations) -> tuple[Replacements, dict[str, str]]:
    """Execute a Python file. Returns its functions that are named after equations, and its entry for `run.json`."""
    path = Path(name).expanduser().resolve()
    if not path.is_file():
        raise InputError(f"There is no file {sought(name)}. Correct equations_file.")
    source = load_one(path)
    namespace = _executed(path, source.content or b"")
    functions = {name: namespace[name] for name in equations if callable(namespace.get(name))}
    _refuse_unused_functions(path, namespace, equations)
    replacements = Replacements(equations.paper, functions)
    if not replacements:
        raise InputError(f"{path.name} replaces no equation. Define one or more of: {', '.join(equations)}.")
    return replacements, {"path": str(path), "sha256": source.sha256()}


def _executed(path: Path, content: bytes) -> dict[str, Any]:
    """As Python runs a script: it is a module, and it can import those beside it."""
    module = sys.modules[MODULE] = ModuleType(MODULE)
    module.__file__ = str(path)
    namespace = vars(module)
    sys.path.insert(0, str(path.parent))
    try:
        text = decode_source(content)
        # So that the text which is recorded is the text that ran, even if the file is saved again meanwhile.
        linecache.cache[str(path)] = (len(text), None, text.splitlines(keepends=True), str(path))
        exec(compile(text, str(path), "exec"), namespace)
    except Exception as failure:
        lines = [frame.lineno for frame in traceback.extract_tb(failure.__traceback__) if frame.filename == str(path)]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(
            f"{path.name}{where} fails. {type(failure).__name__}: {failure}. equations_file takes a file of Python."
        ) from None
    finally:
        sys.path.remove(str(path.parent))
    return namespace


def _refuse_unused_functions(path: Path, namespace: dict[str, Any], equations: Equations) -> None:
    """One that nothing uses is reported. With nearly the name of an equation, it is taken for a slip."""
    own = {}
    for name, value in namespace.items():
        function = plain_function(value)
        if isinstance(function, FunctionType) and function.__module__ == MODULE:
            own[name] = function
    called = {name for function in own.values() for name in names_in(function.__code__)}
    replacing = [own[name] for name in equations if name in own]
    for name, function in own.items():
        near = suggestion(name, [equation for equation in equations if equation not in own])
        if function in replacing or name in called:
            continue
        if near:
            raise InputError(f"{path.name} defines {name}, which is no equation.{near}")
        if replacing:
            notify(f"{path.name} defines {name}, which is not used. The equations are {', '.join(equations)}.")
