"""The tables of several files as one."""

from dataclasses import replace

import pandas as pd

from recruitlib.messages import InputError, listing, unique
from recruitlib.readers.converting.temperatures import scale_in
from recruitlib.readers.table import LINES_PER_FILE, Table

FILE_COLUMN = "source file"  # so that two files with the same times are a mixture, as two stations are
LEEWAY = {"latitude": 0.1, "longitude": 0.1, "depth": 0.5}  # degrees or metres


def joined(name: str, tables: dict[str, Table]) -> Table:
    first, *others = tables.values()
    if not others:
        return first
    if first.variable:
        tables = _alike(first, tables)
        first, *others = tables.values()
    for table in others:
        _refuse_other_columns(first, table)
        _refuse_other_place(first, table)

    dtypes = [table.cells.dtypes for table in tables.values()]
    unlike = [column for column in first.cells if any(one[column] != dtypes[0][column] for one in dtypes)]
    parts = []
    for number, (file, table) in enumerate(tables.items()):
        cells = table.cells.assign(**{column: table.text(column) for column in unlike})
        cells[FILE_COLUMN] = pd.Series(file, cells.index, object)
        parts.append(cells.set_axis(cells.index + number * LINES_PER_FILE))
    doubts = [table.doubt for table in tables.values() if table.doubt]
    return replace(
        first,
        name=name,
        cells=pd.concat(parts),
        origin=f"{len(tables)} files, {first.origin}",
        files=tuple(tables),
        doubt=doubts[0] if doubts else "",
    )


def _alike(first: Table, tables: dict[str, Table]) -> dict[str, Table]:
    """NetCDF files need agree only in the variable, whose unit they may spell in different ways."""
    respelt = {}
    for file, table in tables.items():
        scales = {scale_in(one.variable, is_expected=True) for one in (first, table)}
        if table.variable != first.variable and len(scales) == 1 and "" not in scales:
            table = replace(table, cells=table.cells.rename(columns={table.variable: first.variable}))
        respelt[file] = table
    if any(first.variable not in table.cells for table in respelt.values()):
        return respelt
    columns = unique(column for table in respelt.values() for column in table.cells)
    return {file: replace(table, cells=table.cells.reindex(columns=columns)) for file, table in respelt.items()}


def _refuse_other_columns(first: Table, table: Table) -> None:
    if table.files:
        raise InputError(f"{table.name} holds several files itself. Unpack it, and give the files.")
    unshared = set(first.cells).symmetric_difference(table.cells)
    if unshared:
        raise InputError(
            f"{table.name} differs from {first.name} in its columns or their units: "
            f"{listing(map(repr, sorted(unshared)))}. Leave it out, or read the two apart and join them with pandas."
        )


def _refuse_other_place(first: Table, table: Table) -> None:
    place = dict(table.place)
    for axis, expected in first.place:
        value = place.get(axis, expected)
        if isinstance(value, float) and isinstance(expected, float):
            gap = abs(value - expected)
            differs = min(gap, abs(gap - 360) if axis == "longitude" else gap) > LEEWAY.get(axis, 0)
        else:
            differs = value != expected
        if differs:
            raise InputError(
                f"{table.name} is at {axis} {value}, but {first.name} at {expected}. Give the files of one place, "
                "or read each on its own and join the series with pandas.concat."
            )
