"""Quality flags are reported, and never interpreted: their codes differ from one source to the next."""

from recruitlib.messages import argument, listing, notify
from recruitlib.readers.naming.names import FLAGS, bare, fits
from recruitlib.readers.table import Table


def report_unused(table: Table, used: list[str]) -> None:
    """A flag belongs to the column that it names, or else to the one before it; a lone flag belongs to all."""
    columns = list(table.cells)
    flags = [column for column in columns if _is_flag(table, column)]
    measured = set(columns) - set(flags)
    column_before = dict(zip(columns, [columns[-1], *columns]))
    unused = []
    for flag in flags:
        if flag in table.selected or flag in used:
            continue
        if any(_is_named_by(flag, column) for column in used if column in measured):
            unused.append(flag)
        elif len(flags) == 1 or column_before[flag] in used:
            is_anothers = any(_is_named_by(flag, column) for column in measured)
            if not is_anothers:
                unused.append(flag)
    if not unused:
        return
    shown = [f"{flag!r} ({listing(filter(None, table.text(flag).unique()), 5)})" for flag in unused]
    example = argument("where", {unused[0]: ...})
    notify(f"{table.name}: the quality flags in {listing(shown)} were not used. Keep the good rows with {example}.")


def _is_flag(table: Table, column: str) -> bool:
    """As "temp_qc" is, or "qtemp" beside "temp"."""
    return fits(column, FLAGS) or (column.startswith("q") and column[1:] in table.cells)


def _is_named_by(flag: str, column: str) -> bool:
    return flag == f"q{column}" or f" {bare(column)} " in f" {bare(flag)} "
