"""From the bytes of a text file to UTF-8."""

import codecs
import re

import charset_normalizer

from recruitlib.messages import InputError, argument

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030", "cp949"]
WESTERN = re.compile(r"(?:[\0-\x7f]|[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ°ºµ²³±‰–—’“”«»\xa0]{1,3}+(?![^\0-\x7f]))*+")
MARKS = {  # the longer ones first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def as_utf8(file: str, content: bytes, encoding: str | None) -> bytes:
    """With plain line ends, and no byte-order marks."""
    if not encoding and (wide := _wide_encoding(content)):
        try:
            content.decode(wide)
        except UnicodeError:  # it is no text after all, which its zeros will show
            return content
        encoding = wide
    if encoding or not content.isascii():
        content = _decoded(file, content, encoding).replace("\ufeff", "").encode(errors="replace")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.rstrip(b"\0\x1a")


def _wide_encoding(content: bytes) -> str | None:
    """By its mark, or by the zero in every other byte."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) <= len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _decoded(file: str, content: bytes, encoding: str | None) -> str:
    try:
        return content.decode(str(encoding or "utf-8"))
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"{file} cannot be read as {encoding}. Correct {argument('encoding')}.") from None
    return content.decode(_likely_encoding(content), errors="replace")


def _likely_encoding(content: bytes) -> str:
    """A table has too few words for sure detection, so the Western code pages are tried first."""
    sample = content if content[:300_000].isascii() else content[:300_000]
    wordy = b"\n".join([line for line in sample.splitlines() if not line.isascii()][:300])
    attempt = wordy.decode(errors="replace")
    if 2 * attempt.count("\ufffd") < len(re.findall("[^\0-\x7f]", attempt)):
        return "utf-8"  # with a few damaged bytes
    for name in ("cp1252", "mac_roman", "cp850"):
        if WESTERN.fullmatch(wordy.decode(name, errors="replace")):
            return name
    best = charset_normalizer.from_bytes(wordy, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"
