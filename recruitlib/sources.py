"""The bytes of a user's file, or of several, read once."""

import glob
import hashlib
import os
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import pandas as pd

from recruitlib.messages import InputError, sought

if TYPE_CHECKING:
    import xarray

LARGEST_FILE = 200_000_000
NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf")
ZIP = b"PK\x03\x04"


@dataclass(frozen=True, repr=False)
class Source:
    """Every reader takes one in place of a path. NetCDF stays on disk, zipped or not, since one cell of it will do."""

    path: Path
    content: bytes | None

    def __fspath__(self) -> str:
        return str(self.path)

    @property
    def name(self) -> str:
        return self.path.name

    def sha256(self) -> str:
        if self.content is not None:
            return hashlib.sha256(self.content).hexdigest()
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True, repr=False)
class Sources:
    """Several files that make one table, by their paths below the folder that they share."""

    parts: dict[str, Source]

    @property
    def name(self) -> str:
        first, *_, last = self.parts
        return f"{first} to {last}"

    @cached_property
    def hashes(self) -> dict[str, str]:
        return {name: part.sha256() for name, part in self.parts.items()}

    def sha256(self) -> str:
        return hashlib.sha256(repr(sorted(self.hashes.items())).encode()).hexdigest()


Loaded: TypeAlias = Source | Sources
Paths: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
File: TypeAlias = Union[Paths, Loaded, pd.DataFrame, pd.Series, "xarray.Dataset", "xarray.DataArray"]


def is_xarray(file: Any) -> bool:
    """Without importing it, since it is optional and slow to load."""
    return type(file).__module__.startswith("xarray.") and type(file).__name__ in ("Dataset", "DataArray")


def name_of(file: Any) -> str:
    if isinstance(file, pd.DataFrame | pd.Series):
        return "DataFrame"
    if is_xarray(file):
        return type(file).__name__
    if isinstance(file, Sources):
        return file.name
    if isinstance(file, list | tuple):
        return f"{Path(file[0]).name} to {Path(file[-1]).name}"
    return Path(file).name


def names_in(files: Any) -> list[Any]:
    """One path or pattern, or a list of them, as a list."""
    if isinstance(files, list | tuple):
        return list(files)
    return [files]


def paths_of(files: Paths) -> list[Path]:
    """The files that a path, a pattern such as "sst_*.nc", or a list of them names. Empty if one names none."""
    paths = []
    for name in names_in(files):
        path = Path(name).expanduser()
        if path.is_file():
            paths.append(path)
            continue
        matches = [Path(match) for match in sorted(glob.glob(str(path))) if Path(match).is_file()]
        if not matches:
            return []
        paths += matches
    return list(dict.fromkeys(paths))


def load(files: Any) -> Loaded:
    if isinstance(files, Source | Sources):
        return files
    names = names_in(files)
    if not names:
        raise InputError("The list of files is empty. Check the folder and the pattern that made it.")
    for name in names:
        if not isinstance(name, str | os.PathLike):
            raise InputError(
                f"A {type(name).__name__} cannot be read here. "
                "Give a path, a pattern or a list of paths, or one pandas or xarray object."
            )
        if not paths_of(name):
            raise InputError(f"There is no file {sought(os.fspath(name))}. Check its name, or give its whole path.")
    paths = paths_of(names)
    if len(paths) == 1:
        return load_one(paths[0])
    return _load_several(paths)


def _load_several(paths: list[Path]) -> Sources:
    folder = os.path.commonpath([os.path.abspath(path.parent) for path in paths])
    parts = {}
    size = 0
    for path in paths:
        source = load_one(path)
        size += len(source.content or b"")
        refuse_large(f"The set of {len(paths)} files", size)
        parts[Path(os.path.relpath(path, folder)).as_posix()] = source
    if len(parts) == 1:  # one file, named in two ways
        raise InputError(f"The list names {paths[0].name} twice. Name each file once.")
    return Sources(parts)


def load_one(path: Path) -> Source:
    try:
        with path.open("rb", buffering=0) as opened:
            start = opened.read(4)
            if start in NETCDF or (start == ZIP and netcdf_members(path)):
                return Source(path, None)
            refuse_large(path.name, path.stat().st_size)
            opened.seek(0)
            return Source(path, opened.readall())
    except OSError as problem:
        raise InputError(f"{sought(path)} cannot be read: {problem.strerror}. Close it, or give a copy.") from None


def netcdf_members(path: Path) -> list[str]:
    """Of a zip that holds NetCDF files and no table."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    except (zipfile.BadZipFile, NotImplementedError):
        return []
    if any(name.lower().endswith((".csv", ".tsv", ".tab", ".xlsx", ".cnv")) for name in members):
        return []
    return sorted(name for name in members if name.lower().endswith(NETCDF_SUFFIXES))


def refuse_large(name: str, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{name} holds {size / 1e6:.0f} MB or more; the limit is 200 MB. Cut it to the part you need.")
