"""How the library refuses bad input and reports what it did with doubtful input."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A value or file that cannot be used. The message names it and gives the remedy."""


class Notice(UserWarning):
    """Something the reader should know about a run that went ahead."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)


def nearest(name: str, valid: Iterable[str]) -> str:
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    return by_lower_case[difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0)[0]]


def listing(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
