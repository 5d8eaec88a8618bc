"""What a stored notebook says of itself: its sections, and the stamp that `recruitlib build` leaves in it."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from recruitlib.messages import InputError, suggestion
from recruitlib.storage import paths

PREAMBLE = {"parameters", "injected-parameters", "setup"}
STAMP = "recruitlib"


def fingerprint(source: str) -> str:
    return hashlib.sha256("".join(source.split()).encode()).hexdigest()[:12]


def section_of(file: str) -> str:
    """The tag of the cells that write a file."""
    return Path(file).stem.removesuffix("_fit")


def stamp(notebook: Any, files: Iterable[str]) -> dict[str, Any]:
    """Metadata by which an edited cell is later told from a published one, and a run's files are known beforehand."""
    cells = [fingerprint(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]
    return {STAMP: {"cells": cells, "files": sorted(files)}}


@dataclass(frozen=True)
class Outline:
    cells: list[Any]
    published: frozenset[str]
    files: list[str]

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            notebook = json.loads(path.read_bytes())
            cells = [cell | {"source": "".join(cell["source"])} for cell in notebook["cells"]]
            stamped = notebook["metadata"].get(STAMP, {})
        except (OSError, ValueError, KeyError, TypeError) as problem:
            raise InputError(f"{path} is no notebook ({problem}). Restore it, or move it away.") from None
        return cls(cells, frozenset(stamped.get("cells", [])), stamped.get("files", []))

    @classmethod
    def of_paper(cls, paper: str) -> Self:
        """From the reader's copy, unless that has no stamp."""
        own = cls.read(paths.notebook_source(paper))
        return own if own.published else cls.read(paths.SHIPPED / "notebooks" / f"{paper}.ipynb")

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(tag for cell in self.cells for tag in _tags(cell) if tag not in PREAMBLE))

    def positions(self, only: Sequence[str]) -> list[int]:
        """The cells that make the named sections, with the title, the set-up and the cell that writes the files."""
        if only and not self.sections:
            raise InputError("This notebook has no tagged sections. Leave --only out, or use a newer copy.")
        for name in only:
            if name not in self.sections:
                near = suggestion(name[:3] + name[3:].zfill(2), self.sections)
                raise InputError(
                    f"There is no section {name!r}.{near} Choose from: {', '.join(sorted(self.sections))}."
                )
        return [
            position
            for position, cell in enumerate(self.cells)
            if not only or not position or {*only, *PREAMBLE} & set(_tags(cell)) or ".finish()" in cell["source"]
        ]

    def files_of(self, only: Sequence[str]) -> list[str]:
        return [name for name in self.files if not only or section_of(name) in only]

    def locate(self, source: str) -> str:
        """Words that lead a reader to a cell."""
        start, heading = source.strip().partition("\n")[0], ""
        for cell in self.cells:
            if cell["cell_type"] == "markdown" and cell["source"].startswith("#"):
                heading = cell["source"].partition("\n")[0].lstrip("# ")
            elif cell["source"].strip() == source.strip():
                return f'the cell that starts with `{start:.50}` (under "{heading}")'
        return f"the cell that starts with `{start:.50}`"


def _tags(cell: Any) -> list[str]:
    return cell.get("metadata", {}).get("tags", [])
