"""What is wrong with the variables that the running cell uses, in words for the reader."""

from collections.abc import Iterable

from recruitlib.messages import listing, unique
from recruitlib.notebook.cell_code import read_code
from recruitlib.notebook.stamps import FAILED
from recruitlib.notebook.tracking.cell_watcher import CellWatcher
from recruitlib.notebook.tracking.origins import Origin
from recruitlib.notebook.workspace import Workspace


class InputProblems:
    """Each method returns its sentences, or "" if there is no such problem."""

    def __init__(self, watcher: CellWatcher, workspace: Workspace) -> None:
        self._watcher = watcher
        self._workspace = workspace

    def outdated(self) -> str:
        """Names the variables that were made with other parameters, and those parameters."""
        outdated = self._outdated_origins()
        sentences = []
        for stamp in {stamp for origin in outdated.values() for stamp in origin.stamps}:
            if stamp in self._workspace.stamps_in_force():
                continue
            names = self._watcher.origins.first_with(stamp, outdated)
            made = f"{_quoted(names)} {'was' if len(names) == 1 else 'were'} made"
            if stamp is FAILED:
                sentences.append(f"{made} before a cell failed to make it again.")
            else:
                sentences.append(f"{made} with {listing(self._workspace.changes_since(stamp), 4)}.")
        return " ".join(sorted(set(sentences)))

    def outdated_with_remedy(self) -> str:
        """`outdated`, and the cells to rerun."""
        outdated = self._outdated_origins()
        if not outdated:
            return ""
        return f"{self.outdated()} Rerun {self._cells_that_made(outdated.values())}, then this one."

    def overtaken(self) -> str:
        """Names the variables that were made from another which has changed since, and the cells to rerun."""
        if not self._workspace.release.has_known_cells:
            return ""
        overtaken = self._watcher.origins.overtaken(self._watcher.cell.code.uses)
        if not overtaken:
            return ""
        return (
            f"This cell builds on {_quoted(overtaken)}, made from a variable that has changed since. "
            f"To follow that change, rerun {self._cells_that_made(overtaken.values())}, then this one."
        )

    def edited(self) -> str:
        """In a published cell, names the variables that come from an edited one. The reader may have forgotten."""
        edited = [name for name, origin in self._watcher.upstream().items() if origin.is_edited]
        if not edited or not self._watcher.cell.is_published:
            return ""
        return f"Not the published result: an edited cell, or one of your own, went into {_quoted(edited)}."

    def missing(self, error: BaseException | None) -> str:
        """After a NameError, names the published cell that sets the variable."""
        if not isinstance(error, NameError) or not self._workspace.release.has_known_cells:
            return ""
        published = self._workspace.published
        cells = [read_code(cell.source) for cell in published.cells]
        makers = [cell for cell in cells if error.name in cell.sets]
        if len(makers) != 1 or makers[0].normalized == self._watcher.cell.code.normalized:
            return ""
        maker = published.locate(makers[0].source)
        return f"This cell needs a variable that is not set. First run {maker}, or choose Run All Above."

    def _outdated_origins(self) -> dict[str, Origin]:
        if not self._watcher.stamps():  # the cell owes nothing to the parameters, so it need not wait for valid ones
            return {}
        return self._watcher.origins.outdated(self._watcher.cell.code.uses, self._workspace.stamps_in_force())

    def _cells_that_made(self, origins: Iterable[Origin]) -> str:
        sources = unique(source for origin in origins for source in origin.cell_sources)
        return ", then ".join(self._workspace.published.locate(source) for source in sources)


def _quoted(names: Iterable[str]) -> str:
    return listing([f"`{name}`" for name in names], 4)
