"""Which column a name means."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from recruitlib.messages import InputError, argument, listing, suggestion
from recruitlib.readers.cells import fold

FLAGS = r".*\b(flags?|qc|qf|qv|quality)\b.*"
QUALIFIERS = rf"{FLAGS}|.*\b(sd|se|std|stdev|error)\b.*"


@lru_cache(4096)
def bare(column: str) -> str:
    """A column's name in words, without case, accents or unit."""
    name = re.sub(r"(?<=.)([(\[][^)\]]*[)\]]\s*)+$|\s*°.*|\*", "", re.sub(r"(?<=\D)\.(?=\D)", " ", column))
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", name.split(",")[0]))


def candidates(wanted: str, columns: Iterable[str], aliases: Mapping[str, str] | None = None) -> list[str]:
    """The columns that a name fits best: exactly, then without case or unit, then as the start of a word."""
    names, key = {**(aliases or {}), **{column: column for column in columns}}, fold(wanted)
    word = rf"\b{re.escape(key)}" + ("" if len(key) > 2 and key not in ("day", "time") else r"\b")
    for fits in (
        lambda name: name == wanted,
        lambda name: fold(name) == key,
        lambda name: "(" in key and fold(name).startswith(f"{key} ("),
        lambda name: bare(name).replace(" ", "") == key.replace(" ", ""),
        lambda name: re.search(word, bare(name)) and not re.fullmatch(f"{QUALIFIERS}|temps", bare(name)),
    ):
        if found := [column for name, column in names.items() if fits(name)]:
            return list(dict.fromkeys(found))
    return []


def choose(file: str, wanted: str, columns: list[str], aliases: Mapping[str, str], option: str = "column") -> str:
    """The one column that a name fits. `option` is where the name was given."""
    found = [column for column in candidates(wanted, columns, aliases) if column in columns]
    if len(found) > 1:
        raise InputError(f"{file}: {wanted!r} fits {listing(map(repr, found))}. Give the whole column name.")
    if not found:
        garbled = "" if "".join(columns).isascii() else f" If these look garbled, give {argument('encoding')}."
        raise InputError(
            f"{file} has no column {wanted!r}.{suggestion(wanted, columns)} "
            f"Its columns are {listing(map(repr, columns), 20)}; name one with {argument(option)}.{garbled}"
        )
    return found[0]
