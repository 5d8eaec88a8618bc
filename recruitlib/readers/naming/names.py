"""Which column a name means."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from recruitlib.messages import InputError, argument, listing, suggestion, unique
from recruitlib.readers.cells import fold

FLAGS = r".*\b(flags?|qc|qf|qv|quality)\b.*"
QUALIFIERS = rf"{FLAGS}|.*\b(sd|se|std|stdev|error)\b.*"


@lru_cache(16384)
def bare(column: str) -> str:
    """A column's name in words, without case, accents or unit."""
    name = re.sub(r"(?<=\D)\.(?=\D)", " ", column)  # as R writes spaces
    name = re.sub(r"(?<=.)([(\[][^)\]]*[)\]]\s*)+$|\s*°.*|\*", "", name)
    name = name.split(",")[0]
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", name)  # as in StationID
    return fold(name)


def fits(column: str, pattern: str) -> bool:
    """Whether the name, without case, accents and unit, is the pattern."""
    return bool(re.fullmatch(pattern, bare(column)))


def candidates(wanted: str, columns: Iterable[str], aliases: Mapping[str, str] | None = None) -> list[str]:
    """The columns that a name fits best: exactly, then without case or unit, then as the start of a word."""
    column_of = dict(aliases or {})
    column_of.update({column: column for column in columns})
    for is_match in (_is_exact, _is_same_but_for_case, _has_further_bracket, _is_same_but_for_unit, _starts_a_word):
        matches = [column for name, column in column_of.items() if is_match(wanted, name)]
        if matches:
            return unique(matches)
    return []


def _is_exact(wanted: str, name: str) -> bool:
    return name == wanted


def _is_same_but_for_case(wanted: str, name: str) -> bool:
    return fold(name) == fold(wanted)


def _has_further_bracket(wanted: str, name: str) -> bool:
    """As "Temp(1) (°F)" has, beyond "Temp(1)"."""
    return "(" in wanted and fold(name).startswith(f"{fold(wanted)} (")


def _is_same_but_for_unit(wanted: str, name: str) -> bool:
    return bare(name).replace(" ", "") == fold(wanted).replace(" ", "")


def _starts_a_word(wanted: str, name: str) -> bool:
    key = fold(wanted)
    pattern = rf"\b{re.escape(key)}"
    if len(key) <= 2 or key in ("day", "time"):  # these start too many other words
        pattern += r"\b"
    return bool(re.search(pattern, bare(name))) and not fits(name, f"{QUALIFIERS}|temps")


def choose(file: str, wanted: str, columns: list[str], aliases: Mapping[str, str], option: str = "column") -> str:
    """The one column that a name fits. `option` is where the name was given."""
    present = set(columns)
    matches = [column for column in candidates(wanted, columns, aliases) if column in present]
    if len(matches) > 1:
        raise InputError(f"{file}: {wanted!r} fits {listing(map(repr, matches))}. Give the whole column name.")
    if matches:
        return matches[0]
    message = (
        f"{file} has no column {wanted!r}.{suggestion(wanted, columns)} "
        f"Its columns are {listing(map(repr, columns), 20)}; name one with {argument(option)}."
    )
    if not "".join(columns).isascii():
        message += f" If these look garbled, give {argument('encoding')}."
    raise InputError(message)
