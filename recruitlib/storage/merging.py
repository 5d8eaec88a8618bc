"""Adding a partial run to an earlier one that had the same parameters."""

from pathlib import Path
from typing import NamedTuple

from recruitlib.messages import unique
from recruitlib.storage import records
from recruitlib.storage.likeness import is_like
from recruitlib.storage.outline import section_of
from recruitlib.storage.ownership import Files, RunFolder, is_print_copy, picture_of
from recruitlib.storage.records import Record

CLAIMS = "claims.csv"


class Merged(NamedTuple):
    record: Record
    kept: set[str]  # the earlier run's files that still hold
    remarks: list[str]


def merge(folder: RunFolder, earlier: Record, files: Files, later: Record) -> Merged:
    kept = _files_that_still_hold(folder, files, later["paper"])
    record = _joined(earlier, later, kept - files.keys())
    remarks = ["This adds to the earlier run in that folder, which had the same parameters."]
    all_names = {*kept, *files}
    if CLAIMS in earlier["files"] and CLAIMS not in all_names:
        remarks.append("Its claims.csv is removed, since a table has changed.")
        results = [name for name in all_names if name.endswith((".csv", ".png"))]
        record["only"] = sorted({section_of(name) for name in results})
    return Merged(record, kept, remarks)


def _files_that_still_hold(folder: RunFolder, files: Files, paper: str) -> set[str]:
    present = folder.owned_and_present() - {records.NAME}
    tables_made_again = [name for name in present & files.keys() if name.endswith(".csv")]
    if not all(is_like(folder.path / name, files[name], paper) for name in tables_made_again):
        # An experiment was edited, so whatever sums up the experiments is out of date.
        present -= {CLAIMS, f"{paper}.ipynb"}
    copies_of_redrawn = {name for name in present if is_print_copy(name) and picture_of(name) in files}
    return present - copies_of_redrawn


def _joined(earlier: Record, later: Record, only_in_earlier: set[str]) -> Record:
    inherited = {Path(name).stem for name in only_in_earlier}
    inherited_edits = [name for name in earlier["edited"] if name in inherited]
    inherited_captions = {name: text for name, text in earlier["captions"].items() if name in inherited}
    joined = dict(later)
    joined["only"] = None if earlier["only"] is None else sorted({*earlier["only"], *later["only"]})
    joined["edited"] = sorted({*inherited_edits, *later["edited"]})
    joined["changed"] = unique(later["changed"] + inherited_edits)
    joined["notices"] = unique(earlier["notices"] + later["notices"])
    joined["inputs"] = earlier["inputs"] | later["inputs"]
    joined["verdicts"] = earlier["verdicts"] | later.get("verdicts", {})
    joined["differing_values"] = earlier["differing_values"] | later.get("differing_values", {})
    joined["captions"] = inherited_captions | later["captions"]
    return joined
