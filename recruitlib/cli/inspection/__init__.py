"""`recruitlib inspect`: what the readers make of a file, and the parameters that give it to a notebook."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import yaml

from recruitlib import yaml_text
from recruitlib.cli.inspection import file_kinds
from recruitlib.messages import InputError, collected
from recruitlib.readers import account
from recruitlib.readers.converting import units
from recruitlib.readers.finding.netcdf.tabling import ANY_CELL
from recruitlib.readers.finding.opening import open_table
from recruitlib.readers.naming.filling import fill_down
from recruitlib.readers.naming.unfolding import to_long
from recruitlib.readers.options import Reading, refuse_unknown
from recruitlib.readers.series import read_series
from recruitlib.readers.table import Table
from recruitlib.readers.timing.moments import timed
from recruitlib.sources import Loaded, load

OPTIONS_OF_TABLES = ("stage", "count", "length", "columns", "levels")
KINDS_IN_WORDS = {"": "text", "clock": "time of day"}


class Times(NamedTuple):
    span: str  # in words; empty if the table has no times
    columns: list[str]


def typed(name: str, text: str) -> Any:
    """An option as it was typed: a list, a mapping, a truth value, the header's line, or else just text."""
    if text.startswith(("[", "{")) or text.lower() in ("true", "false") or name == "header":
        with suppress(yaml.YAMLError, ValueError):
            return yaml_text.load(text)
    return text


def report(path: str | Path, column: str | None, options: dict[str, Any]) -> Iterator[str]:
    """Line by line, so that a refusal comes after all that could be shown."""
    further_options = OPTIONS_OF_TABLES if column is None else ()
    refuse_unknown(options, *further_options)
    source = load(path)
    reading = Reading(**{name: value for name, value in options.items() if name not in OPTIONS_OF_TABLES})
    with collected() as notices:
        table = open_table(source, reading, ANY_CELL)
    yield f"{table.name}: {table.origin}; {table.rows} rows"
    yield from _columns(table)
    if column:
        yield from _as_series(path, source, table, column, options)
        return

    times = _times(table)
    kind = file_kinds.of_table(table, bool(times.span), options)
    if kind:
        yield from _as_table(path, source, table, kind, options)
    elif column := _obvious_column(table, times):
        yield from _as_series(path, source, table, column, options)
    else:
        yield ""
        yield times.span or "No time was recognised."
        yield from notices
        yield "Add a column's name to the command to read it, and to see the parameters to paste."


def _columns(table: Table) -> Iterator[str]:
    rows = [("column", "holds", "unit", "first value")]
    for column in table.cells:
        kind = table.kind(column)
        first_value = next(filter(None, table.text(column, 200)), "")
        rows.append((column, KINDS_IN_WORDS.get(kind, kind), units.shown(column), first_value[:30]))
    widths = [max(len(row[place]) for row in rows) for place in range(3)]
    for column, holds, unit, first_value in rows:
        yield f"  {column:{widths[0]}}  {holds:{widths[1]}}  {unit:{widths[2]}}  {first_value}"


def _times(table: Table) -> Times:
    try:
        with collected():
            moments, columns = timed(to_long(fill_down(table)), [])
            return Times(account.span(pd.Index(moments.unique()).sort_values()), columns)
    except InputError:
        return Times("", [])


def _obvious_column(table: Table, times: Times) -> str | None:
    """Phytoplankton, or else the only measurement of a text file."""
    if not table.origin.startswith("header"):
        return None
    if phytoplankton := table.matching("phyto.*"):
        return phytoplankton[0]
    measured = [name for name in table.cells if table.kind(name) == "number" and name not in times.columns]
    return measured[0] if len(measured) == 1 else None


def _as_table(
    path: str | Path, source: Loaded, table: Table, kind: file_kinds.TableKind, options: dict[str, Any]
) -> Iterator[str]:
    with collected() as notices:
        content = kind.read(source, **options)
    yield f"\nRead {content.attrs['read']}"
    yield from _indented(notices, table)
    yield from _to_paste(kind.file, {f"{kind.file}_file": str(path)}, options)


def _as_series(path: str | Path, source: Loaded, table: Table, column: str, options: dict[str, Any]) -> Iterator[str]:
    with collected() as notices:
        series = read_series(source, column, **options)
    yield f"\nRead {series.attrs['read']}"
    span = f"values from {series.min():.4g} to {series.max():.4g}"
    yield f"  {span}, mean {series.mean():.4g} {series.attrs['unit']}".rstrip()
    yield from _indented(notices, table)
    kind = file_kinds.of_series(series)
    may_be_chlorophyll = kind.column in ("food", "phytoplankton")
    for models, unit in kind.units.items():
        yield f"  For {models}, in {unit}: {_conversion(series, unit, may_be_chlorophyll)}"
    yield from _to_paste(kind.file, {f"{kind.file}_file": str(path), f"{kind.column}_column": column}, options)


def _indented(notices: list[str], table: Table) -> Iterator[str]:
    for notice in notices:
        yield "  " + notice.removeprefix(table.name).lstrip(":, ")


def _conversion(series: pd.Series, to: str, may_be_chlorophyll: bool) -> str:
    column = str(series.name)
    unit = series.attrs["unit"]
    if not unit or unit == units.shown(column):  # the header says all there is
        unit = None
    try:
        with collected():
            factor = units.convert(pd.Series([1.0]), "", column, to, unit).iloc[0]
    except InputError:
        remedy = "chlorophyll_ratio, or the option unit" if may_be_chlorophyll else "the option unit"
        return f"takes an assumption; add {remedy}"
    if factor == 1:
        return "used as it stands"
    return f"converted, times {factor:.6g}"


def _to_paste(kind: str, parameters: dict[str, Any], options: dict[str, Any]) -> Iterator[str]:
    further_options = dict(options)
    where = further_options.pop("where", None)
    if where:
        parameters[f"{kind}_where"] = where
    if further_options:
        parameters[f"{kind}_options"] = further_options
    yield "\nFor the parameters cell:"
    for name, value in parameters.items():
        yield f"  {name} = {value!r}"
    yield "Or in a file, for recruitlib run -f:"
    for line in yaml.safe_dump(parameters, allow_unicode=True, sort_keys=False).splitlines():
        yield f"  {line}"
