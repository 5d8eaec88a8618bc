"""Whether a stored figure or table is the one just made, apart from the rounding that differs between processors."""

import io
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

MOST_STRAY_PIXELS = 20  # less than one letter


def is_like(path: Path, content: bytes) -> bool:
    with suppress(OSError, ValueError, AssertionError):
        if (stored := path.read_bytes()) == content:
            return True
        both = io.BytesIO(stored), io.BytesIO(content)
        if path.suffix == ".csv":
            one, other = (pd.read_csv(file, low_memory=False) for file in both)
            pd.testing.assert_frame_equal(one, other, check_dtype=False, rtol=2e-5, atol=1e-9)
            return True
        if path.suffix == ".png" and stored[-12:] == content[-12:]:  # a whole picture, with nothing after its end
            one, other = (np.asarray(Image.open(file).convert("L"), int) for file in both)
            return one.shape == other.shape and int((abs(one - other) > 2).sum()) <= MOST_STRAY_PIXELS
    return False
