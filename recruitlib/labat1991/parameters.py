"""The paper's coefficients, with simulation 1 as the default, and what we add where it is silent."""

from typing import Literal, Self

import numpy as np
import pandas as pd

from recruitlib.forcing import DAY, SEA_TEMPERATURE, Forced, Forcing
from recruitlib.messages import InputError
from recruitlib.parameters.fields import coefficient, setting
from recruitlib.parameters.help import with_help

CALENDAR = ("start_day", "founder_day", "warmest_day", "summer_opens", "summer_closes")


@with_help
class Parameters(Forced):
    """The settings and coefficients of `labat1991`, checked and frozen. They display as a table.

    The days of the year move with `coldest_day`, each as long as it is left at its default.

    Examples
    --------
    >>> labat1991.Parameters().larval_survival
    0.07
    """

    male_mortality: float = setting(0.02, "Z", "1/d", "daily risk of death of a male", high=1, usual=(0.01, 0.04))
    female_mortality: float = setting(0.02, "Z", "1/d", "daily risk of death of a female", high=1, usual=(0.015, 0.035))
    larval_survival: float = setting(0.07, "", "", "share of larvae that recruit", high=1, usual=(0, 0.15))
    extra_larval_days: float = setting(0.0, "", "d", "days added to larval life", high=365, usual=(0, 30))
    temperature: Forcing | None = setting(
        None, "T", "°C", "sea temperature; None is the cycle below", **SEA_TEMPERATURE
    )
    shrimps: int = setting(2000, "NSHRIMP", "ind", "founders", low=1, high=1_000_000, usual=(200, 4000))
    days: int = setting(1000, "NDAY", "d", "length of the run", low=1, high=36_500)
    seed: int = setting(0, "", "", "seed of the random numbers", "assumed", high=2**63 - 1, usual=(0, 50))

    mean_temperature: float = coefficient(15.77, "Tmoy", "°C", "mean of the yearly cycle", **SEA_TEMPERATURE)
    temperature_swing: float = coefficient(5.46, "DT", "°C", "half the yearly range", high=20)
    coldest_day: float = coefficient(
        38.33, "tmin", "day of year", "coldest day; other days of the year move with it unless changed", high=366
    )
    start_day: int = coefficient(
        345, "", "day of year", "start of the run, without start_date", "assumed", low=1, high=365
    )

    recruit_length: float = coefficient(3.0, "Lmin", "mm", "length at recruitment", positive=True, high=100)
    final_length: tuple[float, ...] = coefficient(
        (28.236, 32.044), "Linf", "mm", "final length: males, females", high=500
    )
    final_length_sd: tuple[float, ...] = coefficient((8.0, 3.0), "", "mm", "sd of final length", high=100)
    growth_rate: tuple[float, ...] = coefficient((0.00338, 0.00514), "K", "1/d", "growth rate: males, females", high=1)
    growth_rate_sd: tuple[float, ...] = coefficient((0.0005, 0.0005), "", "1/d", "sd of growth rate", high=1)
    founder_day: tuple[float, ...] = coefficient(
        (277.71, 280.36), "t0", "day of year", "mean recruitment of founders: males, females", high=366
    )
    founder_day_sd: tuple[float, ...] = coefficient((10.0, 10.0), "", "d", "sd of founders' recruitment", high=100)
    seasonal_growth: tuple[float, ...] = coefficient(
        (0.000106, 0.000934), "K'", "1/d", "seasonal swing of K: males, females", high=0.1
    )
    warmest_day: float = coefficient(220.0, "θ", "day of year", "day of fastest growth", high=366)
    growth_formula: Literal["sine", "cosine", "literal"] = coefficient(
        "sine", "", "", "the seasonal term of growth", "repaired", as_printed="cosine"
    )

    maturity_scale: float = coefficient(1.79, "B", "mm", "scale of the gamma law of laying", positive=True, high=100)
    winter_origin: float = coefficient(17.8, "", "mm", "smallest laying female of a winter cohort", high=500)
    summer_origin: float = coefficient(12.5, "", "mm", "smallest laying female of a summer cohort", high=500)
    laying_rule: Literal["cumulative", "density", "drawn_once"] = coefficient(
        "cumulative", "", "", "how the gamma law becomes a daily chance", "assumed"
    )
    cohort_rule: Literal["season", "temperature", "generation"] = coefficient(
        "season", "", "", "what makes a female a summer one", "assumed"
    )
    summer_opens: float = coefficient(38.33, "", "day of year", "first day of summer recruits", "assumed", high=366)
    summer_closes: float = coefficient(220.0, "", "day of year", "last day of summer recruits", "assumed", high=366)
    spent_females_stay: bool = coefficient(True, "", "", "whether a female outlives her one brood", "assumed")

    incubation_scale: float = coefficient(730.934, "d1", "d", "incubation time: scale", high=1e4)
    incubation_exponent: float = coefficient(-0.09462, "d2", "", "incubation time: power of T", low=-5, high=5)
    incubation_offset: float = coefficient(-535.89, "d3", "d", "incubation time: offset", low=-1e4, high=1e4)
    incubation_rule: Literal["laying_day", "accumulated", "counter"] = coefficient(
        "laying_day", "", "", "which temperatures time a brood", "assumed"
    )
    fecundity_scale: float = coefficient(0.658, "n1", "larvae", "brood size: scale", high=1e3)
    fecundity_exponent: float = coefficient(2.331, "n2", "", "brood size: power of length", high=5)
    fecundity_length: Literal["hatching", "laying"] = coefficient(
        "hatching", "", "", "when the length that sets brood size is taken", "assumed"
    )
    larval_slope: float = coefficient(-1.327, "l1", "d/°C", "larval time: slope", low=-100, high=100)
    larval_offset: float = coefficient(51.88, "l2", "d", "larval time at 0 °C", high=1000)

    output_days: int = coefficient(20, "", "d", "interval between size histograms", low=1, high=365)
    class_width: float = coefficient(1.0, "", "mm", "width of a size class", "assumed", low=0.1, high=20)

    def _check_together(self) -> None:
        if min(self.final_length) <= self.recruit_length:
            raise InputError(
                f"final_length = {self.final_length} mm must exceed recruit_length = {self.recruit_length:g} mm."
            )

    @property
    def _season_shift(self) -> float:
        return self.coldest_day - Parameters.model_fields["coldest_day"].default

    def _in_season(self) -> Self:
        """With the days of the year on which things really happen."""
        if not self._season_shift:
            return self
        left = [name for name in CALENDAR if getattr(self, name) == Parameters.model_fields[name].default]
        moved = {name: (np.add(getattr(self, name), self._season_shift) % 365).tolist() for name in left}
        if "start_day" in moved:
            moved["start_day"] = round(moved["start_day"] - 1) % 365 + 1
        return self.model_copy(update=moved)

    def _default_start(self, first_sample: pd.Timestamp) -> pd.Timestamp:
        """The first `start_day` in the series, because the founders are an autumn cohort."""
        return (
            first_sample.normalize()
            + (self._in_season().start_day - first_sample.day_of_year) % (365 + first_sample.is_leap_year) * DAY
        )

    def _at_start(self) -> dict[str, float]:
        today = {"day": 0, "day_of_year": self._in_season().start_day, "temperature": self.mean_temperature}
        return today | {"sex": 1, "length": self.recruit_length, "age": 0}
