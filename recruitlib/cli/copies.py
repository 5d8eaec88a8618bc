"""A reader's own copy of a notebook, under any name. It runs in its own folder, as in JupyterLab."""

import ast
import glob
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from recruitlib import PAPERS
from recruitlib.messages import InputError
from recruitlib.storage.outline import Outline


def paper_of(path: Path) -> str:
    """Empty for a notebook that uses only the library."""
    code = "\n".join(cell["source"] for cell in Outline.read(path).cells if cell.get("cell_type") == "code")
    papers = set(re.findall(rf"\bNotebook\(\s*(?:recruitlib\.)?({'|'.join(PAPERS)})\b", code))
    if not papers and re.search(r"\b(import|from) recruitlib\b", code):
        return ""
    if len(papers) != 1:
        raise InputError(
            f"{path.name} must import recruitlib, or have one set-up such as paper = Notebook({PAPERS[0]}). "
            "`recruitlib copy` gives copies to start from."
        )
    return papers.pop()


def injected_earlier(path: Path) -> dict[str, Any]:
    """The values of the run that wrote this copy. papermill would drop them with their cell."""
    values = {}
    for cell in Outline.read(path).cells:
        if "injected-parameters" not in cell.get("metadata", {}).get("tags", []):
            continue
        try:
            for line in ast.parse(cell["source"]).body:
                values[line.targets[0].id] = ast.literal_eval(line.value)
        except (SyntaxError, ValueError, AttributeError):
            raise InputError(
                f"In {path.name}, the cell headed '# Parameters' holds more than plain values, and a run replaces it. "
                "Move your code to a cell of its own."
            ) from None
    values.pop("output_dir", None)
    return values


def with_whole_paths(values: dict[str, Any]) -> dict[str, Any]:
    """Files that are named on the command line are sought from where it was typed."""
    return {name: _whole(value) if name.endswith("_file") else value for name, value in values.items()}


def _whole(value: Any) -> Any:
    if isinstance(value, list):
        return [_whole(one) for one in value]
    if not isinstance(value, str) or value in ("", "None"):
        return value
    path = os.path.expanduser(value)
    folder = os.getcwd() if os.path.isfile(path) else glob.escape(os.getcwd())
    return os.path.join(folder, path)


def refuse_to_replace(copy: Path, folder: Path) -> None:
    """A run writes a notebook of the same name, and clears away what an earlier run wrote."""
    with suppress(OSError):
        if folder.samefile(copy.parent):
            raise InputError(
                f"{copy.name} lies in {folder}, where the run would replace it. Give another --output-dir."
            )
