"""`run.json`: what a run was given and what it found, enough to repeat it."""

import json
import math
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from recruitlib import __version__
from recruitlib.messages import InputError
from recruitlib.parameters import changes, fields, options
from recruitlib.readers.source import load

Record = dict[str, Any]
FORMAT_VERSION = 2
NAME = "run.json"
PACKAGES = ("recruitlib", "numpy", "scipy", "pandas", "numba", "matplotlib")


def version(package: str) -> str:
    if package == "recruitlib":  # an editable install keeps the number that it had when it was installed
        return __version__
    return metadata.version(package)


def encode(record: Record) -> bytes:
    return (json.dumps(record, indent=1, ensure_ascii=False, allow_nan=False, default=str) + "\n").encode()


def parameter_file(values: dict[str, Any], remarks: list[str]) -> bytes:
    plain = json.loads(json.dumps(values), parse_float=lambda text: float(f"{float(text):.6g}"))
    lines = (
        yaml.safe_dump({name: value}, default_flow_style=None if isinstance(value, list) else False)
        for name, value in plain.items()
    )
    return "".join([*(f"# {remark}\n" for remark in remarks), *lines]).encode()


def describe(paper: str, parameters: dict[str, Any], summary: dict[str, float], **more: Any) -> Record:
    # Ten digits are all that two processors agree on.
    numbers = {name: float(f"{value:.10g}") if math.isfinite(value) else None for name, value in summary.items()}
    record = {"format_version": FORMAT_VERSION, "paper": paper, "parameters": parameters, "summary": numbers}
    return json.loads(encode(record | {"versions": {name: version(name) for name in PACKAGES}} | more))


def read(path: Path) -> Record:
    """A stored run of any format, with all the keys of today's."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format {stored['format_version']}, from a newer recruitlib. Upgrade to open it."
            )
        # Format 1 lacks the last two, and `only`: it knew whole, unedited runs alone.
        record: Record = {"summary": {}, "versions": {}, "note": "", "notices": [], "changed": [], "inputs": {}}
        record |= {"captions": {}, "files": [], "edited": [], "outside_scenario": {}}
        kinds = {name: type(empty) for name, empty in record.items()} | {"paper": str, "parameters": dict}
        record = stored | {name: stored.get(name, empty) for name, empty in (record | {"only": None}).items()}
        for name, kind in (kinds | {"only": list | None}).items():
            if not isinstance(record[name], kind):
                raise TypeError(name)
        for text in (*record["files"], *record["notices"], *(entry["sha256"] for entry in record["inputs"].values())):
            if not isinstance(text, str):
                raise TypeError(text)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as problem:
        raise InputError(
            f"{path} is not the run.json of a run ({type(problem).__name__}: {problem}). Give a file that a run wrote."
        ) from None
    return record


def differences(earlier: Record, later: Record) -> list[str]:
    """What makes two runs different runs: the paper, parameters, input files or packages."""
    if earlier["paper"] != later["paper"]:
        return [f"the paper ({earlier['paper']}, now {later['paper']})"]
    found = {}
    for part in ("outside_scenario", "parameters"):
        then, now = (run["parameters"] | run[part] for run in (earlier, later))
        for name in (name for name in then if name in now and then[name] != now[name]):
            found[name] = f"{name} ({then[name]}, now {now[name]})"
    for name, entry in earlier["inputs"].items():
        if name not in found and entry["sha256"] != later["inputs"].get(name, entry)["sha256"]:
            found[name] = f"the content of {name}"
    packages = [name for name, now in later["versions"].items() if earlier["versions"].get(name) != now]
    return [*found.values(), *(f"the version of {name}" for name in packages)]


def to_repeat(record: Record, folder: Path) -> tuple[dict[str, Any], dict[str, Any], list[str]]:
    """A stored run's parameters, those that its scenario tried in their place, and what has changed since."""
    values = record["parameters"] | record["outside_scenario"]
    remarks = [
        f"The run used {name} {stored}; this is {version(name)}."
        for name, stored in record["versions"].items()
        if name in PACKAGES and stored != version(name)
    ]
    if record["edited"]:
        remarks.append(f"Edited cells made {', '.join(record['edited'])}. Only the same notebook repeats that.")
    for name in (name for name in record["inputs"] if values.get(name)):
        file, beside = Path(values[name]), folder / values[name].replace("\\", "/").rpartition("/")[2]
        if not file.is_file() and beside.is_file():  # the run was sent to someone, with its inputs
            file, values[name] = beside, str(beside)
        if not file.is_file():
            remarks.append(f"The input file {file} ({name}) is missing.")
        elif load(file).sha256() != record["inputs"][name]["sha256"]:
            remarks.append(f"The input file {file} ({name}) has changed since that run.")
    # What merely followed from the reading is left to it again, so that the reading can be overridden.
    parameters = options.resolve(record["paper"], values)[0]
    chosen, declared = changes(parameters), type(parameters).model_fields
    for name, field in declared.items():
        if fields.about(field).as_printed is not None and name not in chosen:
            values[name] = None
    tried = {name: record["parameters"][name] for name in record["outside_scenario"] if name in declared}
    return values, tried, remarks
