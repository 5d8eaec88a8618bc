"""What each figure and table is measured by: a value for each claim of `data/nival1988/statements.csv`."""

from typing import Any

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.nival1988.model import STAGES, transfer_rate
from recruitlib.nival1988.parameters import Parameters
from recruitlib.run import Run

Values = dict[str, Any]
ONSETS = {"days 1-3": 1, "days 3-5": 3, "days 5-7": 5, "days 7-9": 7}


def fig04(rates: pd.DataFrame, parameters: Parameters) -> Values:
    weights = np.array([parameters.critical_weight[0], 1e12])
    at_critical, ceiling = transfer_rate(parameters, weights, np.ones(1)).iloc[0]
    return {
        "rises_with_weight": (rates.iloc[1:, -1] - rates.iloc[1:, 0]).min(),
        "rises_with_budget": (rates.iloc[-1] - rates.iloc[0]).min(),
        "half_at_critical": np.divide(at_critical, ceiling),
    }


def fig05(shapes: pd.Series) -> Values:
    def least_gain(measure: Any, stage: str, *panels: str) -> float:
        return np.diff([measure(shapes[key].series[stage]) if key in shapes else np.nan for key in panels]).min()

    return {
        "cb_lengthens": least_gain(curves.width, "stage 2", "A", "B1", "B2"),
        "k_steepens": least_gain(lambda stage: curves.slope(stage).max(), "stage 2", "C1", "A", "C2"),
        "cw_translates": least_gain(curves.peak_time, "stage 4", "A", "D1", "D2"),
    }


def fig06(cohort: pd.DataFrame) -> Values:
    inflow, outflow, change = (curves.slope(cohort[name]) for name in ("entered stage 2", "entered stage 3", "stage 2"))
    return {
        "input_at_inflexion": 24 * abs(curves.peak_time(inflow) - curves.peak_time(change)),
        "output_at_inflexion": 24 * abs(curves.peak_time(outflow) - curves.peak_time(-change)),
        "balance_at_peak": 24 * abs(curves.first_above(outflow - inflow, 1e-6) - curves.peak_time(cohort["stage 2"])),
        "late_tail": np.min([curves.skewness(inflow), curves.skewness(outflow)]),
        "output_lower": outflow.max() / inflow.max(),
    }


def fig09(fasted: pd.DataFrame) -> Values:
    """`fasted` has the `durations` for each first day and length of a fast, the length 0 included."""
    starts, lengths = (fasted.index.unique(level) for level in range(2))
    from_first, middle = fasted.loc[starts[0]], lengths[len(lengths) // 2]
    fed, early, late = from_first.loc[0], from_first.loc[middle], fasted.loc[starts[-1], middle]
    return {
        "early_fast_lengthens": from_first["B1"].diff().min(),
        "early_fast_kills": from_first["lost"].diff().min(),
        "late_fast_same_loss": late["lost"] / early["lost"],
        "late_fast_spares_next": abs(late["B2"] - fed["B2"]) - abs(early["B2"] - fed["B2"]),
        "criterion_matters": np.abs(fasted[["A1", "A2"]].to_numpy() - fasted[["B1", "B2"]].to_numpy()).max(),
    }


def fig10(culture: Run) -> Values:
    last = culture.series[STAGES].iloc[-1]
    return {"stage4_accumulates": last.iloc[3] / last.iloc[:3].sum()}


def table4(by_food: pd.Series) -> Values:
    """`by_food` holds a run for each food level."""
    entered = by_food.map(lambda run: run.series["entered stage 2"].iloc[-1])
    halfway = curves.first_above(entered, entered.max() / 2)
    return {"food_threshold": 100 * np.interp(halfway / 2, entered.index, entered) / (entered.max() / 2)}


def table5(alone: pd.DataFrame, hunted: pd.DataFrame, unselective: pd.DataFrame) -> Values:
    """The first two are sweeps by Table 5's rows; the third is without and with a predator of all stages."""
    printed = alone.reindex(["never starved", *ONSETS])
    fed, starved, both = printed.iloc[0], printed.iloc[1:], hunted.reindex(list(ONSETS))
    exposed = printed["run"].map(
        lambda run: run.parameters.days * (run.series["stage 2"] > 5).mean(), na_action="ignore"
    )
    return {
        "starvation_delays": starved["recruitment_day"].min() - fed["recruitment_day"],
        "starvation_lowers": fed["recruits_percent"] - starved["recruits_percent"].max(),
        "timing_slight": _range(starved["recruits_percent"]),
        "stage2_extended": exposed[["days 3-5", "days 5-7"]].min() - exposed.iloc[0],
        "potential_peaks_day5": curves.peak_time(starved["potential_predation"].rename(ONSETS)),
        "worst_is_5_7": curves.peak_time((starved["recruits_percent"] - both["recruits_percent"]).rename(ONSETS)),
        "timing_decisive": _range(both["recruits_percent"]),
        "general_predator": unselective["recruits_percent"].iloc[1] / unselective["recruits_percent"].iloc[0],
    }


def fig12(matched: pd.DataFrame, safe: pd.DataFrame) -> Values:
    """`matched` is recruitment by predator peak, for early then late food; `safe` is the sweep without predators."""
    safe = safe.set_axis(matched.columns)
    early, late = matched.iloc[:, 0], matched.iloc[:, -1]
    unhunted, day = safe["recruits_percent"], safe["recruitment_day"]
    removed = 100 * (1 - matched / unhunted).mean()
    return {
        "lag_matters": _range(early),
        "late_predators_spare": np.interp(day.iloc[0], early.index, early) / unhunted.iloc[0],
        "late_food_slows": day.iloc[-1] - day.iloc[0],
        "late_food_lowers": late.mean() / early.mean(),
        "late_food_less_predation": removed.iloc[-1] - removed.iloc[0],
        "late_food_less_spread": np.divide(np.ptp(late), np.ptp(early)),
    }


def _range(recruits: pd.Series) -> float:
    return np.divide(recruits.max(), recruits.min())
