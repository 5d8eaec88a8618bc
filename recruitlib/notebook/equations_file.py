"""The parameter `equations_file`: a file of Python whose functions are named after equations."""

import hashlib
import importlib
import linecache
import sys
import traceback
from importlib.util import decode_source
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from recruitlib.equations import Equations
from recruitlib.equations.authors import own_file, plain_function
from recruitlib.equations.bytecode import globals_in
from recruitlib.messages import InputError, notify, sought, suggestion

MODULE = "equations_file"


class EquationsFile:
    """Making it executes the file. `copies` has what ran, by file name: the file and the reader's modules."""

    def __init__(self, name: str, model: ModuleType) -> None:
        path = Path(name).expanduser().resolve()
        if not path.is_file():
            raise InputError(f"There is no file {sought(name)}. Correct equations_file.")
        content = path.read_bytes()
        _forget_modules_beside(path)
        loaded_before = set(sys.modules)
        namespace = _executed(path, content)
        loaded = [module for name, module in list(sys.modules.items()) if name not in (*loaded_before, MODULE)]
        self.copies = {path.name: content}
        for module in loaded:
            if file := own_file(module):
                self.copies[file.name] = file.path.read_bytes()
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in self.copies.items()}
        self.entry = {"path": str(path), "sha256": hashes.pop(path.name), "modules": hashes}

        equations = model.EQUATIONS
        functions = {name: namespace[name] for name in equations if callable(namespace.get(name))}
        _refuse_unused_functions(path, namespace, equations)
        self.replacements = model.Parameters(equations=functions).equations
        if not self.replacements:
            raise InputError(f"{path.name} replaces no equation. Define one or more of: {', '.join(equations)}.")


def _forget_modules_beside(path: Path) -> None:
    """Python imports a module once, and would not see an edit to it."""
    for name, module in list(sys.modules.items()):
        file = own_file(module)
        if file and file.path.resolve() == path.parent / file.name:
            del sys.modules[name]
    importlib.invalidate_caches()


def _executed(path: Path, content: bytes) -> dict[str, Any]:
    """Run the file as Python runs a script, able to import the modules beside it. Returns its variables."""
    module = sys.modules[MODULE] = ModuleType(MODULE)
    module.__file__ = str(path)
    namespace = vars(module)
    sys.path.insert(0, str(path.parent))
    # Stored bytecode would hide an edit that is made within the same second.
    was_unwritten, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        text = decode_source(content)
        # So that the text which is recorded is the text that ran, even if the file is saved again meanwhile.
        linecache.cache[str(path)] = (len(text), None, text.splitlines(keepends=True), str(path))
        namespace["__code__"] = compile(text, str(path), "exec")
        exec(namespace["__code__"], namespace)
    except Exception as failure:
        lines = [frame.lineno for frame in traceback.extract_tb(failure.__traceback__) if frame.filename == str(path)]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(
            f"{path.name}{where} fails. {type(failure).__name__}: {failure}. equations_file takes a file of Python."
        ) from None
    finally:
        sys.path.remove(str(path.parent))
        sys.dont_write_bytecode = was_unwritten
    return namespace


def _refuse_unused_functions(path: Path, namespace: dict[str, Any], equations: Equations) -> None:
    """Report a function that nothing uses. Refuse it if it has nearly the name of an equation, which is a slip."""
    own = {}
    for name, value in namespace.items():
        function = plain_function(value)
        if isinstance(function, FunctionType) and function.__module__ == MODULE:
            own[name] = function
    called = globals_in(namespace["__code__"])
    replacing = [own[name] for name in equations if name in own]
    for name, function in own.items():
        near = suggestion(name, [equation for equation in equations if equation not in own])
        if function in replacing or name in called:
            continue
        if near:
            raise InputError(f"{path.name} defines {name}, which is no equation.{near}")
        if replacing:
            notify(f"{path.name} defines {name}, which is not used. The equations are {', '.join(equations)}.")
