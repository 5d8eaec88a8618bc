"""A trial on later measurements: fasts within one stage of a crab's development."""

import numpy as np
import pandas as pd

from recruitlib import curves, style
from recruitlib.run import Run

REGIMES = {"starved first": "Days starved, then fed", "fed first": "Days fed, then starved"}


def as_numbers(measured: pd.DataFrame) -> pd.DataFrame:
    return measured.drop(columns="regime").apply(pd.to_numeric).assign(regime=measured["regime"])


def moulted(run: Run | None) -> pd.Series:
    """The larvae that leave stage 1, and the mean day on which they do."""
    if run is None:  # no fast can be scaled to fed larvae that never moult
        return pd.Series({"moulted": np.nan, "stage": np.nan})
    entered = run.series["entered stage 2"]
    arrivals = entered.diff().dropna()
    middles = arrivals.index - (entered.index[1] - entered.index[0]) / 2
    day = np.average(middles, weights=arrivals) if arrivals.sum() > 0 else np.nan
    return pd.Series({"moulted": entered.iloc[-1], "stage": day})


def fasts(trials: pd.DataFrame, clock: float, last_day: float) -> list[tuple[float, float]]:
    """`clock` is the model's days in one of the crab's."""
    periods = []
    for regime, days in zip(trials["regime"], trials["days"]):
        periods.append((0, days * clock) if regime == "starved first" else (days * clock, last_day))
    return periods


def beside_rival(trials: pd.DataFrame, always_fed: pd.Series, fed: pd.Series, runs: pd.Series) -> pd.DataFrame:
    """The model is scaled to the fed crabs. The rival pauses during a fast, and dies by its share of the stage."""
    scaled = runs.apply(moulted).set_axis(trials.index) * always_fed[["moulted", "stage"]] / fed
    is_starved_first = trials["regime"] == "starved first"
    fed_share = trials["days"] / always_fed["stage"]
    fed_share = fed_share.mask(is_starved_first, 1 - fed_share)
    columns = {
        "moulted, measured": trials["moulted"],
        "moulted, model": scaled["moulted"],
        "moulted, rival": always_fed["moulted"] * fed_share,
        "stage, measured": trials["stage"],
        "stage, model": scaled["stage"].where(is_starved_first),
        "stage, rival": (always_fed["stage"] + trials["days"]).where(is_starved_first),
    }
    return pd.DataFrame(columns).astype(float).set_index([trials["regime"], trials["days"]])


def errors(compared: pd.DataFrame, regime: str, measure: str) -> tuple[float, float]:
    """Of the model and of the rival, as root mean squares."""
    rows = compared.loc[regime]
    model, rival = (rows[f"{measure}, {who}"] - rows[f"{measure}, measured"] for who in ("model", "rival"))
    return np.sqrt((model**2).mean()), np.sqrt((rival**2).mean())


def feeding_needed(runs: pd.Series, fed: pd.Series) -> float:
    """The first feeding after which half as many moult as when always fed, as a share of the stage."""
    left = runs.apply(moulted)["moulted"].set_axis([start for start, _ in runs.index])
    return curves.first_above(left, fed["moulted"] / 2) / fed["stage"]


@style.on_white()
def plot(compared: pd.DataFrame) -> style.Figure:
    def panel(regime: str, measure: str) -> pd.DataFrame:
        rows = compared.loc[regime].filter(like=measure).rename_axis(REGIMES[regime])
        return rows.rename(columns=lambda name: name.partition(", ")[2])

    frames = {
        "A  Starved first: duration": panel("starved first", "stage"),
        "B  Starved first: survival": panel("starved first", "moulted"),
        "C  Fed first: survival": panel("fed first", "moulted"),
    }
    figure = style.panels(frames, ["Stage (d)", "Moulted (%)", "Moulted (%)"], marker="o", from_zero=True)
    for axes in figure.axes:
        axes.lines[0].set(color="black", ls="", ms=7, clip_on=False)
    return style.relegend(figure)
