"""Comments in a text file. They become empty lines, so that line numbers stay true."""

import io
import re

from recruitlib.readers.cells import kind_of
from recruitlib.readers.finding.text.separators import split

# A spreadsheet's #N/A or #DIV/0! is none, nor is a column called #.
COMMENT = re.compile(rb'\n[ \t]*"?(?:#(?! *[,;\t"]|N/A|[A-Z/0]+[!?])|%[ \t]|//).*')
BLOCK = re.compile(rb"(?s)\n/\*.*?\*/")


def blanked(text: bytes) -> bytes:
    if b"*" in text:
        text = BLOCK.sub(lambda block: b"\n" * block[0].count(b"\n"), b"\n" + text)[1:]
    if not any(mark in text for mark in (b"#", b"%", b"/")):  # far quicker than the pattern
        return text
    if not COMMENT.match(b"\n" + text[:99]) and not COMMENT.search(text):
        return text
    return COMMENT.sub(b"\n", b"\n" + text)[1:]


def unmarked(line: str) -> str | None:
    """A comment with spaces for its mark, so that aligned names stay in place. None if the line is no comment."""
    if not COMMENT.match(f"\n{line}".encode()):
        return None
    return re.sub(r"[#%]|//", lambda mark: " " * len(mark[0]), line, count=1)


def lost_rows(text: bytes, without_comments: bytes, header_line: int, separator: str | None) -> list[int]:
    """The comments below the header that have a number or a date in a cell of its own."""
    if len(text) == len(without_comments):
        return []
    lost = []
    for number, (line, kept) in enumerate(zip(io.BytesIO(text), io.BytesIO(without_comments + b"\n")), 1):
        if line != kept and number > header_line and not kept.strip():
            cells = split(line.decode().strip(), separator)
            if len(cells) > 1 and any(map(kind_of, cells)):
                lost.append(number)
    return lost
