"""What the user says about a file, where a guess would be wrong or there is none."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from recruitlib.messages import InputError, argument, listing, suggestion

Where = Mapping[str, Any] | str | None
Names = str | Sequence[str] | None
Header = int | Sequence[str] | None
Units = str | Mapping[str, str] | None


@dataclass(frozen=True)
class Reading:
    """The options that all readers share. docs/reading.md explains each."""

    where: Where = None
    time: Names = None
    missing: Any = None
    dayfirst: bool | None = None
    date_format: str | None = None
    replicates: Names | Literal[False] = None
    unit: Units = None
    header: Header = None
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        is_line = type(self.header) is int and self.header > 0
        for name, is_usable, remedy in (
            ("decimal", self.decimal in (".", ","), "'.' or ','"),
            ("date_format", "%" in str(self.date_format), "codes such as '%d/%m/%Y %H:%M'"),
            ("unit", isinstance(self.unit, str | Mapping), "a unit such as 'mg C/l', or one for each column"),
            ("header", is_line or isinstance(self.header, list | tuple), "a line, counted from 1, or a list of names"),
            ("dayfirst", str(self.dayfirst).lower() in ("true", "yes", "1", "false", "no", "0"), "True or False"),
        ):
            if getattr(self, name) is not None and not is_usable:
                raise InputError(f"{argument(name, getattr(self, name))} cannot be used. Give {remedy}.")

    @property
    def keeps_everything(self) -> bool:
        """`missing=[]` says that no value stands for a missing one."""
        return self.missing is not None and not listed(self.missing)

    def filters(self) -> Mapping[str, Any]:
        if self.where is None:
            return {}
        if isinstance(self.where, Mapping):
            return self.where
        filters = {}
        for condition in re.split(r"[,;](?=[^,;]*=)", str(self.where)):
            if condition.count("=") != 1:
                example = argument("where", "depth=1, site=A")
                raise InputError(f"{argument('where', self.where)} cannot be used. Write it as {example}.")
            name, value = condition.split("=")
            filters[name.strip()] = value.strip()
        return filters


def listed(value: Any) -> list[str]:
    """An option that takes one value or several."""
    if value is None:
        return []
    if isinstance(value, list | tuple):
        return [str(one) for one in value]
    return [str(value)]


def refuse_unknown(names: Iterable[str], *own: str, idle: Sequence[str] = ()) -> None:
    """`own` are one reader's further options, and `idle` the shared ones that mean nothing to it."""
    valid = [*own, *(field.name for field in fields(Reading) if field.name not in idle)]
    for name in map(str, names):
        if name not in valid:
            raise InputError(
                f"{argument(name)} is no option for reading this file.{suggestion(name, valid)} "
                f"The options are {listing(valid, 15)}."
            )
