"""Table 1, and one stage of it: in closed form for constant food, by integration otherwise. `c` is the parameters.

`body` is W, `store` is S, and `carbon` is V = ν L^σ: what the animal had at its last moult, with the carapace (Eq. 13).
This kernel is not compiled.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from recruitlib.equations import Kernel, equation, shortcut
from recruitlib.messages import InputError

READY = 1 - 1e-14  # so that a rule which jumps from 0 to 1 crosses it
SOLVER: dict[str, Any] = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-14}
MOST_STEPS = 10_000  # for each day
# Its duration; W and S at the moult, when S becomes the next carapace; and the mean of W + S.
Stage = tuple[float, float, float, float]


@equation("mm", of_animal=True)
def length(c: Any, carbon: float) -> float:
    """L, from V = ν L^σ (Eqs 7 and 17)."""
    return (carbon / c.nu) ** (1 / c.sigma)


@equation("µg C/d", of_animal=True)
def ingestion(c: Any, food: float, carbon: float) -> float:
    """F (Eq. 4). A share γ of it is the assimilation a."""
    by_food = c.alpha * food / (1 + c.alpha * food)
    return c.max_ingestion * by_food * carbon**c.theta


@equation("µg C/d", low=-1e300, of_animal=True)
def body_growth(c: Any, assimilation: float, body: float) -> float:
    """dW/dt (Eq. 8)."""
    return max(c.kappa * assimilation - c.beta1 * body, 0)


@equation("µg C/d", low=-1e300, of_animal=True)
def store_growth(c: Any, assimilation: float, store: float) -> float:
    """dS/dt (Eq. 9)."""
    return max((1 - c.kappa) * assimilation - c.beta2 * store, 0)


@equation("", low=-1e300, of_animal=True)
def readiness(c: Any, body: float, store: float, carbon: float, age: float) -> float:
    """S / ηV. The animal moults when this reaches 1 (Eq. 11). `age` is the days since its last moult."""
    return store / (c.eta * carbon)


def note_day(c: Any, day: float, food: float) -> None:
    """For a reader's equation that asks for them.

    day: days since the start
    food: µg C/l
    """


def note_stage(c: Any, stage: int, length: float) -> None:
    """The same for what holds from one moult to the next.

    stage: from 0 for N1; C1 is c.naupliar_stages
    length: mm
    """


def note_animal(c: Any, weight: float, age: float) -> None:
    """The same for what changes within a stage.

    weight: the body W, in µg C
    age: days since its last moult
    """


def rates(
    day: float, state: np.ndarray, c: Any, food: Callable[[float], float], carbon: float, moulted: float
) -> list[float]:
    """Of W, S and the integral of W + S, after a moult on day `moulted`. The state is in units of `carbon`."""
    weight, store, _ = (state * carbon).tolist()
    offered = food(day)
    note_day(c, day, offered)
    note_animal(c, weight, day - moulted)
    assimilation = c.gamma * ingestion(c, offered, carbon)
    changes = [body_growth(c, assimilation, weight), store_growth(c, assimilation, store), weight + store]
    return [change / carbon for change in changes]


def at_most_a_day(c: Any, step: float) -> float:
    return min(step, 1.0)


@shortcut("readiness", steady=("ingestion", "body_growth", "store_growth"), otherwise=at_most_a_day)
def longest_step(c: Any, step: float) -> float:
    """`step` suits the food. A reader's rule that knows the day or the age may have events of its own."""
    return step


def course(
    c: Any, food: Callable[[float], float], body: float, carbon: float, days: np.ndarray, step: float
) -> np.ndarray:
    """W and S, as two rows, on these days of one stage. The first is the day of its start."""
    start = [body / carbon, 0, 0]
    setting = (c, food, carbon, days[0])
    step = longest_step(c, step)
    solution = scipy.integrate.solve_ivp(
        rates, days[[0, -1]], start, t_eval=days, args=setting, max_step=step, **SOLVER
    )
    return carbon * solution.y[:2]


def integrated(
    c: Any, food: Callable[[float], float], body: float, carbon: float, span: tuple[float, float], step: float
) -> Stage | None:
    """From the first day of `span` until the moult, or None if that never comes."""
    step = longest_step(c, step)
    steps = itertools.count()

    def moult(day: float, state: np.ndarray, *setting: Any) -> float:
        if next(steps) > MOST_STEPS * (1 + day - span[0]):
            raise InputError("The solver cannot follow your equations or food, which are too rough, or random.")
        weight, store, _ = (state * carbon).tolist()
        note_day(c, day, food(day))
        note_animal(c, weight, day - span[0])
        return readiness(c, weight, store, carbon, day - span[0]) - READY

    start = np.array([body / carbon, 0, 0])
    if moult(span[0], start) >= 0:
        return 0.0, body, 0.0, body
    moult.terminal = True  # type: ignore[attr-defined]
    setting = (c, food, carbon, span[0])
    solution = scipy.integrate.solve_ivp(rates, span, start, events=moult, args=setting, max_step=step, **SOLVER)
    if not len(solution.t_events[0]):
        return None
    duration = solution.t_events[0][0] - span[0]
    weight, store, carbon_days = (solution.y_events[0][0] * carbon).tolist()
    return duration, weight, store, carbon_days / max(duration, 1e-300)


def integrated_at_constant_food(c: Any, food: float, body: float, carbon: float, day: float) -> Stage | None:
    if c.final_weight == "eq19" or c.mean_carbon == "eq16":
        raise InputError("Our copy's Eqs 16 and 19 solve only the paper's own equations, and cannot follow yours.")
    return integrated(c, lambda day: food, body, carbon, (day, day + c.days), np.inf)


@shortcut("body_growth", "store_growth", "readiness", steady=("ingestion",), otherwise=integrated_at_constant_food)
def closed_form(c: Any, food: float, body: float, carbon: float, day: float) -> Stage | None:
    """Eqs 15-21: one stage at constant food, whatever the `day` of its start. Either maintenance rate may be zero."""
    assimilation = c.gamma * ingestion(c, food, carbon)
    to_store = (1 - c.kappa) * assimilation  # A (Eq. 20)
    to_body = c.kappa * assimilation  # B (Eq. 21)
    full_store = c.eta * carbon
    if c.beta2 * full_store >= to_store:
        return None
    q = c.beta2 * full_store / to_store
    duration = -math.log1p(-q) / c.beta2 if q else full_store / to_store  # Eq. 15

    surplus = max(to_body - c.beta1 * body, 0)
    final = body + surplus * duration * kept(c.beta1 * duration)
    mean = body + duration * (surplus * mean_kept(c.beta1 * duration) + to_store * mean_kept(c.beta2 * duration))
    if c.final_weight == "eq19":  # as printed
        final = body + (to_body / c.beta1 - body) * q
    if c.mean_carbon == "eq16":  # as printed
        decay = c.beta1 * duration
        mean = to_body / c.beta1 + (to_body / c.beta1 - body) * math.expm1(min(decay, 200)) / decay
        mean -= to_store * duration * mean_kept(c.beta2 * duration)
    return duration, final, full_store, mean


def kept(decay: float) -> float:
    """(1 - exp(-z)) / z: the share of a steady input that is left after maintenance."""
    return -math.expm1(-decay) / decay if decay else 1.0


def mean_kept(decay: float) -> float:
    """The same, averaged over the stage. The series avoids cancellation."""
    return (1 - kept(decay)) / decay if decay > 1e-4 else 1 / 2 - decay / 6 + decay**2 / 24


KERNEL = Kernel(globals(), is_compiled=False)
