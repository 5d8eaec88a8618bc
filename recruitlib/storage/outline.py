"""A notebook's sections. Each is named by a tag on its cells, and by the files that these write."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from recruitlib.messages import InputError, suggestion

PREAMBLE = {"parameters", "injected-parameters", "setup"}


def section_of(file: str) -> str:
    """The tag of the cells that write a file."""
    return Path(file).stem.removesuffix("_fit")


@dataclass(frozen=True)
class Outline:
    cells: list[Any]

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            notebook = json.loads(path.read_bytes())
            cells = [cell | {"source": "".join(cell["source"])} for cell in notebook["cells"]]
        except (OSError, ValueError, KeyError, TypeError) as problem:
            raise InputError(f"{path} is no notebook ({problem}). Restore it, or move it away.") from None
        return cls(cells)

    @property
    def sections(self) -> list[str]:
        sections = []
        for cell in self.cells:
            for tag in _tags(cell):
                if tag not in PREAMBLE and tag not in sections:
                    sections.append(tag)
        return sections

    def positions(self, only: Sequence[str]) -> list[int]:
        """The cells that make the named sections, with the title, the set-up and the cell that writes the files."""
        if not only:
            return list(range(len(self.cells)))
        self._refuse_unknown(only)
        wanted_tags = {*only, *PREAMBLE}
        positions = []
        for position, cell in enumerate(self.cells):
            is_title = position == 0
            is_wanted = not wanted_tags.isdisjoint(_tags(cell))
            writes_the_files = ".finish()" in cell["source"]
            if is_title or is_wanted or writes_the_files:
                positions.append(position)
        return positions

    def _refuse_unknown(self, names: Sequence[str]) -> None:
        sections = self.sections
        if not sections:
            raise InputError("This notebook has no tagged sections. Leave --only out, or use a newer copy.")
        for name in names:
            if name not in sections:
                with_two_digits = name[:3] + name[3:].zfill(2)  # fig4 is fig04
                near = suggestion(with_two_digits, sections)
                raise InputError(f"There is no section {name!r}.{near} Choose from: {', '.join(sorted(sections))}.")


def _tags(cell: Any) -> list[str]:
    return cell.get("metadata", {}).get("tags", [])
