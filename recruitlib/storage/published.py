"""The code, files and verdicts of a notebook as `recruitlib build` last ran it.

They are kept beside the notebook and not in it, so that they outlast its being renamed, converted or edited.
"""

import csv
import hashlib
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from recruitlib.messages import InputError
from recruitlib.storage import paths
from recruitlib.storage.outline import section_of
from recruitlib.tables import number_text

FOLDER = Path("notebooks", ".published")


class Cell(NamedTuple):
    heading: str
    source: str


class PublishedClaim(NamedTuple):
    item: str
    statement: str
    verdict: str
    is_main: bool
    # Copies from release 0.2 lack these.
    value: str = ""
    target: str = ""
    is_cell: bool = False  # of a table


@dataclass(frozen=True)
class Published:
    cells: list[Cell]
    files: list[str]
    claims: dict[str, PublishedClaim]
    prose: Sequence[str] = ()  # the fingerprint of each cell of text

    @classmethod
    def of_paper(cls, paper: str) -> Self:
        """From the reader's project if it has been built or copied there, else as shipped."""
        for root in (paths.project_folder(), paths.SHIPPED):
            path = root / FOLDER / f"{paper}.json"
            if path.is_file():
                return cls._read(path)
        return cls([], [], {})

    @classmethod
    def of_notebook(cls, notebook: Any, files: Iterable[str], claims_csv: bytes) -> Self:
        cells = []
        heading = ""
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cells.append(Cell(heading, cell.source))
            elif cell.source.startswith("#"):
                heading = _first_line(cell.source).lstrip("# ")
        claims = {}
        for row in csv.DictReader(io.StringIO(claims_csv.decode("utf-8-sig"))):
            claims[row["id"]] = _claim(row)
        prose = [fingerprint(cell.source) for cell in notebook.cells if cell.cell_type == "markdown"]
        return cls(cells, sorted(files), claims, prose)

    @classmethod
    def _read(cls, path: Path) -> Self:
        try:
            stored = json.loads(path.read_bytes())
            cells = [Cell(cell["heading"], "\n".join(cell["lines"])) for cell in stored["cells"]]
            claims = {name: PublishedClaim(**claim) for name, claim in stored["claims"].items()}
            return cls(cells, stored["files"], claims, stored.get("prose", ()))
        except (OSError, ValueError, KeyError, TypeError) as problem:
            raise InputError(f"{path} is damaged ({problem}). Restore it, or delete it.") from None

    def encode(self) -> bytes:
        cells = [{"heading": cell.heading, "lines": cell.source.split("\n")} for cell in self.cells]
        claims = {name: claim._asdict() for name, claim in self.claims.items()}
        stored = {"files": self.files, "cells": cells, "claims": claims, "prose": self.prose}
        text = json.dumps(stored, indent=1, ensure_ascii=False)
        return f"{text}\n".encode()

    def files_of(self, sections: Sequence[str]) -> list[str]:
        """Without any section, all of them."""
        return [name for name in self.files if not sections or section_of(name) in sections]

    def locate(self, source: str) -> str:
        """Words that lead a reader to a cell."""
        words = f"the cell that starts with `{_first_line(source):.50}`"
        for cell in self.cells:
            if cell.source.strip() == source.strip():
                return f'{words} (under "{cell.heading}")'
        return words


def fingerprint(text: str) -> str:
    return hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:12]


def _claim(row: dict[str, str]) -> PublishedClaim:
    """From a row of claims.csv. A cell's id starts with its table, and its statement is "row; column"."""
    is_cell = row["id"].startswith(f"{row['item'].replace(' ', '').lower()}_") and "; " in row["statement"]
    value = number_text(float(row["recomputed"] or "nan"))
    is_main = row["main"] == "yes"
    return PublishedClaim(row["item"], row["statement"], row["verdict"], is_main, value, row["published"], is_cell)


def earlier_cells(paper: str) -> list[str]:
    """The cells of earlier releases that today's notebook no longer has. In a reader's copy they are no edit."""
    path = paths.SHIPPED / FOLDER / "earlier" / f"{paper}.json"
    return json.loads(path.read_bytes()) if path.is_file() else []


def _first_line(source: str) -> str:
    """A magic above it says nothing of the cell."""
    lines = [line for line in source.strip().splitlines() if line.strip() and not line.startswith("%%")]
    return lines[0] if lines else ""
