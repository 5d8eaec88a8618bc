"""The arithmetic of Tables 1 and 2. `c` is the record of coefficients; arrays are indexed [stage, age class]."""

from typing import Any

import numpy as np
from numba import njit

compiled = njit(cache=True, nogil=True, error_model="numpy")
STAGES = 4
WASTED = 0.25  # of the hatching weight


@compiled
def budget(c: Any, stage: int, weight: float, food: float) -> float:
    """B = I - Eg - Ex, which is also dW/dt (Tables 1 and 2)."""
    # Two square roots cost a third of a general power.
    size = np.sqrt(weight * np.sqrt(weight)) if c.ingestion_exponent == 0.75 else weight**c.ingestion_exponent
    return (1 - c.egestion) * c.filtration[stage] * food * size - c.excretion * weight


@compiled
def mortality(c: Any, budget: float) -> float:
    """M (Table 1)."""
    if budget <= c.starving_budget:
        return c.max_mortality
    return c.min_mortality + c.mortality_scale / (budget - c.mortality_shift)


@compiled
def transfer(c: Any, stage: int, weight: float, remembered: float) -> float:
    """T = Tm f(Sb) g(W) (Table 1)."""
    if remembered <= 0:
        return 0.0
    by_budget = remembered / (remembered + c.half_budget[stage])
    by_weight = 1 / (1 + (c.critical_weight[stage] / weight) ** c.steepness)
    return c.max_transfer[stage] * by_budget * by_weight


@compiled
def ration(c: Any, prey: float, highest: float) -> float:
    """Ip (Table 1), for a predator whose ration saturates at `highest`."""
    excess = max(prey - c.prey_threshold, 0.0)
    if c.predator_response_is_linear:
        return min(c.max_predation * excess, c.potential_ration)
    return highest * excess / (c.prey_half_saturation + excess)


@compiled
def potential_predation(c: Any, prey: np.ndarray) -> float:
    """What one predator would eat over the run, if it did not thin its prey (Table 5)."""
    eaten = 0.0
    for number in prey:
        eaten += ration(c, number, c.potential_ration)
    return eaten / (24 * c.steps_per_hour)


@compiled
def predation(c: Any, prey: float, predators: float) -> float:
    """P = Pr Ip / L for a stage that is always caught (Table 1)."""
    return predators * ration(c, prey, c.max_predation) / prey if prey > 0 else 0.0


@compiled
def grow(c: Any, stage: int, weight: float, food: float, dt: float) -> float:
    """One Runge-Kutta step of the weight equation (Table 2)."""
    k1 = budget(c, stage, weight, food)
    k2 = budget(c, stage, weight + dt / 2 * k1, food)
    k3 = budget(c, stage, weight + dt / 2 * k2, food)
    k4 = budget(c, stage, weight + dt * k3, food)
    return max(weight + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4), 1e-30)


@compiled
def age_by_one_day(number: np.ndarray, weight: np.ndarray, memory: np.ndarray) -> None:
    """Every class moves up one place, and the last collects those that failed to moult (Fig. 2)."""
    last = number.shape[1] - 1
    for stage in range(STAGES):
        pooled = number[stage, last] + number[stage, last - 1]
        if pooled > 0:
            weight[stage, last] += number[stage, last - 1] / pooled * (weight[stage, last - 1] - weight[stage, last])
        number[stage, last] = pooled
        for age in range(last - 1, 0, -1):
            number[stage, age], weight[stage, age] = number[stage, age - 1], weight[stage, age - 1]
            for slot in range(memory.shape[2]):
                memory[stage, age, slot] = memory[stage, age - 1, slot]
        number[stage, 0] = 0.0


@compiled
def integrate(c: Any, food: np.ndarray, predators: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The abundance equations (Table 2), given the forcing in the middle of each step.

    Returns, at each time, the number in each stage, the cumulated entries to it, and the cumulated dead, eaten and
    held: those that aged into a last class before stage 4. The last column has those alive but wasted away.
    Numbers decay exponentially at mid-step rates, so they stay positive however many predators there are.
    """
    steps_per_day, slots, last = 24 * c.steps_per_hour, c.memory_hours * c.steps_per_hour, c.age_classes - 1
    dt = 1 / steps_per_day
    memory_scale = (c.memory_hours if c.budget_memory_is_sum else 1) / slots
    number, weight = np.zeros((STAGES, last + 1)), np.full((STAGES, last + 1), c.initial_weight)
    memory = np.zeros((STAGES, last + 1, slots))
    alive, entered = np.zeros((len(food) + 1, STAGES)), np.zeros((len(food) + 1, STAGES))
    lost = np.zeros((len(food) + 1, 4))
    number[0, 0] = alive[0, 0] = entered[0, 0] = c.larvae
    prey = earlier_prey = c.capture[0] * c.larvae

    for step in range(len(food)):
        hunted = predation(c, max(1.5 * prey - 0.5 * earlier_prey, 0.0), predators[step])
        dead, eaten = lost[step, 0], lost[step, 1]
        arrivals, arriving_mass, earlier_prey, prey = 0.0, 0.0, prey, 0.0
        for stage in range(STAGES):
            moulted = moulted_mass = 0.0
            entered[step + 1, stage] = entered[step, stage] + arrivals
            if arrivals > 0 and number[stage, 0] == 0:
                weight[stage, 0] = arriving_mass / arrivals
            elif arrivals > 0 and c.entry_weight_is_number_weighted:
                weight[stage, 0] = (number[stage, 0] * weight[stage, 0] + arriving_mass) / (number[stage, 0] + arrivals)
            # Arrivals come throughout the step, so half of them go through it and half join at its end.
            number[stage, 0] += arrivals / 2
            for age in range(last + 1):
                if number[stage, age] == 0:
                    continue
                before = weight[stage, age]
                weight[stage, age] = grow(c, stage, before, food[step], dt)
                middle, gain = (before + weight[stage, age]) / 2, (weight[stage, age] - before) / dt
                memory[stage, age, step % slots] = gain
                moulting = 0.0
                if stage < STAGES - 1 and age < last:
                    remembered = 0.0
                    for slot in range(slots):
                        remembered += memory[stage, age, slot]
                    moulting = transfer(c, stage, middle, memory_scale * remembered)
                exposed = c.predation_at_all_ages or age == 0 or age == last
                dying, caught = mortality(c, gain), hunted * c.capture[stage] * exposed
                leaving = moulting + dying + caught
                if leaving > 0:
                    gone = -number[stage, age] * np.expm1(-leaving * dt)
                    number[stage, age] -= gone
                    dead += gone * dying / leaving
                    eaten += gone * caught / leaving
                    moulted += gone * moulting / leaving
                    moulted_mass += gone * moulting / leaving * middle
            number[stage, 0] += arrivals / 2
            arrivals, arriving_mass = moulted, moulted_mass
            for age in range(last + 1):
                alive[step + 1, stage] += number[stage, age]
                if weight[stage, age] < WASTED * c.initial_weight:
                    lost[step + 1, 3] += number[stage, age]
            prey += c.capture[stage] * alive[step + 1, stage]
        lost[step + 1, 0], lost[step + 1, 1], lost[step + 1, 2] = dead, eaten, lost[step, 2]
        if (step + 1) % steps_per_day == 0:
            for stage in range(STAGES - 1):
                lost[step + 1, 2] += number[stage, last - 1]
            age_by_one_day(number, weight, memory)
    return alive, entered, lost
