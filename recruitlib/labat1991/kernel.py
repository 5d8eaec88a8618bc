"""The paper's bracketed functions and its Fig. 3. `c` is the record of coefficients; `t` counts from 1 January."""

from typing import Any

import numpy as np
from numba import njit

compiled = njit(cache=True, nogil=True, error_model="numpy")
BETA = 2 * np.pi / 365
MALE, FEMALE = range(2)
VIRGIN, BROODING, SPENT = range(3)
WINTER, SUMMER = range(2)
SHORTEST_DAYS, COLDEST_INCUBATION = 1.0, 1.0
SHRIMP = np.dtype(
    [(name, float) for name in ("final_length", "rate", "offset", "maturity", "laid_at", "incubated", "needed")]
    + [("last_day", np.int32)]
    + [(name, np.int8) for name in ("sex", "state", "cohort")],
    align=True,
)
# The columns of the daily record. The last two are cumulated.
MALES, FEMALES, CARRYING, LARVAE, RECRUITED, DEAD = range(6)


@compiled
def temperature_cycle(mean: float, swing: float, coldest_day: float, t: Any) -> Any:
    """[TEMPERATURE]"""
    return mean - swing * np.cos(BETA * (t - coldest_day))


@compiled
def lifetime(risk: float, draw: float) -> int:
    """[MORTALITY]: the day of death under a constant daily risk. One draw does the work of one a day."""
    return int(min(np.log1p(-draw) / np.log1p(-risk), 1e9)) + 1 if risk > 0 else 10**9


@compiled
def season(c: Any, sex: int, t: float, at_recruitment: bool) -> float:
    """The periodic term of [GROWTH]. Growth depends on its value now less its value at recruitment."""
    amplitude = c.seasonal_growth[sex] / BETA
    if c.growth_formula_is_sine:
        return amplitude * np.sin(BETA * (t - c.warmest_day))
    if c.growth_formula_is_cosine:
        return -amplitude * np.cos(BETA * (t + c.warmest_day))
    return -amplitude * np.cos(BETA * (t - c.warmest_day)) if at_recruitment else np.cos(BETA * (t + c.warmest_day))


@compiled
def length(c: Any, final_length: float, rate: float, offset: float, t: float, season_now: float) -> float:
    """[GROWTH], floored at zero. `offset` is K t0 plus the periodic term at recruitment."""
    return max(final_length - (final_length - c.recruit_length) * np.exp(offset - rate * t - season_now), 0.0)


@compiled
def laying_chance(c: Any, excess_length: float) -> float:
    """[REPSIZE]: the gamma law of shape 2, at a length beyond its origin."""
    u = max(excess_length, 0.0) / c.maturity_scale
    return u * np.exp(-u) / c.maturity_scale if c.laying_rule_is_density else 1 - (1 + u) * np.exp(-u)


@compiled
def incubation_days(c: Any, temperature: float) -> float:
    """[INCUBATION], kept finite in the cold and positive in the heat."""
    days = c.incubation_scale * max(temperature, COLDEST_INCUBATION) ** c.incubation_exponent + c.incubation_offset
    return max(days, SHORTEST_DAYS)


@compiled
def brood_size(c: Any, length: float) -> float:
    """[HATCH]"""
    return c.fecundity_scale * length**c.fecundity_exponent


@compiled
def larval_days(c: Any, temperature: float) -> float:
    """[LARVAL]"""
    return max(c.larval_slope * temperature + c.larval_offset + c.extra_larval_days, SHORTEST_DAYS)


@compiled
def recruit(c: Any, shrimp: Any, rng: Any, sex: int, t0: float, cohort: int, day: int) -> int:
    """Give a new shrimp its own growth parameters. Returns the first day on which something may happen to it."""
    shrimp.sex, shrimp.state, shrimp.cohort, shrimp.final_length = sex, VIRGIN, cohort, 0.0
    while shrimp.final_length <= c.recruit_length:
        shrimp.final_length = rng.normal(c.final_length[sex], c.final_length_sd[sex])
    shrimp.rate = max(rng.normal(c.growth_rate[sex], c.growth_rate_sd[sex]), 0.0)
    shrimp.offset = shrimp.rate * t0 + season(c, sex, t0, True)
    shrimp.last_day = day + lifetime(c.female_mortality if sex == FEMALE else c.male_mortality, rng.random())
    shrimp.maturity = rng.gamma(2.0, c.maturity_scale) if c.laying_rule_is_drawn_once else 0.0
    return day + 1 if sex == FEMALE else shrimp.last_day


@compiled
def cohort_by_season(c: Any, t: float) -> int:
    span = c.summer_closes - c.summer_opens
    return SUMMER if span >= 365 or (t - c.summer_opens) % 365 <= span % 365 else WINTER


@compiled
def chance_today(c: Any, female: Any, size: float, temperature: float) -> float:
    """The chance that a female who has never laid does so today."""
    summer = temperature > c.mean_temperature if c.cohort_rule_is_temperature else female.cohort == SUMMER
    excess = size - (c.summer_origin if summer else c.winter_origin)
    if excess <= female.maturity:
        return 0.0
    return 1.0 if c.laying_rule_is_drawn_once else laying_chance(c, excess)


@compiled
def days_too_small(c: Any, female: Any, size: float) -> int:
    """For how many days, at the least, she cannot lay, even if she grows as in high summer."""
    origin = c.summer_origin if female.cohort == SUMMER else c.winter_origin
    origin = min(c.summer_origin, c.winter_origin) if c.cohort_rule_is_temperature else origin
    fastest = female.rate + (BETA if c.growth_formula_is_literal else c.seasonal_growth[FEMALE])
    lacking = origin + female.maturity - size
    return int(min(lacking / (fastest * (female.final_length - size)), 1e6)) if lacking > 0 else 0


@compiled
def incubate(c: Any, female: Any, incubation: float) -> bool:
    """Add a day to a brood, and say whether it hatches."""
    female.incubated += female.needed / incubation if c.incubation_rule_is_accumulated else 1.0
    return female.incubated >= (incubation if c.incubation_rule_is_counter else female.needed)


@compiled
def integrate(
    c: Any, rng: Any, start: int, temperature: np.ndarray, space: Any, sizes: np.ndarray, brooding: np.ndarray
) -> Any:
    """Fig. 3. Each day: death, growth, laying or hatching, then recruitment.

    `space` holds the shrimps, and the next day on which each may die, lay or hatch; until then it is passed over.
    `sizes[date, sex, class]` receives the histograms, if it has rows. `brooding[cohort]` receives the number, sum
    and sum of squares of the lengths of brooding females on those dates. Returns the daily record, which stops
    early if the population outgrows the space.
    """
    record, waiting, (shrimps, due) = np.zeros((c.days + 1, 6)), np.zeros((c.days + 2, 2)), space
    count, females, carrying, recruited, dead, larvae = c.shrimps, 0, 0, 0, 0, 0.0
    for index in range(count):
        sex = int(rng.random() < 0.5)  # [SEX]
        last_arrival = start - (start - c.founder_day[sex]) % 365
        t0 = min(rng.normal(last_arrival, c.founder_day_sd[sex]), start)
        due[index], females = recruit(c, shrimps[index], rng, sex, t0, cohort_by_season(c, t0), 0), females + sex

    for day in range(c.days + 1):
        t, incubation = start + day, incubation_days(c, temperature[day])
        seasons = (season(c, MALE, t, False), season(c, FEMALE, t, False))
        arrival = min(day + round(larval_days(c, temperature[day])), c.days + 1)
        index = next_due(due, 0, count, day)
        while index < count:
            shrimp = shrimps[index]
            dies = day == shrimp.last_day
            if not dies and shrimp.state == VIRGIN:
                size = length(c, shrimp.final_length, shrimp.rate, shrimp.offset, t, seasons[FEMALE])
                chance = chance_today(c, shrimp, size, temperature[day])
                if chance == 0:
                    due[index] = min(day + days_too_small(c, shrimp, size), shrimp.last_day)
                elif rng.random() < chance:
                    shrimp.state, shrimp.laid_at, shrimp.incubated, shrimp.needed = BROODING, size, 0.0, incubation
                    carrying += 1
            elif not dies and incubate(c, shrimp, incubation):
                size = length(c, shrimp.final_length, shrimp.rate, shrimp.offset, t, seasons[FEMALE])
                released = brood_size(c, size if c.fecundity_length_is_hatching else shrimp.laid_at)
                waiting[arrival, shrimp.cohort] += released
                shrimp.state, due[index], dies = SPENT, shrimp.last_day, not c.spent_females_stay
                larvae, carrying = larvae + released, carrying - 1
            if dies:
                females, carrying = females - shrimp.sex, carrying - (shrimp.state == BROODING)
                count, dead = count - 1, dead + 1
                shrimps[index], due[index] = shrimps[count], due[count]
            index = next_due(due, index if dies else index + 1, count, day)

        for mothers in (WINTER, SUMMER):
            larvae = max(larvae - waiting[day, mothers], 0.0)
            survivors = np.floor(c.larval_survival * waiting[day, mothers] + rng.random())  # [RECRUITMENT], unbiased
            if count + survivors > len(shrimps):
                return record[:day]
            cohort = 1 - mothers if c.cohort_rule_is_generation else cohort_by_season(c, t)
            for _ in range(int(survivors)):
                sex = int(rng.random() < 0.5)
                due[count] = recruit(c, shrimps[count], rng, sex, t, cohort, day)
                count, females, recruited = count + 1, females + sex, recruited + 1

        record[day, MALES], record[day, FEMALES], record[day, CARRYING] = count - females, females, carrying
        record[day, LARVAE], record[day, RECRUITED], record[day, DEAD] = larvae, recruited, dead
        if day % c.output_days == 0 and len(sizes):
            measure(c, shrimps[:count], t, sizes[day // c.output_days], brooding)
    return record


@compiled
def next_due(due: np.ndarray, index: int, count: int, day: int) -> int:
    while index < count and due[np.uint64(index)] > day:  # unsigned, which spares a test for negative indices
        index += 1
    return index


@compiled
def measure(c: Any, shrimps: np.ndarray, t: int, sizes: np.ndarray, brooding: np.ndarray) -> None:
    seasons = (season(c, MALE, t, False), season(c, FEMALE, t, False))
    for shrimp in shrimps:
        size = length(c, shrimp.final_length, shrimp.rate, shrimp.offset, t, seasons[shrimp.sex])
        size_class = int(size / c.class_width + 1e-6)  # a new recruit of 2.9999999 mm belongs with 3 mm
        sizes[shrimp.sex, min(size_class, sizes.shape[1] - 1)] += 1
        for power in range(3 if shrimp.state == BROODING else 0):
            brooding[shrimp.cohort, power] += size**power
