"""The bytes of a user's file, read once."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from recruitlib.messages import InputError, sought

LARGEST_FILE = 200_000_000
NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@dataclass(frozen=True, repr=False)
class Source:
    """Every reader takes one in place of a path. A NetCDF file stays on disk, since only one cell of it is needed."""

    path: Path
    content: bytes | None

    def __fspath__(self) -> str:
        return str(self.path)

    def sha256(self) -> str:
        if self.content is not None:
            return hashlib.sha256(self.content).hexdigest()
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


File: TypeAlias = str | Path | Source | pd.DataFrame | pd.Series


def name_of(file: File) -> str:
    return "DataFrame" if isinstance(file, pd.DataFrame | pd.Series) else Path(file).name


def load(file: str | Path | Source) -> Source:
    if isinstance(file, Source):
        return file
    if not hasattr(file, "__fspath__") and not isinstance(file, str):
        raise InputError(f"A {type(file).__name__} cannot be read. Give a path, or a pandas DataFrame.")
    path = Path(file).expanduser()
    if not path.is_file():
        raise InputError(f"There is no file {sought(file)}. Check its name, or give its whole path.")
    try:
        with path.open("rb", buffering=0) as opened:
            if opened.read(4) in NETCDF:
                return Source(path, None)
            refuse_large(path.name, path.stat().st_size)
            opened.seek(0)
            return Source(path, opened.readall())
    except OSError as problem:
        raise InputError(f"{sought(file)} cannot be read: {problem.strerror}. Close it, or give a copy.") from None


def refuse_large(name: str, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{name} holds {size / 1e6:.0f} MB or more; the limit is 200 MB. Cut it to the part you need.")
