"""Food, temperature and predators through time: a number, a function of the day, or a measured series."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from recruitlib import wing
from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.parameters import ModelParameters, fields

Forcing: TypeAlias = float | Callable[[float], float] | pd.Series
SEA_TEMPERATURE = {"low": -2.5, "high": 40}
DAY = pd.Timedelta(days=1)


class Forced(ModelParameters):
    start_date: date | None = fields.setting(None, "", "date", "day 0 of the run in a dated series", "assumed")

    def _default_start(self, first_sample: pd.Timestamp) -> pd.Timestamp:
        return first_sample.normalize()


def check_interval(name: str, interval: tuple[float, float] | None) -> None:
    if interval is not None and interval[0] > interval[1]:
        raise InputError(f"{name} = {interval} ends before it starts. Give (start, end), in days.")


def day_zero(parameters: Forced) -> pd.Timestamp | None:
    """The date on which the run starts: the one given, else the first that all its dated series cover."""
    if parameters.start_date:
        return pd.Timestamp(parameters.start_date)
    series = [value.dropna() for value in vars(parameters).values() if isinstance(value, pd.Series)]
    firsts = [_dates(one).min() for one in series if isinstance(one.index, pd.DatetimeIndex) and len(one)]
    return parameters._default_start(max(firsts)) if firsts else None


def _dates(series: pd.Series) -> pd.DatetimeIndex:
    return series.index.tz_convert(None) if series.index.tz else series.index


def measured(parameters: Forced, name: str) -> pd.Series:
    """A forcing series indexed by days since the start of the run, after refusing impossible values."""
    series = getattr(parameters, name).dropna()
    dated = isinstance(series.index, pd.DatetimeIndex)
    numeric = pd.api.types.is_numeric_dtype
    if len(series) < 2 or not numeric(series) or not (dated or numeric(series.index)) or series.index.hasnans:
        raise InputError(f"The {name} series needs two or more numbers, indexed by dates or by days since the start.")
    refuse_impossible(name, _about(type(parameters), name), series)
    unit = fields.unit_of(parameters, name)
    own = series.attrs.get("unit")
    if own and isinstance(own, str) and not wing.units.is_same(own, unit):
        notify(f"The {name} series was read in {own} and is used as {unit}. To convert it, read it with to={unit!r}.")
    days = (_dates(series) - day_zero(parameters)) / DAY if dated else series.index
    return pd.Series(series.to_numpy(float), np.asarray(days, float)).groupby(level=0).mean()


def days_since_first(times: pd.Index) -> pd.Index:
    """For dates, or for times that are in days already."""
    elapsed = times - times.min()
    return pd.Index(elapsed / DAY if isinstance(elapsed, pd.TimedeltaIndex) else elapsed, float, name="day")


def refuse_impossible(name: str, about: fields.About, values: pd.Series) -> None:
    bad = values[~values.between(about.low, about.high)]
    if len(bad):
        when = "{:%Y-%m-%d}" if isinstance(bad.index, pd.DatetimeIndex) else "day {:g}"
        cases = listing(f"{value:.4g} on {when.format(time)}" for time, value in bad.items())
        bounds = [f"<{about.low:g}", f">{about.high:g}"]
        raise InputError(
            f"{name} has {len(bad)} impossible values, outside {about.low:g} to {about.high:g} {about.unit}: "
            f"{cases}. Correct them, or read the file with {argument('missing', bounds)}."
        )


def days_available(parameters: Forced) -> float:
    """How long a run can last before one of its series ends."""
    names = [name for name, value in vars(parameters).items() if isinstance(value, pd.Series)]
    return min((measured(parameters, name).index[-1] for name in names), default=np.inf)


def check_coverage(parameters: Forced, name: str, samples: np.ndarray, last_day: float) -> None:
    """Refuse a run that leaves the series, and report the long gaps that it crosses."""
    start = day_zero(parameters) if isinstance(getattr(parameters, name).index, pd.DatetimeIndex) else None

    def when(day: float) -> str:
        return f"day {day:g}" if start is None else f"{start + day * DAY:%Y-%m-%d}"

    # A sample taken at any hour of the starting date covers that date's morning.
    if samples[0] >= (1e-9 if start is None else 1) or samples[-1] < last_day - 1e-9:
        raise InputError(
            f"The run needs {name} from {when(0)} to {when(last_day)}, but the series covers {when(samples[0])} to "
            f"{when(samples[-1])}. Change start_date, shorten days, or give a longer series."
        )
    steps = np.diff(samples)
    is_long = steps > np.clip(3 * np.median(steps), 3, 60)
    crossed = np.flatnonzero(is_long & (samples[1:] > 0) & (samples[:-1] < last_day))
    if len(crossed):
        gaps = listing(f"{when(samples[i])} to {when(samples[i + 1])} ({steps[i]:.0f} d)" for i in crossed)
        notify(f"The {name} series has long gaps, bridged by straight lines: {gaps}.")


def sample(parameters: Forced, name: str, days: np.ndarray) -> np.ndarray:
    """The forcing on each of the given days since the start of the run."""
    source: Any = getattr(parameters, name)
    if isinstance(source, pd.Series):
        series = measured(parameters, name)
        check_coverage(parameters, name, series.index.to_numpy(), days[-1])
        values = np.interp(days, series.index, series)
    elif callable(source):
        values = np.array([call(parameters, name, day) for day in days.tolist()])
    else:
        values = np.full(len(days), source)
    starvation = getattr(parameters, "starvation", None)
    if name == "food" and starvation:
        values[(starvation[0] <= days) & (days < starvation[1])] = 0
    return values


def at_start(parameters: Forced, *names: str) -> dict[str, float]:
    return {name: sample(parameters, name, np.zeros(1))[0] for name in names}


def call(parameters: Forced, name: str, day: float) -> float:
    """The value of a forcing function, which must be a number in range."""
    value, about = getattr(parameters, name)(day), _about(type(parameters), name)
    with suppress(TypeError, ValueError):
        if about.low <= float(value) <= about.high:
            return float(value)
    raise InputError(
        f"The {name} function gave {value!r} on day {day:g}. "
        f"It must return one number from {about.low:g} to {about.high:g} {about.unit}."
    )


@cache
def _about(declared: type[Forced], name: str) -> fields.About:
    return fields.about(declared.model_fields[name])


def warn_outside(temperature: np.ndarray, low: float, high: float, consequence: str) -> None:
    if temperature.min() < low or temperature.max() > high:
        notify(f"The temperature leaves {low:g} to {high:g} °C, {consequence}.")
