"""A set of the reader's equations, checked and frozen."""

import pickle
from collections.abc import Iterator, Mapping
from types import FunctionType
from typing import Any

from recruitlib.equations.arguments import read_arguments
from recruitlib.equations.authors import own_file, plain_function
from recruitlib.equations.bytecode import meaning
from recruitlib.equations.declaring import Equations, equations_of
from recruitlib.equations.freezing import Frozen
from recruitlib.equations.text import whole_text
from recruitlib.messages import InputError, notify


class Replacement:
    """One function as it was at this moment. `source` is its text, with that of its helpers and constants."""

    def __init__(self, function: Any, name: str, equations: Equations, parameter_names: Any) -> None:
        function = plain_function(function)
        self.asked, self.coefficients, self.containers = read_arguments(function, name, equations)
        self.frozen = freeze(function, name)
        self.identity = self.frozen.identity
        self.name = getattr(function, "__name__", type(function).__name__)

        contents = self.frozen.contents
        self.source = whole_text(function, contents)
        self.files = dict(filter(None, map(own_file, contents.modules)))  # of the reader's modules
        self.code = tuple(meaning(one.__code__) for one in contents.definitions if isinstance(one, FunctionType))
        self.is_random = contents.is_random
        self.has_effects = contents.has_effects
        self.is_all_copied = contents.is_all_copied
        _mention_namesakes(name, contents.globals, parameter_names, equations)

    def __repr__(self) -> str:
        return f"<your {self.name}, {self.identity[:16]}>"


class Replacements(Mapping[str, Replacement]):
    """By the equation's name. Two are equal if they compute the same."""

    def __init__(self, paper: str, functions: Any, parameter_names: Any = ()) -> None:
        if not isinstance(functions, Mapping):
            raise InputError(
                f"equations cannot be a {type(functions).__name__}. Give the name of each, with your function: "
                f'equations={{"{next(iter(equations_of(paper)))}": mine}}.'
            )
        self._replacements = {}
        for name in sorted(functions, key=str):
            equations = equations_of(paper)
            equations.refuse_unknown(name)
            function = functions[name]
            if isinstance(function, Replacement):  # from other parameters
                self._replacements[name] = function
            elif function is not None and function is not equations[name]:
                self._replacements[name] = Replacement(function, name, equations, parameter_names)
        self.identity = tuple((name, replacement.identity) for name, replacement in self.items())
        self.asked = sorted({word for replacement in self.values() for word in replacement.asked})
        self.coefficients = self._coefficients()

    def _coefficients(self) -> dict[str, Any]:
        """With their defaults. Two equations that name the same one share it."""
        defaults: dict[str, Any] = {}
        for replacement in self.values():
            for name, default in replacement.coefficients.items():
                if defaults.setdefault(name, default) != default:
                    raise InputError(
                        f"Your equations have two defaults for {name}: {defaults[name]} and {default}. "
                        "Give both the same to share it, or rename one."
                    )
        return defaults

    def __getitem__(self, name: str) -> Replacement:
        return self._replacements[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._replacements)

    def __len__(self) -> int:
        return len(self._replacements)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Replacements) and self.identity == other.identity

    def __deepcopy__(self, memo: Any) -> "Replacements":
        return self  # it is frozen already

    def __hash__(self) -> int:
        return hash(self.identity)

    def __repr__(self) -> str:
        return repr(self._replacements)

    def as_stored(self) -> dict[str, dict[str, Any]]:
        stored = {}
        for name, one in self.items():
            stored[name] = {"source": one.source, "identity": one.identity, "coefficients": one.coefficients}
        return stored


def freeze(function: Any, name: str) -> Frozen:
    try:
        return Frozen(function)
    except (pickle.PicklingError, RecursionError) as failure:
        raise InputError(
            f"Your {name} uses something that cannot be kept as it is now ({failure}). "
            "Put its values into plain variables, lists or tables."
        ) from None


def _mention_namesakes(name: str, variables: dict[str, Any], parameter_names: Any, equations: Equations) -> None:
    """In a notebook every parameter is a variable too, so forgetting the `c.` raises no error."""
    for variable, value in variables.items():
        if callable(value):
            continue
        if variable in equations.offered(name):
            remedy = f"To be given the model's, add it to the arguments, after a *: {name}(..., *, {variable})."
        elif variable in parameter_names and variable not in equations.known:
            remedy = f"For the parameter, write c.{variable}."
        else:
            continue
        notify(f"Your {name} uses the variable {variable}, which keeps its present value in every run. {remedy}")
