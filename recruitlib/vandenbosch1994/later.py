"""A trial on later measurements: does food that delays the adult also shrink it?"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.curves import solve


def slowing_food(simulate: Callable[..., Any], high: float, delay: float, **animal: Any) -> float:
    """The food on which development takes `delay` times as long as on `high`. NaN if there is none."""

    def days(food: float) -> float:
        return simulate(**animal, food=food).summary["development_days"]

    wanted = delay * days(high)
    return solve(lambda food: np.nan_to_num(wanted - days(food), nan=-1e3), high, high, 1.5, 1e-9)


def changes(measured: pd.DataFrame, high: Any, low: Any) -> pd.DataFrame:
    """From high food to low, in percent. The rival moults at a fixed size."""
    rows = {}
    for name in ("length", "carbon"):
        means = measured.loc[name]
        modelled = low.summary[f"adult_{name}"] / high.summary[f"adult_{name}"] if low else np.nan
        rows[f"adult {name}"] = {
            "measured (%)": 100 * (means["low food"] / means["high food"] - 1),
            "its 95 % margin": 100 * means["margin of a difference"] / means["high food"],
            "model (%)": 100 * (modelled - 1),
            "fixed size (%)": 0.0,
        }
    return pd.DataFrame(rows).T.rename_axis("change in")
