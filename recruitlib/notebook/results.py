"""What a notebook has made with the parameters in force, and the reader with any, held until it is written."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from recruitlib.messages import InputError
from recruitlib.notebook.ledger import Ledger
from recruitlib.notebook.releases import Release
from recruitlib.notebook.stamps import Stamp, Stamps
from recruitlib.run import Run
from recruitlib.storage import paths
from recruitlib.tables import csv_bytes

FILE_NAME = re.compile(r'[^\\/:*?"<>|\0]+')


class Provenance(NamedTuple):
    """What went into a figure or table."""

    is_edited: bool  # its cell, or one that it builds on, is not a published one
    stamps: Stamps
    inputs: Mapping[str, Any]  # the variables that its cell used, in a form that only the tracker reads


class Result(NamedTuple):
    name: str
    kind: str  # figure, parameters or table
    files: dict[str, bytes]
    provenance: Provenance
    caption: str


class Results:
    def __init__(self, paper: str, release: Release, own: dict[tuple[str, str], Result]) -> None:
        """`own` are the reader's own results, which all sets of parameters share."""
        self._own = own
        self.ledger = Ledger(paths.data_folder(paper), release.statements_file)
        self.lists_claims = False
        self.notices: list[str] = []
        self.files_used: dict[str, Any] = {}
        self.scenario: tuple[Run, list[str]] | None = None  # the last that was run, with its notices
        self._scenario_stamp: Stamp | None = None
        self._results: dict[tuple[str, str], Result] = {}

    def add(
        self, name: str, kind: str, contents: dict[str, bytes], provenance: Provenance, caption: str, is_own: bool
    ) -> None:
        """Keep a result's files, given by extension, in place of all that a result of that name and kind had."""
        if not FILE_NAME.fullmatch(str(name)) or name == "claims":
            raise InputError(f"{name!r} cannot name a file of the run. Use letters and digits, as in 'my_figure'.")
        files = {f"{name}.{extension}": content for extension, content in contents.items()}
        held = self._own if is_own else self._results
        held[name, kind] = Result(name, kind, files, provenance, caption)

    def all(self) -> list[Result]:
        return list((self._own | self._results).values())

    def captions(self) -> dict[str, str]:
        return {result.name: result.caption for result in self.all() if result.kind == "figure"}

    def follow_scenario(self, model: Stamp, scenario: Stamp) -> None:
        """If the settings are not those of last time, forget all that was made with them."""
        if scenario == self._scenario_stamp:
            return
        self._scenario_stamp = scenario
        for result in list(self._results.values()):
            if result.provenance.stamps - {model}:
                del self._results[result.name, result.kind]
        self.scenario = None

    def unjudged(self) -> list[str]:
        """The figures and tables whose claims are not all judged yet."""
        tables = [result.name for result in self._results.values() if result.kind == "table"]
        return self.ledger.pending(tables)

    def files(self) -> dict[str, bytes]:
        files = {}
        # Tables come last, because a table outranks the data of a figure of the same name.
        for result in sorted(self.all(), key=lambda result: result.kind == "table"):
            files.update(result.files)
        if self._has_all_claims():
            files["claims.csv"] = csv_bytes(self.ledger.table())
        return files

    def edited(self) -> list[str]:
        """The names of the results that come from edited cells."""
        names = {result.name for result in self.all() if result.provenance.is_edited}
        if self._has_all_claims() and self.ledger.has_edited_claims():
            names.add("claims")
        return sorted(names)

    def _has_all_claims(self) -> bool:
        return self.lists_claims and not self.unjudged()
