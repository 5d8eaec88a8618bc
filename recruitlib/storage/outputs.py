"""Output folders. Each holds one run, and a file that no run wrote is never touched."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext, suppress
from pathlib import Path

from recruitlib.messages import InputError, listing, sought
from recruitlib.storage import paths, records
from recruitlib.storage.likeness import is_like
from recruitlib.storage.outline import section_of
from recruitlib.storage.records import Record
from recruitlib.storage.writing import locked, replace_together

PRINT_FORMATS = (".pdf", ".svg")
Files = Mapping[str, bytes]


def destination(paper: str, output_dir: str | None, is_published_run: bool, names: Iterable[str] = ()) -> Path:
    """Where a run will write the named files, after refusing a folder in which it could not."""
    default = paths.project_folder() / ("figures" if is_published_run else "runs") / paper
    folder = Path(output_dir).expanduser().absolute() if output_dir else default
    if not is_published_run and paths.holds_published_figures(folder):
        raise InputError(f"{sought(output_dir or folder)} is kept for the published runs. Give another output_dir.")
    existing = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(
            f"{sought(output_dir or folder)} is not a folder that can be written. Give another output_dir."
        )
    if existing == folder and not paths.holds_published_figures(folder):
        with locked(folder):
            _refuse_foreign(folder, {records.NAME, *names} - _owned(_earlier(folder)))
    return folder


def save(
    folder: Path,
    files: Files,
    record: Record,
    merge_notebooks: Callable[[bytes, bytes], bytes] | None = None,
    as_page: Callable[[bytes], bytes] | None = None,
) -> tuple[Path, list[str]]:
    """Write a reader's run. Returns the folder that it went to, and what the reader should be told."""
    remarks = []
    if paths.holds_published_figures(folder):
        if not (reason := _fill_in(folder, files, record)):
            return folder, []
        remarks.append(f"figures/ is kept for the published runs and was left as it is, because {reason}.")
        folder = paths.project_folder() / "runs" / record["paper"]
    with locked(folder):
        earlier, kept = _earlier(folder), set()
        if earlier and (differing := records.differences(earlier, record)):
            remarks.append(f"This replaces the earlier run in that folder, which differed in {listing(differing)}.")
        elif earlier and record["only"] is not None:
            kept = _still_valid(folder, earlier, files)
            record = _joined(earlier, record, kept - files.keys())
            remarks.append("This adds to the earlier run in that folder, which had the same parameters.")
            if "claims.csv" in earlier["files"] and "claims.csv" not in {*kept, *files}:
                remarks.append("Its claims.csv is removed, since a table has changed.")
                record["only"] = sorted(
                    {section_of(name) for name in (*kept, *files) if name.endswith((".csv", ".png"))}
                )
            if merge_notebooks and (name := f"{record['paper']}.ipynb") in kept:
                files = {**files, name: merge_notebooks((folder / name).read_bytes(), files[name])}
        if (name := f"{record['paper']}.ipynb") in files or name not in kept:  # a page lasts as long as its notebook
            kept -= {f"{record['paper']}.html"}
        if as_page:
            files = {**files, f"{record['paper']}.html": as_page(files[name])}
        kept |= {name for name in _owned(earlier) if _is_running(folder / name)}
        _replace(folder, files, record, earlier, kept)
    return folder, remarks


def publish(folder: Path, files: Files, record: Record) -> None:
    """Replace a paper's folder in `figures/`."""
    with locked(folder):
        _replace(folder, files, record, _earlier(folder), set())


def _fill_in(folder: Path, files: Files, record: Record) -> str:
    """Add what a published folder lacks. If the run is not the published one, add nothing and return why."""
    if record["changed"]:
        return f"this run changes {listing(record['changed'])}"
    if record["only"] is not None and not (folder / records.NAME).exists():
        return "this run is partial"
    whole = {**files, records.NAME: _encoded(folder, record, files)}
    is_complete = all((folder / name).exists() for name in whole)
    with nullcontext() if is_complete else locked(folder):
        earlier = _earlier(folder)
        compared = files if earlier else whole
        differing = [
            name
            for name in compared
            if (folder / name).exists() and not is_like(folder / name, whole[name], record["paper"])
        ]
        if earlier:
            differing += sorted(files.keys() - _owned(earlier))
            differing += records.differences(earlier, record | {"versions": {}})  # other packages may agree
        if differing:
            return f"this run differs from it in {listing(dict.fromkeys(differing), 4)}"
        if not is_complete:
            replace_together(folder, {name: whole[name] for name in whole if not (folder / name).exists()})
    return ""


def _still_valid(folder: Path, earlier: Record, files: Files) -> set[str]:
    """The files of an earlier run that may stand beside a partial run with the same parameters."""
    present = {name for name in _owned(earlier) if (folder / name).is_file()} - {records.NAME}
    if any(
        name.endswith(".csv") and not is_like(folder / name, files[name], earlier["paper"])
        for name in present & files.keys()
    ):
        # An experiment was edited, so whatever sums up the experiments is out of date.
        present -= {"claims.csv", f"{earlier['paper']}.ipynb"}
    return {name for name in present if not (name.endswith(PRINT_FORMATS) and _picture(name) in files)}


def _joined(earlier: Record, later: Record, kept: set[str]) -> Record:
    stems = {Path(name).stem for name in kept}
    edited = [name for name in earlier["edited"] if name in stems]
    return later | {
        "only": None if earlier["only"] is None else sorted({*earlier["only"], *later["only"]}),
        "edited": sorted({*edited, *later["edited"]}),
        "changed": list(dict.fromkeys([*later["changed"], *edited])),
        "notices": list(dict.fromkeys(earlier["notices"] + later["notices"])),
        "inputs": earlier["inputs"] | later["inputs"],
        "captions": {name: text for name, text in earlier["captions"].items() if name in stems} | later["captions"],
    }


def _replace(folder: Path, files: Files, record: Record, earlier: Record | None, kept: set[str]) -> None:
    owned = _owned(earlier)
    # A print copy stays true as long as its picture does not change.
    copies = (name for name in owned if name.endswith(PRINT_FORMATS) and (folder / name).is_file())
    kept = kept | {name for name in copies if _holds(folder / _picture(name), files.get(_picture(name)))}
    written = {**files, records.NAME: _encoded(folder, record, {*files, *kept})}
    _refuse_foreign(folder, (name for name in written.keys() - owned if not _holds(folder / name, written[name])))
    replace_together(folder, written, {name for name in owned - written.keys() - kept if (folder / name).is_file()})


def _encoded(folder: Path, record: Record, names: Iterable[str]) -> bytes:
    unlisted = PRINT_FORMATS if paths.holds_published_figures(folder) else ()  # those are not committed
    return records.encode(record | {"files": sorted(name for name in names if not name.endswith(unlisted))})


def _earlier(folder: Path) -> Record | None:
    try:
        record = records.read(folder / records.NAME)
    except InputError:
        return None
    if record["format_version"] == 1 or paths.holds_published_figures(folder):  # these list no print copies
        pictures = [Path(name).stem for name in record["files"] if name.endswith(".png")]
        record["files"] += [stem + suffix for stem in pictures for suffix in PRINT_FORMATS]
    return record


def _owned(earlier: Record | None) -> set[str]:
    return {Path(name).name for name in [*earlier["files"], records.NAME]} if earlier else set()


def _refuse_foreign(folder: Path, names: Iterable[str]) -> None:
    if foreign := sorted(name for name in names if (folder / name).exists()):
        raise InputError(
            f"{str(folder)!r} has {listing(foreign)}, which no earlier run wrote. Move them, or change output_dir."
        )


def _holds(path: Path, content: bytes | None) -> bool:
    return path.is_file() and path.read_bytes() == content


def _picture(name: str) -> str:
    return f"{Path(name).stem}.png"


def _is_running(path: Path) -> bool:
    """Whether a file is the notebook that JupyterLab is running, or that papermill is still writing."""
    if path.suffix == ".ipynb":
        with suppress(OSError, ValueError, KeyError, TypeError):
            is_open = path.resolve() == Path(os.environ.get("JPY_SESSION_NAME", "")).resolve()
            return is_open or json.loads(path.read_bytes())["metadata"]["papermill"]["end_time"] is None
    return False
