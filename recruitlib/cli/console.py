"""Output that any console can show."""

import codecs
import io
import sys
import unicodedata


def never_fail_on_a_letter() -> None:
    codecs.register_error("spelt_out", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt_out")


def _spelt_out(problem: UnicodeError) -> tuple[str, int]:
    """Stand-ins for what a Windows console cannot show: theta for θ, 0 for ₀."""
    assert isinstance(problem, UnicodeEncodeError)
    letter = problem.object[problem.start]
    name = unicodedata.name(letter, "")
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    spelt = name.split()[-1].lower() if name.startswith("GREEK") else {"µ": "u", "°": "deg "}.get(letter, plain)
    return spelt or letter.encode("ascii", "backslashreplace").decode(), problem.start + 1
