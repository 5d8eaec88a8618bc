"""Execute a notebook through papermill, away from the files that it will replace."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import compress, count
from pathlib import Path
from typing import Any

import nbformat
import papermill
from click import ClickException
from nbclient.exceptions import DeadKernelError

from recruitlib.cli.kernel import Kernel
from recruitlib.messages import InputError, listing
from recruitlib.parameters import changes, options
from recruitlib.storage import outline, outputs, paths, published, records
from recruitlib.storage.writing import replace_together

WIDGET = "application/vnd.jupyter.widget-view+json"


class NotebookFailed(ClickException):
    pass


def as_stored(paper: str, kernel: Kernel) -> tuple[Any, dict[str, bytes], records.Record]:
    return execute(paper, _source(paper), {}, kernel)


def publish(paper: str, notebook: Any, files: dict[str, bytes], record: records.Record, with_page: bool) -> None:
    """Refresh a paper's stored notebook and its folder in `figures/`."""
    from recruitlib.cli import gallery

    root = paths.project_folder()
    if record["changed"]:
        raise InputError(
            f"{paper}.ipynb changes {listing(record['changed'])}, and figures/ is kept for the published runs. "
            f"Restore the parameters cell and the scenario, or use: recruitlib run {paper}"
        )
    if "claims.csv" not in files:
        raise InputError(f"{paper}.ipynb leaves claims unjudged. Restore their cells, or use: recruitlib run {paper}")
    for cell in notebook.cells:
        cell.source = gallery.with_tally(cell.source, paper, files["claims.csv"])
    cells = published.Published.of_notebook(
        notebook, (name for name in files if not name.endswith(outputs.PRINT_FORMATS))
    )
    outputs.publish(root / "figures" / paper, files, record | {"only": None})
    replace_together(root / "notebooks", {f"{paper}.ipynb": (stored := _stored(notebook))})
    replace_together(root / published.FOLDER, {f"{paper}.json": cells.encode()})
    gallery.refresh(root)
    if with_page:
        from recruitlib.cli import pages

        pages.publish(root / "site", paper, stored)


def run(
    paper: str, values: Mapping[str, Any], only: Sequence[str], kernel: Kernel, with_page: bool
) -> tuple[Path, records.Record, list[str]]:
    """Execute the named sections, or all. Returns the output folder, the run's record and remarks on the folder."""
    parameters, chosen = options.resolve(paper, values)
    checked = vars(parameters) | vars(chosen)
    plain = json.loads(
        json.dumps(
            {name: None if values[name] is None else checked[name] for name in values if name in checked}, default=str
        )
    )
    is_changed = bool(changes(parameters) or changes(chosen).keys() - options.PLACEMENT)
    name, where = f"{paper}.ipynb", chosen.output_dir or str(Path("runs", paper))
    whole, notebook = outline.Outline.read(paths.notebook_source(paper)), _source(paper)
    notebook.cells = [notebook.cells[position] for position in whole.positions(only)]
    folder = outputs.destination(
        paper,
        where,
        not is_changed,
        [name, *[f"{paper}.html"] * with_page, *published.Published.of_paper(paper).files_of(only)],
    )
    notebook, files, record = execute(paper, notebook, plain | {"output_dir": where}, kernel)
    files |= {name: _stored(notebook)}
    folder, remarks = outputs.save(folder, files, record, partial(_merged, whole), _page if with_page else None)
    return folder, record, remarks


def _page(notebook: bytes) -> bytes:
    from recruitlib.cli import pages

    return pages.page(notebook)


def _source(paper: str) -> Any:
    try:
        return nbformat.read(paths.notebook_source(paper), 4)
    except ValueError as problem:
        raise InputError(f"{paths.notebook_source(paper)} is no notebook ({problem}). Restore it.") from None


def execute(
    paper: str, notebook: Any, values: Mapping[str, Any], kernel: Kernel
) -> tuple[Any, dict[str, bytes], records.Record]:
    """The executed notebook, the files that it made and its record."""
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
        reason = failure.evalue
        if failure.ename != InputError.__name__:
            first_line = failure.source.strip().partition("\n")[0]
            reason = f"{paper} failed in code cell {failure.exec_count} ({first_line})\n{failure.ename}: {reason}"
        raise NotebookFailed(re.sub(r"\x1b\[[\d;]*m", "", f"{reason}\nNothing was written.")) from None
    except DeadKernelError:
        raise NotebookFailed(f"The kernel of {paper} died, perhaps for lack of memory. Nothing was written.") from None
    files = {path.name: path.read_bytes() for path in sorted(kernel.folder.iterdir())}
    if records.NAME not in files:
        raise NotebookFailed(f"{paper} made nothing, or lacks its last cell, paper.finish(). Nothing was written.")
    record = json.loads(files.pop(records.NAME))
    return notebook, files, record


def _merged(whole: outline.Outline, earlier: bytes, later: bytes) -> bytes:
    """The cells of two partial runs with the same parameters, in the order of the whole notebook."""
    notebook = nbformat.reads(later.decode(), 4)
    order = {cell["source"]: position for position, cell in enumerate(whole.cells)}
    ran = {cell.source for cell in notebook.cells}
    with suppress(ValueError):  # a damaged notebook is replaced
        for cell in nbformat.reads(earlier.decode(), 4).cells:
            if cell.source in order and cell.source not in ran:
                after = (order.get(other.source, -1) > order[cell.source] for other in notebook.cells)
                notebook.cells.insert(next(compress(count(), after), len(notebook.cells)), cell)
    return _stored(notebook)


def _stored(notebook: Any) -> bytes:
    """Without times, paths and widget ids, so that the same run gives the same file."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        if "id" in cell and "injected-parameters" in cell.metadata.get("tags", []):
            cell.id = "injected-parameters"
        cell.metadata = {
            key: value for key, value in cell.metadata.items() if value and key not in ("papermill", "execution")
        }
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()
