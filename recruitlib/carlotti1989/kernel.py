"""The arithmetic of Tables 1 and 2. `c` is the record of coefficients; stage 0 is N1 and stage 11 the adult."""

from typing import Any

import numpy as np

from recruitlib.equations import Kernel, equation, inlined

C4, ADULT, STAGES = 9, 11, 12
VANISHED = 1e-12  # a class smaller than this share of the founders is counted as dead
NO_CEILING = 1e30  # the gap above an adult's critical weight

# An age class is one row: its number, then what its animals carry. From MEMORY on come the specific growth rates
# of the last steps, and REMEMBERED is their sum.
NUMBER, WEIGHT, REMEMBERED, MEMORY = range(4)
# What `integrate` records for each stage, and for the population.
ALIVE, BIOMASS, ENTERED, GROWING = range(4)
DEAD, EATEN, LAID = range(3)
# The deaths by stage.
STARVING, TRAPPED, FED, CAUGHT = range(4)


@equation("")
def appetite(c: Any, food: float, temperature: float) -> float:
    """f1 f2 without P1: the part of ingestion that all stages share."""
    by_food = 1 - np.exp(-c.ivlev_rate * food**c.ivlev_exponent)
    by_temperature = c.temperature_scale * c.temperature_base**temperature
    return by_food * by_temperature


@equation("µg-at N", low=1e-12)
def critical_weight(c: Any, stage: int, temperature: float) -> float:
    """X. In Fig. 14's variant warmth lowers it: more in each older stage or, ungraded, alike from C4 on."""
    shrinkage = c.warm_shrinkage * max(temperature - c.shrinkage_onset, 0.0)
    if c.shrinkage_grading > 0:
        instar = stage + 2  # the paper counts the egg as the first
        shrinkage *= (instar / 11) ** c.shrinkage_grading
    elif stage < C4:
        shrinkage = 0.0
    return c.critical_weight[stage] * max(1 - shrinkage, 0.1)


@equation("", of_animal=True)
def exoskeleton_limit(c: Any, weight: float, critical: float, gap: float) -> float:
    """f4, floored at zero. `gap` is the next stage's critical weight less this one's."""
    if weight <= critical:
        return 1.0
    if gap <= 0:
        return 0.0
    denominator = gap**2 if c.squared_gap else gap
    return max(1 - (weight - critical) ** 2 / denominator, 0.0)


@equation("µg-at N/d", of_animal=True)
def ingestion(c: Any, weight: float, feeding: float, critical: float, gap: float) -> float:
    """I = f1 f2 f3 f4 (Eq. 1). `feeding` is f1 f2: the stage's P1 times the appetite."""
    by_size = power(weight, c.ingestion_exponent)
    return feeding * by_size * exoskeleton_limit(c, weight, critical, gap)


@equation("µg-at N/d", of_animal=True)
def upkeep(c: Any, weight: float, temperature: float) -> float:
    """The routine part of the excretion EX (Eq. 3). The paper's does not depend on the temperature."""
    return c.routine_excretion * weight


@equation("µg-at N/d", low=-1e300, of_animal=True)
def growth(c: Any, weight: float, feeding: float, critical: float, gap: float, temperature: float) -> float:
    """G = I - EX - EG (Eqs 2, 3 and 5)."""
    eaten = ingestion(c, weight, feeding, critical, gap)
    return (c.assimilation - c.active_excretion) * eaten - upkeep(c, weight, temperature)


@equation("1/d", of_animal=True)
def transfer(c: Any, stage: int, weight: float, critical: float, remembered_growth: float) -> float:
    """T = f10 f11, the moulting rate (Eq. 8). `remembered_growth` is CSG."""
    if remembered_growth < 1e-9:
        return 0.0
    by_weight = 1 / (1 + (critical / weight) ** c.moulting_steepness)
    return by_weight * c.moulting_scale[stage] * remembered_growth


@equation("1/d", of_animal=True)
def mortality(c: Any, stage: int, specific_growth: float) -> float:
    """M = f9, the death rate (Eq. 11)."""
    if specific_growth < c.starving_growth:
        return c.max_mortality[stage]
    hunger = (c.starving_growth - c.mortality_shift) / (specific_growth - c.mortality_shift)
    return c.min_mortality[stage] + (c.max_mortality[stage] - c.min_mortality[stage]) * hunger


@equation("1/d", of_animal=True)
def predation(c: Any, stage: int, predators: float) -> float:
    """The rate at which animals are eaten (Eq. 12)."""
    return c.capture[stage] * predators


@equation("µg-at N/d", of_animal=True)
def reproduction(c: Any, weight: float, critical: float) -> float:
    """MR = f8, the matter that an adult puts into eggs (Eq. 4)."""
    by_weight = 1 / (1 + (critical / weight) ** c.reproduction_steepness)
    return c.max_reproduction * by_weight


@equation("1/d")
def hatching(c: Any, temperature: float) -> float:
    """H = f13, the rate at which eggs hatch (Eq. 10)."""
    return c.hatching_base ** (temperature - 20) / c.egg_days


@inlined
def power(base: float, exponent: float) -> float:
    """base ** exponent. For the paper's 0.75, two square roots cost a third as much."""
    return np.sqrt(base * np.sqrt(base)) if exponent == 0.75 else base**exponent


@inlined
def note_day(c: Any, day: float, food: float, temperature: float, predators: float) -> None:
    """For a reader's equation that asks for them.

    day: days since the start, in the middle of the step
    food: µg-at N/l, and 0 in a fast
    temperature: °C
    predators: per litre
    """


@inlined
def note_animal(c: Any, stage: int, weight: float, age: float) -> None:
    """The same for an age class.

    stage: from 0 for N1 to 11 for the adult
    weight: µg-at N
    age: its age class, as the days that it has spent in this stage
    """


def begin(c: Any, generations: int, food: float, temperature: float, predators: float) -> Any:
    """The records of `integrate` at time zero, and the age classes."""
    note_day(c, 0.0, food, temperature, predators)
    classes = np.zeros((generations, STAGES, c.age_classes, MEMORY + c.memory_hours * c.steps_per_hour))
    newborn(c, classes[0, 0, 0], c.nauplii, c.initial_weight, appetite(c, food, temperature), temperature)
    by_stage = np.zeros((1, generations, 4, STAGES))
    by_stage[0, 0, ALIVE, 0] = by_stage[0, 0, ENTERED, 0] = c.nauplii
    by_stage[0, 0, BIOMASS, 0] = c.nauplii * c.initial_weight
    by_stage[0, 0, GROWING, 0] = c.nauplii * classes[0, 0, 0, MEMORY]
    return by_stage, np.zeros((1, generations, 3)), np.zeros(1), classes


def integrate(c: Any, first_step: int, results: Any, drivers: Any, deaths: np.ndarray) -> None:
    """Follow the founders and, in a second generation if there is one, all their descendants, given mid-step forcing.

    `results` are the records by [time, generation, quantity, stage] and by [time, generation, quantity], the eggs at
    each time, and the age classes. They are carried on from `first_step`, as is `deaths[stage, cause]` if it has rows.
    """
    by_stage, totals, eggs, classes = results
    food, temperature, predators = drivers
    moving = np.zeros((STAGES + 1, classes.shape[3]))  # row i holds the animals on their way into stage i
    for step in range(first_step, len(food)):
        note_day(c, (step + 0.5) / (24 * c.steps_per_hour), food[step], temperature[step], predators[step])
        shared = appetite(c, food[step], temperature[step])
        conditions = (shared, temperature[step], predators[step])
        eggs[step + 1], hatched = hatch(c, eggs[step], temperature[step])
        for generation in range(len(classes)):
            stages_now, totals_now = by_stage[step + 1, generation], totals[step + 1, generation]
            carry_on(by_stage[step, generation, ENTERED], stages_now[ENTERED])
            carry_on(totals[step, generation], totals_now)
            newborn(c, moving[0], hatched if generation else 0.0, c.egg_weight, shared, temperature[step])
            for stage in range(STAGES):
                own = classes[generation, stage]
                advance(c, own, stage, step, conditions, moving[stage + 1], stages_now, totals_now, deaths)
                receive(c, own, stage, step, moving[stage], stages_now)
            eggs[step + 1] += totals_now[LAID] - totals[step, generation, LAID]
            if (step + 1) % (c.age_class_hours * c.steps_per_hour) == 0:
                grow_older(classes[generation])


@inlined
def carry_on(earlier: np.ndarray, later: np.ndarray) -> None:
    for place in range(len(earlier)):
        later[place] = earlier[place]


def hatch(c: Any, eggs: float, temperature: float) -> tuple[float, float]:
    """One step of Eq. 16, without the laying. Returns the eggs that are left and those that hatch."""
    rate = hatching(c, temperature)
    leaving_rate = rate + c.egg_mortality
    if leaving_rate == 0:
        return eggs, 0.0
    leaving = -eggs * np.expm1(-leaving_rate / (24 * c.steps_per_hour))
    return eggs - leaving, leaving * rate / leaving_rate


def newborn(c: Any, row: np.ndarray, number: float, weight: float, shared: float, temperature: float) -> None:
    """Fill a row with N1 that remember having always grown at their present rate."""
    note_animal(c, 0, weight, 0.0)
    critical, gap = shell(c, 0, temperature)
    rate = growth(c, weight, c.max_ingestion[0] * shared, critical, gap, temperature) / weight
    row[NUMBER] = number
    row[WEIGHT] = weight
    row[REMEMBERED] = rate * (len(row) - MEMORY)
    row[MEMORY:] = rate


@inlined
def shell(c: Any, stage: int, temperature: float) -> tuple[float, float]:
    """A stage's critical weight, and the gap to the next one."""
    critical = critical_weight(c, stage, temperature)
    if stage == ADULT:
        return critical, NO_CEILING
    return critical, critical_weight(c, stage + 1, temperature) - critical


@inlined
def advance(
    c: Any,
    classes: np.ndarray,
    stage: int,
    step: int,
    conditions: Any,
    leavers: np.ndarray,
    by_stage: np.ndarray,
    totals: np.ndarray,
    deaths: np.ndarray,
) -> None:
    """One step of Eqs 17-21 for a stage: each class grows, lays if it is adult, and loses animals."""
    shared, temperature, predators = conditions
    dt = 1 / (24 * c.steps_per_hour)
    feeding = c.max_ingestion[stage] * shared
    critical, gap = shell(c, stage, temperature)
    setting = (feeding, critical, gap, temperature)  # all that growth needs besides the weight
    leavers[:] = 0.0
    for age in range(len(classes)):
        number, before = classes[age, NUMBER], classes[age, WEIGHT]
        if number < VANISHED * c.nauplii:
            totals[DEAD] += number
            classes[age, NUMBER] = 0.0
            if number > 0 and len(deaths):
                deaths[stage, FED] += number
            continue

        note_animal(c, stage, before, age * c.age_class_hours / 24)
        after = grow(c, stage, before, setting, dt)
        middle = (before + after) / 2
        note_animal(c, stage, middle, age * c.age_class_hours / 24)
        spawned = reproduction(c, middle, critical) if stage == ADULT else 0.0
        specific = ((after - before) / dt + spawned) / middle  # Eq. 6
        classes[age, WEIGHT] = after
        remembered = remember(classes, age, step, specific)
        totals[LAID] += c.female_share * number * dt * spawned / c.egg_weight  # Eq. 9

        dying = mortality(c, stage, specific)
        moulting = transfer(c, stage, middle, critical, remembered) if stage < ADULT else 0.0
        caught = predation(c, stage, predators)
        leaving = moulting + dying + caught
        days_at_risk = -number * np.expm1(-leaving * dt) / leaving if leaving > 0 else 0.0
        classes[age, NUMBER] = max(number - days_at_risk * leaving, 0.0)
        totals[DEAD] += days_at_risk * dying
        totals[EATEN] += days_at_risk * caught
        by_stage[GROWING, stage] += classes[age, NUMBER] * specific
        if len(deaths):
            deaths[stage, condition(c, stage, middle, setting, specific)] += days_at_risk * dying
            deaths[stage, CAUGHT] += days_at_risk * caught
        if moulting > 0:
            add_to_leavers(leavers, classes, age, days_at_risk * moulting)
    if leavers[NUMBER] > 0:
        for trait in range(WEIGHT, len(leavers)):
            leavers[trait] /= leavers[NUMBER]


@inlined
def grow(c: Any, stage: int, weight: float, setting: Any, dt: float) -> float:
    """One Runge-Kutta step of the weight."""
    k1 = weight_change(c, stage, weight, setting)
    if abs(dt * k1) < 1e-5 * weight:  # most classes sit at their ceiling, where one evaluation is as good as four
        return weight + dt * k1
    k2 = weight_change(c, stage, weight + dt / 2 * k1, setting)
    k3 = weight_change(c, stage, weight + dt / 2 * k2, setting)
    k4 = weight_change(c, stage, weight + dt * k3, setting)
    return max(weight + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4), 1e-30)


@inlined
def weight_change(c: Any, stage: int, weight: float, setting: Any) -> float:
    """dW/dt (Eqs 14 and 15)."""
    weight = max(weight, 1e-30)
    feeding, critical, gap, temperature = setting
    change = growth(c, weight, feeding, critical, gap, temperature)
    return change - reproduction(c, weight, critical) if stage == ADULT else change


@inlined
def remember(classes: np.ndarray, age: int, step: int, specific_growth: float) -> float:
    """This step's growth takes the place of the oldest. Returns their mean, CSG (Eq. 7)."""
    slots = classes.shape[1] - MEMORY
    slot = MEMORY + step % slots
    classes[age, REMEMBERED] += specific_growth - classes[age, slot]
    classes[age, slot] = specific_growth
    return classes[age, REMEMBERED] / slots


@inlined
def condition(c: Any, stage: int, weight: float, setting: Any, specific_growth: float) -> int:
    """What a death is put down to. An animal is trapped if it would grow well but for its shell."""
    feeding, critical, _, temperature = setting
    if specific_growth >= c.starving_growth:
        return FED
    if stage < ADULT and weight > critical:
        growth_without_shell = growth(c, weight, feeding, weight, NO_CEILING, temperature)
        if growth_without_shell >= c.starving_growth * weight:
            return TRAPPED
    return STARVING


@inlined
def add_to_leavers(leavers: np.ndarray, classes: np.ndarray, age: int, number: float) -> None:
    """Their traits are summed here, and averaged once all classes have given theirs."""
    leavers[NUMBER] += number
    for trait in range(WEIGHT, len(leavers)):
        leavers[trait] += number * classes[age, trait]


@inlined
def receive(c: Any, classes: np.ndarray, stage: int, step: int, arrivals: np.ndarray, by_stage: np.ndarray) -> None:
    """The inflow of Eqs 17, 18 and 20 joins the first class. The stage is then recorded."""
    latest_growth = arrivals[MEMORY + step % (len(arrivals) - MEMORY)]
    by_stage[GROWING, stage] += arrivals[NUMBER] * latest_growth
    by_stage[ENTERED, stage] += arrivals[NUMBER]
    if stage > 0 and c.memory_at_moult_is_cleared:
        arrivals[REMEMBERED:] = 0.0
    weight_before, was_occupied = classes[0, WEIGHT], classes[0, NUMBER] > 0
    merge(classes[0], arrivals)
    if was_occupied and c.entry_weight_is_first_arrivals:
        classes[0, WEIGHT] = weight_before
    for age in range(len(classes)):
        by_stage[ALIVE, stage] += classes[age, NUMBER]
        by_stage[BIOMASS, stage] += classes[age, NUMBER] * classes[age, WEIGHT]


def merge(into: np.ndarray, joining: np.ndarray) -> None:
    """Add animals to a class, averaging weight and memory by number."""
    if joining[NUMBER] > 0:
        into[NUMBER] += joining[NUMBER]
        share = joining[NUMBER] / into[NUMBER]
        for trait in range(WEIGHT, len(into)):
            into[trait] = (1 - share) * into[trait] + share * joining[trait]


def grow_older(stages: np.ndarray) -> None:
    """Every class moves up one place, and the last pools the oldest."""
    for classes in stages:
        merge(classes[-1], classes[-2])
        for age in range(len(classes) - 2, 0, -1):
            classes[age, NUMBER] = 0.0
            if classes[age - 1, NUMBER] > 0:
                for trait in range(classes.shape[1]):
                    classes[age, trait] = classes[age - 1, trait]
        classes[0, NUMBER] = 0.0


KERNEL = Kernel(globals())
