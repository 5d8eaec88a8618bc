"""Many stored runs as one table."""

import os
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, listing, notify, sought, without_count
from recruitlib.storage import records

FIRST_COLUMNS = ["folder", "paper"]
LAST_COLUMNS = ["note", "notices", "error"]
Row = dict[str, Any]


def read_runs(folder: str | Path) -> pd.DataFrame:
    """Gather the runs in or below a folder.

    Each notice is given again, with the number of runs that it concerns.

    Parameters
    ----------
    folder : path
        Where to look for `run.json`.

    Returns
    -------
    DataFrame
        A row for each run: `folder`, `paper`, its parameters and summary, the `equations` that it replaced, `note`,
        `notices`, and the `error` of one that cannot be read or had cells that failed.

    Examples
    --------
    >>> _ = paper.run_scenario(food=6)
    >>> paper.finish()
    >>> recruitlib.read_runs("runs")["food"].tolist()
    [6.0]
    """
    root = Path(folder).expanduser()
    if not root.is_dir():
        raise InputError(f"There is no folder {sought(folder)}. Give the folder that holds the runs' output folders.")
    rows = sorted(_rows_below(root), key=lambda row: row["folder"])
    if not rows:
        notify(f"There is no run.json below {sought(folder)}.")
    _report_unread(rows)
    _repeat_notices(rows)
    table = pd.DataFrame(rows)
    middle_columns = [name for name in table if name not in FIRST_COLUMNS + LAST_COLUMNS]
    return table.reindex(columns=FIRST_COLUMNS + middle_columns + LAST_COLUMNS)


def _rows_below(root: Path) -> list[Row]:
    rows = []

    def add_closed_folder(problem: OSError) -> None:
        rows.append(_unread(problem.filename, problem))

    for folder, _, names in os.walk(root, onerror=add_closed_folder):
        if records.NAME in names:
            rows.append(_row(Path(folder)))
    return rows


def _row(folder: Path) -> Row:
    try:
        record = records.read(folder / records.NAME)
    except InputError as refusal:
        return _unread(folder, refusal)
    row = {}
    for name, value in record["parameters"].items():
        row[name] = tuple(value) if isinstance(value, list) else value  # so that the table can be grouped by it
    for name, value in record["summary"].items():
        row[name] = float("nan") if value is None else value
    row["equations"] = ", ".join(record["equations"])
    row["folder"] = str(folder)
    row["paper"] = record["paper"]
    row["note"] = record["note"]
    row["notices"] = "\n".join(record["notices"])
    row["error"] = "\n".join(record["failed"])
    return row


def _unread(folder: str | Path, problem: Exception) -> Row:
    return {"folder": str(folder), "note": "", "notices": "", "error": str(problem)}


def _report_unread(rows: list[Row]) -> None:
    unread = [Path(row["folder"], records.NAME) for row in rows if row["error"]]
    if unread:
        notify(
            f"{len(unread)} of {len(rows)} runs cannot be read or failed; see the column 'error': {listing(unread)}."
        )


def _repeat_notices(rows: list[Row]) -> None:
    counts = Counter[str]()
    for row in rows:
        counts.update({without_count(notice) for notice in row["notices"].splitlines()})
    for notice, count in sorted(counts.items()):
        notify(f"In {count} of {len(rows)} runs: {notice}")
