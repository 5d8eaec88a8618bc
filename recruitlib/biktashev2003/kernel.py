"""Eqs 1-18 and two ways to step them. `c` is the record of coefficients.

The solvers share this file with the equations because numba would not notice an edit in another one.
"""

from typing import Any

import numpy as np
from numba import njit

compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(nogil=True, error_model="numpy", forceinline=True)
TRACE, LIGHTEST, STEEPEST = 1e-12, 1e-3, 50.0  # floors of plankton and of weight; cap on the exponents of Eq. 13
MOST_STEPS = 1_000_000
LENIENCE = 5  # errors in P, N and F harm the result less than those in Z and W

# The state. After these come two places for each cohort: its weight and the logarithm of its number.
# DATED is the integral of t dF, from which the mean day of recruitment follows.
P, LOG_Z, F, RECRUITS, DATED, DEAD, COHORTS = range(7)
# The daily record: these, with Z in place of its logarithm, and then the larvae.
NUMBER, BIOMASS, OLDEST_WEIGHT, RECORDED = range(COHORTS, COHORTS + 4)


@inlined
def plankton_rates(c: Any, phytoplankton: float, zooplankton: float) -> tuple[float, float]:
    """dP/dt (Eqs 1 and 2), and the growth rate of zooplankton before larvae eat it (Eq. 15)."""
    grazing = c.max_grazing * phytoplankton**2 / (c.grazing_half_saturation**2 + phytoplankton**2)
    production = c.phytoplankton_growth * phytoplankton * (1 - phytoplankton / c.phytoplankton_capacity)
    fed = c.grazing_efficiency * grazing - c.zooplankton_mortality
    coupling = c.plankton_coupling
    return coupling * (production - grazing * zooplankton), coupling * fed + (1 - coupling) * c.zooplankton_growth


@inlined
def feeding(c: Any, weight: float, zooplankton: float) -> tuple[float, float]:
    """A larva's ration R and its growth DW/Dt (Eqs 4-11)."""
    log_weight = np.log(weight)
    cost = c.metabolic_scale * np.exp(c.metabolic_exponent * log_weight)
    conversion = c.max_conversion - (c.max_conversion - c.min_conversion) * np.exp(-c.conversion_rise * weight)
    searched = c.search_scale * np.exp(c.search_exponent * log_weight)
    ration = min((c.max_growth * weight + cost) / conversion, searched * zooplankton)
    growth = conversion * ration - cost
    return ration, growth if c.weight_loss and weight > LIGHTEST else max(growth, 0.0)


@inlined
def mortality(c: Any, age: float) -> float:
    """M (Eq. 12)."""
    return c.larval_mortality / (1 + c.mortality_decline * age)


@inlined
def onset(rate: float, excess: float) -> float:
    """Either term of T (Eq. 13). Far below its threshold a term is not worth an exponential."""
    return rate * np.exp(min(excess, STEEPEST)) if excess > -25 else 0.0


@inlined
def metamorphosis_by_age(c: Any, age: float) -> float:
    return onset(c.age_rate, (age - c.metamorphosis_age) / c.age_spread)


@inlined
def metamorphosis_by_weight(c: Any, weight: float) -> float:
    return onset(c.weight_rate, (weight - c.metamorphosis_weight) / c.weight_spread)


@compiled
def daily(c: Any, record: np.ndarray) -> tuple[float, float, float, bool]:
    """Euler's method with the paper's one-day step.

    Fills `record` if it has rows. Returns F, RECRUITS, DATED, and whether a step overshot zero and was floored.
    """
    phytoplankton, zooplankton, floored = c.initial_phytoplankton, c.initial_zooplankton, False
    # What is absent at the start stays absent.
    least_phytoplankton, least_zooplankton = min(phytoplankton, TRACE), min(zooplankton, TRACE)
    weight, number = np.full(c.hatching_duration, c.initial_weight), np.zeros(c.hatching_duration)
    by_age = np.empty((c.days + 1, 2))  # M and T by age, which all cohorts share
    biomass = recruits = dated = dead = 0.0
    oldest = 0
    for day in range(c.days + 1):
        first_age = day - c.hatching_day
        hatched = min(max(first_age + 1, 0), c.hatching_duration)
        if first_age >= 0:
            by_age[first_age, 0], by_age[first_age, 1] = mortality(c, first_age), metamorphosis_by_age(c, first_age)
        if 0 <= first_age < c.hatching_duration:
            number[first_age] = c.hatched_larvae / c.hatching_duration  # Eq. 17
        while oldest < hatched and number[oldest] == 0 and c.recruitment_counts_larvae:
            oldest += 1
        if len(record):
            record[day, :COHORTS] = phytoplankton, zooplankton, biomass, recruits, dated, dead
            for cohort in range(hatched - 1, oldest - 1, -1):
                tally(record, day, number[cohort], weight[cohort])
        if day == c.days or (oldest == c.hatching_duration and not len(record)):
            break

        eaten = recruited = 0.0
        for cohort in range(oldest, hatched):
            dying, changing = by_age[first_age - cohort, 0], by_age[first_age - cohort, 1]
            changing += metamorphosis_by_weight(c, weight[cohort])
            leaving = min(dying + changing, 1.0)
            if c.daily_outflow_is_capped:
                dying = min(dying, 1.0)
                changing = min(changing, 1 - dying)
            elif c.daily_outflow_is_exponential and leaving > 0:
                leaving = -np.expm1(-dying - changing)
                dying, changing = leaving * dying / (dying + changing), leaving * changing / (dying + changing)
            ration, growth = feeding(c, weight[cohort], zooplankton)
            eaten += ration * number[cohort]
            recruited += changing * weight[cohort] * (number[cohort] if c.recruitment_counts_larvae else 1.0)
            recruits, dead = recruits + changing * number[cohort], dead + dying * number[cohort]
            number[cohort] *= 1 - leaving  # Eq. 14
            floored |= weight[cohort] + growth < 0 < number[cohort]
            weight[cohort] = max(weight[cohort] + growth, LIGHTEST)
        biomass, dated = biomass + recruited, dated + (day + 0.5) * recruited
        change, rate = plankton_rates(c, phytoplankton, zooplankton)
        phytoplankton, zooplankton = phytoplankton + change, zooplankton * (1 + rate) - c.larval_coupling * eaten
        floored |= phytoplankton < 0 or zooplankton < 0
        phytoplankton = max(phytoplankton, least_phytoplankton)
        zooplankton = min(max(zooplankton, least_zooplankton), 1e100)
    return biomass, recruits, dated, floored


@inlined
def tally(record: np.ndarray, day: int, number: float, weight: float) -> None:
    """Add a cohort to the day's record. Cohorts come youngest first."""
    if number > 0:
        record[day, NUMBER] += number
        record[day, BIOMASS] += number * weight
        record[day, OLDEST_WEIGHT] = weight


# The 5(4) pair of Tsitouras.
NODES = np.array([0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1])
WEIGHTS = np.array([
    [0, 0, 0, 0, 0, 0],
    [0.161, 0, 0, 0, 0, 0],
    [-0.008480655492356989, 0.335480655492357, 0, 0, 0, 0],
    [2.8971530571054935, -6.359448489975075, 4.3622954328695815, 0, 0, 0],
    [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525, 0, 0],
    [5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383, 0],
    [0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774],
])  # fmt: skip
ERRORS = np.array([
    -0.001780011052225777, -0.0008164344596567469, 0.007880878010261995, -0.1447110071732629, 0.5823571654525552,
    -0.45808210592918697, 1 / 66,
])  # fmt: skip


@inlined
def rates(c: Any, t: float, state: np.ndarray, born: np.ndarray, living: int, slopes: np.ndarray, row: int) -> None:
    """The continuous model. Logarithms of N and Z take the stiffness out of sudden metamorphosis and heavy grazing."""
    zooplankton = np.exp(min(max(state[LOG_Z], -200.0), 200.0))
    eaten = recruited = recruits = dead = 0.0
    for cohort in range(living):
        place, age = COHORTS + 2 * cohort, t - born[cohort]
        weight, number = max(state[place], LIGHTEST), np.exp(min(state[place + 1], STEEPEST))
        ration, growth = feeding(c, weight, zooplankton)
        dying, changing = mortality(c, age), metamorphosis_by_age(c, age) + metamorphosis_by_weight(c, weight)
        slopes[row, place], slopes[row, place + 1] = growth, -dying - changing  # Eqs 11 and 14
        eaten += ration * number
        recruited += changing * weight * (number if c.recruitment_counts_larvae else 1.0)
        recruits, dead = recruits + changing * number, dead + dying * number
    slopes[row, P], growth_rate = plankton_rates(c, max(state[P], 0.0), zooplankton)
    slopes[row, LOG_Z] = growth_rate - c.larval_coupling * eaten / zooplankton if c.initial_zooplankton > 0 else 0.0
    slopes[row, F], slopes[row, RECRUITS], slopes[row, DATED], slopes[row, DEAD] = (
        recruited,
        recruits,
        t * recruited,
        dead,
    )


@inlined
def mean_slope(slopes: np.ndarray, row: int, place: int) -> float:
    slope = 0.0
    for earlier in range(6):  # the later weights are zero, and a fixed length compiles to faster code
        slope += WEIGHTS[row, earlier] * slopes[earlier, place]
    return slope


@inlined
def local_error(slopes: np.ndarray, place: int) -> float:
    error = 0.0
    for row in range(7):
        error += ERRORS[row] * slopes[row, place]
    return abs(error) if np.isfinite(error) else np.inf


@inlined
def step_error(c: Any, state: np.ndarray, slopes: np.ndarray, size: int, dt: float) -> float:
    """The largest error of a trial step, each relative to what is at stake, in units of the tolerance."""
    strict, lenient, standing = local_error(slopes, LOG_Z), local_error(slopes, P) / (abs(state[P]) + TRACE), 0.0
    for place in range(COHORTS, size, 2):
        weight = max(state[place], LIGHTEST)
        biomass = weight * np.exp(state[place + 1]) + 1e-200
        # A cohort's number matters less and less once most of it has recruited.
        slack = 1 + state[F] / (biomass * c.hatching_duration)
        strict = max(strict, local_error(slopes, place) / weight)
        lenient, standing = max(lenient, local_error(slopes, place + 1) / slack), standing + biomass
    lenient = max(lenient, local_error(slopes, F) / (state[F] + standing + TRACE))
    return max(strict, lenient / LENIENCE) * dt / c.tolerance


@inlined
def between(state: np.ndarray, trial: np.ndarray, slopes: np.ndarray, place: int, dt: float, share: float) -> float:
    """Cubic interpolation within a step, so that recording days does not change the steps."""
    change = trial[place] - state[place]
    bend = (1 - share) * (dt * slopes[0, place] - change) - share * (dt * slopes[6, place] - change)
    return state[place] + share * change + share * (1 - share) * bend


@compiled
def converged(c: Any, record: np.ndarray) -> tuple[float, float, float]:
    """Adaptive steps, restarted at each hatching. Returns F, RECRUITS and DATED, or NaN if the steps run out."""
    state, born = np.zeros(COHORTS + 2 * c.hatching_duration), np.zeros(c.hatching_duration)
    trial, slopes = np.zeros_like(state), np.zeros((7, len(state)))
    state[P], state[LOG_Z] = c.initial_phytoplankton, np.log(max(c.initial_zooplankton, 1e-80))
    to_hatch = c.hatching_duration if c.hatched_larvae > 0 or not c.recruitment_counts_larvae else 0
    t, dt, last_safe, living, hatched, day, first_row = 0.0, 1.0, 1.0, 0, 0, 0, 0
    for _ in range(MOST_STEPS):
        if hatched < to_hatch and t == c.hatching_day + hatched:  # Eq. 17
            state[COHORTS + 2 * living] = c.initial_weight
            state[COHORTS + 2 * living + 1] = np.log(max(c.hatched_larvae / c.hatching_duration, 1e-300))
            born[living], living, hatched, first_row = t, living + 1, hatched + 1, 0
        if t == c.days and len(record):
            write(record, day, state, state, slopes, living, 0.0, 0.0)
        if t == c.days or (living == 0 and hatched == to_hatch and not len(record)):
            return state[F], state[RECRUITS], state[DATED]

        stop = min(c.hatching_day + hatched, c.days) if hatched < to_hatch else c.days
        end, size = min(t + dt, stop), COHORTS + 2 * living
        span = end - t
        for row in range(first_row, 7):
            for place in range(COHORTS if row == 6 else F):  # no rate depends on the totals, so they wait for the end
                trial[place] = state[place] + span * mean_slope(slopes, row, place)
            for offset in range(2 * living):
                trial[COHORTS + offset] = state[COHORTS + offset] + span * mean_slope(slopes, row, COHORTS + offset)
            rates(c, t + NODES[row] * span, trial, born, living, slopes, row)
        error, first_row = step_error(c, state, slopes, size, span), 1
        safe = 0.9 * span * max(error, 1e-4) ** -0.2
        if error > 1:
            dt, slopes[1:, :size] = max(safe, 0.2 * span), 0.0
            continue
        # Near metamorphosis the safe step shrinks steadily. Following that trend avoids failing every other step.
        dt, last_safe = min(safe * min(max(safe / last_safe, 0.5), 1.0), 4 * span, 10.0), safe

        while len(record) and day < end:
            write(record, day, state, trial, slopes, living, span, (day - t) / span)
            day += 1
        t = end
        for place in range(size):
            state[place], slopes[0, place] = trial[place], slopes[6, place]
        for cohort in range(living - 1, -1, -1):
            if c.recruitment_counts_larvae and retire(c, t, state, born, cohort, living):
                living, first_row = living - 1, 0
    return np.nan, np.nan, np.nan


@inlined
def retire(c: Any, t: float, state: np.ndarray, born: np.ndarray, cohort: int, living: int) -> bool:
    """Drop a cohort once too little is left of it to matter, and share that rest between recruits and dead."""
    place = COHORTS + 2 * cohort
    weight, number = state[place], np.exp(state[place + 1])
    # The rest is credited, not lost, so it may be far larger than the tolerance.
    negligible = 100 * c.tolerance * max(state[F], TRACE * c.hatched_larvae) / c.hatching_duration
    if number * max(weight, c.metamorphosis_weight) >= negligible:
        return False
    changing = metamorphosis_by_age(c, t - born[cohort]) + metamorphosis_by_weight(c, weight)
    recruits = number * changing / max(changing + mortality(c, t - born[cohort]), TRACE)
    state[F], state[DATED] = state[F] + recruits * weight, state[DATED] + t * recruits * weight
    state[RECRUITS], state[DEAD] = state[RECRUITS] + recruits, state[DEAD] + number - recruits
    for later in range(cohort + 1, living):
        born[later - 1] = born[later]
        for place in range(COHORTS + 2 * later, COHORTS + 2 * later + 2):
            state[place - 2] = state[place]
    return True


@compiled
def write(
    record: np.ndarray, day: int, state: Any, trial: Any, slopes: np.ndarray, living: int, dt: float, share: float
) -> None:
    for place in range(COHORTS):
        value = between(state, trial, slopes, place, dt, share)
        record[day, place] = np.exp(min(value, 200.0)) if place == LOG_Z else max(value, 0.0)
    for place in range(COHORTS + 2 * living - 2, COHORTS - 1, -2):
        number = np.exp(between(state, trial, slopes, place + 1, dt, share))
        tally(record, day, number, max(between(state, trial, slopes, place, dt, share), LIGHTEST))


@compiled
def solve_daily(points: np.ndarray, record: np.ndarray, results: np.ndarray) -> None:
    for index in range(len(points)):
        results[index, 0], results[index, 1], results[index, 2], results[index, 3] = daily(points[index], record)


@compiled
def solve_converged(points: np.ndarray, record: np.ndarray, results: np.ndarray) -> None:
    for index in range(len(points)):
        results[index, 0], results[index, 1], results[index, 2] = converged(points[index], record)
