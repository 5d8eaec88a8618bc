"""Writing a run's files: all of them or none, and never over a file that no run wrote."""

import json
import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from recruitlib.messages import InputError, listing
from recruitlib.storage import paths

# The command line and the tests point a notebook at a staging folder with these, leaving its parameters alone.
STAGING, FORMATS = "RECRUITLIB_STAGING", "RECRUITLIB_FORMATS"
PRINT_FORMATS = (".pdf", ".svg")


def destination(paper: str, output_dir: str | None, is_published_run: bool) -> Path:
    default = paths.project_folder() / ("figures" if is_published_run else "runs") / paper
    folder = Path(output_dir).expanduser() if output_dir else default
    if not is_published_run and paths.holds_published_figures(folder):
        raise InputError(f"{str(folder)!r} is kept for the published runs. Give an output_dir outside figures/.")
    existing = next(place for place in (folder.absolute(), *folder.absolute().parents) if place.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{str(folder)!r} is not a folder that can be written. Give another output_dir.")
    return folder


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace the earlier run in `folder`, whose `run.json` lists what it wrote. Other files are left alone."""
    earlier = _earlier_files(folder)
    if foreign := sorted(name for name in files.keys() - earlier if (folder / name).exists()):
        raise InputError(
            f"{str(folder)!r} has {listing(foreign)}, which no earlier run wrote. Move them, or change output_dir."
        )
    stale = {
        name for name in earlier - files.keys() if (folder / name).is_file() and not _still_true(folder, name, files)
    }
    replace_together(folder, files, stale)


def _earlier_files(folder: Path) -> set[str]:
    try:
        record = json.loads((folder / "run.json").read_bytes())
        names = {Path(name).name for name in record["files"]} | {"run.json"}
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return names | {name[:-4] + suffix for name in names if name.endswith(".png") for suffix in PRINT_FORMATS}


def _still_true(folder: Path, name: str, files: Mapping[str, bytes]) -> bool:
    """A print copy is kept as long as its picture has not changed. A notebook is only ever replaced by a newer one."""
    picture = (folder / name).with_suffix(".png")
    unchanged = name.endswith(PRINT_FORMATS) and picture.is_file() and picture.read_bytes() == files.get(picture.name)
    return unchanged or name.endswith(".ipynb")


def replace_together(folder: Path, files: Mapping[str, bytes], removed: set[str] | None = None) -> None:
    """Write everything aside first, then swap it in, and swap back if that fails."""
    folder.mkdir(parents=True, exist_ok=True)
    aside = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    touched = []
    try:
        for name, content in files.items():
            (aside / f"new-{name}").write_bytes(content)
        for name in [*files, *(removed or ())]:
            touched.append(name)
            if (folder / name).exists():
                os.replace(folder / name, aside / f"old-{name}")
            if name in files:
                os.replace(aside / f"new-{name}", folder / name)
    except BaseException:
        for name in touched:
            if (aside / f"old-{name}").exists():
                os.replace(aside / f"old-{name}", folder / name)
            elif name in files and not (aside / f"new-{name}").exists():
                (folder / name).unlink()
        shutil.rmtree(aside)
        raise
    shutil.rmtree(aside)
