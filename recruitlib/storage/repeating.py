"""What it takes to repeat a stored run, and what has changed since."""

import math
from pathlib import Path
from typing import Any, NamedTuple

from recruitlib.messages import listing
from recruitlib.parameters import changes, fields, options
from recruitlib.sources import Sources, load, names_in, paths_of
from recruitlib.storage import records
from recruitlib.storage.records import Record


class Repetition(NamedTuple):
    values: dict[str, Any]
    tried: dict[str, Any]  # by the scenario, in their place
    coefficients: dict[str, Any]  # of the reader's equations, where they were not at their defaults
    warnings: list[str]


def to_repeat(record: Record, folder: Path) -> Repetition:
    """`folder` is where the record lies now."""
    values = records.values_of_figures(record)
    warnings = _on_versions(record)
    if record["failed"]:
        warnings.append(f"That run was not whole: {len(record['failed'])} of its cells failed.")
    if record["edited"]:
        warnings.append(f"Edited cells made {', '.join(record['edited'])}. Only the same notebook repeats that.")
    values.pop("equations_file", None)  # a record may come from anyone, so it never chooses code to run
    coefficients = {}
    for name, default in _own_defaults(record).items():
        if (value := values.pop(name, default)) != default:
            coefficients[name] = value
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
    return Repetition(values, tried, coefficients, warnings)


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
    for path in names_in(files):
        if not paths_of(path):
            return [f"The input file {path} ({name}) is missing."]
    source = load(files)
    if source.sha256() == entry["sha256"]:
        return []
    if not isinstance(source, Sources) or not isinstance(entry.get("files"), dict):
        return [f"The input file {listing(names_in(files))} ({name}) has changed since that run."]
    names = sorted(source.hashes | entry["files"])
    differing = [file for file in names if source.hashes.get(file) != entry["files"].get(file)]
    return [f"Of the input files ({name}), {listing(differing)} changed, came or went since that run."]


def own_equations(record: Record) -> list[str]:
    """The names of those that the run replaced, anywhere."""
    return list(record["equations"] | (record["equations_outside_scenario"] or {}))


def _own_defaults(record: Record) -> dict[str, Any]:
    """Of the coefficients of the reader's equations."""
    entries = [*record["equations"].values(), *(record["equations_outside_scenario"] or {}).values()]
    return {name: default for entry in entries for name, default in entry.get("coefficients", {}).items()}


def on_equations(earlier: Record, later: Record) -> list[str]:
    """What to warn of, once a run has been repeated with an equations file. Only running it shows what it holds."""
    changed_files = _changed_code(earlier["inputs"].get("equations_file"), later["inputs"].get("equations_file"))
    warnings = [f"The input file {name} (equations_file) has changed since that run." for name in changed_files]
    if earlier["equations_outside_scenario"] is not None:
        warnings.append("That run had other equations in its scenario than elsewhere. This one has the file's in both.")
    if earlier["format_version"] < 4:
        warnings.append("That run.json is too old to check helpers and tables by. It has the equations' text.")
    elif differing := _differing_equations(earlier["equations"], later["equations"]):
        reason = "" if changed_files else " Their code differs, or a module or table that they use, or Python itself."
        return [*warnings, f"The equations are not those recorded: {listing(differing)}.{reason}"]
    return warnings + _on_summary(earlier, later)


def _changed_code(earlier: dict[str, Any] | None, later: dict[str, Any] | None) -> list[str]:
    if earlier is None or later is None:  # cells gave that run its equations, or this one failed
        return []
    changed = [later["path"]] if earlier["sha256"] != later["sha256"] else []
    modules = earlier.get("modules", {})
    return changed + [name for name, sha256 in later["modules"].items() if modules.get(name, sha256) != sha256]


def _differing_equations(earlier: dict[str, Any], later: dict[str, Any]) -> list[str]:
    def identity(equations: dict[str, Any], name: str) -> str | None:
        return equations.get(name, {}).get("identity")

    return [name for name in earlier | later if identity(earlier, name) != identity(later, name)]


def _on_summary(earlier: Record, later: Record) -> list[str]:
    """An equation may read a file while it runs, which nothing else would show."""
    for name, value in earlier["parameters"].items():
        if name != "equations_file" and later["parameters"].get(name, value) != value:
            return []
    for name, then in earlier["summary"].items():
        now = later["summary"].get(name)
        if (then is None) != (now is None) or not math.isclose(then or 0, now or 0, rel_tol=1e-3):
            return [f"With the same parameters, {name} was {then} and is now {now}."]
    return []
