"""Execute a notebook through papermill, away from the files that it will replace."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from recruitlib.cli import gallery
from recruitlib.messages import InputError, listing
from recruitlib.parameters import changes, options
from recruitlib.storage import outputs, paths, records

WIDGET = "application/vnd.jupyter.widget-view+json"


class NotebookFailed(Exception):
    pass


class _OwnKernel(AsyncKernelManager):
    """Always this Python, whatever kernels the machine has registered."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **settings)


def build(paper: str, formats: Sequence[str] = ()) -> None:
    """Refresh a paper's stored notebook and its folder in `figures/`."""
    root = paths.project_folder()
    notebook, files = execute(paper, {}, formats)
    if changed := json.loads(files["run.json"])["changed"]:
        raise InputError(
            f"The parameters cell of {paper}.ipynb changes {listing(changed)}, and figures/ is kept for the published "
            f"runs. Restore the cell, or use: recruitlib run {paper}"
        )
    for cell in notebook.cells:
        cell.source = gallery.with_tally(cell.source, paper, files["claims.csv"])
    outputs.publish(root / "figures" / paper, files)
    outputs.replace_together(root / "notebooks", {f"{paper}.ipynb": _stored(notebook)})
    gallery.refresh(root)


def run(paper: str, values: Mapping[str, Any], formats: Sequence[str] = ()) -> tuple[Path, dict[str, Any]]:
    """Execute with the reader's parameters. Returns the output folder and the run's record."""
    parameters, chosen = options.resolve(paper, values)
    checked = vars(parameters) | vars(chosen)
    plain = json.loads(
        json.dumps({name: None if values[name] is None else checked[name] for name in values}, default=str)
    )
    is_changed = bool(changes(parameters) or changes(chosen).keys() - options.PLACEMENT)
    folder = outputs.destination(paper, chosen.output_dir or str(Path("runs", paper)), not is_changed)
    notebook, files = execute(paper, plain | {"output_dir": str(folder)}, formats)
    record = json.loads(files["run.json"])
    record["files"].append(f"{paper}.ipynb")
    outputs.publish(folder, files | {f"{paper}.ipynb": _stored(notebook), "run.json": records.encode(record)})
    return folder, record


def execute(paper: str, values: Mapping[str, Any], formats: Sequence[str]) -> tuple[Any, dict[str, bytes]]:
    """The executed notebook and the files that it made."""
    with tempfile.TemporaryDirectory() as name:
        staging, source = Path(name, "files"), Path(name, "source.ipynb")
        shutil.copyfile(paths.notebook_source(paper), source)
        try:
            with _environment({outputs.STAGING: str(staging), outputs.FORMATS: " ".join(formats)}):
                notebook = papermill.execute_notebook(
                    source,
                    Path(name, "executed.ipynb"),
                    dict(values),
                    kernel_name="python3",
                    kernel_manager_class=_OwnKernel,
                    progress_bar={"desc": paper},
                    request_save_on_cell_execute=False,
                    extra_arguments=["--IPKernelApp.log_level=ERROR", "--HistoryManager.hist_file=:memory:"],
                )
        except papermill.PapermillExecutionError as failure:
            first_line = failure.source.strip().partition("\n")[0]
            reason = re.sub(r"\x1b\[[\d;]*m", "", f"{failure.ename}: {failure.evalue}")
            where = f"code cell {failure.exec_count} ({first_line})"
            raise NotebookFailed(f"{paper} failed in {where}\n{reason}\nNothing was written.") from None
        except DeadKernelError:
            raise NotebookFailed(
                f"The kernel of {paper} died, perhaps for lack of memory. Nothing was written."
            ) from None
        if not (staging / "run.json").is_file():
            raise NotebookFailed(f"{paper} stopped before its last cell, paper.finish(). Nothing was written.")
        return notebook, {path.name: path.read_bytes() for path in sorted(staging.iterdir())}


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def _stored(notebook: Any) -> bytes:
    """Without times, paths and widget ids, so that the same run gives the same file."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata = {
            key: value for key, value in cell.metadata.items() if value and key not in ("papermill", "execution")
        }
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()
