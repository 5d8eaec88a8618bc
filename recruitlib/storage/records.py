"""`run.json`: what a run was given and what it found, enough to repeat it."""

import json
import math
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from recruitlib import __version__
from recruitlib.messages import InputError

Record = dict[str, Any]
FORMAT_VERSION = 4
NAME = "run.json"
EQUATIONS_REMARK = "Their identities: "
PACKAGES = ("recruitlib", "numpy", "scipy", "pandas", "numba", "matplotlib")
REQUIRED_KEYS = {"paper": str, "parameters": dict}
# A missing one is empty. Format 1 knew whole, unedited runs alone, so it lacks `edited` and all after it.
# Format 2 knew the paper's equations alone, and lacks `equations` and `equations_outside_scenario`.
# Format 3 knew no coefficients of the reader's, kept no copies of their files, and had other identities.
# It also lacks the last two.
OPTIONAL_KEYS = {
    "summary": dict,
    "versions": dict,
    "note": str,
    "notices": list,
    "changed": list,
    "inputs": dict,
    "captions": dict,
    "files": list,
    "edited": list,
    "outside_scenario": dict,
    "equations": dict,
    "verdicts": dict,
    "differing_values": dict,
    "failed": list,
}
# A missing one is null.
NULLABLE_KEYS = {"only": list, "equations_outside_scenario": dict}


def version(package: str) -> str:
    if package == "recruitlib":  # an editable install keeps the number that it had when it was installed
        return __version__
    return metadata.version(package)


def encode(record: Record) -> bytes:
    text = json.dumps(record, indent=1, ensure_ascii=False, allow_nan=False, default=str)
    return f"{text}\n".encode()


def describe(paper: str, parameters: dict[str, Any], summary: dict[str, float], **further_keys: Any) -> Record:
    """A record as it would be read back from its file."""
    record = {
        "format_version": FORMAT_VERSION,
        "paper": paper,
        "parameters": parameters,
        "summary": {name: _as_stored(value) for name, value in summary.items()},
        "versions": {name: version(name) for name in PACKAGES},
        **further_keys,
    }
    return json.loads(encode(record))


def without_results(paper: str) -> Record:
    """For a run that came to no `paper.finish()`. It still says which files in its folder are its own."""
    record = describe(paper, {}, {})
    _complete(record)
    return record


def _as_stored(number: float) -> float | None:
    if not math.isfinite(number):
        return None
    return float(f"{number:.10g}")  # all that two processors agree on


def parameter_file(values: dict[str, Any], remarks: list[str]) -> bytes:
    """YAML for `-f`, with a parameter on each line."""

    def six_digits(text: str) -> float:
        return float(f"{float(text):.6g}")

    lines = [f"# {remark}\n" for remark in remarks]
    plain_values = json.loads(json.dumps(values), parse_float=six_digits)
    for name, value in plain_values.items():
        in_brackets = None if isinstance(value, list) else False
        lines.append(yaml.safe_dump({name: value}, default_flow_style=in_brackets))
    return "".join(lines).encode()


def equations_remark(equations: dict[str, Any]) -> str:
    """For a fit's parameter file, so that a later run can tell whether it has the same equations."""
    return EQUATIONS_REMARK + ", ".join(f"{name} {entry['identity'][:12]}" for name, entry in equations.items())


def read(path: Path) -> Record:
    """A stored run of any format, with all the keys of today's."""
    try:
        record = json.loads(path.read_bytes())
        is_newer = record["format_version"] > FORMAT_VERSION
        if not is_newer:
            _complete(record)
            _check_types(record)
    except (OSError, ValueError, KeyError, TypeError) as problem:
        raise InputError(
            f"{path} is not the run.json of a run ({type(problem).__name__}: {problem}). Give a file that a run wrote."
        ) from None
    if is_newer:
        raise InputError(f"{path} has format {record['format_version']}, from a newer recruitlib. Upgrade to open it.")
    return record


def _complete(record: Record) -> None:
    for key, kind in OPTIONAL_KEYS.items():
        record.setdefault(key, kind())
    for key in NULLABLE_KEYS:
        record.setdefault(key, None)


def _check_types(record: Record) -> None:
    for key, kind in (OPTIONAL_KEYS | REQUIRED_KEYS).items():
        if not isinstance(record[key], kind):
            raise TypeError(key)
    for key, kind in NULLABLE_KEYS.items():
        if record[key] is not None and not isinstance(record[key], kind):
            raise TypeError(key)
    hashes = [entry["sha256"] for entry in record["inputs"].values()]
    for text in record["files"] + record["notices"] + record["failed"] + hashes:
        if not isinstance(text, str):
            raise TypeError(text)


def differences(earlier: Record, later: Record) -> list[str]:
    """What makes two runs different runs: the paper, parameters, equations, input files or packages."""
    if earlier["paper"] != later["paper"]:
        return [f"the paper ({earlier['paper']}, now {later['paper']})"]
    by_name = _differing_values(values_of_figures(earlier), values_of_figures(later))
    by_name |= _differing_values(earlier["parameters"], later["parameters"])
    for name, entry in earlier["inputs"].items():
        if name in later["inputs"] and entry["sha256"] != later["inputs"][name]["sha256"]:
            by_name.setdefault(name, f"the content of {name}")
    found = list(by_name.values())
    if earlier.get("failed") or later.get("failed"):
        found.append("the cells that failed")
    if _equations(earlier) != _equations(later):
        found.append("the equations")
    for package, number in later["versions"].items():
        if earlier["versions"].get(package) != number:
            found.append(f"the version of {package}")
    return found


def values_of_figures(record: Record) -> dict[str, Any]:
    """The parameters as they were outside the scenario, which may have tried others in their place."""
    return record["parameters"] | record["outside_scenario"]


def _equations(record: Record) -> tuple[Any, Any]:
    return record.get("equations", {}), record.get("equations_outside_scenario")


def _differing_values(then: dict[str, Any], now: dict[str, Any]) -> dict[str, str]:
    shared = [name for name in then if name in now]
    return {name: f"{name} ({then[name]}, now {now[name]})" for name in shared if then[name] != now[name]}
