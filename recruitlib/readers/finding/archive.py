"""The contents of a zip or gzip file."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers.options import Reading
from recruitlib.sources import LARGEST_FILE, ZIP, refuse_large

DAMAGE = (zipfile.BadZipFile, RuntimeError, OSError, EOFError, zlib.error)
GZIP = b"\x1f\x8b"
PAPERWORK = r"(.*/)?(\.|__macosx|read_?me|licen[cs]e|citation|manifest|meta).*|.*(/|\.(xml|json|html?|md|pdf|png|jpg))"


def is_archive(name: str, content: bytes) -> bool:
    """A workbook is a zip too. Either is refused, still packed, if it is too large."""
    if not content.startswith(ZIP):
        return content.startswith(GZIP)
    return not {"[Content_Types].xml", "mimetype"} & set(opened(name, content).namelist())


def opened(name: str, content: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError):
        raise InputError(f"{name} is damaged. Fetch it again, or save it as xlsx or CSV.") from None
    # zipfile never unpacks more than a member's declared size.
    refuse_large(f"Unpacked, {name}", sum(member.file_size for member in archive.infolist()))
    return archive


def unpack(name: str, content: bytes, options: Reading) -> tuple[str, bytes, Reading]:
    """The name and content of the table, and the options that are left for it."""
    try:
        if content.startswith(GZIP):  # it declares no reliable size
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE + 1)
            refuse_large(f"Unpacked, {name}", len(content))
            return name, content, options
        archive = opened(name, content)
        members = named(archive.namelist(), options.sheet)
        if members:
            options = replace(options, sheet=None)
        else:
            members = [member for member in archive.namelist() if not re.fullmatch(PAPERWORK, member.lower())]
        if len(members) != 1:
            choices = members or archive.namelist()
            example = argument("sheet", choices[0] if choices else ...)
            raise InputError(f"{name} holds {listing(map(repr, choices))}. Name the table, as in {example}.")
        return f"{name}/{members[0]}", archive.read(members[0]), options
    except DAMAGE:
        raise InputError(f"{name} is damaged, or has a password. Unpack it, and give the table.") from None


def named(members: list[str], wanted: str | None) -> list[str]:
    """With or without its folder."""
    return [member for member in members if wanted in (member, member.split("/")[-1])]


def member_of(archive: zipfile.ZipFile, path: Path, member: str) -> bytes:
    name = f"{path.name}/{member}"
    refuse_large(f"Unpacked, {name}", archive.getinfo(member).file_size)
    try:
        return archive.read(member)
    except DAMAGE:
        raise InputError(f"{name} is damaged, or has a password. Unpack it, and give the files.") from None
