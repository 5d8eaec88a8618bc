"""Whether a stored figure or table is the one just made, apart from what differs between processors.

How far a number may differ depends on what it is. `data/NAME/quantities.csv` lists those that are not plain.
"""

import io
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from PIL import Image

from recruitlib.storage import paths


class Tolerance(NamedTuple):
    relative: float
    absolute: float = 1e-9  # rounding noise around zero


TOLERANCES = {
    # The last of the six digits that a CSV holds.
    "plain": Tolerance(2e-5),
    # A last digit can change which steps the solver accepts, and so the result by up to the solver's own error.
    "adaptive": Tolerance(2e-3),
    # A percentage of some thousands of such results that pass a limit; a few lie at the limit.
    "share of adaptive": Tolerance(0, absolute=0.1),
    # A search stops near its optimum, at a point that depends on the linear algebra.
    "fitted": Tolerance(1e-3),
}
# Contours shift by a pixel here and there. Between two processors up to 200 were seen, of about a million.
MOST_STRAY_PIXELS = 400
PNG_END = 12  # bytes


def is_like(path: Path, content: bytes, paper: str) -> bool:
    try:
        stored = path.read_bytes()
        if stored == content:
            return True
        if path.suffix == ".csv":
            return not differing_columns(_table(stored), _table(content), paper, path.name)
        if path.suffix == ".png":
            return _is_same_picture(stored, content)
    except (OSError, ValueError):
        return False
    return False


def differing_columns(stored: pd.DataFrame, made: pd.DataFrame, paper: str, file: str) -> list[str]:
    if list(stored.columns) != list(made.columns) or len(stored) != len(made):
        return list(stored.columns)
    differing = []
    for column in stored.columns:
        if _is_numeric(stored[column]) and _is_numeric(made[column]):
            relative, absolute = _tolerances(stored, paper, file, column).T
            is_same = np.isclose(made[column], stored[column], relative, absolute, equal_nan=True).all()
        else:
            is_same = stored[column].equals(made[column])
        if not is_same:
            differing.append(column)
    return differing


def _tolerances(table: pd.DataFrame, paper: str, file: str, column: str) -> np.ndarray:
    """For each row. A row is known by its first cell."""
    tolerances = np.tile(TOLERANCES["plain"], (len(table), 1))
    for line in _quantities(paper):
        if line["file"] == file and re.fullmatch(line["column"], column):
            labels = table.iloc[:, 0].map(str)
            rows = [bool(re.fullmatch(line["row"], label)) for label in labels]
            tolerances[rows] = TOLERANCES[line["quantity"]]
    return tolerances


@cache
def _quantities(paper: str) -> list[dict[str, str]]:
    path = paths.data_folder(paper) / "quantities.csv"
    if not path.is_file():
        return []
    return pd.read_csv(path, comment="#", dtype=str).to_dict("records")


def _is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def _table(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), low_memory=False)


def _is_same_picture(stored: bytes, made: bytes) -> bool:
    if stored[-PNG_END:] != made[-PNG_END:]:  # cut off, or with something after its end
        return False
    stored_greys = _greys(stored)
    made_greys = _greys(made)
    if stored_greys.shape != made_greys.shape:
        return False
    stray_pixels = np.count_nonzero(abs(stored_greys - made_greys) > 2)
    return bool(stray_pixels <= MOST_STRAY_PIXELS)


def _greys(picture: bytes) -> np.ndarray:
    return np.asarray(Image.open(io.BytesIO(picture)).convert("L"), int)
