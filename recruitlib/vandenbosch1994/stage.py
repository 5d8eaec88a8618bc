"""One stage of Table 1: in closed form for constant food, by integration for varying food.

`body` is W at the start of the stage and `carbon` is ν L^σ, which adds the carapace just built (Eq. 13).
Each solver returns the duration, W at the moult and the mean of W + S, or None if the moult never comes.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy

from recruitlib.vandenbosch1994.parameters import Parameters

Stage = tuple[float, float, float] | None


def ingestion(p: Parameters, food: float, carbon: float) -> float:
    """F (Eq. 4)."""
    return p.max_ingestion * p.alpha * food / (1 + p.alpha * food) * carbon**p.theta


def closed_form(p: Parameters, food: float, body: float, carbon: float) -> Stage:
    """Eqs 15-21, written so that either maintenance rate may be zero."""
    assimilated = p.gamma * ingestion(p, food, carbon)
    to_store, to_body = (1 - p.kappa) * assimilated, p.kappa * assimilated  # A and B (Eqs 20 and 21)
    if p.beta2 * p.eta * carbon >= to_store:
        return None
    fullness = p.beta2 * p.eta * carbon / to_store
    duration = -math.log1p(-fullness) / p.beta2 if fullness else p.eta * carbon / to_store  # Eq. 15
    surplus = max(to_body - p.beta1 * body, 0)

    final = body + surplus * duration * _gain(p.beta1 * duration)
    if p.final_weight == "eq19":
        final = body + (to_body / p.beta1 - body) * fullness
    mean = body + duration * (surplus * _mean_gain(p.beta1 * duration) + to_store * _mean_gain(p.beta2 * duration))
    if p.mean_carbon == "eq16":
        decay = p.beta1 * duration
        mean = to_body / p.beta1 + (to_body / p.beta1 - body) * math.expm1(min(decay, 200)) / decay
        mean -= to_store * duration * _mean_gain(p.beta2 * duration)
    return duration, final, mean


def _gain(decay: float) -> float:
    """(1 - exp(-z)) / z: the share of a steady input that is left after maintenance."""
    return -math.expm1(-decay) / decay if decay else 1.0


def _mean_gain(decay: float) -> float:
    """The same, averaged over the stage. The series avoids cancellation."""
    return (1 - _gain(decay)) / decay if decay > 1e-4 else 1 / 2 - decay / 6 + decay**2 / 24


def integrated(
    p: Parameters, food: Callable[[float], float], body: float, carbon: float, span: tuple[float, float], step: float
) -> Stage:
    """Eqs 8, 9 and 11, in units of `carbon`, from the first day of `span` until the moult."""

    def rates(day: float, state: np.ndarray) -> list[float]:
        assimilated = p.gamma * ingestion(p, food(day), carbon) / carbon
        weight, store, _ = state
        growth = max(p.kappa * assimilated - p.beta1 * weight, 0)
        return [growth, max((1 - p.kappa) * assimilated - p.beta2 * store, 0), weight + store]

    def carapace_ready(day: float, state: np.ndarray) -> float:
        return state[1] - p.eta

    carapace_ready.terminal = True  # type: ignore[attr-defined]
    solution = scipy.integrate.solve_ivp(
        rates, span, [body / carbon, 0, 0], "DOP853", events=carapace_ready, rtol=1e-11, atol=1e-14, max_step=step
    )
    if not len(solution.t_events[0]):
        return None
    duration, (weight, _, carbon_days) = solution.t_events[0][0] - span[0], solution.y_events[0][0]
    return duration, weight * carbon, carbon_days * carbon / max(duration, 1e-300)
