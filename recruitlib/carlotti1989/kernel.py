"""The arithmetic of Tables 1 and 2. `c` is the record of coefficients; stage 0 is N1 and stage 11 the adult."""

from typing import Any

import numpy as np
from numba import njit

compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(nogil=True, error_model="numpy", inline="always")
C4, ADULT, STAGES = 9, 11, 12
VANISHED = 1e-12  # a class smaller than this share of the founders is counted as dead

# What `integrate` records for each stage, and for the population.
ALIVE, BIOMASS, ENTERED, GROWING = range(4)
DEAD, EATEN, LAID = range(3)


@compiled
def appetite(c: Any, food: float, temperature: float) -> float:
    """f1 f2 without P1: the part of ingestion that all stages share."""
    by_food = -np.expm1(-c.ivlev_rate * food**c.ivlev_exponent)
    return by_food * c.temperature_scale * c.temperature_base**temperature


@compiled
def critical_weight(c: Any, stage: int, temperature: float) -> float:
    """X, lowered by warmth in the oldest stages if Fig. 14's variant is on."""
    shrinkage = c.warm_shrinkage * max(temperature - c.shrinkage_onset, 0.0) if stage >= C4 else 0.0
    return c.critical_weight[stage] * (1 - shrinkage)


@compiled
def exoskeleton_limit(c: Any, weight: float, critical: float, gap: float) -> float:
    """f4, floored at zero. `gap` is the next critical weight less this one."""
    if weight <= critical:
        return 1.0
    return max(1 - (weight - critical) ** 2 / (gap**2 if c.squared_gap else gap), 0.0) if gap > 0 else 0.0


@compiled
def growth(c: Any, weight: float, feeding: float, critical: float, gap: float) -> float:
    """G = I - EX - EG (Eqs 1-3 and 5), where `feeding` is f1 f2."""
    # Two square roots cost a third of a general power.
    size = np.sqrt(weight * np.sqrt(weight)) if c.ingestion_exponent == 0.75 else weight**c.ingestion_exponent
    ingestion = feeding * size * exoskeleton_limit(c, weight, critical, gap)
    return (c.assimilation - c.active_excretion) * ingestion - c.routine_excretion * weight


@compiled
def threshold(weight: float, critical: float, steepness: float) -> float:
    """The sigmoid of f8 and f10."""
    return 1 / (1 + (critical / weight) ** steepness)


@compiled
def reproduction(c: Any, weight: float, critical: float) -> float:
    """MR = f8 (Eq. 4)."""
    return c.max_reproduction * threshold(weight, critical, c.reproduction_steepness)


@compiled
def mortality(c: Any, stage: int, specific_growth: float) -> float:
    """M = f9 (Eq. 11)."""
    if specific_growth < c.starving_growth:
        return c.max_mortality[stage]
    hunger = (c.starving_growth - c.mortality_shift) / (specific_growth - c.mortality_shift)
    return c.min_mortality[stage] + (c.max_mortality[stage] - c.min_mortality[stage]) * hunger


@compiled
def transfer(c: Any, stage: int, weight: float, critical: float, remembered_growth: float) -> float:
    """T = f10 f11 (Eq. 8), which is zero after a day without growth."""
    if remembered_growth < 1e-9:
        return 0.0
    return threshold(weight, critical, c.moulting_steepness) * c.moulting_scale[stage] * remembered_growth


@compiled
def hatching(c: Any, temperature: float) -> float:
    """H = f13 (Eq. 10)."""
    return c.hatching_base ** (temperature - 20) / c.egg_days


@inlined
def weight_change(c: Any, stage: int, weight: float, feeding: float, critical: float, gap: float) -> float:
    """dW/dt (Eqs 14 and 15)."""
    weight = max(weight, 1e-30)
    change = growth(c, weight, feeding, critical, gap)
    return change - reproduction(c, weight, critical) if stage == ADULT else change


@inlined
def grow(c: Any, stage: int, weight: float, feeding: float, critical: float, gap: float, dt: float) -> float:
    """One Runge-Kutta step of the weight."""
    k1 = weight_change(c, stage, weight, feeding, critical, gap)
    if abs(dt * k1) < 1e-5 * weight:  # most classes sit at their ceiling, where one evaluation is as good as four
        return weight + dt * k1
    k2 = weight_change(c, stage, weight + dt / 2 * k1, feeding, critical, gap)
    k3 = weight_change(c, stage, weight + dt / 2 * k2, feeding, critical, gap)
    k4 = weight_change(c, stage, weight + dt * k3, feeding, critical, gap)
    return max(weight + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4), 1e-30)


# An age class is one row: its number, then what its animals carry. From MEMORY on come the specific growth rates
# of the last steps, and REMEMBERED is their sum.
NUMBER, WEIGHT, REMEMBERED, MEMORY = range(4)


@compiled
def merge(into: np.ndarray, joining: np.ndarray, number: float) -> None:
    """Add animals to a class, averaging weight and memory by number."""
    if number > 0:
        into[NUMBER] += number
        share = number / into[NUMBER]
        for trait in range(WEIGHT, len(into)):
            into[trait] = (1 - share) * into[trait] + share * joining[trait]


@compiled
def grow_older(stages: np.ndarray) -> None:
    """Every class moves up one place, and the last pools the oldest."""
    for classes in stages:
        merge(classes[-1], classes[-2], classes[-2, NUMBER])
        for age in range(len(classes) - 2, 0, -1):
            classes[age, NUMBER] = 0.0
            if classes[age - 1, NUMBER] > 0:
                for trait in range(classes.shape[1]):
                    classes[age, trait] = classes[age - 1, trait]
        classes[0, NUMBER] = 0.0


@compiled
def enter(c: Any, first_class: np.ndarray, arrivals: np.ndarray, number: float) -> None:
    """The inflow of Eqs 17, 18 and 20."""
    kept_weight, occupied = first_class[WEIGHT], first_class[NUMBER] > 0
    merge(first_class, arrivals, number)
    if occupied and c.entry_weight_is_first_arrivals:
        first_class[WEIGHT] = kept_weight


@compiled
def newborn(c: Any, row: np.ndarray, number: float, weight: float, shared: float, temperature: float) -> None:
    """Fill a row with N1 that remember having always grown at their present rate."""
    critical = critical_weight(c, 0, temperature)
    rate = growth(c, weight, c.max_ingestion[0] * shared, critical, c.critical_weight[1] - critical) / weight
    row[MEMORY:] = rate
    row[NUMBER], row[WEIGHT], row[REMEMBERED] = number, weight, rate * (len(row) - MEMORY)


@compiled
def advance(
    c: Any, stages: np.ndarray, moving: np.ndarray, step: int, forcing: Any, by_stage: np.ndarray, totals: np.ndarray
) -> None:
    """One step of Eqs 17-21 for one generation. `moving[i]` holds the animals on their way into stage i."""
    shared, temperature, predators = forcing
    dt, slots = 1 / (24 * c.steps_per_hour), stages.shape[2] - MEMORY
    slot = MEMORY + step % slots
    for stage in range(STAGES):
        classes, arrivals, leavers = stages[stage], moving[stage], moving[stage + 1]
        feeding, critical = c.max_ingestion[stage] * shared, critical_weight(c, stage, temperature)
        gap = critical_weight(c, stage + 1, temperature) - critical if stage < ADULT else np.inf
        caught = c.capture[stage] * predators  # Eq. 12
        leavers[:] = 0.0
        for age in range(len(classes)):
            number, before = classes[age, NUMBER], classes[age, WEIGHT]
            if number < VANISHED * c.nauplii:
                totals[DEAD] += number
                classes[age, NUMBER] = 0.0
                continue
            after = grow(c, stage, before, feeding, critical, gap, dt)
            middle = (before + after) / 2
            spawned = reproduction(c, middle, critical) if stage == ADULT else 0.0
            specific = ((after - before) / dt + spawned) / middle  # Eq. 6
            classes[age, REMEMBERED] += specific - classes[age, slot]  # Eq. 7
            classes[age, WEIGHT], classes[age, slot] = after, specific
            dying, moulting = mortality(c, stage, specific), 0.0
            if stage < ADULT:
                moulting = transfer(c, stage, middle, critical, classes[age, REMEMBERED] / slots)
            else:
                totals[LAID] += c.female_share * number * dt * spawned / c.egg_weight  # Eq. 9
            leaving = moulting + dying + caught
            exposure = -number * np.expm1(-leaving * dt) / leaving if leaving > 0 else 0.0
            classes[age, NUMBER] = max(number - exposure * leaving, 0.0)
            totals[DEAD] += exposure * dying
            totals[EATEN] += exposure * caught
            by_stage[GROWING, stage] += classes[age, NUMBER] * specific
            if moulting > 0:
                leavers[NUMBER] += exposure * moulting
                for trait in range(WEIGHT, len(leavers)):
                    leavers[trait] += exposure * moulting * classes[age, trait]
        if leavers[NUMBER] > 0:
            for trait in range(WEIGHT, len(leavers)):
                leavers[trait] /= leavers[NUMBER]
        by_stage[GROWING, stage] += arrivals[NUMBER] * arrivals[slot]
        if stage > 0 and c.memory_at_moult_is_cleared:
            arrivals[REMEMBERED:] = 0.0
        enter(c, classes[0], arrivals, arrivals[NUMBER])
        by_stage[ENTERED, stage] += arrivals[NUMBER]
        for age in range(len(classes)):
            by_stage[ALIVE, stage] += classes[age, NUMBER]
            by_stage[BIOMASS, stage] += classes[age, NUMBER] * classes[age, WEIGHT]


@compiled
def begin(c: Any, generations: int, food: float, temperature: float) -> Any:
    """The records of `integrate` at time zero, and the age classes."""
    stages = np.zeros((generations, STAGES, c.age_classes, MEMORY + c.memory_hours * c.steps_per_hour))
    by_stage = np.zeros((1, generations, 4, STAGES))
    newborn(c, stages[0, 0, 0], c.nauplii, c.initial_weight, appetite(c, food, temperature), temperature)
    by_stage[0, 0, ALIVE, 0] = by_stage[0, 0, ENTERED, 0] = c.nauplii
    by_stage[0, 0, BIOMASS, 0] = c.nauplii * c.initial_weight
    by_stage[0, 0, GROWING, 0] = c.nauplii * stages[0, 0, 0, MEMORY]
    return by_stage, np.zeros((1, generations, 3)), np.zeros(1), stages


@compiled
def integrate(c: Any, first_step: int, results: Any, drivers: Any) -> None:
    """Follow the founders and, in a second generation if there is one, all their descendants, given mid-step forcing.

    `results` are the records by [time, generation, quantity, stage] and by [time, generation, quantity], the eggs at
    each time, and the age classes. They are carried on from `first_step`.
    """
    (by_stage, totals, eggs, stages), (food, temperature, predators) = results, drivers
    dt, generations, moving = 1 / (24 * c.steps_per_hour), len(stages), np.zeros((STAGES + 1, stages.shape[3]))
    for step in range(first_step, len(food)):
        shared, hatching_rate = appetite(c, food[step], temperature[step]), hatching(c, temperature[step])
        leaving = -eggs[step] * np.expm1(-(hatching_rate + c.egg_mortality) * dt)  # Eq. 16
        eggs[step + 1] = eggs[step] - leaving
        for generation in range(generations):
            hatched = leaving * hatching_rate / (hatching_rate + c.egg_mortality) if generation else 0.0
            newborn(c, moving[0], hatched, c.egg_weight, shared, temperature[step])
            for stage in range(STAGES):
                by_stage[step + 1, generation, ENTERED, stage] = by_stage[step, generation, ENTERED, stage]
            for quantity in range(3):
                totals[step + 1, generation, quantity] = totals[step, generation, quantity]
            forcing = (shared, temperature[step], predators[step])
            advance(
                c,
                stages[generation],
                moving,
                step,
                forcing,
                by_stage[step + 1, generation],
                totals[step + 1, generation],
            )
            eggs[step + 1] += totals[step + 1, generation, LAID] - totals[step, generation, LAID]
            if (step + 1) % (c.age_class_hours * c.steps_per_hour) == 0:
                grow_older(stages[generation])
