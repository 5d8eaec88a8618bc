"""All that `paper` asks of the tracking."""

from recruitlib.notebook.results import Provenance
from recruitlib.notebook.stamps import Stamp


class Tracker:
    """These answers hold in a script, which has no cells and whose parameters cannot change. See `KernelTracker`."""

    def note_use(self, stamp: Stamp) -> None:
        """Note that the running cell has used the parameters with this stamp. Its variables will carry the stamp."""

    def check_inputs(self, is_published_result: bool) -> None:
        """If the cell uses an outdated variable, refuse a published result or cell, and put a note on any other."""

    def provenance(self) -> Provenance:
        """What has gone into the running cell so far, to be kept with a figure or table that it makes."""
        return Provenance(is_edited=False, stamps=frozenset(), inputs={})

    def is_overtaken(self, provenance: Provenance) -> bool:
        """Whether a variable that went into a kept result has since been made by other code or from other inputs."""
        return False

    def is_in_published_cell(self) -> bool:
        """Whether the running cell is one of the notebook's own, unedited."""
        return True
