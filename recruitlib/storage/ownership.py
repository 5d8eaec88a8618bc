"""A folder's `run.json` lists the files that its run wrote. No other file is ever overwritten or removed."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from recruitlib.messages import InputError, listing
from recruitlib.storage import paths, records
from recruitlib.storage.records import Record
from recruitlib.storage.writing import replace_together

PRINT_FORMATS = (".pdf", ".svg")
CODE_FOLDER = "equations"  # the only one below a run's own
Files = Mapping[str, bytes]


class RunFolder:
    """A folder, and the run that it holds now. Make it while holding the folder's lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Print copies are not committed, so the records in figures/ leave them out.
        self._lists_print_copies = not paths.holds_published_figures(path)
        self.record = self._read_record()
        self.owned: set[str] = set()
        if self.record is not None:
            self.owned = {self._within(name) for name in self.record["files"]} | {records.NAME}

    def _within(self, name: str) -> str:
        """A record may come from anyone, and must not lead out of its folder."""
        if is_code(name) and (self.path / name).resolve().is_relative_to(self.path.resolve() / CODE_FOLDER):
            return name
        return Path(name).name

    def has(self, name: str) -> bool:
        return (self.path / name).exists()

    def owned_and_present(self) -> set[str]:
        return {name for name in self.owned if (self.path / name).is_file()}

    def refuse_to_overwrite(self, names: Iterable[str]) -> None:
        foreign = sorted(name for name in set(names) - self.owned if self.has(name))
        if foreign:
            raise InputError(
                f"{str(self.path)!r} has {listing(foreign)}, which no earlier run wrote. "
                "Move them, or change output_dir."
            )

    def replace_run(self, files: Files, record: Record, kept: Iterable[str] = ()) -> None:
        """Write a run. Of the earlier one only the `kept` files stay, and they become the new run's."""
        # The reader may keep the original there, and that never becomes the run's to remove.
        originals = [
            name for name in files if is_code(name) and name not in self.owned and self._holds(name, files[name])
        ]
        files = {name: content for name, content in files.items() if name not in originals}
        staying = set(kept) | self._print_copies_still_true(files)
        written = {**files, records.NAME: self.encode(record, {*files, *staying})}
        self.refuse_to_overwrite(name for name in written if not self._holds(name, written[name]))
        removed = self.owned_and_present() - written.keys() - staying
        replace_together(self.path, written, removed)

    def encode(self, record: Record, names: Iterable[str]) -> bytes:
        """The `run.json` of a run with these files."""
        listed = [name for name in names if self._lists_print_copies or not is_print_copy(name)]
        return records.encode(record | {"files": sorted(listed)})

    def _read_record(self) -> Record | None:
        try:
            record = records.read(self.path / records.NAME)
        except InputError:
            return None
        if record["format_version"] == 1 or not self._lists_print_copies:  # format 1 never listed them
            pictures = [Path(name).stem for name in record["files"] if name.endswith(".png")]
            for suffix in PRINT_FORMATS:
                record["files"] += [stem + suffix for stem in pictures]
        return record

    def _print_copies_still_true(self, files: Files) -> set[str]:
        """Those whose picture does not change."""
        copies = [name for name in self.owned_and_present() if is_print_copy(name)]
        return {name for name in copies if self._holds(picture_of(name), files.get(picture_of(name)))}

    def _holds(self, name: str, content: bytes | None) -> bool:
        path = self.path / name
        return path.is_file() and path.read_bytes() == content


def is_code(name: str) -> bool:
    return name.startswith(f"{CODE_FOLDER}/")


def is_print_copy(name: str) -> bool:
    return name.endswith(PRINT_FORMATS)


def picture_of(print_copy: str) -> str:
    return f"{Path(print_copy).stem}.png"
