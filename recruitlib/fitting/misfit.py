"""How far a fit is off, in plain units, and whether its misses follow a pattern."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from recruitlib.fitting import Fit
from recruitlib.messages import ASSUMED, listing, notify, unique
from recruitlib.parameters import describe
from recruitlib.parameters.fields import unit_of

# The chance that noise alone shows one trend, or one bend. Small tables need a lenient first one.
TREND_CHANCE = 0.02
BEND_CHANCE = 0.002
# Five cultures can hardly prove a trend, so one that is this many times the least of interest needs less proof.
STEEP = 3
STEEP_CHANCE = 0.1
POOR_PERCENT = 50
SYSTEMATIC = "The fit misses systematically"


class Suspect(NamedTuple):
    """Something that the misses may go with."""

    name: str
    values: Any  # one for each miss
    parameter: str = ""  # that sets the model's response to it
    otherwise: str = "The model's form may not suit these data."


def percent_off(log_ratios: Any) -> float:
    """The typical miss, from the root mean square of ln(fitted / observed)."""
    return float(100 * np.expm1(np.sqrt(np.mean(np.square(np.asarray(log_ratios, float))))))


def poorness(log_ratios: Any) -> list[str]:
    """A sentence if the misses are large, with or without a pattern."""
    if not percent_off(log_ratios) > POOR_PERCENT:
        return []
    return [f"The fit is poor: it is typically over {POOR_PERCENT} % off. Look for a condition that the table omits."]


def patterns(
    misses: Any, suspects: Sequence[Suspect], least: float, free: Collection[str], of: str = "", listed_in: str = ""
) -> list[str]:
    """A sentence for each suspect with which the misses rise, fall or bend, by more than noise and by `least` in all.

    `free` are the parameters that have been fitted, which the notebook has `listed_in` one of its own.
    `of` says which observations these are.
    """
    misses = np.asarray(misses, float)
    is_known = np.isfinite(misses)
    misses = misses[is_known]
    scaled = {}
    for place, suspect in enumerate(suspects):
        values = np.asarray(suspect.values, float)[is_known]
        if len(np.unique(values)) > 1:
            scaled[place] = (values - values.min()) / np.ptp(values)

    sentences = []
    for place, values in scaled.items():
        others = [other for key, other in scaled.items() if key != place]
        slope = _effect(misses, values, others, STEEP_CHANCE)
        if abs(slope) < STEEP * least:
            slope = _effect(misses, values, others, TREND_CHANCE)
        bend = _effect(misses, (2 * values - 1) ** 2, [values, *others], BEND_CHANCE)
        if abs(slope) > least:
            shape = "too low and then too high" if slope > 0 else "too high and then too low"
        elif abs(bend) > least:
            shape = "off in one direction at both ends"
        else:
            continue
        suspect = suspects[place]
        remedy = suspect.otherwise
        if suspect.parameter and not any(name.removesuffix(" factor") == suspect.parameter for name in free):
            remedy = f"Fit {suspect.parameter} too: add it to {listed_in}."
        sentences.append(f"{SYSTEMATIC}: as {suspect.name} rises, its {of or 'values'} are {shape}. {remedy}")
    return sentences


def _effect(misses: np.ndarray, term: np.ndarray, others: list[np.ndarray], chance: float) -> float:
    """The coefficient of a term in a regression beside the others, or 0 if noise could explain it."""
    design = np.column_stack([term, np.ones(len(misses)), *others])
    freedom = len(misses) - design.shape[1]
    if freedom < 1 or np.linalg.matrix_rank(design, 1e-8) < design.shape[1]:
        return 0.0
    coefficients, *_ = np.linalg.lstsq(design, misses, rcond=None)
    variance = np.sum((misses - design @ coefficients) ** 2) / freedom
    error = np.sqrt(variance * np.linalg.inv(design.T @ design)[0, 0])
    is_clear = abs(coefficients[0]) > scipy.special.stdtrit(freedom, 1 - chance / 2) * error
    return float(coefficients[0]) if is_clear else 0.0


def with_assumptions(fit: Fit, parameters: Any, names: Sequence[str]) -> Fit:
    """The fit, saying that it took these from the scenario. No predators is not worth saying."""
    phrases = []
    for name in names:
        value = getattr(parameters, name)
        if isinstance(value, float) and (value or name != "predators"):
            phrases.append(f"{name} = {value:.4g} {unit_of(parameters, name)}".strip())
        elif not isinstance(value, float):
            phrases.append(f"{name} ({describe(value)})")
    if not phrases:
        return fit
    sentence = f"{ASSUMED} {listing(phrases)}. If yours differ, set them in the parameters cell or with -p."
    notify(sentence)
    return replace(fit, assumed=sentence)


def judged(fit: Fit, quality: str, found: Sequence[str]) -> Fit:
    """The fit with its quality in words, and with the patterns among its problems."""
    for sentence in unique(found):
        notify(sentence)
    return replace(fit, quality=quality, problems=[*fit.problems, *unique(found)])
