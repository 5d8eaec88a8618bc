"""Output that any console can show."""

import codecs
import io
import sys
import unicodedata

STAND_INS = {"µ": "u", "°": "deg ", "✓": "+", "✗": "x", "○": "o", "≈": "~"}


def never_fail_on_a_letter() -> None:
    codecs.register_error("spelt_out", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt_out")


def _spelt_out(problem: UnicodeError) -> tuple[str, int]:
    """Stand-ins for what a Windows console cannot show: theta for θ, 0 for ₀."""
    assert isinstance(problem, UnicodeEncodeError)
    letter = problem.object[problem.start]
    return _stand_in(letter), problem.start + 1


def _stand_in(letter: str) -> str:
    if letter in STAND_INS:
        return STAND_INS[letter]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    without_accents = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore")
    return (without_accents or letter.encode("ascii", "backslashreplace")).decode()
