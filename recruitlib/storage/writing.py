"""Changing the files of a folder: one process at a time, and all of them or none."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import SoftFileLock, Timeout

from recruitlib.messages import InputError

LOCK = ".writing.lock"
LONGEST_WAIT = 120  # s; a run holds the lock for a fraction of one


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """A soft lock, because it works on network drives and leaves no file behind."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with SoftFileLock(folder / LOCK, timeout=LONGEST_WAIT):
            yield
    except Timeout:
        raise InputError(f"Another run is writing to {folder}. If none is, delete {folder / LOCK}.") from None


def replace_together(folder: Path, files: Mapping[str, bytes], removed: Iterable[str] = ()) -> None:
    """Write everything aside first, then swap it in, and swap back if that fails."""
    folder.mkdir(parents=True, exist_ok=True)
    aside = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    touched = []
    try:
        for name, content in files.items():
            (aside / f"new-{name}").write_bytes(content)
        for name in [*files, *removed]:
            touched.append(name)
            _swap_in(name, folder, aside)
    except BaseException:
        for name in touched:
            _swap_back(name, folder, aside, is_written=name in files)
        shutil.rmtree(aside)  # not in a `finally`: if swapping back fails, the old files are still in there
        raise
    shutil.rmtree(aside)


def _swap_in(name: str, folder: Path, aside: Path) -> None:
    if (folder / name).exists():
        os.replace(folder / name, aside / f"old-{name}")
    if (aside / f"new-{name}").exists():
        os.replace(aside / f"new-{name}", folder / name)


def _swap_back(name: str, folder: Path, aside: Path, is_written: bool) -> None:
    is_new_in_place = is_written and not (aside / f"new-{name}").exists()
    if (aside / f"old-{name}").exists():
        os.replace(aside / f"old-{name}", folder / name)
    elif is_new_in_place:
        (folder / name).unlink()
