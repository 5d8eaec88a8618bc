"""The arithmetic of Tables 1 and 2. `c` is the record of coefficients; stage 0 is the paper's stage 1."""

from typing import Any

import numpy as np

from recruitlib.equations import Kernel, equation, inlined

STAGES = 4
WASTED = 0.25  # of the hatching weight

# An age class is one row. From MEMORY on come the budgets of its last steps.
NUMBER, WEIGHT, MEMORY = range(3)
# The record by time and stage.
ALIVE, ENTERED, BIOMASS = range(3)
# The record by time. The first three are cumulated; HELD are those that aged into a last class before stage 4.
DEAD, EATEN, HELD, WASTED_AWAY = range(4)
# The deaths by stage.
STARVING, FED, CAUGHT = range(3)


@equation("µg-at N/d", of_animal=True)
def ingestion(c: Any, stage: int, weight: float, food: float) -> float:
    """I (Table 1)."""
    return c.filtration[stage] * food * power(weight, c.ingestion_exponent)


@equation("µg-at N/d", low=-1e300, of_animal=True)
def budget(c: Any, stage: int, weight: float, food: float) -> float:
    """B = I - Eg - Ex, which is also dW/dt (Tables 1 and 2)."""
    assimilated = (1 - c.egestion) * ingestion(c, stage, weight, food)
    excreted = c.excretion * weight
    return assimilated - excreted


@equation("1/d", of_animal=True)
def transfer(c: Any, stage: int, weight: float, remembered: float) -> float:
    """T = Tm f(Sb) g(W), the moulting rate (Table 1). `remembered` is the recent budget Sb."""
    if remembered <= 0:
        return 0.0
    by_budget = remembered / (remembered + c.half_budget[stage])
    by_weight = 1 / (1 + (c.critical_weight[stage] / weight) ** c.steepness)
    return c.max_transfer[stage] * by_budget * by_weight


@equation("1/d", of_animal=True)
def mortality(c: Any, budget: float) -> float:
    """M, the death rate (Table 1)."""
    if budget <= c.starving_budget:
        return c.max_mortality
    return c.min_mortality + c.mortality_scale / (budget - c.mortality_shift)


@equation("1/d")
def ration(c: Any, prey: float, highest: float) -> float:
    """Ip, the larvae that one predator eats, if it is sated at `highest` (Table 1)."""
    excess = max(prey - c.prey_threshold, 0.0)
    if c.predator_response_is_linear:
        return min(c.max_predation * excess, c.potential_ration)
    return highest * excess / (c.prey_half_saturation + excess)


@equation("1/d")
def predation(c: Any, prey: float, predators: float) -> float:
    """P = Pr Ip / L, for a stage that is always caught (Table 1)."""
    if prey <= 0:
        return 0.0
    return predators * ration(c, prey, c.max_predation) / prey


@inlined
def power(base: float, exponent: float) -> float:
    """base ** exponent. For the paper's 0.75, two square roots cost a third as much."""
    return np.sqrt(base * np.sqrt(base)) if exponent == 0.75 else base**exponent


@inlined
def note_day(c: Any, day: float, food: float, predators: float) -> None:
    """For a reader's equation that asks for them.

    day: days since hatching, in the middle of the step
    food: µg-at N/l, and 0 in a fast
    predators: per litre
    """


@inlined
def note_animal(c: Any, stage: int, weight: float, age: float) -> None:
    """The same for an age class.

    stage: from 0, which is the paper's stage 1
    weight: µg-at N
    age: its age class, which is the whole days that it has spent in this stage
    """


def potential_predation(c: Any, prey: np.ndarray, food: np.ndarray, predators: np.ndarray) -> float:
    """What a predator with the text's larger ration would eat over the run, if it did not thin its prey (Table 5)."""
    eaten = 0.0
    for time in range(len(prey)):
        step = min(time, len(food) - 1)
        note_day(c, time / (24 * c.steps_per_hour), food[step], predators[step])
        eaten += ration(c, prey[time], c.potential_ration)
    return eaten / (24 * c.steps_per_hour)


def integrate(c: Any, food: np.ndarray, predators: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The abundance equations (Table 2), given the forcing in the middle of each step.

    Returns the record by [time, quantity, stage], that by [time, quantity], and the deaths by [stage, cause].
    """
    steps_per_day = 24 * c.steps_per_hour
    classes = np.zeros((STAGES, c.age_classes, MEMORY + c.memory_hours * c.steps_per_hour))
    classes[:, :, WEIGHT] = c.initial_weight
    classes[0, 0, NUMBER] = c.larvae
    by_stage = np.zeros((len(food) + 1, 3, STAGES))
    totals = np.zeros((len(food) + 1, 4))
    deaths = np.zeros((STAGES, 3))
    by_stage[0, ENTERED, 0] = c.larvae
    prey = earlier_prey = count(c, classes, by_stage, totals, 0)

    for step in range(len(food)):
        note_day(c, (step + 0.5) / steps_per_day, food[step], predators[step])
        prey_in_mid_step = max(1.5 * prey - 0.5 * earlier_prey, 0.0)
        hunted = predation(c, prey_in_mid_step, predators[step])
        arrivals = arriving_mass = 0.0
        for stage in range(STAGES):
            by_stage[step + 1, ENTERED, stage] = by_stage[step, ENTERED, stage] + arrivals
            set_entry_weight(c, classes, stage, arrivals, arriving_mass)
            # Arrivals come throughout the step, so half of them go through it and half join at its end.
            classes[stage, 0, NUMBER] += arrivals / 2
            moulted, moulted_mass = advance(c, classes, stage, step, food[step], hunted, deaths)
            classes[stage, 0, NUMBER] += arrivals / 2
            arrivals, arriving_mass = moulted, moulted_mass

        earlier_prey = prey
        prey = count(c, classes, by_stage, totals, step + 1)
        add_up_deaths(deaths, totals, step + 1)
        totals[step + 1, HELD] = totals[step, HELD]
        if (step + 1) % steps_per_day == 0:
            totals[step + 1, HELD] += age_by_one_day(classes)
    return by_stage, totals, deaths


@inlined
def set_entry_weight(c: Any, classes: np.ndarray, stage: int, arrivals: float, arriving_mass: float) -> None:
    """The weight of the first age class, as larvae moult into it."""
    number, weight = classes[stage, 0, NUMBER], classes[stage, 0, WEIGHT]
    if arrivals > 0 and (number == 0 or c.entry_weight_is_number_weighted):
        classes[stage, 0, WEIGHT] = (number * weight + arriving_mass) / (number + arrivals)


@inlined
def advance(
    c: Any, classes: np.ndarray, stage: int, step: int, food: float, hunted: float, deaths: np.ndarray
) -> tuple[float, float]:
    """One step of a stage: each class grows, then loses larvae. Returns the number and the mass that moult.

    Numbers decay exponentially at mid-step rates, so they stay positive however many predators there are.
    """
    dt = 1 / (24 * c.steps_per_hour)
    last = c.age_classes - 1
    moulted = moulted_mass = 0.0
    for age in range(last + 1):
        if classes[stage, age, NUMBER] == 0:
            continue
        before = classes[stage, age, WEIGHT]
        note_animal(c, stage, before, age)
        after = grow(c, stage, before, food, dt)
        middle, gain = (before + after) / 2, (after - before) / dt
        classes[stage, age, WEIGHT] = after
        classes[stage, age, MEMORY + step % (classes.shape[2] - MEMORY)] = gain

        note_animal(c, stage, middle, age)
        moulting = caught = 0.0
        if stage < STAGES - 1 and age < last:
            moulting = transfer(c, stage, middle, recent_budget(c, classes, stage, age))
        if c.predation_at_all_ages or age == 0 or age == last:
            caught = hunted * c.capture[stage]
        dying = mortality(c, gain)
        leaving = moulting + dying + caught
        if leaving > 0:
            gone = -classes[stage, age, NUMBER] * np.expm1(-leaving * dt)
            classes[stage, age, NUMBER] -= gone
            deaths[stage, STARVING if gain <= c.starving_budget else FED] += gone * dying / leaving
            deaths[stage, CAUGHT] += gone * caught / leaving
            moulted += gone * moulting / leaving
            moulted_mass += gone * moulting / leaving * middle
    return moulted, moulted_mass


@inlined
def grow(c: Any, stage: int, weight: float, food: float, dt: float) -> float:
    """One Runge-Kutta step of the weight equation (Table 2)."""
    k1 = budget(c, stage, weight, food)
    k2 = budget(c, stage, max(weight + dt / 2 * k1, 1e-30), food)
    k3 = budget(c, stage, max(weight + dt / 2 * k2, 1e-30), food)
    k4 = budget(c, stage, max(weight + dt * k3, 1e-30), food)
    return max(weight + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4), 1e-30)


@inlined
def recent_budget(c: Any, classes: np.ndarray, stage: int, age: int) -> float:
    """Sb: the hourly budgets of the last hours, added or averaged."""
    total = 0.0
    for slot in range(MEMORY, classes.shape[2]):
        total += classes[stage, age, slot]
    hours = c.memory_hours if c.budget_memory_is_sum else 1
    return hours / (classes.shape[2] - MEMORY) * total


@inlined
def count(c: Any, classes: np.ndarray, by_stage: np.ndarray, totals: np.ndarray, time: int) -> float:
    """Record the living. Returns the prey: those that a predator can catch."""
    prey = wasted_away = 0.0
    for stage in range(STAGES):
        alive = biomass = 0.0
        for age in range(c.age_classes):
            number, weight = classes[stage, age, NUMBER], classes[stage, age, WEIGHT]
            alive += number
            biomass += number * weight
            if weight < WASTED * c.initial_weight:
                wasted_away += number
        by_stage[time, ALIVE, stage] = alive
        by_stage[time, BIOMASS, stage] = biomass
        prey += c.capture[stage] * alive
    totals[time, WASTED_AWAY] = wasted_away
    return prey


@inlined
def add_up_deaths(deaths: np.ndarray, totals: np.ndarray, time: int) -> None:
    for stage in range(STAGES):
        totals[time, DEAD] += deaths[stage, STARVING] + deaths[stage, FED]
        totals[time, EATEN] += deaths[stage, CAUGHT]


def age_by_one_day(classes: np.ndarray) -> float:
    """Every class moves up one place, and the last collects those that failed to moult (Fig. 2).

    Returns how many it collects before stage 4.
    """
    last = classes.shape[1] - 1
    held = 0.0
    for stage in range(STAGES):
        joining = classes[stage, last - 1, NUMBER]
        if joining > 0:
            classes[stage, last, NUMBER] += joining
            gap = classes[stage, last - 1, WEIGHT] - classes[stage, last, WEIGHT]
            classes[stage, last, WEIGHT] += joining / classes[stage, last, NUMBER] * gap
        if stage < STAGES - 1:
            held += joining
        for age in range(last - 1, 0, -1):
            for trait in range(classes.shape[2]):
                classes[stage, age, trait] = classes[stage, age - 1, trait]
        classes[stage, 0, NUMBER] = 0.0
    return held


KERNEL = Kernel(globals())
