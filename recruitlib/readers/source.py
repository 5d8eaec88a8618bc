"""The bytes of a user's file, read once."""

from dataclasses import dataclass
from pathlib import Path

from recruitlib.messages import InputError, sought

LARGEST_FILE = 200_000_000


@dataclass(frozen=True, repr=False)
class Source:
    """Every reader takes one in place of a path."""

    path: Path
    content: bytes

    def __fspath__(self) -> str:
        return str(self.path)


File = str | Path | Source


def load(file: File) -> Source:
    if isinstance(file, Source):
        return file
    path = Path(file).expanduser()
    if not path.is_file():
        raise InputError(f"There is no file {sought(file)}. Check its name, or give its whole path.")
    refuse_large(path, path.stat().st_size)
    try:
        return Source(path, path.read_bytes())
    except OSError as problem:
        raise InputError(f"{sought(file)} cannot be read: {problem.strerror}. Close it, or give a copy.") from None


def refuse_large(path: Path, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{path.name} holds {size / 1e6:.0f} MB; the limit is 200 MB. Cut it to the part you need.")
