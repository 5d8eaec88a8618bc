"""What is the reader's own in an executed notebook, for whoever marks it."""

from typing import Any

from recruitlib.notebook import claims
from recruitlib.notebook.cell_code import read_code
from recruitlib.storage.published import Published, earlier_cells, fingerprint
from recruitlib.storage.records import Record, values_of_figures

# Changes in these cells are listed by their values.
PARAMETER_TAGS = {"parameters", "injected-parameters"}
ALWAYS_HEARD = {"setup", "scenario"}  # their notices are about the reader's files and values


class HandIn:
    def __init__(self, notebook: Any, record: Record) -> None:
        self._notebook = notebook
        self.record = record
        self.has_paper = bool(record["paper"])
        self._published = Published.of_paper(record["paper"])
        present = {read_code(cell.source).normalized for cell in self._published.cells}
        earlier = {read_code(source).normalized for source in earlier_cells(record["paper"])} - present
        self._published_code = present | earlier
        is_of_earlier_release = any(_normalized(cell) in earlier for cell in notebook.cells)
        self._knows_the_prose = bool(self._published.prose) and not is_of_earlier_release

    def is_own(self, cell: Any) -> bool:
        """Whether it was added or edited."""
        if not cell.source.strip() or PARAMETER_TAGS & _tags(cell):
            return False
        if cell.cell_type == "code":
            return _normalized(cell) not in self._published_code
        return self._knows_the_prose and fingerprint(cell.source) not in self._published.prose

    def changes(self) -> list[str]:
        """Of the model's parameters and equations."""
        values = self.record["parameters"]
        in_figures = values_of_figures(self.record)
        lines = []
        for name in self.record["changed"]:
            if name in values and in_figures[name] != values[name]:
                lines.append(f"{name} = {values[name]} in the last scenario, and {in_figures[name]} elsewhere")
            elif name in values:
                lines.append(f"{name} = {values[name]}")
            elif name.startswith("equation "):
                lines.append(f"{name} is replaced")
        return lines

    def verdicts(self) -> list[str]:
        """A sentence on those that differ from the published ones, and a line for each."""
        if not self.record["changed"] or not self.record["verdicts"]:
            return []
        return claims.changes_in_words(self._published.claims, self.record["verdicts"], self.record["differing_values"])

    def own_notices(self) -> list[str]:
        """Without those that only the published sections gave."""
        shown = set()
        for cell in self._notebook.cells:
            if self.is_own(cell) or ALWAYS_HEARD & _tags(cell):
                shown |= {output.get("data", {}).get("text/plain") for output in cell.get("outputs", [])}
        return [notice for notice in self.record["notices"] if notice in shown]


def _normalized(cell: Any) -> str | None:
    return read_code(cell.source).normalized if cell.cell_type == "code" else None


def _tags(cell: Any) -> set[str]:
    return set(cell.metadata.get("tags", []))
