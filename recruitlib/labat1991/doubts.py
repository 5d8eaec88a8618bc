"""Notices for runs that leave what the paper's functions can describe."""

import numpy as np

from recruitlib import forcing
from recruitlib.labat1991 import kernel
from recruitlib.labat1991.parameters import Parameters
from recruitlib.messages import notify


def report(p: Parameters, start: int, temperature: np.ndarray) -> None:
    if not 329.5 <= (start - p._season_shift) % 365 <= 360.5:
        notify(
            "The run starts outside days 330 to 360 of the paper's year. Its founders are still one autumn cohort "
            "that has not bred, so the first year, and with it yearly_factor, is distorted."
        )
    if max((start - day) % 365 for day in p.founder_day) > 365 / 2:
        notify(
            "The founders are over half a year old, since they recruit on the last founder_day before the start. "
            "Put founder_day a little before the start."
        )
    if np.greater(p.seasonal_growth, p.growth_rate).any():
        notify("seasonal_growth exceeds growth_rate, which the paper rules out: shrimps shrink in winter.")
    forcing.warn_outside(temperature, 10, 22, "the range of the paper's yearly cycle")
    if _has_shortest_incubation(p, start, temperature):
        notify(
            "The water gets so warm that the paper's incubation time would vanish or turn negative; one day is used."
        )
    if temperature.min() < kernel.COLDEST_INCUBATION:
        notify("The paper's incubation time has no value at 0 °C or below; under 1 °C, that of 1 °C is used.")
    if p.temperature is not None and _days_out_of_season(p, start, temperature) > 30:
        notify(
            "The given temperatures are coldest over a month away from coldest_day, by which growth and breeding "
            "keep their seasons. Set coldest_day, for instance from the fit of the yearly cycle."
        )


def _has_shortest_incubation(p: Parameters, start: int, temperature: np.ndarray) -> bool:
    day = int(temperature.argmax())
    known = {"day": day, "day_of_year": (start + day - 1) % 365 + 1}
    return kernel.KERNEL.evaluate(p, "incubation_days", temperature[day], **known) == kernel.SHORTEST_DAYS


def _days_out_of_season(p: Parameters, start: int, temperature: np.ndarray) -> float:
    """Zero for a run without a whole year, or water without seasons."""
    years = temperature[: len(temperature) // 365 * 365]
    phases = kernel.BETA * (start + np.arange(len(years)) - p.coldest_day)
    wave = -2 * (years * np.exp(1j * phases)).sum() / max(len(years), 1)
    return abs(np.angle(wave)) / kernel.BETA if abs(wave) > 1 else 0.0
