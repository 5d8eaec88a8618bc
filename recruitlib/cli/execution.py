"""Execute a notebook through papermill, away from the files that it will replace."""

import json
import logging
import re
import sys
import tempfile
from collections.abc import Mapping
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from click import ClickException
from nbclient.exceptions import DeadKernelError
from papermill.execute import ERROR_MARKER_TAG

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


def execute(
    paper: str, notebook: Any, values: Mapping[str, Any], kernel: Kernel, allows_errors: bool = False
) -> Executed:
    """Without a `paper`, it is a notebook that uses only the library, and writes no files of its own."""
    name = paper or "The notebook"
    try:
        notebook = _through_papermill(name, notebook, values, kernel, allows_errors)
    except papermill.PapermillExecutionError as failure:
        reason = _reason(name, failure.exec_count, failure.source, failure)
        raise NotebookFailed(f"{reason}\nNothing was written.") from None
    except DeadKernelError:
        raise NotebookFailed(f"The kernel of {name} died, perhaps for lack of memory. Nothing was written.") from None
    failed = [_reason(name, cell.execution_count, cell.source, error) for cell, error in errors_in(notebook)]

    written = [path for path in sorted(kernel.folder.rglob("*")) if path.is_file()]
    files = {path.relative_to(kernel.folder).as_posix(): path.read_bytes() for path in written}
    if records.NAME in files:
        record = json.loads(files.pop(records.NAME))
    elif failed or not paper:
        record = records.without_results(paper)
    else:
        raise NotebookFailed(f"{paper} lacks its last cell, paper.finish(). Nothing was written.")
    if failed:
        record |= {"failed": failed, "only": record["only"] or []}
    return Executed(notebook, files, record)


def _through_papermill(name: str, notebook: Any, values: Mapping[str, Any], kernel: Kernel, allows_errors: bool) -> Any:
    execute_into = partial(
        papermill.execute_notebook,
        notebook,
        parameters=dict(values),
        kernel_name="python3",
        km=kernel,
        progress_bar={"desc": name, "leave": False} if sys.stderr.isatty() else False,
        request_save_on_cell_execute=False,
    )
    if not allows_errors:
        return execute_into(None)
    # papermill raises the first error even so, once it has written the notebook with two cells of its own added.
    with tempfile.TemporaryDirectory() as folder:
        with suppress(papermill.PapermillExecutionError), chdir(folder):
            execute_into("executed.ipynb", allow_errors=True)
        executed = nbformat.read(Path(folder, "executed.ipynb"), 4)
    executed.cells = [cell for cell in executed.cells if ERROR_MARKER_TAG not in cell.metadata.get("tags", [])]
    return executed


def errors_in(notebook: Any) -> list[tuple[Any, Any]]:
    """Each cell that failed, with its error."""
    outputs = [(cell, output) for cell in notebook.cells for output in cell.get("outputs", [])]
    return [(cell, output) for cell, output in outputs if output.output_type == "error"]


def _reason(name: str, number: int, source: str, error: Any) -> str:
    first_line = source.strip().partition("\n")[0]
    return f"{name} failed in code cell {number} ({first_line})\n{error_text(error)}"


def error_text(error: Any) -> str:
    """Its kind and message, and the reader's line if it arose in one of their equations."""
    lines = [line for line in "\n".join(error.traceback).splitlines() if line.startswith("In your ")]
    return COLOUR_CODES.sub("", "\n".join([f"{error.ename}: {error.evalue}", *lines]))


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
