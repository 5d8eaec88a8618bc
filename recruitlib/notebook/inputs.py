"""What a notebook was given: the values of its parameters cell, and the reader's files."""

import ast
import inspect
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, nearest, notify
from recruitlib.parameters import options
from recruitlib.readers.series import read_series
from recruitlib.storage import paths, records


def given_values(paper: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """The notebook's parameters, including misspelt ones, about which papermill only warns."""
    names: list[str] = []
    for source in namespace.get("In", []):  # the cells run so far
        with suppress(SyntaxError):
            assignments = [line for line in ast.parse(source).body if isinstance(line, ast.Assign)]
            assigned = [target.id for line in assignments for target in line.targets if isinstance(target, ast.Name)]
            if source.startswith("# Parameters\n"):  # injected by papermill
                names += assigned
            elif set(options.PLACEMENT) <= set(assigned):  # the parameters cell, perhaps run again
                names = assigned
    return {name: namespace[name] for name in [*options.declared(paper), *names] if name in namespace}


class Files:
    """Finds the files that a notebook's options name, and remembers their hashes."""

    def __init__(self, paper: str, chosen: options.Options) -> None:
        self._paper, self._chosen = paper, vars(chosen)
        self.used: dict[str, dict[str, str]] = {}
        for kind in (name.removesuffix("_file") for name in self._chosen if name.endswith("_file")):
            companions = [f"{kind}_where", f"{kind}_options"] + ["chlorophyll_ratio"] * (kind in ("food", "plankton"))
            if self.is_own(kind):
                self.path(kind)  # a wrong name fails now, not after the figures
            elif idle := [name for name in companions if self._chosen.get(name)]:
                raise InputError(f"{idle[0]} has no effect without {kind}_file. Give that file, or leave it out.")

    def is_own(self, kind: str) -> bool:
        return bool(self._chosen.get(f"{kind}_file"))

    def path(self, kind: str) -> Path:
        """The reader's file of this kind, or else the template."""
        name = f"{kind}_file"
        if self.is_own(kind):
            path = Path(self._chosen[name]).expanduser().resolve()
            if not path.is_file():
                raise InputError(f"{name} = {self._chosen[name]!r} is no file. Check the name and the working folder.")
            recorded = str(path)
        else:
            (path,) = paths.data_folder(self._paper).glob(f"template_{kind}_*.csv")
            recorded = path.relative_to(paths.SHIPPED).as_posix()
        self.used[name] = {"path": recorded, "sha256": records.digest(path)}
        return path

    def source(self, kind: str) -> str:
        if "synthetic" in self.path(kind).name:
            return "synthetic data"
        return "your file" if self.is_own(kind) else "published data"

    def reading(self, kind: str) -> dict[str, Any]:
        """The arguments for its reader."""
        return {"where": self._chosen.get(f"{kind}_where"), **(self._chosen.get(f"{kind}_options") or {})}

    def series(self, kind: str, column: str | None = None) -> pd.Series:
        arguments, valid = self.reading(kind), list(inspect.signature(read_series).parameters)[2:]
        for name in arguments.keys() - valid:
            raise InputError(f"{kind}_options has no option {name!r}. Did you mean {nearest(name, valid)!r}?")
        return read_series(self.path(kind), column or self._chosen[f"{kind}_column"], **arguments)

    def forcing(self) -> dict[str, pd.Series]:
        measured = {kind: self.series(kind) for kind in ("food", "temperature", "predators") if self.is_own(kind)}
        if "food" in measured:
            measured["food"] = self.converted(measured["food"])
        return measured

    def converted(self, series: pd.Series) -> pd.Series:
        """Chlorophyll in the model's unit, but only on request."""
        if ratio := self._chosen["chlorophyll_ratio"]:
            notify(f"{series.name} was multiplied by chlorophyll_ratio = {ratio:g}.")
        elif "chl" in str(series.name).lower():
            notify(f"{series.name} looks like chlorophyll but is used as it stands. chlorophyll_ratio converts it.")
        return series * (ratio or 1)
