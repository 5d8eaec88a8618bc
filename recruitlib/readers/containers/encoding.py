"""From the bytes of a text file to UTF-8."""

import codecs
import re

import charset_normalizer

from recruitlib.messages import InputError, argument

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030", "cp949"]
WESTERN = re.compile(r"(?:[\0-\x7f]|[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ°ºµ²³±‰–—’“”«»\xa0]{1,3}+(?![^\0-\x7f]))*+")
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")]
MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def as_utf8(name: str, content: bytes, encoding: str | None) -> bytes:
    """With plain line ends, and no byte-order marks."""
    encoding = encoding or next((named for mark, named in MARKS if content.startswith(mark)), None)
    if not encoding and content[:2000].count(0) > len(content[:2000]) / 4:
        encoding = "utf-16-le" if content[1:2000:2].count(0) > content[:2000:2].count(0) else "utf-16-be"
    if encoding or not content.isascii():
        try:
            text = content.decode(str(encoding or "utf-8"))
        except (UnicodeError, LookupError):
            if encoding:
                raise InputError(f"{name} cannot be read as {encoding}. Correct {argument('encoding')}.") from None
            text = content.decode(_likely_encoding(content), errors="replace")
        content = text.replace("\ufeff", "").encode(errors="replace")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.rstrip(b"\0\x1a")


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
