"""The reader's files. Each is read and hashed once, and a template stands in for one that is not given."""

import glob
import os
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from recruitlib import forcing
from recruitlib.messages import InputError, arguments_spelt, literal, notify, shell_word, sought
from recruitlib.notebook import showing
from recruitlib.parameters import ModelParameters, fields, options
from recruitlib.sources import Loaded, Sources, load, names_in, paths_of
from recruitlib.storage import paths

DRIVERS = ("food", "temperature", "predators")
MAY_BE_CHLOROPHYLL = ("food", "plankton")


class Opened(NamedTuple):
    source: Loaded
    sha256: str
    saved_at: dict[Path, int]  # ns


class Files:
    """A `kind` names the parameter `KIND_file`, and the method `read_KIND` of the paper's options."""

    def __init__(self, paper: str, chosen: options.Options, reference: ModelParameters, is_command: bool) -> None:
        self._paper = paper
        self._options = chosen
        self._values = vars(chosen)
        self._reference = reference
        self._is_command = is_command
        self._paths: dict[str, tuple[Path, ...]] = {}
        self._opened: dict[tuple[Path, ...], Opened] = {}
        self._contents: dict[str, Any] = {}
        self.used: dict[str, dict[str, Any]] = {}  # for run.json

        kinds = [name.removesuffix("_file") for name in self._values if name.endswith("_file")]
        kinds.remove("equations")  # which is code, and no table
        self.own = [kind for kind in kinds if self.is_own(kind)]
        for kind in kinds:
            if self.is_own(kind):
                self.path(kind)
            else:
                self._refuse_idle_options(kind)

    def is_own(self, kind: str) -> bool:
        return bool(self._values.get(f"{kind}_file"))

    def path(self, kind: str) -> Path:
        """The reader's file of this kind, or else the template. Of several files, the first."""
        if kind not in self._paths:
            self._open(kind)
        return self._paths[kind][0]

    def source(self, kind: str) -> str:
        if "synthetic" in self.path(kind).name:
            return "synthetic data"
        return "your file" if self.is_own(kind) else "published data"

    def reading(self, kind: str) -> dict[str, Any]:
        """The arguments for its reader."""
        further_options = self._values.get(f"{kind}_options") or {}
        return {"where": self._values.get(f"{kind}_where"), **further_options}

    def read(self, kind: str) -> Any:
        """What the file holds. Shows one line on how it was read."""
        content = self.load(kind)
        showing.aside(f"Read {self._contents[kind].attrs['read']}.")
        return content

    def load(self, kind: str, parameters: ModelParameters | None = None) -> Any:
        """What the file holds, after checking that it suits a model with these parameters."""
        if kind not in self._contents:
            self._contents[kind] = self._read(kind, parameters or self._reference)
        self.report_change(kind)
        return self._contents[kind].copy()

    def report_change(self, kind: str) -> None:
        for path, saved_at in self._opened[self._paths[kind]].saved_at.items():
            if path.is_file() and path.stat().st_mtime_ns != saved_at:
                notify(f"{path.name} was saved after it was read. To use it as it is now, rerun the parameters cell.")
                return

    def forcing(self) -> dict[str, pd.Series]:
        return {kind: self.read(kind) for kind in DRIVERS if self.is_own(kind)}

    def series(self, kind: str, column: str | None = None) -> pd.Series:
        column = column or self._values[f"{kind}_column"]
        with arguments_spelt(partial(self._spell, kind)):
            return options.series(self._source(kind), column, None, **self.reading(kind))

    def converted(self, series: pd.Series) -> pd.Series:
        return options.converted(series, self._values["chlorophyll_ratio"])

    def _refuse_idle_options(self, kind: str) -> None:
        companions = [f"{kind}_where", f"{kind}_options"]
        if kind in MAY_BE_CHLOROPHYLL:
            companions.append("chlorophyll_ratio")
        for name in companions:
            if self._values.get(name):
                raise InputError(f"{name} has no effect without {kind}_file. Give that file, or leave it out.")

    def _open(self, kind: str) -> None:
        name = f"{kind}_file"
        if self.is_own(kind):
            files = self._own_files(name)
            recorded_path = str(files[0])
        else:
            files = tuple(paths.data_folder(self._paper).glob(f"template_{kind}_*.csv"))
            recorded_path = files[0].relative_to(paths.SHIPPED).as_posix()
        if files not in self._opened:  # one file may serve two kinds
            source = load(files)
            saved_at = {path: path.stat().st_mtime_ns for path in files}
            self._opened[files] = Opened(source, source.sha256(), saved_at)
        self._paths[kind] = files
        source, sha256, _ = self._opened[files]
        self.used[name] = {"path": recorded_path, "sha256": sha256}
        if isinstance(source, Sources):
            self.used[name] = {"path": _absolute(self._values[name], files), "sha256": sha256, "files": source.hashes}

    def _own_files(self, name: str) -> tuple[Path, ...]:
        for entry in names_in(self._values[name]):
            if not paths_of(entry):
                raise InputError(f"There is no file {sought(entry)}. Correct {name}.")
        return tuple(dict.fromkeys(path.resolve() for path in paths_of(self._values[name])))

    def _source(self, kind: str) -> Loaded:
        self.path(kind)
        return self._opened[self._paths[kind]].source

    def _read(self, kind: str, parameters: ModelParameters) -> Any:
        source = self._source(kind)
        reader = getattr(self._options, f"read_{kind}")
        with arguments_spelt(partial(self._spell, kind)):
            content = reader(source, parameters, **self.reading(kind))
            if kind in DRIVERS:
                about = fields.about(type(self._reference).model_fields[kind])
                forcing.refuse_impossible(kind, about, content)
        return content

    def _spell(self, kind: str, option: str, value: Any) -> str:
        """An option of a reader as the parameter that carries it."""
        plankton_columns = [name for name in self._values if name.endswith("plankton_column")]
        if f"{kind}_{option}" in self._values:
            names = [f"{kind}_{option}"]
        elif option == "column" and plankton_columns:
            names = plankton_columns
        else:
            names = [f"{kind}_options"]
            value = {option: value}
        if self._is_command and self.is_own(kind):  # a stored output must not depend on how it was run
            return " or ".join(f"-p {name} {shell_word(value)}" for name in names)
        return " or ".join(f"{name} = {literal(value)}" for name in names)


def _absolute(given: str | list[str], files: tuple[Path, ...]) -> str | list[str]:
    """Whole paths for `run.json`. A pattern stays one, so that a repeated run can tell of files that came since."""
    if isinstance(given, str):
        return os.path.join(glob.escape(os.getcwd()), os.path.expanduser(given))
    return [str(file) for file in files]
