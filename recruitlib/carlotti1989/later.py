"""A trial on later measurements: does the response to temperature carry over to other harpacticoids?"""

import numpy as np
import pandas as pd

RIVAL_Q10 = 2


def held_out(measured: pd.DataFrame, modelled: pd.Series) -> pd.DataFrame:
    """For each species, its Q10 and the errors of the model and the rival. `modelled` has a time for each row.

    Each temperature is predicted with one factor for the species, fitted to its other temperatures in logarithms.
    """
    logs = pd.DataFrame({"measured": measured["days"], "model": modelled.to_numpy()}).map(np.log)
    logs["rival"] = -np.log(RIVAL_Q10) * measured["temperature"] / 10
    gaps = logs[["model", "rival"]].sub(logs["measured"], axis=0)
    by_species = gaps.groupby(measured["species"], sort=False)
    others_mean = (by_species.transform("sum") - gaps) / (by_species.transform("count") - 1)
    squares = (gaps - others_mean) ** 2

    rows = {}
    for species, own in logs.groupby(measured["species"], sort=False):
        temperature = measured["temperature"][own.index]
        q10 = [np.exp(-10 * own[name].cov(temperature) / temperature.var()) for name in ("measured", "model")]
        rows[species] = [*q10, *np.sqrt(squares.loc[own.index].mean(skipna=False))]
    rows["both"] = ["", "", *np.sqrt(squares.mean(skipna=False))]
    names = ["Q10, measured", "Q10, model", "error in ln, model", f"error in ln, Q10 of {RIVAL_Q10}"]
    return pd.DataFrame.from_dict(rows, "index", columns=names).rename_axis("species")
