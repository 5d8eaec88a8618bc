"""All that differs when a notebook of an earlier release runs. Nothing else asks which release it has."""

from collections.abc import Mapping
from typing import Any

from recruitlib.notebook.ledger import Ledger
from recruitlib.storage.outline import section_of
from recruitlib.storage.published import Published

# By paper, the defaults that 03ecbeb's parameters cell has and today's does not.
FORMER_DEFAULTS: dict[str, dict[str, Any]] = {"carlotti1989": {"fit_to_times": ("temperature_scale",)}}


class Release:
    """A notebook of today, or of any release but the first."""

    statements_file = "statements.csv"
    has_known_cells = True  # `.published/` has their text, so an edit shows, and no two set the same variable
    has_parameters_cell = True  # that is known by its heading
    leaves_reading_to_paper = True  # so its files can be checked at the set-up
    has_bases = True  # which say what each verdict is worth

    def expected_files(self, published: Published) -> list[str]:
        """The names of the files that a whole run writes, as far as they are known beforehand."""
        return published.files

    def sections(self, published: Published) -> set[str]:
        """A run that has made all of these is whole."""
        return {section_of(name) for name in published.files}

    def comparable_verdicts(self, ledger: Ledger) -> dict[str, str]:
        """The verdicts that can be set beside the published ones, by id."""
        return ledger.verdicts()


class FirstRelease(Release):
    """9ccfe80. Its cells read the files and measure the claims themselves, and reuse each other's names."""

    statements_file = "statements_0.1.csv"
    has_known_cells = False
    has_parameters_cell = False
    leaves_reading_to_paper = False
    has_bases = False

    def expected_files(self, published: Published) -> list[str]:
        return []

    def sections(self, published: Published) -> set[str]:
        return {"claims"}

    def comparable_verdicts(self, ledger: Ledger) -> dict[str, str]:
        return {}


PRESENT = Release()
FIRST = FirstRelease()


def release_of(namespace_argument: Mapping[str, Any] | None) -> Release:
    """Only the first release's set-up passes its variables: `Notebook(model, globals())`."""
    if namespace_argument is None:
        return PRESENT
    return FIRST


def without_former_defaults(paper: str, cell_values: Mapping[str, Any], changed: dict[str, Any]) -> dict[str, Any]:
    """In a parameters cell of 03ecbeb or before, the default of its time is no change. Such a cell lacks text_scale."""
    if "text_scale" in cell_values:
        return changed
    former = FORMER_DEFAULTS.get(paper, {})
    return {name: value for name, value in changed.items() if name not in former or value != former[name]}
