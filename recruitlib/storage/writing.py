"""Changing the files of a folder: one process at a time, and all of them or none."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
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
            (aside / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (aside / "new" / name).write_bytes(content)
        for name in [*files, *removed]:
            touched.append(name)
            _swap_in(name, folder, aside)
    except BaseException:
        for name in touched:
            _swap_back(name, folder, aside, is_written=name in files)
        shutil.rmtree(aside)  # not in a `finally`: if swapping back fails, the old files are still in there
        raise
    finally:
        _remove_empty_folders(folder, touched)
    shutil.rmtree(aside)


def _swap_in(name: str, folder: Path, aside: Path) -> None:
    if (folder / name).exists():
        _move(folder / name, aside / "old" / name)
    if (aside / "new" / name).exists():
        _move(aside / "new" / name, folder / name)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    os.replace(source, target)


def _remove_empty_folders(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):
                (folder / parent).rmdir()


def _swap_back(name: str, folder: Path, aside: Path, is_written: bool) -> None:
    is_new_in_place = is_written and not (aside / "new" / name).exists()
    if (aside / "old" / name).exists():
        os.replace(aside / "old" / name, folder / name)
    elif is_new_in_place:
        (folder / name).unlink()
