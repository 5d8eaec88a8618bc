"""Numbers that stand for no value."""

from collections.abc import Callable

import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import as_text, comparable, each
from recruitlib.readers.converting.numbers import numbers
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(1, 11) for decimals in range(6)]
CODES = [*(code for code in NINES if code > 10), *(-code for code in NINES), 32767, 32768, -32767, -32768]


def measurements(
    table: Table, column: str, convert: Callable[[pd.Series], pd.Series] | None = None, are_counts: bool = False
) -> pd.Series:
    """`numbers`, converted, with missing-value codes turned into NaN and reported.

    The option `missing` holds codes, and bounds such as "<0" on the converted values. Besides, 999.9 and its like
    count as codes when they lie far from all other values, unless `missing` is an empty list.
    """
    cells = table.cells[column]
    declared = [code.strip() for code in listed(table.options.missing)]
    is_code = _is_declared(cells, declared)
    values = numbers(table, column, skip=is_code)
    if not table.options.keeps_everything:
        evident = _evident_codes(values[~is_code])
        if are_counts and 99 in evident:  # of a hundred animals
            evident.remove(99)
        is_code |= values.isin(evident)

    converted = convert(values.mask(is_code)) if convert else values
    is_code |= _is_beyond_bounds(converted, declared, cells[is_code])
    _report(table, column, values, is_code)
    return converted.mask(is_code)


def _is_declared(cells: pd.Series, declared: list[str]) -> pd.Series:
    codes = [comparable(code) for code in declared]
    if cells.dtype == object and codes:
        return each(cells, lambda text: comparable(text) in codes, bool)
    return cells.isin([code for code in codes if isinstance(code, float)])


def _evident_codes(values: pd.Series) -> list[float]:
    is_suspect = values.isin(CODES) | values.abs().gt(1e19)
    suspects = values[is_suspect].unique()
    ordinary = values[~is_suspect].dropna()
    if ordinary.empty:
        return [value for value in suspects if abs(value) > 900]
    lowest = min(2 * ordinary.min(), 0)
    highest = 2 * ordinary.abs().max()
    return [value for value in suspects if not lowest <= value <= highest]


def _is_beyond_bounds(values: pd.Series, declared: list[str], coded_cells: pd.Series) -> pd.Series:
    """Where cells read "<0.1", that is a code and no bound."""
    written = {comparable(as_text(cell)) for cell in coded_cells.unique()}
    is_beyond = pd.Series(False, values.index)
    for bound in declared:
        if not bound.startswith(("<", ">")) or comparable(bound) in written:
            continue
        limit = comparable(bound[1:].strip())
        if not isinstance(limit, float):
            raise InputError(f"{argument('missing', bound)} cannot be used. Write a bound as '<0' or '>40'.")
        is_beyond |= values < limit if bound[0] == "<" else values > limit
    return is_beyond


def _report(table: Table, column: str, values: pd.Series, is_code: pd.Series) -> None:
    place = f"{table.name}, {column}"
    largest = values[~is_code].max()
    if largest > 900 and largest in CODES and not table.options.keeps_everything:
        notify(
            f"{place}: {largest:g} was kept as a value. If it is a code, give {argument('missing', float(largest))}."
        )
    if is_code.any():
        frequencies = table.cells[column][is_code].value_counts()
        codes = listing(f"{as_text(cell)} ({count} times)" for cell, count in frequencies.items())
        notify(f"{place}: {is_code.sum()} values were taken as missing: {codes}. See {argument('missing')}.")
