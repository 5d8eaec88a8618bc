"""How the library refuses bad input and reports what it did with doubtful input."""

import difflib
import json
import re
import shlex
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

ASSUMED = "Assumed, and not read from this file:"  # the start of a fit's notice

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_is_ignored: ContextVar[bool] = ContextVar("is_ignored", default=False)
_spelling: ContextVar[Callable[[str, Any], str] | None] = ContextVar("spelling", default=None)


class InputError(ValueError):
    """A value or file that cannot be used. The message names it and gives the remedy.

    Examples
    --------
    >>> nival1988.simulate(fod=6)
    Traceback (most recent call last):
    recruitlib.messages.InputError: There is no parameter 'fod'. Did you mean 'food'?
    """

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of a traceback."""
        return [f"InputError: {self}"]


class Notice(UserWarning):
    """The warning for something that a reader should know about a run that went ahead.

    Examples
    --------
    >>> import warnings
    >>> warnings.simplefilter("ignore", recruitlib.Notice)
    """


def notify(message: str) -> None:
    if (held := _held.get()) is None:
        warnings.warn(message, Notice, stacklevel=3)
    elif message not in held:
        held.append(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Hold back the notices that this thread gives inside, each once."""
    notices: list[str] = []
    token = _held.set(notices)
    try:
        yield notices
    finally:
        _held.reset(token)


@contextmanager
def ignored() -> Iterator[None]:
    """Drop the notices that this thread gives inside. A costly check may then be skipped: see `are_ignored`."""
    token = _is_ignored.set(True)
    try:
        with collected():
            yield
    finally:
        _is_ignored.reset(token)


def are_ignored() -> bool:
    return _is_ignored.get()


def progress_stream() -> Any:
    """Standard error, except in a notebook, which would show that in red."""
    return sys.stdout if type(sys.stderr).__module__.startswith("ipykernel") else sys.stderr


def in_words(failure: Exception) -> str:
    """An error for a place that shows no traceback, such as a sweep's table."""
    if isinstance(failure, InputError):
        return str(failure)
    return " ".join([repr(failure), *getattr(failure, "__notes__", [])])


def without_count(notice: str) -> str:
    """A sweep's notice as a single run would give it."""
    return re.sub(r"^In \d+ of \d+ runs[^:]*: ", "", notice)


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or nothing if none is near."""
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    near = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.7)
    near = near or [candidate for candidate in by_lower_case if len(name) > 2 and candidate.startswith(name.lower())]
    return f" Did you mean {by_lower_case[near[0]]!r}?" if near else ""


def listing(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def unique(items: Iterable[str]) -> list[str]:
    """Each once, in the order in which they first come."""
    return list(dict.fromkeys(items))


def sought(path: str | Path) -> str:
    """A path as it was given and, if that is relative, the folder in which it was sought."""
    return repr(str(path)) + ("" if Path(path).expanduser().is_absolute() else f" in {Path.cwd()}")


def argument(name: str, value: Any = ...) -> str:
    """An option of a file reader, as whoever reads the message would type it."""
    spell = _spelling.get()
    return spell(name, value) if spell else f"{name}={literal(value)}"


def literal(value: Any) -> str:
    return repr(value).replace("Ellipsis", "...")


def shell_word(value: Any) -> str:
    """Double quotes suit every shell, unless the text holds something that a shell would act on."""
    text = value if isinstance(value, str) else literal(value)
    is_risky = re.search(r'["$`\\!]|%\w\w+%', text)
    return shlex.quote(text) if is_risky else json.dumps(text, ensure_ascii=False)


@contextmanager
def arguments_spelt(spell: Callable[[str, Any], str]) -> Iterator[None]:
    token = _spelling.set(spell)
    try:
        yield
    finally:
        _spelling.reset(token)
