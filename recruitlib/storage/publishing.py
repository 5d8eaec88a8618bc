"""`figures/` holds the published runs. A build replaces them; any other run may only add what is missing."""

from contextlib import nullcontext
from pathlib import Path

from recruitlib.messages import listing, unique
from recruitlib.storage import records
from recruitlib.storage.likeness import is_like
from recruitlib.storage.ownership import Files, RunFolder
from recruitlib.storage.records import Record
from recruitlib.storage.writing import locked, replace_together


def publish(path: Path, files: Files, record: Record) -> None:
    """Replace a paper's folder."""
    with locked(path):
        RunFolder(path).replace_run(files, record)


def fill_in(path: Path, files: Files, record: Record) -> str:
    """Add what a paper's folder lacks. If the run is not the published one, add nothing and return why."""
    if record.get("failed"):
        return "cells of this run failed"
    if record["changed"]:
        return f"this run changes {listing(record['changed'])}"
    is_partial = record["only"] is not None
    if is_partial and not (path / records.NAME).exists():
        return "this run is partial"

    # A complete folder is only read, and may be one that cannot be written.
    is_complete = all((path / name).exists() for name in [*files, records.NAME])
    with nullcontext() if is_complete else locked(path):
        folder = RunFolder(path)
        with_record = {**files, records.NAME: folder.encode(record, files)}
        if folder.record is None:
            differences = _differing_files(folder, with_record, record["paper"])
        else:
            differences = _differing_files(folder, files, record["paper"])
            differences += sorted(files.keys() - folder.owned)
            differences += records.differences(folder.record, record | {"versions": {}})  # other packages may agree
        if differences:
            return f"this run differs from it in {listing(unique(differences), 4)}"
        if not is_complete:
            missing = {name: content for name, content in with_record.items() if not folder.has(name)}
            replace_together(path, missing)
    return ""


def _differing_files(folder: RunFolder, files: Files, paper: str) -> list[str]:
    present = [name for name in files if folder.has(name)]
    return [name for name in present if not is_like(folder.path / name, files[name], paper)]
