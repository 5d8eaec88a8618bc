"""What it takes to repeat a stored run, and what has changed since."""

from pathlib import Path
from typing import Any, NamedTuple

from recruitlib.messages import listing
from recruitlib.parameters import changes, fields, options
from recruitlib.readers.options import listed
from recruitlib.readers.source import Sources, load, paths_of
from recruitlib.storage import records
from recruitlib.storage.records import Record


class Repetition(NamedTuple):
    values: dict[str, Any]
    tried: dict[str, Any]  # by the scenario, in their place
    warnings: list[str]


def to_repeat(record: Record, folder: Path) -> Repetition:
    """`folder` is where the record lies now."""
    values = records.values_of_figures(record)
    warnings = _on_versions(record)
    if record["edited"]:
        warnings.append(f"Edited cells made {', '.join(record['edited'])}. Only the same notebook repeats that.")
    values.pop("equations_file", None)  # a record may come from anyone, so it never chooses code to run
    for name, entry in record["inputs"].items():
        if values.get(name):  # else a template stood in
            values[name] = _where_it_is_now(values[name], folder)
            warnings += _on_input(name, values[name], entry)

    parameters, _ = options.resolve(record["paper"], values)
    declared = type(parameters).model_fields
    chosen = changes(parameters)
    for name, field in declared.items():
        # What merely followed from the reading is left to it again, so that the reading can be overridden.
        if fields.about(field).as_printed is not None and name not in chosen:
            values[name] = None
    tried = {name: record["parameters"][name] for name in record["outside_scenario"] if name in declared}
    return Repetition(values, tried, warnings)


def _on_versions(record: Record) -> list[str]:
    warnings = []
    for package, stored in record["versions"].items():
        if package in records.PACKAGES and stored != records.version(package):
            warnings.append(f"The run used {package} {stored}; this is {records.version(package)}.")
    return warnings


def _where_it_is_now(stored: str | list[str], folder: Path) -> Any:
    """A run may have been sent to someone with its inputs, also from Windows."""
    if isinstance(stored, list):
        return [_where_it_is_now(path, folder) for path in stored]
    file_name = stored.replace("\\", "/").rpartition("/")[2]
    if not paths_of(stored) and paths_of(folder / file_name):
        return str(folder / file_name)
    return stored


def _on_input(name: str, files: str | list[str], entry: dict[str, Any]) -> list[str]:
    for path in listed(files):
        if not paths_of(path):
            return [f"The input file {path} ({name}) is missing."]
    source = load(files)
    if source.sha256() == entry["sha256"]:
        return []
    if not isinstance(source, Sources) or not isinstance(entry.get("files"), dict):
        return [f"The input file {listing(listed(files))} ({name}) has changed since that run."]
    names = sorted(source.hashes | entry["files"])
    differing = [file for file in names if source.hashes.get(file) != entry["files"].get(file)]
    return [f"Of the input files ({name}), {listing(differing)} changed, came or went since that run."]


def own_equations(record: Record) -> list[str]:
    """The names of those that the run replaced, anywhere."""
    return list(record["equations"] | (record["equations_outside_scenario"] or {}))


def on_equations_file(record: Record, path: str) -> list[str]:
    """What to warn of when the user names this file for repeating the run."""
    entry = record["inputs"].get("equations_file")
    if entry is None or record["equations_outside_scenario"] is not None:
        return [f"Cells gave that run its equations. Check that {path} holds those in its run.json."]
    return _on_input("equations_file", path, entry)
