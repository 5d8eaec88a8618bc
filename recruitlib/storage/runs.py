"""Many stored runs as one table."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from recruitlib.messages import InputError, listing, notify, sought
from recruitlib.storage import records


def read_runs(folder: str | Path) -> pd.DataFrame:
    """One row per `run.json` in or below a folder: its `folder`, `paper`, parameters, summary, `note` and `error`.

    One that cannot be read has its reason in `error`, and is named in a notice.
    """
    root = Path(folder).expanduser()
    if not root.is_dir():
        raise InputError(f"There is no folder {sought(folder)}. Give the folder that holds the runs' output folders.")
    closed: list[OSError] = []
    rows = [_row(Path(place)) for place, _, names in os.walk(root, onerror=closed.append) if records.NAME in names]
    rows += [{"folder": problem.filename, "error": str(problem)} for problem in closed]
    if not rows:
        notify(f"There is no run.json below {sought(folder)}.")
    if unread := sorted(str(Path(row["folder"], records.NAME)) for row in rows if row["error"]):
        notify(f"{len(unread)} of {len(rows)} runs cannot be read; see the column 'error': {listing(unread)}.")
    first, last = ["folder", "paper"], ["note", "error"]
    table = pd.DataFrame(sorted(rows, key=lambda row: row["folder"]))
    return table.reindex(columns=[*first, *(name for name in table if name not in first + last), *last])


def _row(folder: Path) -> dict[str, Any]:
    try:
        record = records.read(folder / records.NAME)
    except InputError as refusal:
        return {"folder": str(folder), "note": "", "error": str(refusal)}
    # Tuples, so that the table can be grouped by them.
    row = {name: tuple(value) if isinstance(value, list) else value for name, value in record["parameters"].items()}
    row |= {name: float("nan") if value is None else value for name, value in record["summary"].items()}
    return row | {"folder": str(folder), "paper": record["paper"], "note": record["note"], "error": ""}
