"""`run.json`: what a run was given and what it found, enough to repeat it."""

import hashlib
import json
import math
from importlib.metadata import version
from pathlib import Path
from typing import Any

from recruitlib.messages import InputError
from recruitlib.parameters import changes, fields, options

FORMAT_VERSION = 1
PACKAGES = ("recruitlib", "numpy", "scipy", "pandas", "numba", "matplotlib")


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def encode(record: dict[str, Any]) -> bytes:
    return (json.dumps(record, indent=1, ensure_ascii=False, allow_nan=False, default=str) + "\n").encode()


def describe(paper: str, parameters: dict[str, Any], summary: dict[str, float], **more: Any) -> dict[str, Any]:
    # Ten digits are all that two processors agree on.
    numbers = {name: float(f"{value:.10g}") if math.isfinite(value) else None for name, value in summary.items()}
    record = {"format_version": FORMAT_VERSION, "paper": paper, "parameters": parameters, "summary": numbers}
    return record | {"versions": {name: version(name) for name in PACKAGES}} | more


def load(path: Path) -> tuple[str, dict[str, Any], list[str]]:
    """The paper and parameters of a stored run, and what has changed since."""
    try:
        record = json.loads(path.read_bytes())
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format {record['format_version']}, from a newer recruitlib. Upgrade to open it."
            )
        paper, values = str(record["paper"]), dict(record["parameters"])
        hashes = {name: entry["sha256"] for name, entry in record.get("inputs", {}).items()}
        versions = dict(record.get("versions", {}))
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as problem:
        raise InputError(
            f"{path} is not the run.json of a run ({problem!r}). Give the file that a run wrote."
        ) from None

    remarks = [
        f"The run used {name} {stored}; this is {version(name)}."
        for name, stored in versions.items()
        if name in PACKAGES and stored != version(name)
    ]
    for name in (name for name in hashes if values.get(name)):
        file, beside = Path(values[name]), path.parent / Path(values[name]).name
        if not file.is_file() and beside.is_file():  # the run was sent to someone, with its inputs
            file, values[name] = beside, str(beside)
        if not file.is_file():
            remarks.append(f"The input file {file} ({name}) is missing.")
        elif digest(file) != hashes[name]:
            remarks.append(f"The input file {file} ({name}) has changed since that run.")
    # What merely followed from the reading is left to it again, so that the reading can be overridden.
    chosen = changes(options.resolve(paper, values)[0])
    for name, field in options.declared(paper).items():
        if fields.about(field).as_printed is not None and name not in chosen:
            values[name] = None
    return paper, values, remarks
