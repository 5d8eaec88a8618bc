"""A frozen, checked set of parameters. Each paper declares its own on this base."""

import inspect
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel

from recruitlib import PAPERS
from recruitlib.equations import Replacements
from recruitlib.equations.declaring import equations_of, how_to_replace
from recruitlib.equations.replacements import Replacement
from recruitlib.messages import InputError, suggestion
from recruitlib.parameters import fields, own
from recruitlib.tables import function_name, html_table

NO_REPLACEMENTS = Replacements("", {})


class Declared(BaseModel):
    """Named values, each with a unit, a meaning and an origin."""

    model_config = fields.CONFIG

    def __init__(self, **given: Any) -> None:
        declared = type(self).model_fields
        refuse_unknown(given, type(self))
        for name, printed in _printed_values(type(self)).items():
            if given.get(name) is None:  # left to the reading
                given[name] = printed if same(given.get("reading"), "printed") else declared[name].default
        super().__init__(**{name: fields.clean(name, declared[name], value) for name, value in given.items()})
        self._check_together()

    def _check_together(self) -> None:
        """Refuse values that are valid one by one but not in combination."""

    def table(self) -> pd.DataFrame:
        """Each value with its symbol, unit, meaning, origin and kind.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> nival1988.Parameters().table().at["egestion", "origin"]
        'repaired'
        """
        rows = {}
        for name, field in type(self).model_fields.items():
            about, value = fields.about(field), getattr(self, name)
            origin = about.origin
            if not same(value, field.default):
                origin = "printed" if about.as_printed is not None and same(value, about.as_printed) else "yours"
            rows[name] = (about.symbol, describe(value), about.unit, about.meaning, origin, about.kind)
        columns = ["symbol", "value", "unit", "meaning", "origin", "kind"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("name")

    def _repr_html_(self) -> str:
        return html_table(self.table())

    def __repr__(self) -> str:
        return self.table().to_string()

    __str__ = __repr__


class ModelParameters(Declared):
    reading: Literal["repaired", "printed"] = fields.coefficient(
        "repaired", "", "", "follow our repairs, or our copy of the paper as it stands", "repaired"
    )

    _equations: Replacements = NO_REPLACEMENTS
    _is_extended: ClassVar[bool] = False

    def __init__(self, equations: Any = None, **given: Any) -> None:
        replacements = NO_REPLACEMENTS
        if equations is not None:
            replacements = Replacements(self._paper(), equations, self._published_class().model_fields)
        if replacements.coefficients or self._is_extended:
            # The coefficients of the reader's equations are fields like any other, of a class made for them.
            object.__setattr__(self, "__class__", own.extended(self._published_class(), replacements))
        if replacements:
            refuse_unknown(given, type(self), remedy=" A coefficient of your own stands after a *, with a default.")
        super().__init__(**given)
        if replacements:
            self._equations = replacements

    def __reduce__(self) -> tuple[Any, ...]:
        """pickle cannot find an extended class by its name."""
        return _unpickled, (self._published_class(), self.equations), self.__getstate__()

    @classmethod
    def _published_class(cls) -> Any:
        return cls.__base__ if cls._is_extended else cls

    @classmethod
    def _paper(cls) -> str:
        return cls.__module__.removeprefix("recruitlib.").partition(".")[0]

    @property
    def equations(self) -> Replacements:
        """The equations that were replaced, by name."""
        private: Any = self.__pydantic_private__  # quicker than pydantic's own way to it
        return private["_equations"]

    def table(self) -> pd.DataFrame:
        table = super().table()
        for name, replacement in self.equations.items():
            table.loc[f"equation {name}"] = ("", replacement.name, "", "replaced", "yours", "equation")
        return table

    if not TYPE_CHECKING:  # or no misspelt attribute would be found

        def __getattr__(self, name: str) -> Any:
            """A choice as the flag that a kernel's record has, so that an equation can be called with parameters."""
            field, _, choice = name.partition("_is_")
            if field in self.__dict__ and choice in fields.choices(type(self).model_fields[field]):
                return self.__dict__[field] == choice
            return super().__getattr__(name)

    def _as_records(self) -> np.ndarray:
        return as_records(self)

    def _at_start(self) -> dict[str, float]:
        """What an equation that asks for it is given outside a run: the first day, and a new animal."""
        raise NotImplementedError

    def _with_checked(self, values: Mapping[str, Any]) -> Self:
        """A copy with values that `fields.clean` has already passed."""
        copy = self.model_copy(update=values)
        copy._check_together()
        return copy


def _unpickled(published: type[ModelParameters], equations: Replacements) -> ModelParameters:
    return object.__new__(own.extended(published, equations))


@cache
def _printed_values(declared: type[Declared]) -> dict[str, Any]:
    printed = {name: fields.about(field).as_printed for name, field in declared.model_fields.items()}
    return {name: value for name, value in printed.items() if value is not None}


def refuse_unknown(names: Iterable[str], *kinds: type[Declared], remedy: str = "") -> None:
    declared = {name: field for kind in kinds for name, field in kind.model_fields.items()}
    paper = kinds[0].__module__.removeprefix("recruitlib.").partition(".")[0]
    remedy = f" `recruitlib parameters {paper}` lists them.{remedy}"
    for name in names:
        if name not in declared:
            if paper in PAPERS and name in equations_of(paper):
                raise InputError(f"{name} is an equation, and no parameter. Give {how_to_replace(name)}.")
            driver = str(name).removesuffix("_file")
            if driver in declared and pd.Series in fields.kinds(declared[driver]):
                raise InputError(f"{name} is for the parameters cell. Here, give {driver}=recruitlib.read_series(...).")
            by_symbol = [valid for valid, field in declared.items() if fields.about(field).symbol == name]
            near = suggestion(by_symbol[0] if by_symbol else str(name), declared)
            raise InputError(f"There is no parameter {name!r}.{near or remedy}")


def same(value: Any, other: Any) -> bool:
    return not isinstance(value, pd.Series | np.ndarray) and value == other


def changes(values: Declared) -> dict[str, Any]:
    """The fewest arguments that rebuild these values."""
    declared = type(values)
    reading: dict[str, Any] = {"reading": "printed"} if getattr(values, "reading", None) == "printed" else {}
    defaults = {name: field.default for name, field in declared.model_fields.items()}
    if reading:
        defaults |= _printed_values(declared)
    arguments = reading | {name: value for name, value in values if not same(value, defaults[name])}
    if isinstance(values, ModelParameters) and values.equations:
        arguments["equations"] = values.equations
    return arguments


def overridden(arguments: Mapping[str, Any], by: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments for `simulate`. Equations are overridden one by one, as the parameters are."""
    joined = {**arguments, **by}
    if "equations" in arguments and isinstance(by.get("equations"), Mapping | None):
        earlier, later = arguments["equations"], by.get("equations") or {}
        joined["equations"] = {**earlier, **later}
        # A value for a coefficient of the reader's goes with the last equation that has it.
        staying = {word for name in earlier.keys() - later.keys() for word in _coefficients_of(earlier[name])}
        for name in earlier.keys() & later.keys():
            for word in _coefficients_of(earlier[name]) - staying - _coefficients_of(later[name]) - by.keys():
                joined.pop(word, None)
    return joined


def _coefficients_of(function: Any) -> set[str]:
    if isinstance(function, Replacement):
        return set(function.coefficients)
    return set(inspect.signature(function).parameters) if callable(function) else set()


def describe(value: Any) -> str:
    if isinstance(value, pd.Series):
        return f"series of {len(value)} values"
    if isinstance(value, Replacements):
        return ", ".join(f"your {name}" for name in value)
    if isinstance(value, tuple | list):
        return ", ".join(map(describe, value))
    if callable(value):
        return function_name(value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


@cache
def _record_layout(declared: type[Declared]) -> tuple[np.dtype, list[tuple[str, str | None]]]:
    members: list[tuple[Any, ...]] = []
    sources: list[tuple[str, str | None]] = []
    for name, field in declared.model_fields.items():
        for choice in fields.choices(field):
            members.append((f"{name}_is_{choice}", bool))
            sources.append((name, choice))
        if field.annotation in (float, int, bool, tuple[float, ...]):
            member_type = field.annotation if field.annotation in (int, bool) else float
            members.append((name, member_type, np.shape(field.default)))
            sources.append((name, None))
    return np.dtype(members, align=True), sources


def as_records(parameters: ModelParameters, count: int = 1) -> np.ndarray:
    """The numeric parameters as records that a kernel reads by name. A choice becomes flags: `solver_is_daily`."""
    layout, sources = _record_layout(type(parameters))
    values = vars(parameters)
    row = tuple(values[name] if choice is None else values[name] == choice for name, choice in sources)
    return np.array([row], layout).repeat(count)
