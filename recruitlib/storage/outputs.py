"""Where a reader's run goes. A folder holds one run."""

import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from recruitlib.messages import InputError, listing, sought
from recruitlib.storage import merging, paths, publishing, records
from recruitlib.storage.ownership import Files, RunFolder
from recruitlib.storage.records import Record
from recruitlib.storage.writing import locked

MergeNotebooks = Callable[[bytes, bytes], bytes]
AsPage = Callable[[bytes], bytes]


def destination(paper: str, output_dir: str | None, is_published_run: bool, names: Iterable[str] = ()) -> Path:
    """Where a run will write the named files, after refusing a folder in which it could not."""
    if output_dir:
        path = Path(output_dir).expanduser().absolute()
    elif is_published_run:
        path = paths.project_folder() / "figures" / paper
    else:
        path = paths.project_folder() / "runs" / paper
    in_words = sought(output_dir or path)

    is_in_figures = paths.holds_published_figures(path)
    if is_in_figures and not is_published_run:
        raise InputError(f"{in_words} is kept for the published runs. Give another output_dir.")
    nearest = _nearest_existing(path)
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{in_words} is not a folder that can be written. Give another output_dir.")
    if nearest == path and not is_in_figures:
        with locked(path):
            RunFolder(path).refuse_to_overwrite([records.NAME, *names])
    return path


def save(
    path: Path,
    files: Files,
    record: Record,
    merge_notebooks: MergeNotebooks | None = None,
    as_page: AsPage | None = None,
) -> tuple[Path, list[str]]:
    """Write a reader's run. Returns the folder that it went to, and what the reader should be told."""
    remarks = []
    if paths.holds_published_figures(path):
        objection = publishing.fill_in(path, files, record)
        if not objection:
            return path, []
        remarks.append(f"figures/ is kept for the published runs and was left as it is, because {objection}.")
        path = paths.project_folder() / "runs" / record["paper"]
    with locked(path):
        remarks += _write(RunFolder(path), dict(files), record, merge_notebooks, as_page)
    return path, remarks


def _write(
    folder: RunFolder,
    files: dict[str, bytes],
    record: Record,
    merge_notebooks: MergeNotebooks | None,
    as_page: AsPage | None,
) -> list[str]:
    kept: set[str] = set()
    remarks: list[str] = []
    if folder.record is not None:
        differences = records.differences(folder.record, record)
        is_partial = record["only"] is not None
        if differences:
            remarks = [f"This replaces the earlier run in that folder, which differed in {listing(differences)}."]
        elif is_partial:
            record, kept, remarks = merging.merge(folder, folder.record, files, record)

    notebooks = [name for name in [*files, *sorted(kept)] if name.endswith(".ipynb")]
    notebook = notebooks[0] if notebooks else f"{record['paper']}.ipynb"
    page = f"{notebook.removesuffix('.ipynb')}.html"
    if merge_notebooks and notebook in kept:
        files[notebook] = merge_notebooks((folder.path / notebook).read_bytes(), files[notebook])
    if notebook in files or notebook not in kept:  # a page lasts as long as its notebook
        kept.discard(page)
    if as_page:
        files[page] = as_page(files[notebook])

    kept |= {name for name in folder.owned if _is_running_notebook(folder.path / name)}
    folder.replace_run(files, record, kept)
    return remarks


def _nearest_existing(path: Path) -> Path:
    while not os.path.lexists(path) and path != path.parent:
        path = path.parent
    return path


def _is_running_notebook(path: Path) -> bool:
    """Whether JupyterLab is running this file, or papermill is still writing it."""
    if path.suffix != ".ipynb":
        return False
    try:
        open_in_jupyter = Path(os.environ.get("JPY_SESSION_NAME", ""))
        if path.resolve() == open_in_jupyter.resolve():
            return True
        metadata = json.loads(path.read_bytes())["metadata"]
        return metadata["papermill"]["end_time"] is None
    except (OSError, ValueError, KeyError, TypeError):
        return False
