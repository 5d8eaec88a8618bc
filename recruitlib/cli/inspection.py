"""`recruitlib inspect`: what the readers make of a file, and the parameters that give it to a notebook."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from recruitlib.carlotti1989.parameters import STAGES as COPEPOD
from recruitlib.messages import InputError, collected
from recruitlib.nival1988.model import STAGES as LARVA
from recruitlib.readers import account, counts, names, units
from recruitlib.readers.containers import netcdf, open_table
from recruitlib.readers.counts.lengths import LENGTHS
from recruitlib.readers.options import Reading, refuse_unknown
from recruitlib.readers.series import read_series
from recruitlib.readers.shapes import fill_down, to_long
from recruitlib.readers.source import load
from recruitlib.readers.table import Table
from recruitlib.readers.times import timed
from recruitlib.vandenbosch1994 import analysis

OWN = ("stage", "count", "length", "columns")
FOODS = {"nival1988 and carlotti1989": "µg-at N/l", "vandenbosch1994": "µg C/l"}


def typed(name: str, text: str) -> Any:
    """An option as it was typed: a list, a mapping, a truth value, the header's line, or else just text."""
    if text.startswith(("[", "{")) or text.lower() in ("true", "false") or name == "header":
        with suppress(yaml.YAMLError, ValueError):
            return yaml.safe_load(text)
    return text


def report(path: Path, column: str | None, options: dict[str, Any]) -> Iterator[str]:
    """Line by line, so that a refusal comes after all that could be shown."""
    refuse_unknown(options, *OWN * (column is None))
    source, reading = load(path), Reading(**{name: value for name, value in options.items() if name not in OWN})
    with collected() as notices:
        table = open_table(source, reading, netcdf.ANY_CELL)
    yield f"{table.name}: {table.origin}; {table.rows} rows"
    yield from _columns(table)
    kind, reader = ("", None) if column else _table_kind(table, options)
    measured = [name for name in table.cells if table.kind(name) == "number" and name not in _when(table)[1]]
    if not (column or reader) and table.origin.startswith("header"):
        column = next(iter(table.matching("phyto.*") or measured * (len(measured) == 1)), None)
    if not (column or reader):
        yield from ["", _when(table)[0] or "No time was recognised.", *notices]
        yield "Add a column's name to the command to read it, and to see the parameters to paste."
        return
    with collected() as notices:
        result = reader(source, **options) if reader else read_series(source, str(column), **options)
    yield f"\nRead {result.attrs['read']}"
    if column:
        unit = result.attrs["unit"]
        yield f"  values from {result.min():.4g} to {result.max():.4g}, mean {result.mean():.4g} {unit}".rstrip()
    yield from (f"  {notice.removeprefix(table.name).lstrip(':, ')}" for notice in notices)
    kind, named, targets = _series_kind(result) if column else (kind, "", {})
    for user, to in targets.items():
        yield f"  For {user}, in {to}: {_conversion(result, to, named in ('food', 'phytoplankton'))}"
    pasted: dict[str, Any] = {
        f"{kind}_file": str(path),
        f"{named}_column": column,
        f"{kind}_where": options.get("where"),
    }
    pasted[f"{kind}_options"] = {name: value for name, value in options.items() if name != "where"}
    pasted = {name: value for name, value in pasted.items() if value}
    yield "\nFor the parameters cell:"
    yield from (f"  {name} = {value!r}" for name, value in pasted.items())
    yield "Or in a file, for recruitlib run -f:"
    yield from (f"  {line}" for line in yaml.safe_dump(pasted, allow_unicode=True, sort_keys=False).splitlines())


def _columns(table: Table) -> Iterator[str]:
    rows = [("column", "holds", "unit", "first value")]
    for column in table.cells:
        holds = {"": "text", "clock": "time of day"}.get(kind := table.kind(column), kind)
        rows.append((column, holds, units.shown(column), next(filter(None, table.text(column, 200)), "")[:30]))
    widths = [max(len(row[place]) for row in rows) for place in range(3)]
    yield from ("  " + "  ".join(map(str.ljust, row, [*widths, 0])) for row in rows)


def _when(table: Table) -> tuple[str, list[str]]:
    """The range of its times, and their columns."""
    with suppress(InputError), collected():
        moments, columns = timed(to_long(fill_down(table)), [])
        return account.span(pd.Index(moments.unique()).sort_values()), columns
    return "", []


def _series_kind(series: pd.Series) -> tuple[str, str, dict[str, str]]:
    """The stems of the parameters that would name its file and its column, and the models' units for it."""
    name = str(series.name).lower()
    if series.attrs["unit"] == "°C" or units.is_temperature(str(series.name)):
        return "temperature", "temperature", {}
    if found := re.search("phyto|zoo", name):
        return "plankton", f"{found[0]}plankton", {"biktashev2003": "µg/m³"}
    if "predat" in name or series.attrs["unit"].lower().startswith("ind"):
        return "predators", "predators", {"nival1988 and carlotti1989": "ind/l"}
    return "food", "food", FOODS


def _conversion(series: pd.Series, to: str, has_ratio: bool) -> str:
    try:
        with collected():
            unit = series.attrs["unit"] if series.attrs["unit"] != units.shown(str(series.name)) else None
            factor = units.convert(pd.Series([1.0]), "", str(series.name), to, unit or None).iloc[0]
    except InputError:
        return f"takes an assumption; add {'chlorophyll_ratio, or ' * has_ratio}the option unit"
    return "used as it stands" if factor == 1 else f"converted, times {factor:.6g}"


def _table_kind(table: Table, options: dict[str, Any]) -> tuple[str, Callable[..., Any] | None]:
    """Going by the columns, and for stage counts by the labels too."""
    words = " ".join(map(names.bare, table.cells))
    is_staged = table.matching(".*(stages?|instar)")
    if "ingestion" in words or ("carbon" in words and "length" in words and not is_staged):
        return "feeding", analysis.read
    if is_staged and not _when(table)[0] and re.search("duration|length|carbon", words):
        return "stages", analysis.read
    labels = [*table.cells, *(text for column in table.cells for text in table.text(column, 50).unique())]
    for stages in (COPEPOD, LARVA):
        with suppress(InputError):
            lettered = [label for label in dict.fromkeys(labels) if re.match(r"[^\W\d].", label)]
            if len(counts.labels.understand(table.name, lettered, stages, None)) > 1:
                return "counts", partial(counts.read_stage_counts, stages=stages)
    if is_staged or {"stage"} & options.keys():
        return "counts", partial(counts.read_stage_counts, stages=COPEPOD)
    if table.matching(LENGTHS) or "length" in options:
        return "lengths", counts.read_length_counts
    if re.search("duration|development|time to", words) or "columns" in options:
        return "times", counts.read_times
    return "", None
