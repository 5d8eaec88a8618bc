"""Unquoted decimal commas in a comma-separated file, which cut a number into two cells."""

import re
from itertools import combinations, islice, pairwise

from recruitlib.messages import InputError, argument
from recruitlib.readers.cells import kind_of
from recruitlib.readers.containers.layout import Layout, Row, trimmed
from recruitlib.readers.names import bare
from recruitlib.readers.roles import NOTES


def mend(
    name: str, found: Layout, rows: list[Row], separator: str | None, decimal: str | None
) -> tuple[list[Row], int, str]:
    """The rows, how many cells each may fill, and a doubt that only the meaning of the table can settle."""
    room = len(found.row)
    if separator != "," or decimal == ".":
        return rows, room, ""
    # Rows that cannot have been cut show how many commas the file puts at the end of a line.
    whole = [cells for _, cells in rows if not _cuts(cells) or any(re.fullmatch(r"-?\d*\.\d+", one) for one in cells)]
    usual = max([room, *(len(cells) for cells in whole if not any(cells[room:]))])
    notes = [place for place, title in enumerate(found.names) if place and re.fullmatch(NOTES, bare(title))]
    width, is_day_first = len(found.names), bool(re.match(r"days?\b|t(ime)?$|age", bare(found.names[0])))

    def spills(cells: list[str]) -> bool:
        """Whether a number lies where only words or nothing should."""
        return bool(kind_of("".join(cells[width : width + 1]))) or any(_is_cut(cells, place) for place in notes)

    is_habit = any(map(spills, whole))

    def extra(cells: list[str]) -> int:
        if len(cells) > usual:
            return len(cells) - usual if any(cells[usual:]) or _cuts(cells) != [0] or not is_day_first else 0
        return max(len(trimmed(cells)) - width, 1) if not is_habit and spills(cells) else 0

    cut = {line: cells for line, cells in rows if extra(cells) and _cuts(cells)}
    if not cut:
        return rows, room, ""
    joined = {line: _joined(cells, extra(cells)) for line, cells in cut.items()}
    if decimal == "," and all(joined.values()):
        return [(line, joined.get(line, cells)) for line, cells in rows], room, ""
    line, cells = next((row for row in cut.items() if not joined[row[0]]), next(iter(cut.items())))
    remedy = f"Give {argument('decimal', ',')}" if all(joined.values()) else "Save it with semicolons between columns"
    is_sure = any(cells[room:])
    message = (
        f"{name}, line {line} has {len(cells) if len(cells) > usual else len(trimmed(cells))} cells, as if decimal "
        f"commas had cut its numbers in two. {remedy}" + ("." if is_sure else f"; if not, {argument('decimal', '.')}.")
    )
    if is_sure or len(cut) < len(rows) or {len(cells) for cells in cut.values()} != {room + 1}:
        raise InputError(message)
    return rows, room, message  # or else every row merely ends with a comma


def _is_cut(cells: list[str], place: int) -> bool:
    return place < len(cells) and cells[place].isdigit() and bool(re.fullmatch(r"[-+]?\d+", cells[place - 1]))


def _cuts(cells: list[str]) -> list[int]:
    """The places of the cells that could be the whole part of a number."""
    return [place - 1 for place in range(1, len(cells)) if _is_cut(cells, place)]


def _joined(cells: list[str], count: int) -> list[str]:
    """The row with that many pairs of cells joined, or nothing if there is not exactly one way."""
    ways = combinations(_cuts(cells), count) if len(cells) < 24 else iter(())
    ways_apart = list(islice((way for way in ways if all(b - a > 1 for a, b in pairwise(way))), 2))
    if len(ways_apart) != 1:
        return []
    (way,) = ways_apart
    return [f"{cell},{cells[i + 1]}" if i in way else cell for i, cell in enumerate(cells) if i - 1 not in way]
