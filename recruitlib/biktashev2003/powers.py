"""An exponential and a logarithm from a table and a short series, good to 13 digits or more.

The solvers spend most of their time on these two. Unlike the system's, they compile into the loop that uses them,
which saves a fifth with many cohorts. After an edit here, touch kernel.py, or numba keeps its old code.
"""

import numpy as np
from numba import njit

inlined = njit(nogil=True, error_model="numpy", forceinline=True)
FRACTION_BITS, BIAS = 52, 1023  # of a float
TABLE_BITS, ENTRIES = 8, 256
ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the lowest bits
STEP = np.log(2) / ENTRIES
ROOTS_OF_2 = 2 ** (np.arange(ENTRIES) / ENTRIES)
INVERSES = 1 / (1 + (np.arange(ENTRIES) + 0.5) / ENTRIES)
LOGARITHMS = -np.log(INVERSES)


@inlined
def exp(x: float) -> float:
    """With x = k STEP + r, this is 2^(k / ENTRIES) e^r. x is held within ±700."""
    x = min(max(x, -700.0), 700.0)
    rounded = np.float64(x * (1 / STEP) + ROUNDER)
    k, r = rounded.view(np.int64), x - (rounded - ROUNDER) * STEP
    doublings = np.int64(((k >> TABLE_BITS) + BIAS) << FRACTION_BITS).view(np.float64)
    near = ROOTS_OF_2[k & (ENTRIES - 1)] * doublings
    return near + (near * r) * ((1 + r * (1 / 2)) + (r * r) * (1 / 6 + r * (1 / 24)))


@inlined
def log(x: float) -> float:
    """With x = 2^k m (1 + r) and m from the table, this is k ln 2 + ln m + ln(1 + r). x must be positive."""
    bits = np.float64(x).view(np.int64)
    k, entry = (bits >> FRACTION_BITS) - BIAS, (bits >> (FRACTION_BITS - TABLE_BITS)) & (ENTRIES - 1)
    r = np.int64(bits - (k << FRACTION_BITS)).view(np.float64) * INVERSES[entry] - 1
    series = (r * r) * ((-1 / 2 + r * (1 / 3)) + (r * r) * (-1 / 4 + r * (1 / 5)))
    return (np.int32(k) * np.log(2.0) + LOGARITHMS[entry] + r) + series
