"""Whose a function or a module is: the reader's, a paper's or a library's."""

import sys
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple


class OwnFile(NamedTuple):
    name: str  # below the folder that it is imported from, as in "helpers/rates.py"
    path: Path


def plain_function(value: Any) -> Any:
    """The function itself, if the reader has compiled it with numba."""
    return getattr(value, "py_func", value) if callable(value) else value


def is_paper_function(value: Any) -> bool:
    if not isinstance(value, FunctionType):
        return False
    return "KERNEL" in value.__globals__ and value.__globals__["__name__"].startswith("recruitlib.")


def is_readers_own(module: ModuleType) -> bool:
    """Whether it is neither Python's nor an installed package's."""
    package = module.__name__.partition(".")[0]
    if package == "recruitlib" or "-packages" in str(vars(module).get("__file__")):
        return False
    return package not in sys.stdlib_module_names and package not in ("numpy", "scipy", "pandas", "numba")


def own_file(module: Any) -> OwnFile | None:
    """Of a module that the reader wrote and imported."""
    if not isinstance(module, ModuleType) or vars(module).get("__spec__") is None or not is_readers_own(module):
        return None
    path = Path(str(vars(module).get("__file__")))
    if path.suffix != ".py" or module.__name__ == "__main__":
        return None
    depth = module.__name__.count(".") + 1 + (path.name == "__init__.py")
    return OwnFile("/".join(path.parts[-depth:]), path)


def is_copied(module: ModuleType) -> bool:
    """recruitlib's are, because they lead to the papers' functions."""
    return is_readers_own(module) or module.__name__.startswith("recruitlib")


def is_of_library(value: Any) -> bool:
    """Whether it is a function or class that a library has under its name."""
    if not callable(value) or not hasattr(value, "__qualname__"):
        return False
    module = sys.modules.get(getattr(value, "__module__", None) or "")
    if module is None or is_readers_own(module):
        return False
    if isinstance(value, type):
        return "<locals>" not in value.__qualname__
    under_its_name: Any = module
    for name in value.__qualname__.split("."):
        under_its_name = getattr(under_its_name, name, None)
    return under_its_name is value
