"""What each figure is measured by: a value for each claim of `data/labat1991/statements.csv`.

An ensemble is a sweep over seeds, with its runs. A claim with a value for each seed is judged on their median.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from recruitlib import curves
from recruitlib.labat1991.analysis import daily, law_sizes
from recruitlib.labat1991.correspondence import Correspondence, correspondence
from recruitlib.labat1991.model import ShrimpRun, mean_length, tabulate, temperature_cycle
from recruitlib.labat1991.parameters import Parameters

Values = dict[str, Any]


def season(frame: Any, p: Parameters, year: int, first_day: int, last_day: int) -> Any:
    """The rows between two days of the paper's calendar; year 1 begins on the first 1 January."""
    new_year = 365 * year - round(p._in_season().start_day - p._season_shift - 1) % 365 - 1
    return frame.loc[new_year + first_day : new_year + last_day]


class Peaks(NamedTuple):
    """The recruits in 20 days at a year's two peaks, and at the low between them."""

    spring: float
    low: float
    autumn: float


def yearly_peaks(run: ShrimpRun, year: int) -> Peaks | None:
    """The highest peak of recruitment up to day 220, and the highest after it. None unless there are both.

    A peak must stand out by a tenth of the year's highest, so the edge of a season is none. Between the two,
    recruitment must fall to half of the lower, so two ripples of chance are none either.
    """
    recruits = _in_20_days(run.series["recruited"])
    prominence = max(1, season(recruits, run.parameters, year, 1, 365).max() / 10)
    peaks = recruits.iloc[scipy.signal.find_peaks(recruits, prominence=prominence)[0]]
    spring = season(peaks, run.parameters, year, 1, 220)
    autumn = season(peaks, run.parameters, year, 221, 365)
    if spring.empty or autumn.empty:
        return None
    low = recruits.loc[spring.idxmax() : autumn.idxmax()].min()
    if low > min(spring.max(), autumn.max()) / 2:
        return None
    return Peaks(spring.max(), low, autumn.max())


def peak_ratios(runs: pd.DataFrame, year: int = 1) -> pd.Series:
    """The autumn peak of recruitment over the spring one, for each run of a sweep. Without two peaks it is 0."""

    def ratio(run: ShrimpRun) -> float:
        peaks = yearly_peaks(run, year)
        return peaks.autumn / peaks.spring if peaks else 0.0

    return runs["run"].map(ratio, na_action="ignore").astype(float)


def low_between_peaks(run: ShrimpRun) -> float:
    """Over the lower of the first year's two peaks. Without two peaks it is 1."""
    peaks = yearly_peaks(run, 1)
    return peaks.low / min(peaks.spring, peaks.autumn) if peaks else 1.0


def _in_20_days(cumulated: pd.Series) -> pd.Series:
    return cumulated.diff(20).shift(-10).dropna()


def fig02(p: Parameters) -> Values:
    year, winter, founded = np.arange(1, 366), np.arange(1.0, 91) + p._season_shift, p._in_season().founder_day[1]
    hatching = winter + _days_to(p, "incubation_days", winter)
    egg_to_recruit = (hatching + _days_to(p, "larval_days", hatching) - winter).mean()
    literally = p.model_copy(update={"growth_formula": "literal"})
    return {
        "warmest_day": year[temperature_cycle(p, year).argmax()],
        "starts_at_3mm": mean_length(literally, "females", founded, np.array([founded])),
        "periodic_below_k": (pd.Series(p.seasonal_growth) / pd.Series(p.growth_rate)).max(),
        "risk_is_rate": 100 * (0.029 / (1 - np.exp(-0.029)) - 1),
        "large_females_lay": tabulate(p, "laying_chance", np.array([26 - p.winter_origin])),
        **dict.fromkeys(["winter_development", "winter_in_range", "winter_mode"], egg_to_recruit),
        "brooding_gain_winter": _brooding_gain(p, founded, p.winter_origin),
        "brooding_gain_summer": _brooding_gain(p, 150 + p._season_shift, p.summer_origin),
    }


def _days_to(p: Parameters, function: str, day: np.ndarray) -> np.ndarray:
    return tabulate(p, function, temperature_cycle(p, day))


def _brooding_gain(p: Parameters, recruited: float, origin: float) -> float:
    """The percentage of eggs added by growth between laying and hatching."""
    calendar = np.ceil(recruited) + np.arange(730)
    sizes = mean_length(p, "females", recruited, calendar)
    laid = pd.Series(1 - np.cumprod(1 - tabulate(p, "laying_chance", sizes - origin)), calendar)
    laying = np.array([curves.first_above(laid, 0.5)])
    hatching = laying + _days_to(p, "incubation_days", laying)
    early, late = tabulate(p, "brood_size", np.interp([*laying, *hatching], calendar, sizes))
    return 100 * (late / early - 1)


def fig04(first: pd.DataFrame, second: pd.DataFrame, hurried: pd.DataFrame, crowded: pd.DataFrame) -> Values:
    """The two simulations; the second without its extra larval days; the first with many founders."""
    p = first["run"].iloc[0].parameters
    one = daily(first, "shrimps")
    arrivals = daily(first, "recruited").mean(axis=1).diff()
    early_spread, late_spread = (_spread_of_dates(season(arrivals, p, year, 60, 200)) for year in (1, 2))
    return {
        "sex_ratio": daily(first, "males").iloc[0] / one.iloc[0],
        "recruitment_over": daily(first, "brooding").iloc[1],
        "stable_1": first["yearly_factor"],
        "stable_2": second["yearly_factor"],
        "winter_decline": one.loc[:200].min() / one.iloc[0],
        "two_peaks": first["run"].map(low_between_peaks),
        "autumn_larger_1": peak_ratios(first),
        "autumn_larger_2": peak_ratios(second),
        "autumn_larger_again_1": peak_ratios(first, year=2),
        "autumn_larger_again_2": peak_ratios(second, year=2),
        "peaks_widen": late_spread / early_spread,
        "turns_bimodal": len(_late_peaks(first, 2)),
        "yearly_period": _cycle_days(second),
        "too_fast_without": _cycle_days(hurried) - _cycle_days(second),
        "fewer_in_2": second["final_number"].median() / first["final_number"].median(),
        "survives_lows": (pd.concat([first, second])["final_number"] == 0).mean(),
        "large_runs_agree": crowded["yearly_factor"].std() / first["yearly_factor"].std(),
        "scatter_from_lows": second[["lowest_number", "final_number"]].corr("spearman").iloc[0, 1],
    }


def _late_peaks(ensemble: pd.DataFrame, year: int) -> pd.Series:
    """The days after midsummer on which mean recruitment, summed over 20 days, peaks."""
    summed = _in_20_days(daily(ensemble, "recruited").mean(axis=1))
    late = season(summed, ensemble["run"].iloc[0].parameters, year, 190, 365)
    return pd.Series(late.index[scipy.signal.find_peaks(late, distance=40, prominence=late.max() / 10)[0]])


def _cycle_days(ensemble: pd.DataFrame) -> float:
    return _late_peaks(ensemble, 2).min() - _late_peaks(ensemble, 1).min()


def _spread_of_dates(arrivals: pd.Series) -> float:
    dates, shares = arrivals.index.to_series(), arrivals / arrivals.sum()
    return np.sqrt((shares * dates**2).sum() - (shares * dates).sum() ** 2)


def fig05(first: pd.DataFrame, second: pd.DataFrame) -> Values:
    return {
        "large_sizes_minor": first["run"].map(
            lambda run: 100 * run.females.loc[:, 23:].sum().sum() / run.females.sum().sum()
        ),
        "dispersion_grows_1": first["run"].map(_dispersion_gain),
        "dispersion_grows_2": second["run"].map(_dispersion_gain),
        "summer_disperses": first["run"].map(_summer_over_winter),
        "ovigerous_sizes": first["run"].map(
            lambda run: 100 * (run.brooding_lengths / law_sizes(run.parameters) - 1).abs().max(axis=None)
        ),
    }


def _moments(run: ShrimpRun) -> pd.DataFrame:
    shares, middles = _profiles(run.females), run.females.columns + run.parameters.class_width / 2
    mean = shares @ middles
    return pd.DataFrame({"mean": mean, "sd": np.sqrt((shares @ middles**2 - mean**2).clip(lower=0))})


def _profiles(sizes: pd.DataFrame) -> pd.DataFrame:
    return sizes.div(sizes.sum(axis=1), axis=0)


def _dispersion_gain(run: ShrimpRun) -> float:
    sd = _moments(run)["sd"]
    return sd.loc[:730].iloc[-1] / sd.iloc[0]


def _summer_over_winter(run: ShrimpRun) -> float:
    """The standard deviations on the summer and winter dates whose mean length is nearest 11 mm."""
    dates = _moments(run).assign(gap=lambda table: (table["mean"] - 11).abs())
    parts = season(dates, run.parameters, 1, 180, 250), dates.loc[:80]
    summer, winter = (part.nsmallest(1, "gap")["sd"].mean() for part in parts)
    return np.divide(summer, winter)


def fig06(first: pd.DataFrame, second: pd.DataFrame) -> Values:
    planes = [ensemble["run"].map(lambda run: correspondence(run.females)) for ensemble in (first, second)]
    pooled: Any = [sum(run.females for run in ensemble["run"]) for ensemble in (first, second)]
    return {
        "inertia_1": [plane.percent.sum() for plane in planes[0]],
        "inertia_2": [plane.percent.sum() for plane in planes[1]],
        "double_cycle": planes[0].map(lambda plane: _turns(plane, 0)),
        "double_cycle_again": planes[0].map(lambda plane: _loops(plane, 365)),
        "closing_in_1": planes[0].map(_closing_in),
        "closing_in_2": planes[1].map(_closing_in),
        "planes_alike": _likeness(*map(correspondence, pooled)),
        "first_year_delay": -_yearly_shift(pooled[0]),
    }


def _turns(plane: Correspondence, start: int) -> float:
    angles = np.unwrap(np.arctan2(*plane.rows.loc[start : start + 365].to_numpy().T))
    return abs(np.diff(angles).sum()) / (2 * np.pi)


def _loops(plane: Correspondence, start: int) -> float:
    """How often the path's direction comes full circle in a year, wherever the loops lie."""
    steps = np.diff(plane.rows.loc[start : start + 385].to_numpy(), axis=0)
    headings = np.unwrap(np.arctan2(*steps.T))
    return abs(np.diff(headings).sum()) / (2 * np.pi)


def _closing_in(plane: Correspondence) -> float:
    distance = np.hypot(plane.rows["axis 1"], plane.rows["axis 2"])
    return np.divide(distance.loc[365:729].mean(), distance.loc[:364].mean())


def _likeness(one: Correspondence, other: Correspondence) -> float:
    dates = one.rows.index.intersection(other.rows.index)
    return (
        pd.DataFrame([scipy.spatial.distance.pdist(plane.rows.loc[dates]) for plane in (one, other)])
        .T.corr()
        .iloc[0, 1]
    )


def _yearly_shift(sizes: pd.DataFrame) -> float:
    """The days by which the second year's size structures must move to lie closest to the first year's."""
    below = _profiles(sizes).cumsum(axis=1).reindex(range(800)).interpolate(limit_area="inside").to_numpy()
    gaps = pd.Series({shift: abs(below[:365] - below[365 + shift : 730 + shift]).mean() for shift in range(-60, 61)})
    return gaps.idxmin() if gaps.notna().any() else np.nan
