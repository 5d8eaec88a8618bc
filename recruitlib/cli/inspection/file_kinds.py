"""Which of a notebook's inputs a file looks like. This only chooses what `recruitlib inspect` shows."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from recruitlib.carlotti1989.parameters import STAGES as COPEPOD_STAGES
from recruitlib.messages import InputError, unique
from recruitlib.nival1988.model import STAGES as LARVAL_STAGES
from recruitlib.readers import counts
from recruitlib.readers.converting.temperatures import is_temperature
from recruitlib.readers.counts.lengths import LENGTHS
from recruitlib.readers.naming import names
from recruitlib.readers.table import Table
from recruitlib.vandenbosch1994 import analysis

FOOD_UNITS = {"nival1988 and carlotti1989": "µg-at N/l", "vandenbosch1994": "µg C/l"}


class SeriesKind(NamedTuple):
    file: str  # of the parameter FILE_file
    column: str  # of the parameter COLUMN_column
    units: dict[str, str]  # by the models that take it


class TableKind(NamedTuple):
    file: str
    read: Callable[..., Any]


def of_series(series: pd.Series) -> SeriesKind:
    name = str(series.name).lower()
    unit = series.attrs["unit"]
    if unit == "°C" or is_temperature(str(series.name)):
        return SeriesKind("temperature", "temperature", {})
    if plankton := re.search("phyto|zoo", name):
        return SeriesKind("plankton", f"{plankton[0]}plankton", {"biktashev2003": "µg/m³"})
    if "predat" in name or unit.lower().startswith("ind"):
        return SeriesKind("predators", "predators", {"nival1988 and carlotti1989": "ind/l"})
    return SeriesKind("food", "food", FOOD_UNITS)


def of_table(table: Table, has_times: bool, options: Collection[str]) -> TableKind | None:
    """Going by the columns, and for stage counts by the labels too. None if it may be a series."""
    words = " ".join(names.bare(column) for column in table.cells)
    has_stage_column = bool(table.matching(".*(stages?|instar)"))
    relates_carbon_to_length = "carbon" in words and "length" in words and not has_stage_column
    if "ingestion" in words or relates_carbon_to_length:
        return TableKind("feeding", analysis.read)
    if has_stage_column and not has_times and re.search("duration|length|carbon", words):
        return TableKind("stages", analysis.read)
    for stages in (COPEPOD_STAGES, LARVAL_STAGES):
        if _names_several_of(stages, table):
            return TableKind("counts", partial(counts.read_stage_counts, stages=stages))
    if has_stage_column or "stage" in options:
        return TableKind("counts", partial(counts.read_stage_counts, stages=COPEPOD_STAGES))
    if table.matching(LENGTHS) or "length" in options:
        return TableKind("lengths", counts.read_length_counts)
    if re.search("duration|development|time to", words) or "columns" in options:
        return TableKind("times", counts.read_times)
    return None


def _names_several_of(stages: Sequence[str], table: Table) -> bool:
    labels = list(table.cells)
    for column in table.cells:
        labels.extend(table.text(column, 50))
    words = [label for label in unique(labels) if re.match(r"[^\W\d].", label)]
    try:
        return len(counts.labels.understand(table.name, words, stages, None)) > 1
    except InputError:
        return False
