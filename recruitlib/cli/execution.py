"""Execute a notebook through papermill, away from the files that it will replace."""

import json
import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from click import ClickException
from nbclient.exceptions import DeadKernelError

from recruitlib.cli.kernel import Kernel
from recruitlib.messages import InputError
from recruitlib.storage import paths, records

WIDGET = "application/vnd.jupyter.widget-view+json"
COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
TIMINGS = ("papermill", "execution")  # in a cell's metadata

# The notebook refuses a misspelt name itself, and only it knows the coefficients of a reader's equations.
logging.getLogger("papermill").addFilter(lambda entry: not entry.getMessage().startswith("Passed unknown parameter"))


class NotebookFailed(ClickException):
    pass


class Executed(NamedTuple):
    notebook: Any
    files: dict[str, bytes]
    record: records.Record


def read_notebook(path: Path) -> Any:
    try:
        return nbformat.read(path, 4)
    except ValueError as problem:
        raise InputError(f"{path} is no notebook ({problem}). {paths.HOW_TO_RESTORE}") from None


def execute(paper: str, notebook: Any, values: Mapping[str, Any], kernel: Kernel) -> Executed:
    try:
        notebook = papermill.execute_notebook(
            notebook,
            None,
            dict(values),
            kernel_name="python3",
            km=kernel,
            progress_bar={"desc": paper, "leave": False, "disable": None},  # in a terminal only
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as failure:
        raise NotebookFailed(f"{_reason(paper, failure)}\nNothing was written.") from None
    except DeadKernelError:
        raise NotebookFailed(f"The kernel of {paper} died, perhaps for lack of memory. Nothing was written.") from None
    written = [path for path in sorted(kernel.folder.rglob("*")) if path.is_file()]
    files = {path.relative_to(kernel.folder).as_posix(): path.read_bytes() for path in written}
    if records.NAME not in files:
        raise NotebookFailed(f"{paper} made nothing, or lacks its last cell, paper.finish(). Nothing was written.")
    record = json.loads(files.pop(records.NAME))
    return Executed(notebook, files, record)


def _reason(paper: str, failure: papermill.PapermillExecutionError) -> str:
    reason = failure.evalue
    if failure.ename not in ("InputError", "Impossible", "HandedOver"):  # those say all that is needed
        first_line = failure.source.strip().partition("\n")[0]
        reason = f"{paper} failed in code cell {failure.exec_count} ({first_line})\n{failure.ename}: {reason}"
        reason += "".join(
            f"\n{line}" for line in "\n".join(failure.traceback).splitlines() if line.startswith("In your ")
        )
    return COLOUR_CODES.sub("", reason)


def as_stored(notebook: Any) -> bytes:
    """Without times, paths and widget ids, so that the same run gives the same file."""
    notebook.metadata = METADATA
    for cell in notebook.cells:
        is_injected = "injected-parameters" in cell.metadata.get("tags", [])
        if is_injected and "id" in cell:
            cell.id = "injected-parameters"
        cell.metadata = {key: value for key, value in cell.metadata.items() if value and key not in TIMINGS}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    text = nbformat.writes(nbformat.from_dict(notebook))
    return f"{text}\n".encode()
