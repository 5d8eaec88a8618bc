"""A refusal that says what the data are, and gives the lines of xarray that get a series out of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from recruitlib.messages import InputError, literal


class HandedOver(InputError):
    """Its message holds lines of code."""


@dataclass(frozen=True)
class Origin:
    name: str
    path: Path | None  # None for an xarray object, or a file in an archive
    is_file: bool
    groups: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    """What the user asked of which data."""

    origin: Origin
    variable: str
    where: dict[str, Any]

    @property
    def name(self) -> str:
        return self.origin.name

    def hand_over(
        self, what: str, steps: list[str], where: dict[str, Any] | None = None, opening: str = ""
    ) -> InputError:
        """The `steps` change `data`. Names from the file appear in them only as quoted strings."""
        origin = self.origin
        lines = ["import numpy, pandas, recruitlib, xarray"]
        introduction = "These lines get a series"
        if origin.is_file:
            path = str(origin.path) if origin.path else origin.name.split("/", 1)[-1].removesuffix(".gz")
            lines.append(f"data = xarray.open_dataset({path!r}{opening})")
            if not origin.path:
                introduction = "Once it is unpacked, these lines get a series"
        else:
            introduction = f"With your {origin.name} as `data`, these lines get a series"
            if origin.name == "DataArray":
                lines.append(f"data = data.to_dataset(name={self.variable!r})")
        lines += steps
        where = self.where if where is None else where
        filters = f", where={literal(where)}" if where else ""
        lines.append(f"series = recruitlib.read_series(data, {self.variable!r}{filters})")
        code = "\n".join(f"    {line}" for line in lines)
        return HandedOver(
            f"{origin.name} {what}. {introduction}:\n\n{code}\n\n"
            "For a notebook's file parameter, save it with series.to_csv('series.csv')."
        )
