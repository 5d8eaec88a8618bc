"""The reader's files. Each is read and hashed once, and a template stands in for one that is not given."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from recruitlib import forcing
from recruitlib.messages import InputError, arguments_spelt, literal, notify, shell_word, sought
from recruitlib.notebook import showing
from recruitlib.parameters import ModelParameters, fields, options
from recruitlib.readers.source import Source, load
from recruitlib.storage import paths

DRIVERS = ("food", "temperature", "predators")


class Files:
    """A `kind` names the parameter `KIND_file`, and the method `read_KIND` of the paper's options."""

    def __init__(self, paper: str, chosen: options.Options, reference: ModelParameters, is_command: bool) -> None:
        self._paper, self._options, self._chosen, self._is_command = paper, chosen, vars(chosen), is_command
        self._reference = reference
        self._loaded: dict[Path, tuple[Source, str, int]] = {}
        self._paths: dict[str, Path] = {}
        self._read: dict[str, Any] = {}
        self.used: dict[str, dict[str, str]] = {}
        kinds = [name.removesuffix("_file") for name in self._chosen if name.endswith("_file")]
        self.own = [kind for kind in kinds if self.is_own(kind)]
        for kind in kinds:
            companions = [f"{kind}_where", f"{kind}_options"] + ["chlorophyll_ratio"] * (kind in ("food", "plankton"))
            if kind in self.own:
                self.path(kind)
            elif idle := [name for name in companions if self._chosen.get(name)]:
                raise InputError(f"{idle[0]} has no effect without {kind}_file. Give that file, or leave it out.")

    def is_own(self, kind: str) -> bool:
        return bool(self._chosen.get(f"{kind}_file"))

    def path(self, kind: str) -> Path:
        """The reader's file of this kind, or else the template."""
        if kind not in self._paths:
            name = f"{kind}_file"
            if self.is_own(kind):
                path = Path(self._chosen[name]).expanduser().resolve()
                if not path.is_file():
                    raise InputError(f"There is no file {sought(self._chosen[name])}. Correct {name}.")
                recorded = str(path)
            else:
                (path,) = paths.data_folder(self._paper).glob(f"template_{kind}_*.csv")
                recorded = path.relative_to(paths.SHIPPED).as_posix()
            if path not in self._loaded:
                source = load(path)
                self._loaded[path] = source, source.sha256(), path.stat().st_mtime_ns
            self._paths[kind], self.used[name] = path, {"path": recorded, "sha256": self._loaded[path][1]}
        return self._paths[kind]

    def source(self, kind: str) -> str:
        if "synthetic" in self.path(kind).name:
            return "synthetic data"
        return "your file" if self.is_own(kind) else "published data"

    def reading(self, kind: str) -> dict[str, Any]:
        """The arguments for its reader."""
        return {"where": self._chosen.get(f"{kind}_where"), **(self._chosen.get(f"{kind}_options") or {})}

    def read(self, kind: str) -> Any:
        """What the file holds. Shows one line on how it was read."""
        content = self.load(kind)
        showing.aside(f"Read {self._read[kind].attrs['read']}.")
        return content

    def load(self, kind: str, parameters: ModelParameters | None = None) -> Any:
        """What the file holds, after checking that it suits a model with these parameters."""
        source = self._loaded[self.path(kind)][0]
        if kind not in self._read:
            with arguments_spelt(partial(self._spell, kind)):
                reader = getattr(self._options, f"read_{kind}")
                content = reader(source, parameters or self._reference, **self.reading(kind))
                if kind in DRIVERS:
                    forcing.refuse_impossible(kind, fields.about(type(self._reference).model_fields[kind]), content)
            self._read[kind] = content
        self.report_changes(kind)
        return self._read[kind].copy()

    def report_changes(self, *kinds: str) -> None:
        for kind in kinds:
            path = self._paths[kind]
            if path.is_file() and path.stat().st_mtime_ns != self._loaded[path][2]:
                notify(f"{path.name} was saved after it was read. To use it as it is now, rerun the parameters cell.")

    def forcing(self) -> dict[str, pd.Series]:
        return {kind: self.read(kind) for kind in DRIVERS if self.is_own(kind)}

    def series(self, kind: str, column: str | None = None) -> pd.Series:
        with arguments_spelt(partial(self._spell, kind)):
            source = self._loaded[self.path(kind)][0]
            return options.series(source, column or self._chosen[f"{kind}_column"], None, **self.reading(kind))

    def converted(self, series: pd.Series) -> pd.Series:
        return options.converted(series, self._chosen["chlorophyll_ratio"])

    def _spell(self, kind: str, option: str, value: Any) -> str:
        """An option of a reader as the parameter that carries it."""
        if f"{kind}_{option}" in self._chosen:
            names = [f"{kind}_{option}"]
        elif option == "column" and (columns := [name for name in self._chosen if name.endswith("plankton_column")]):
            names = columns
        else:
            names, value = [f"{kind}_options"], {option: value}
        if not self._is_command:
            return " or ".join(f"{name} = {literal(value)}" for name in names)
        return " or ".join(f"-p {name} {shell_word(value)}" for name in names)
