"""Eqs 1-18 and two ways to step them. `c` is the record of coefficients.

The solvers share this file with the equations because numba would not notice an edit in another one.
"""

from typing import Any

import numpy as np

from recruitlib.equations import Kernel, equation, inlined, shortcut

TRACE, LIGHTEST, STEEPEST = 1e-12, 1e-3, 50.0  # floors of plankton and of weight; cap on the exponents of Eq. 13
MOST_STEPS = 1_000_000
LENIENCE = 5  # errors in P, N and F harm the result less than those in Z and W

# The state. After these come two places for each cohort: its weight and the logarithm of its number.
# DATED is the integral of t dF, from which the mean day of recruitment follows.
P, LOG_Z, F, RECRUITS, DATED, DEAD, COHORTS = range(7)
# The daily record has the same places, with Z and each cohort's number in place of their logarithms.


@equation("µg/m³/d", low=-1e300)
def production(c: Any, phytoplankton: float) -> float:
    """The growth of the phytoplankton before it is grazed (Eq. 1)."""
    return c.phytoplankton_growth * phytoplankton * (1 - phytoplankton / c.phytoplankton_capacity)


@equation("1/d")
def grazing(c: Any, phytoplankton: float) -> float:
    """G, what a unit of zooplankton grazes (Eq. 2)."""
    return c.max_grazing * phytoplankton**2 / (c.grazing_half_saturation**2 + phytoplankton**2)


@equation("1/d", low=-1e300)
def zooplankton_gain(c: Any, grazed: float, zooplankton: float) -> float:
    """γG - μZ, the growth rate of zooplankton before larvae eat it (Eq. 15)."""
    return c.grazing_efficiency * grazed - c.zooplankton_mortality


@equation("m³/d", of_animal=True)
def search_volume(c: Any, weight: float) -> float:
    """k W^ν, the water that a larva searches."""
    return c.search_scale * power(weight, c.search_exponent)


@equation("", low=1e-9, high=1, of_animal=True)
def conversion(c: Any, weight: float) -> float:
    """β, the share of its ration that a larva converts."""
    return c.max_conversion - (c.max_conversion - c.min_conversion) * np.exp(-c.conversion_rise * weight)


@equation("µg/d", of_animal=True)
def metabolic_cost(c: Any, weight: float) -> float:
    """σ W^n."""
    return c.metabolic_scale * power(weight, c.metabolic_exponent)


@equation("µg/d", of_animal=True)
def ration(c: Any, weight: float, zooplankton: float) -> float:
    """R: what a larva finds, up to what gives its fastest growth (Eqs 4-10)."""
    found = search_volume(c, weight) * zooplankton
    sating = (c.max_growth * weight + metabolic_cost(c, weight)) / conversion(c, weight)
    return min(sating, found)


@equation("µg/d", low=-1e300, of_animal=True)
def growth(c: Any, weight: float, eaten: float) -> float:
    """dW/dt = βR - σW^n, for a larva whose ration is `eaten` (Eq. 11)."""
    change = conversion(c, weight) * eaten - metabolic_cost(c, weight)
    return change if c.weight_loss else max(change, 0.0)


@equation("1/d", of_animal=True)
def mortality(c: Any, age: float, weight: float, growth: float) -> float:
    """M, the death rate (Eq. 12). The paper's depends on neither the weight nor its growth dW/dt."""
    return c.larval_mortality / (1 + c.mortality_decline * age)


@equation("1/d", of_animal=True)
def metamorphosis_by_weight(c: Any, weight: float) -> float:
    """The first term of T (Eq. 13)."""
    return c.weight_rate * bounded_exp((weight - c.metamorphosis_weight) / c.weight_spread)


@equation("1/d", of_animal=True)
def metamorphosis_by_age(c: Any, age: float) -> float:
    """The second term of T (Eq. 13)."""
    return c.age_rate * bounded_exp((age - c.metamorphosis_age) / c.age_spread)


@inlined
def power(base: float, exponent: float) -> float:
    """base ** exponent, written so that two powers of one weight share their logarithm."""
    return np.exp(exponent * np.log(base))


@inlined
def bounded_exp(x: float) -> float:
    """The exponential, capped so that it cannot overflow, and zero where it is not worth computing."""
    return np.exp(min(x, STEEPEST)) if x > -25 else 0.0


@inlined
def note_day(c: Any, day: float, phytoplankton: float, zooplankton: float) -> None:
    """For a reader's equation that asks for them.

    day: days since the start of the run
    phytoplankton: µg/m³
    zooplankton: µg/m³
    """


@inlined
def note_animal(c: Any, weight: float, age: float) -> None:
    """The same for a cohort.

    weight: µg
    age: days since it hatched
    """


@inlined
def plankton_rates(c: Any, phytoplankton: float, zooplankton: float) -> tuple[float, float]:
    """dP/dt, and the growth rate of zooplankton before larvae eat it. Without coupling, that is fixed (Eq. 15)."""
    grazed = grazing(c, phytoplankton)
    change = production(c, phytoplankton) - grazed * zooplankton
    gain = zooplankton_gain(c, grazed, zooplankton)
    coupling = c.plankton_coupling
    return coupling * change, coupling * gain + (1 - coupling) * c.zooplankton_growth


@inlined
def feeding(c: Any, weight: float, zooplankton: float) -> tuple[float, float]:
    """A larva's ration, and its growth as the equation gives it."""
    eaten = ration(c, weight, zooplankton)
    return eaten, growth(c, weight, eaten)


@inlined
def above_floor(weight: float, change: float) -> float:
    """A larva at the floor of weight loses no more."""
    return change if weight > LIGHTEST else max(change, 0.0)


# The paper's solver


def daily(c: Any, record: np.ndarray) -> tuple[float, float, float, bool]:
    """Euler's method with the paper's one-day step.

    Fills `record` if it has rows. Returns F, RECRUITS, DATED, and whether a step overshot zero and was floored.
    """
    phytoplankton, zooplankton = c.initial_phytoplankton, c.initial_zooplankton
    weights = np.full(c.hatching_duration, c.initial_weight)
    numbers = np.zeros(c.hatching_duration)
    by_age = np.empty((c.days + 1, 2))
    biomass = recruits = dated = dead = 0.0
    floored = False
    oldest = 0
    for day in range(c.days + 1):
        first_age = day - c.hatching_day
        hatched = min(max(first_age + 1, 0), c.hatching_duration)
        note_day(c, day, phytoplankton, zooplankton)
        if first_age >= 0 and goes_by_age(c):
            by_age[first_age, 0] = mortality(c, float(first_age), c.initial_weight, 0.0)
            by_age[first_age, 1] = metamorphosis_by_age(c, float(first_age))
        if 0 <= first_age < c.hatching_duration:
            numbers[first_age] = c.hatched_larvae / c.hatching_duration  # Eq. 17
        while oldest < hatched and numbers[oldest] == 0 and c.recruitment_counts_larvae:
            oldest += 1
        if len(record):
            for place, value in enumerate((phytoplankton, zooplankton, biomass, recruits, dated, dead)):
                record[day, place] = value
            for cohort in range(oldest, hatched):
                write_cohort(record, day, cohort, weights[cohort], numbers[cohort])
        if day == c.days or (oldest == c.hatching_duration and not len(record)):
            break

        eaten = recruited = 0.0
        for cohort in range(oldest, hatched):
            age, weight, number = first_age - cohort, weights[cohort], numbers[cohort]
            note_animal(c, weight, age)
            own_ration, change = feeding(c, weight, zooplankton)
            if goes_by_age(c):
                death_rate, of_age = by_age[age, 0], by_age[age, 1]
            else:
                death_rate, of_age = mortality(c, float(age), weight, change), metamorphosis_by_age(c, float(age))
            dying, changing, leaving = outflow(c, death_rate, of_age + metamorphosis_by_weight(c, weight))
            eaten += own_ration * number
            recruited += changing * weight * (number if c.recruitment_counts_larvae else 1.0)
            recruits += changing * number
            dead += dying * number
            numbers[cohort] = number * (1 - leaving)  # Eq. 14
            weight += above_floor(weight, change)
            floored |= weight < 0 < numbers[cohort]
            weights[cohort] = max(weight, LIGHTEST)
        biomass += recruited
        dated += (day + 0.5) * recruited
        phytoplankton, zooplankton, has_overshot = plankton_after_a_day(c, phytoplankton, zooplankton, eaten)
        floored |= has_overshot
    return biomass, recruits, dated, floored


def never(c: Any) -> bool:
    return False


@inlined
@shortcut("mortality", steady=("metamorphosis_by_age",), otherwise=never)
def goes_by_age(c: Any) -> bool:
    """The paper's M and the second term of T depend on age alone, so one table of them serves every cohort."""
    return True


@inlined
def outflow(c: Any, dying: float, changing: float) -> tuple[float, float, float]:
    """From the rates M and T, the shares of a cohort that die in a day, that metamorphose, and that leave it."""
    leaving = min(dying + changing, 1.0)
    if c.daily_outflow_is_capped:
        dying = min(dying, 1.0)
        return dying, min(changing, 1 - dying), leaving
    if c.daily_outflow_is_exponential and leaving > 0:
        leaving = -np.expm1(-dying - changing)
        return leaving * dying / (dying + changing), leaving * changing / (dying + changing), leaving
    return dying, changing, leaving


@inlined
def plankton_after_a_day(c: Any, phytoplankton: float, zooplankton: float, eaten: float) -> tuple[float, float, bool]:
    """P and Z, and whether either overshot zero. What is absent at the start stays absent; the rest keeps a trace."""
    change, rate = plankton_rates(c, phytoplankton, zooplankton)
    phytoplankton += change
    zooplankton = zooplankton * (1 + rate) - c.larval_coupling * eaten
    has_overshot = phytoplankton < 0 or zooplankton < 0
    phytoplankton = max(phytoplankton, min(c.initial_phytoplankton, TRACE))
    zooplankton = max(zooplankton, min(c.initial_zooplankton, TRACE))
    return phytoplankton, min(zooplankton, 1e100), has_overshot


@inlined
def write_cohort(record: np.ndarray, day: int, cohort: int, weight: float, number: float) -> None:
    record[day, COHORTS + 2 * cohort] = weight
    record[day, COHORTS + 2 * cohort + 1] = number


# The adaptive solver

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
    note_day(c, t, max(state[P], 0.0), zooplankton)
    eaten = recruited = recruits = dead = 0.0
    for cohort in range(living):
        place, age = COHORTS + 2 * cohort, t - born[cohort]
        weight, number = max(state[place], LIGHTEST), np.exp(min(state[place + 1], STEEPEST))
        note_animal(c, weight, age)
        own_ration, change = feeding(c, weight, zooplankton)
        dying = mortality(c, age, weight, change)
        changing = metamorphosis_by_age(c, age) + metamorphosis_by_weight(c, weight)
        slopes[row, place] = above_floor(weight, change)  # Eq. 11
        slopes[row, place + 1] = -dying - changing  # Eq. 14
        eaten += own_ration * number
        recruited += changing * weight * (number if c.recruitment_counts_larvae else 1.0)
        recruits, dead = recruits + changing * number, dead + dying * number
    slopes[row, P], growth_rate = plankton_rates(c, max(state[P], 0.0), zooplankton)
    slopes[row, LOG_Z] = growth_rate - c.larval_coupling * eaten / zooplankton if c.initial_zooplankton > 0 else 0.0
    slopes[row, F] = recruited
    slopes[row, RECRUITS] = recruits
    slopes[row, DATED] = t * recruited
    slopes[row, DEAD] = dead


@inlined
def mean_slope(slopes: np.ndarray, row: int, place: int) -> float:
    slope = 0.0
    for earlier in range(6):  # a fixed length compiles to faster code
        if earlier < row:  # the later rows are left from the last trial, and may not be finite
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


def converged(c: Any, record: np.ndarray) -> tuple[float, float, float]:
    """Adaptive steps, restarted at each hatching. Returns F, RECRUITS and DATED, or NaN if the steps run out."""
    state = np.zeros(COHORTS + 2 * c.hatching_duration)
    state[P] = c.initial_phytoplankton
    state[LOG_Z] = np.log(max(c.initial_zooplankton, 1e-80))
    born = np.zeros(c.hatching_duration)
    trial = np.zeros_like(state)
    slopes = np.zeros((7, len(state)))
    next_hatching = hatching_after(c, 0)
    t = 0.0
    dt = last_safe = 1.0
    living = hatched = day = 0
    knows_first_slopes = False  # they are the last of the step before, unless the cohorts have changed
    for _ in range(MOST_STEPS):
        if t == next_hatching:
            hatch(c, t, state, born, living)
            living += 1
            hatched += 1
            next_hatching = hatching_after(c, hatched)
            knows_first_slopes = False
        if t == c.days and len(record):
            write(c, record, day, state, state, slopes, born[:living], 0.0, 0.0)
        are_larvae_done = living == 0 and next_hatching == np.inf
        if t == c.days or (are_larvae_done and not len(record)):
            return state[F], state[RECRUITS], state[DATED]

        # Try a step. If its error is too large, try a shorter one.
        end = min(t + dt, next_hatching, c.days, latest_end(c, t))
        span = end - t
        size = COHORTS + 2 * living
        try_step(c, t, span, state, born, living, trial, slopes, knows_first_slopes)
        knows_first_slopes = True
        error = step_error(c, state, slopes, size, span)
        safe = 0.9 * span * max(error, 1e-4) ** -0.2
        if error > 1:
            dt = max(safe, 0.2 * span)
            continue
        dt = next_step(span, safe, last_safe)
        last_safe = safe

        # Record the days that the step passes, move to its end, and drop the spent cohorts.
        while len(record) and day < end:
            write(c, record, day, state, trial, slopes, born[:living], span, (day - t) / span)
            day += 1
        t = end
        for place in range(size):
            state[place] = trial[place]
            slopes[0, place] = slopes[6, place]
        for cohort in range(living - 1, -1, -1):
            if c.recruitment_counts_larvae and retire(c, t, state, born, cohort, living):
                living -= 1
                knows_first_slopes = False
    return np.nan, np.nan, np.nan


@inlined
def hatching_after(c: Any, hatched: int) -> float:
    """The day of the next cohort once so many have hatched. It is infinite if none is to come."""
    if hatched == c.hatching_duration:
        return np.inf
    if c.hatched_larvae == 0 and c.recruitment_counts_larvae:
        return np.inf
    return float(c.hatching_day + hatched)


def end_of_day(c: Any, t: float) -> float:
    return np.floor(t) + 1


@inlined
@shortcut(otherwise=end_of_day)
def latest_end(c: Any, t: float) -> float:
    """Of a step from `t`. The paper's rules are smooth, but a long step could pass over an event in a reader's."""
    return np.inf


@inlined
def hatch(c: Any, t: float, state: np.ndarray, born: np.ndarray, cohort: int) -> None:
    """Eq. 17."""
    state[COHORTS + 2 * cohort] = c.initial_weight
    state[COHORTS + 2 * cohort + 1] = np.log(max(c.hatched_larvae / c.hatching_duration, 1e-300))
    born[cohort] = t


@inlined
def try_step(
    c: Any,
    t: float,
    span: float,
    state: np.ndarray,
    born: np.ndarray,
    living: int,
    trial: np.ndarray,
    slopes: np.ndarray,
    knows_first_slopes: bool,
) -> None:
    """The seven stages of one Runge-Kutta step. `trial` ends as the state after it."""
    for row in range(int(knows_first_slopes), 7):
        for place in range(COHORTS if row == 6 else F):  # no rate depends on the totals, so they wait for the end
            trial[place] = state[place] + span * mean_slope(slopes, row, place)
        for offset in range(2 * living):
            trial[COHORTS + offset] = state[COHORTS + offset] + span * mean_slope(slopes, row, COHORTS + offset)
        rates(c, t + NODES[row] * span, trial, born, living, slopes, row)


@inlined
def next_step(span: float, safe: float, last_safe: float) -> float:
    """Near metamorphosis the safe step shrinks steadily. Following that trend avoids failing every other step.

    Beyond a day, a step grows slowly, because a small error is no sign that the next kink of the ration is far away.
    """
    trend = min(max(safe / last_safe, 0.5), 1.0)
    grown = max(1.5 * span, 1.0)  # a hatching may have cut the last step short
    return min(safe * trend, grown, 10.0)


@inlined
def retire(c: Any, t: float, state: np.ndarray, born: np.ndarray, cohort: int, living: int) -> bool:
    """Drop a cohort once too little is left of it to matter, and share that rest between recruits and dead."""
    place = COHORTS + 2 * cohort
    weight, number = state[place], np.exp(state[place + 1])
    # The rest is credited, not lost, so it may be far larger than the tolerance.
    negligible = 100 * c.tolerance * max(state[F], TRACE * c.hatched_larvae) / c.hatching_duration
    if number * max(weight, c.metamorphosis_weight) >= negligible:
        return False
    age, weight = t - born[cohort], max(weight, LIGHTEST)
    note_animal(c, weight, age)
    _, change = feeding(c, weight, np.exp(min(state[LOG_Z], 200.0)))
    changing = metamorphosis_by_age(c, age) + metamorphosis_by_weight(c, weight)
    recruits = number * changing / max(changing + mortality(c, age, weight, change), TRACE)
    state[F], state[DATED] = state[F] + recruits * weight, state[DATED] + t * recruits * weight
    state[RECRUITS], state[DEAD] = state[RECRUITS] + recruits, state[DEAD] + number - recruits
    for later in range(cohort + 1, living):
        born[later - 1] = born[later]
        for place in range(COHORTS + 2 * later, COHORTS + 2 * later + 2):
            state[place - 2] = state[place]
    return True


def write(
    c: Any, record: np.ndarray, day: int, state: Any, trial: Any, slopes: Any, born: Any, dt: float, share: float
) -> None:
    """Record a day that lies so far into a step. `born` has the living cohorts' days of hatching."""
    for place in range(COHORTS):
        value = between(state, trial, slopes, place, dt, share)
        record[day, place] = np.exp(min(value, 200.0)) if place == LOG_Z else max(value, 0.0)
    for living in range(len(born)):
        place = COHORTS + 2 * living
        weight = max(between(state, trial, slopes, place, dt, share), LIGHTEST)
        number = np.exp(between(state, trial, slopes, place + 1, dt, share))
        write_cohort(record, day, int(born[living]) - c.hatching_day, weight, number)


def solve_daily(points: np.ndarray, record: np.ndarray, results: np.ndarray) -> None:
    for index in range(len(points)):
        results[index, 0], results[index, 1], results[index, 2], results[index, 3] = daily(points[index], record)


def solve_converged(points: np.ndarray, record: np.ndarray, results: np.ndarray) -> None:
    for index in range(len(points)):
        results[index, 0], results[index, 1], results[index, 2] = converged(points[index], record)


KERNEL = Kernel(globals())
