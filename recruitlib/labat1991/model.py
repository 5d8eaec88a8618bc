"""Run the population, and tabulate the functions that it rests on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from recruitlib import forcing
from recruitlib.labat1991 import doubts, kernel
from recruitlib.labat1991.kernel import KERNEL
from recruitlib.labat1991.parameters import Parameters
from recruitlib.parameters.help import takes_parameters
from recruitlib.run import Outcome, Run, Runaway

SUMMARY = {"yearly_factor": "Yearly factor", "final_number": "Shrimps at the end", "lowest_number": "Fewest shrimps"}
SEXES = ("males", "females")
EVENTS = ["dead males", "dead females", "broods laid", "broods hatched", "larvae released"]
MOST_SHRIMPS = 3_000_000


@dataclass(frozen=True, repr=False, eq=False)
class ShrimpRun(Run):
    """A run of a shrimp population.

    Attributes
    ----------
    parameters : Parameters
    summary : dict
        `yearly_factor`, the mean growth factor over the whole years run; `final_number` and `lowest_number`.
    note : str
        Why a value of the summary is NaN.
    series : DataFrame
        By day since the start: `shrimps`, `males`, `females`, `brooding`, `larvae`, the cumulated `recruited` and
        `dead`, `temperature` and `day_of_year`.
    census : DataFrame
        The paper's periodic summary: `series` on the days of the histograms.
    males, females : DataFrame
        Size histograms: a row for each output day, and a column for each class (its lower bound, mm).
    brooding_lengths : DataFrame
        The `mean` and `sd` (mm) of brooding females on those days, for each kind of cohort.
    events : DataFrame
        Cumulated by day: `dead males`, `dead females`, `broods laid`, `broods hatched` and `larvae released`.

    Examples
    --------
    >>> events = labat1991.simulate(days=365).events.iloc[-1]
    >>> bool(events["broods hatched"] < events["broods laid"])  # a brood dies with its mother
    True
    """

    males: pd.DataFrame
    females: pd.DataFrame
    brooding_lengths: pd.DataFrame
    events: pd.DataFrame

    @property
    def census(self) -> pd.DataFrame:
        """The paper's periodic summary: `series` on the days of the histograms.

        Examples
        --------
        >>> labat1991.simulate(days=50).census.index.tolist()
        [0, 20, 40]
        """
        return self.series.loc[self.females.index]


@takes_parameters(Parameters)
def simulate(**values: Any) -> ShrimpRun:
    """Follow every shrimp, day by day. The same seed gives the same run.

    Returns
    -------
    ShrimpRun
        With `summary`, `note`, `series`, `census`, `males`, `females`, `brooding_lengths`, `events`, `parameters`
        and `plot()`.

    Examples
    --------
    >>> run = labat1991.simulate(larval_survival=0, days=730)
    >>> run.note
    'No shrimp is alive at the end.'
    """
    return run(Parameters(**values))


def run(parameters: Parameters) -> ShrimpRun:
    return _as_run(parameters, *_integrate(parameters))


def _as_run(
    parameters: Parameters,
    start: int,
    temperature: np.ndarray,
    record: np.ndarray,
    sizes: np.ndarray,
    brooding: np.ndarray,
) -> ShrimpRun:
    days = pd.RangeIndex(len(record), name="day")
    series = {"shrimps": record[:, :2].sum(axis=1)}
    series |= dict(zip([*SEXES, "brooding", "larvae", "recruited"], record.T))
    series["dead"] = record[:, kernel.DEAD_MALES] + record[:, kernel.DEAD_FEMALES]
    series |= {"temperature": temperature[: len(days)], "day_of_year": (start + days - 1) % 365 + 1}
    classes = pd.Index((np.arange(sizes.shape[2]) * parameters.class_width).round(6), name="length")
    dates = days[:: parameters.output_days]
    males, females = (pd.DataFrame(sizes[: len(dates), sex], dates, classes) for sex in range(2))
    _, mean, square = (brooding / np.where(brooding[:, :1] > 0, brooding[:, :1], np.nan)).T
    lengths = pd.DataFrame({"mean": mean, "sd": np.sqrt(abs(square - mean**2))}, ["winter", "summer"])
    events = pd.DataFrame(record[:, kernel.DEAD_MALES :], days, EVENTS)
    summary, note = _measure(parameters, record)
    return ShrimpRun(parameters, summary, note, pd.DataFrame(series, days), males, females, lengths, events)


def summarise(parameters: Parameters) -> Outcome:
    return _measure(parameters, _integrate(parameters, with_sizes=False)[2])


def temperature_cycle(parameters: Parameters, day_of_year: np.ndarray) -> np.ndarray:
    cycle = (parameters.mean_temperature, parameters.temperature_swing, parameters.coldest_day)
    return KERNEL.published.temperature_cycle(*cycle, np.asarray(day_of_year, float))


def mean_length(parameters: Parameters, sex: str, recruited: float, days: np.ndarray) -> np.ndarray:
    """The length of a shrimp with its sex's mean parameters. Both times count from the same 1 January."""
    index = SEXES.index(sex)
    functions, c = KERNEL.outside(parameters._in_season(), sex=index)
    final_length, rate = parameters.final_length[index], parameters.growth_rate[index]
    _turn_to(parameters, functions, c, recruited)
    season_at_recruitment = functions.season(c, index, float(recruited), True)
    lengths = []
    for t in np.asarray(days, float):
        _turn_to(parameters, functions, c, t)
        seasonal_gain = functions.season(c, index, t, False) - season_at_recruitment
        lengths.append(functions.length(c, final_length, rate, t - recruited, seasonal_gain))
    return np.array(lengths)


def _turn_to(parameters: Parameters, functions: Any, c: Any, t: float) -> None:
    """For a reader's equations: the date `t`, in the paper's cycle of temperature."""
    if parameters.equations.asked:
        day = t - parameters._in_season().start_day
        functions.note_day(c, day, (t - 1) % 365 + 1, float(temperature_cycle(parameters, np.array(t))))


def survival(parameters: Parameters, recruited: float, days: int) -> np.ndarray:
    """The share of mean females that are alive on each day, from the one on which they recruit."""
    functions, c = KERNEL.outside(parameters)
    calendar = recruited + np.arange(1, days + 1)
    lengths = mean_length(parameters, "females", recruited, calendar)
    temperatures = temperature_cycle(parameters, calendar)
    risks = [0.0]
    for t, length, warmth in zip(calendar, lengths, temperatures):
        _turn_to(parameters, functions, c, t)
        functions.note_animal(c, kernel.FEMALE, length, t - recruited)
        risks.append(functions.mortality(c, kernel.FEMALE, length, warmth))
    return np.cumprod(1 - np.array(risks))


def tabulate(parameters: Parameters, function: str, values: np.ndarray) -> np.ndarray:
    """`laying_chance`, `incubation_days`, `larval_days` or `brood_size` of the kernel, at each value."""
    if parameters.laying_rule == "drawn_once":  # the law that she draws from
        parameters = parameters.model_copy(update={"laying_rule": "cumulative"})
    functions, c = KERNEL.outside(parameters)
    equation = getattr(functions, function)
    # A date that is never reached has no value, and is no fault of the equation's.
    return np.array([np.nan if np.isnan(value) else equation(c, value) for value in np.asarray(values, float)])


def _integrate(
    parameters: Parameters, with_sizes: bool = True
) -> tuple[int, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    first_date, dated = forcing.day_zero(parameters), parameters._in_season()
    start = dated.start_day if first_date is None else first_date.day_of_year
    days = np.arange(parameters.days + 1.0)
    if parameters.temperature is None:
        # A cosine fitted to a sea that freezes dips below any real temperature.
        coldest, warmest = forcing.SEA_TEMPERATURE.values()
        temperature = temperature_cycle(parameters, start + days).clip(coldest, warmest)
    else:
        temperature = forcing.sample(parameters, "temperature", days)
    doubts.report(dated, start, temperature)

    longest = max(np.add(parameters.final_length, np.multiply(3, parameters.final_length_sd)))
    shape = (parameters.days // parameters.output_days + 1, 2, int(longest / parameters.class_width) + 1)

    def work(functions: Any, c: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        sizes, brooding = np.zeros(shape, np.int32), np.zeros((2, 3))
        space = np.empty(MOST_SHRIMPS, kernel.SHRIMP), np.empty(MOST_SHRIMPS, np.int32)  # takes memory as it fills
        rng = np.random.default_rng(parameters.seed)
        record = functions.integrate(c, rng, start, temperature, space, sizes if with_sizes else sizes[:0], brooding)
        return record, sizes, brooding

    record, sizes, brooding = KERNEL.run(dated, work)
    if len(record) <= parameters.days:
        stopped = _as_run(parameters, start, temperature, record, sizes, brooding)
        raise Runaway(stopped.note, stopped)
    return start, temperature, record, sizes, brooding


def _measure(parameters: Parameters, record: np.ndarray) -> Outcome:
    if len(record) <= parameters.days:
        return dict.fromkeys(SUMMARY, np.nan), (
            f"The population explodes: it passes {MOST_SHRIMPS:,} shrimps on day {len(record)}. "
            f"Lower larval_survival ({parameters.larval_survival:g}), shrimps or days, or raise the mortality."
        )
    alive, years = record[:, :2].sum(axis=1), (len(record) - 1) // 365
    factor = (alive[365 * years] / alive[0]) ** (1 / years) if years else np.nan
    notes = [] if years else ["The run is shorter than a year, so it has no yearly factor."]
    if alive[-1] == 0:
        notes.append("No shrimp is alive at the end.")
    return dict(zip(SUMMARY, map(float, (factor, alive[-1], alive.min())))), " ".join(notes)
