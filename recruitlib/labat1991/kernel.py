"""The paper's bracketed functions and its Fig. 3. `c` is the record of coefficients; `t` counts from 1 January."""

from typing import Any

import numpy as np

from recruitlib.equations import Kernel, equation, inlined, shortcut

BETA = 2 * np.pi / 365
MALE, FEMALE = range(2)
VIRGIN, BROODING, SPENT = range(3)
WINTER, SUMMER = range(2)
SHORTEST_DAYS, COLDEST_INCUBATION = 1.0, 1.0
NEVER = 10**9  # days
# A field is read as shrimp["sex"], since as an attribute it is slow in plain Python.
SHRIMP = np.dtype(
    [(name, float) for name in ("final_length", "rate", "t0", "season_at_t0", "maturity")]
    + [(name, float) for name in ("laid_at", "incubated", "needed")]
    + [("last_day", np.int32)]
    + [(name, np.int8) for name in ("sex", "state", "cohort")],
    align=True,
)
# The columns of the daily record. From RECRUITED on they are cumulated.
MALES, FEMALES, CARRYING, LARVAE, RECRUITED, DEAD_MALES, DEAD_FEMALES, LAID, HATCHED, RELEASED, COLUMNS = range(11)


@equation("", high=1)
def female_share(c: Any, temperature: float) -> float:
    """[SEX]: the chance that a recruit is female."""
    return 0.5


@equation("1/d", high=1, of_animal=True)
def mortality(c: Any, sex: int, length: float, temperature: float) -> float:
    """[MORTALITY]: the daily risk of death. `sex` is 0 for a male and 1 for a female."""
    return c.female_mortality if sex == FEMALE else c.male_mortality


@equation("", low=-1e300)
def season(c: Any, sex: int, t: float, at_recruitment: bool) -> float:
    """The periodic term of [GROWTH]. The first formula is ours; the other two are nearer our copy."""
    amplitude = c.seasonal_growth[sex] / BETA
    if c.growth_formula_is_sine:
        return amplitude * np.sin(BETA * (t - c.warmest_day))
    if c.growth_formula_is_cosine:
        return -amplitude * np.cos(BETA * (t + c.warmest_day))
    return -amplitude * np.cos(BETA * (t - c.warmest_day)) if at_recruitment else np.cos(BETA * (t + c.warmest_day))


@equation("mm", high=1e6, of_animal=True)
def length(c: Any, final_length: float, rate: float, age: float, seasonal_gain: float) -> float:
    """[GROWTH], floored at zero. `seasonal_gain` is the periodic term now, less that at recruitment."""
    still_to_grow = (final_length - c.recruit_length) * np.exp(-rate * age - seasonal_gain)
    return max(final_length - still_to_grow, 0.0)


@equation("1/d", of_animal=True)
def laying_chance(c: Any, excess_length: float) -> float:
    """[REPSIZE]: the gamma law of shape 2, at a length beyond its origin."""
    if excess_length <= 0:
        return 0.0
    if c.laying_rule_is_drawn_once:  # her origin is the size that she drew from the law
        return 1.0
    u = excess_length / c.maturity_scale
    if c.laying_rule_is_density:
        return u * np.exp(-u) / c.maturity_scale
    return max(1 - (1 + u) * np.exp(-u), 0.0)


@equation("d", low=1e-9, high=1e6)
def incubation_days(c: Any, temperature: float) -> float:
    """[INCUBATION], kept finite in the cold and positive in the heat."""
    days = c.incubation_scale * max(temperature, COLDEST_INCUBATION) ** c.incubation_exponent + c.incubation_offset
    return max(days, SHORTEST_DAYS)


@equation("larvae", high=1e12, of_animal=True)
def brood_size(c: Any, length: float) -> float:
    """[HATCH]: the larvae that a female releases."""
    return c.fecundity_scale * length**c.fecundity_exponent


@equation("d", high=1e6)
def larval_days(c: Any, temperature: float) -> float:
    """[LARVAL]: the time from hatching to recruitment."""
    return max(c.larval_slope * temperature + c.larval_offset + c.extra_larval_days, SHORTEST_DAYS)


@equation("", high=1)
def recruitment(c: Any, larvae: float, shrimps: int) -> float:
    """[RECRUITMENT]: the share of the day's full-grown `larvae` that recruit, where there are so many `shrimps`."""
    return c.larval_survival


def temperature_cycle(mean: float, swing: float, coldest_day: float, t: Any) -> Any:
    """[TEMPERATURE]"""
    return mean - swing * np.cos(BETA * (t - coldest_day))


@inlined
def note_day(c: Any, day: float, day_of_year: float, temperature: float) -> None:
    """For a reader's equation that asks for them.

    day: days since the start; below 0 for the season in which a founder recruited
    day_of_year: from 1 to 365
    temperature: °C; before the start, that of day 0
    """


@inlined
def note_animal(c: Any, sex: int, length: float, age: float) -> None:
    """The same for a shrimp.

    sex: 0 for a male and 1 for a female
    length: mm
    age: days since it recruited
    """


@inlined
def turn_to(c: Any, calendar: Any, day: float) -> None:
    start, temperature = calendar
    note_day(c, day, (start + day - 1) % 365 + 1, temperature[int(max(day, 0))])


def integrate(
    c: Any, rng: Any, start: int, temperature: np.ndarray, space: Any, sizes: np.ndarray, brooding: np.ndarray
) -> Any:
    """Fig. 3. Each day: death, growth, laying or hatching, then recruitment.

    `space` holds the shrimps, and the next day on which each may die, lay or hatch; until then it is passed over.
    `sizes[date, sex, class]` receives the histograms, if it has rows. `brooding[cohort]` receives the number, sum
    and sum of squares of the lengths of brooding females on those dates. Returns the daily record, which stops
    early if the population outgrows the space.
    """
    shrimps, due = space
    calendar = (start, temperature)
    record = np.zeros((c.days + 1, COLUMNS))
    today = np.zeros(COLUMNS)
    arriving = np.zeros((c.days + 2, 2))  # the larvae by the day on which they recruit, and by their mothers' cohort
    found(c, rng, calendar, shrimps, due, today)
    for day in range(c.days + 1):
        live_one_day(c, rng, calendar, day, shrimps, due, today, arriving)
        has_room = settle(c, rng, calendar, day, shrimps, due, today, arriving)
        if not has_room:
            return record[:day]
        for column in range(COLUMNS):
            record[day, column] = today[column]
        if day % c.output_days == 0 and len(sizes):
            turn_to(c, calendar, day)
            measure(c, shrimps[: alive(today)], start + day, sizes[day // c.output_days], brooding)
    return record


@inlined
def alive(today: np.ndarray) -> int:
    return int(today[MALES] + today[FEMALES])


def found(c: Any, rng: Any, calendar: Any, shrimps: np.ndarray, due: np.ndarray, today: np.ndarray) -> None:
    """The founders, which recruited around the last `founder_day` before the start."""
    start, temperature = calendar
    for index in range(c.shrimps):
        turn_to(c, calendar, 0)
        sex = int(rng.random() < female_share(c, temperature[0]))
        last_arrival = start - (start - c.founder_day[sex]) % 365
        t0 = min(rng.normal(last_arrival, c.founder_day_sd[sex]), start)
        due[index] = recruit(c, rng, calendar, 0, shrimps[index], sex, t0, cohort_by_season(c, t0))
        today[MALES + sex] += 1


@inlined
def live_one_day(
    c: Any,
    rng: Any,
    calendar: Any,
    day: int,
    shrimps: np.ndarray,
    due: np.ndarray,
    today: np.ndarray,
    arriving: np.ndarray,
) -> None:
    """Each shrimp that is due dies, or may lay, or carries her brood a day further.

    Its `last_day` was drawn from `mortality` when it was recruited, which spares a draw on every day of its life.
    """
    start, temperature = calendar
    t, warmth = start + day, temperature[day]
    turn_to(c, calendar, day)
    incubation = incubation_days(c, warmth)
    season_now = season(c, FEMALE, t, False)
    arrival = min(day + round(larval_days(c, warmth)), c.days + 1)
    count = alive(today)
    index = next_due(due, 0, count, day)
    while index < count:
        shrimp = shrimps[index]
        dies = day == shrimp["last_day"]
        if not dies and shrimp["state"] == VIRGIN:
            size = size_of(c, shrimp, t, season_now)
            chance = chance_today(c, shrimp, size, warmth)
            if chance == 0:
                due[index] = min(day + days_too_small(c, shrimp, size), shrimp["last_day"])
            elif rng.random() < chance:
                lay(shrimp, size, incubation, today)
        elif not dies and incubate(c, shrimp, incubation):
            arriving[arrival, shrimp["cohort"]] += release(c, shrimp, size_of(c, shrimp, t, season_now), today)
            due[index] = shrimp["last_day"]
            dies = not c.spent_females_stay
        if dies:
            count_death(shrimp, today)
            count -= 1
            shrimps[index], due[index] = shrimps[count], due[count]
        else:
            index += 1
        index = next_due(due, index, count, day)


@inlined
def next_due(due: np.ndarray, index: int, count: int, day: int) -> int:
    while index < count and due[np.uint64(index)] > day:  # unsigned, which spares a test for negative indices
        index += 1
    return index


@inlined
def size_of(c: Any, shrimp: Any, t: float, season_now: float) -> float:
    age = t - shrimp["t0"]
    note_animal(c, shrimp["sex"], np.nan, age)
    size = length(c, shrimp["final_length"], shrimp["rate"], age, season_now - shrimp["season_at_t0"])
    note_animal(c, shrimp["sex"], size, age)
    return size


@inlined
def chance_today(c: Any, female: Any, size: float, temperature: float) -> float:
    """The chance that a female who has never laid does so today."""
    is_summer = temperature > c.mean_temperature if c.cohort_rule_is_temperature else female["cohort"] == SUMMER
    origin = c.summer_origin if is_summer else c.winter_origin
    return laying_chance(c, size - origin - female["maturity"])


def no_days(c: Any, female: Any, size: float) -> int:
    return 0


@inlined
@shortcut("laying_chance", "length", "season", otherwise=no_days)
def days_too_small(c: Any, female: Any, size: float) -> int:
    """For how many days, at the least, she cannot lay, even if she grows as in high summer."""
    origin = c.summer_origin if female["cohort"] == SUMMER else c.winter_origin
    if c.cohort_rule_is_temperature:
        origin = min(c.summer_origin, c.winter_origin)
    lacking = origin + female["maturity"] - size
    if lacking <= 0:
        return 0
    fastest = female["rate"] + (BETA if c.growth_formula_is_literal else c.seasonal_growth[FEMALE])
    return int(min(lacking / (fastest * (female["final_length"] - size)), 1e6))


@inlined
def lay(female: Any, size: float, incubation: float, today: np.ndarray) -> None:
    female["state"] = BROODING
    female["laid_at"] = size
    female["incubated"] = 0.0
    female["needed"] = incubation
    today[CARRYING] += 1
    today[LAID] += 1


@inlined
def incubate(c: Any, female: Any, incubation: float) -> bool:
    """Add a day to a brood, and say whether it hatches."""
    female["incubated"] += female["needed"] / incubation if c.incubation_rule_is_accumulated else 1.0
    return female["incubated"] >= (incubation if c.incubation_rule_is_counter else female["needed"])


@inlined
def release(c: Any, female: Any, size: float, today: np.ndarray) -> float:
    """Her brood hatches. Returns the larvae."""
    larvae = brood_size(c, size if c.fecundity_length_is_hatching else female["laid_at"])
    female["state"] = SPENT
    today[CARRYING] -= 1
    today[HATCHED] += 1
    today[RELEASED] += larvae
    today[LARVAE] += larvae
    return larvae


@inlined
def count_death(shrimp: Any, today: np.ndarray) -> None:
    today[MALES + shrimp["sex"]] -= 1
    today[DEAD_MALES + shrimp["sex"]] += 1
    if shrimp["state"] == BROODING:
        today[CARRYING] -= 1


@inlined
def settle(
    c: Any,
    rng: Any,
    calendar: Any,
    day: int,
    shrimps: np.ndarray,
    due: np.ndarray,
    today: np.ndarray,
    arriving: np.ndarray,
) -> bool:
    """The day's full-grown larvae recruit or die. Returns whether there was room for them."""
    start, temperature = calendar
    t = float(start + day)
    share = recruitment(c, arriving[day, WINTER] + arriving[day, SUMMER], alive(today))
    for mothers in (WINTER, SUMMER):
        today[LARVAE] = max(today[LARVAE] - arriving[day, mothers], 0.0)
        survivors = np.floor(share * arriving[day, mothers] + rng.random())  # rounded without bias
        count = alive(today)
        if count + survivors > len(shrimps):
            return False
        cohort = 1 - mothers if c.cohort_rule_is_generation else cohort_by_season(c, t)
        for index in range(count, count + int(survivors)):
            turn_to(c, calendar, day)
            sex = int(rng.random() < female_share(c, temperature[day]))
            due[index] = recruit(c, rng, calendar, day, shrimps[index], sex, t, cohort)
            today[MALES + sex] += 1
        today[RECRUITED] += survivors
    return True


@inlined
def cohort_by_season(c: Any, t: float) -> int:
    span = c.summer_closes - c.summer_opens
    return SUMMER if span >= 365 or (t - c.summer_opens) % 365 <= span % 365 else WINTER


@inlined
def recruit(c: Any, rng: Any, calendar: Any, day: int, shrimp: Any, sex: int, t0: float, cohort: int) -> int:
    """Give a new shrimp its own growth and its day of death. Returns the first day on which anything may happen."""
    shrimp["sex"] = sex
    shrimp["state"] = VIRGIN
    shrimp["cohort"] = cohort
    shrimp["final_length"] = 0.0
    while shrimp["final_length"] <= c.recruit_length:
        shrimp["final_length"] = rng.normal(c.final_length[sex], c.final_length_sd[sex])
    shrimp["rate"] = max(rng.normal(c.growth_rate[sex], c.growth_rate_sd[sex]), 0.0)
    shrimp["t0"] = t0
    turn_to(c, calendar, t0 - calendar[0])
    shrimp["season_at_t0"] = season(c, sex, t0, True)
    shrimp["last_day"] = day + lifetime(c, calendar, day, shrimp, rng.random())
    shrimp["maturity"] = rng.gamma(2.0, c.maturity_scale) if c.laying_rule_is_drawn_once else 0.0
    return day + 1 if sex == FEMALE else shrimp["last_day"]


def lifetime_day_by_day(c: Any, calendar: Any, day: int, shrimp: Any, draw: float) -> int:
    """The days until its chance of having died passes the draw. One draw does the work of one a day."""
    start, temperature = calendar
    sex = int(shrimp["sex"])
    surviving = 1.0
    for later in range(day + 1, c.days + 1):
        turn_to(c, calendar, later)
        size = size_of(c, shrimp, start + later, season(c, sex, start + later, False))
        surviving *= 1 - mortality(c, sex, size, temperature[later])
        if 1 - surviving > draw:
            return later - day
    return NEVER


@inlined
@shortcut("mortality", otherwise=lifetime_day_by_day)
def lifetime(c: Any, calendar: Any, day: int, shrimp: Any, draw: float) -> int:
    """The same under a constant risk."""
    risk = mortality(c, shrimp["sex"], c.recruit_length, c.mean_temperature)
    if risk == 0:
        return NEVER
    return int(min(np.log1p(-draw) / np.log1p(-risk), NEVER)) + 1


def measure(c: Any, shrimps: np.ndarray, t: int, sizes: np.ndarray, brooding: np.ndarray) -> None:
    seasons = (season(c, MALE, t, False), season(c, FEMALE, t, False))
    for shrimp in shrimps:
        size = size_of(c, shrimp, t, seasons[shrimp["sex"]])
        size_class = int(size / c.class_width + 1e-6)  # a new recruit of 2.9999999 mm belongs with 3 mm
        sizes[shrimp["sex"], min(size_class, sizes.shape[1] - 1)] += 1
        if shrimp["state"] == BROODING:
            for power in range(3):
                brooding[shrimp["cohort"], power] += size**power


KERNEL = Kernel(globals())
