"""Least squares for every paper: estimates, their errors, and what is wrong with them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads its slow parts on first use

from recruitlib.messages import InputError, collected, listing, notify
from recruitlib.parameters import ModelParameters, fields, refuse_unknown

FEW = 6  # degrees of freedom
Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Fit:
    """`problems`, also given as notices: no convergence, a bound met, or parameters that cannot be told apart.

    `margins` are the half-widths of 95 % intervals. `parameters` are the arguments that rerun the fitted model.
    `quality` says in plain units how far it is off, and `assumed` what it took from the scenario.
    """

    estimates: dict[str, float]
    errors: dict[str, float]
    residuals: np.ndarray
    problems: list[str]
    margins: dict[str, float] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    quality: str = ""
    assumed: str = ""

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def chi_square(self) -> pd.Series:
        """The goodness-of-fit test, for residuals that were divided by their standard deviations."""
        total, freedom = float(self.residuals @ self.residuals), max(len(self.residuals) - len(self.estimates), 0)
        return pd.Series(
            {"G": total, "freedom": freedom, "P": scipy.special.chdtrc(freedom, total) if freedom > 0 else np.nan}
        )

    def table(self) -> pd.DataFrame:
        columns = {"fitted": self.estimates, "standard error": self.errors, "95 % margin": self.margins}
        return pd.DataFrame(columns).rename_axis("name")


def fit(
    residuals: Callable[[dict[str, float]], Any],
    start: Mapping[str, float],
    bounds: Bounds | None = None,
    *,
    weighted: bool = False,
    precision: float = 1e-8,
    penalty: float = 1e3,
    most_steps: int = 100,
    groupings: Sequence[np.ndarray] = (),
    positions: Collection[str] = (),
) -> Fit:
    """Minimise the sum of squared residuals from `start`.

    The residuals' scatter scales the errors. With `weighted` they are in standard deviations, and it only widens them.
    A grouping labels the residuals that share an error, such as those of one sample. The errors then allow for that,
    and for unequal scatter. `positions` are estimates whose zero means nothing, such as a date.
    A NaN residual, where the model never gets to the thing observed, counts as `penalty`.
    """
    names = list(start)
    if not names:
        return Fit({}, {}, np.asarray(residuals({}), float).ravel(), [])
    scale = np.array([abs(start[name]) or 1.0 for name in names])
    low, high = np.array([(bounds or {}).get(name, (-np.inf, np.inf)) for name in names]).T / scale

    def raw(scaled: np.ndarray) -> np.ndarray:
        return np.asarray(residuals(dict(zip(names, (scaled * scale).tolist()))), float).ravel()

    def quiet(scaled: np.ndarray) -> np.ndarray:
        with collected():  # only the fitted model's notices concern the reader
            return np.nan_to_num(raw(scaled), nan=penalty, posinf=penalty, neginf=-penalty)

    result = scipy.optimize.least_squares(
        quiet,
        np.clip(np.array(list(start.values())) / scale, low, high),
        bounds=(low, high),
        x_scale="jac",
        ftol=precision,
        xtol=precision / 10,
        diff_step=min(precision, 1e-4) ** 0.75,
        max_nfev=most_steps,
    )
    problems = [] if result.success else [f"The fit did not converge in {most_steps} steps. Try other starting values."]
    if unreached := np.count_nonzero(~np.isfinite(raw(result.x))):
        problems.append(
            f"The fitted model never reaches {unreached} of the observations, so the fit is not valid. "
            "Start nearer the data, by changing these parameters in the scenario."
        )
    margin = 1e-3 * np.minimum(high - low, 1)
    if pinned := [
        name for name, gap, near in zip(names, np.minimum(result.x - low, high - result.x), margin) if gap < near
    ]:
        problems.append(f"At a bound of the allowed range, so not a free estimate: {listing(pinned)}.")
    errors, doubts = _uncertainty(names, result.jac, result.fun, weighted)
    freedom = len(result.fun) - len(names)
    margins = errors * _student(np.inf if weighted else freedom)
    for groups in groupings:
        spread, count = _jackknife(result.jac, result.fun, groups)
        margin = spread * _student(count - 1)  # with few groups this widens the error too, so that two errors suffice
        errors, margins = np.fmax(errors, margin / _student(np.inf)), np.fmax(margins, margin)
    if 0 < freedom < FEW and not weighted:
        doubts.append(
            f"With {len(result.fun)} observations the error is itself uncertain: a 95 % interval spans "
            f"{_student(freedom):.1f} standard errors each way, not 2."
        )
    estimates, errors, margins = (dict(zip(names, (one * scale).tolist())) for one in (result.x, errors, margins))
    if vague := [name for name in names if name not in positions and abs(estimates[name]) < errors[name] < np.inf]:
        doubts.append(f"The data say too little to fix {listing(vague)}: the error exceeds the estimate.")
    for problem in problems + doubts:
        notify(problem)
    return Fit(estimates, errors, result.fun, problems + doubts, margins, dict(estimates))


def _student(freedom: float) -> float:
    return float(scipy.special.stdtrit(min(max(freedom, 1), 1e9), 0.975))


def _jackknife(jacobian: np.ndarray, residuals: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, int]:
    """Standard errors from how far the estimates would move without each group, and the number of groups."""
    labels, whole = np.unique(groups), jacobian.T @ jacobian
    moves = []
    for own in (groups == label for label in labels):
        moves.append(np.linalg.pinv(whole - jacobian[own].T @ jacobian[own]) @ jacobian[own].T @ residuals[own])
    return np.sqrt((len(labels) - 1) / len(labels) * np.square(moves).sum(axis=0)), len(labels)


def _uncertainty(
    names: list[str], jacobian: np.ndarray, residuals: np.ndarray, weighted: bool
) -> tuple[Any, list[str]]:
    """Linearised standard errors, infinite along any direction that the data do not see."""
    freedom = len(residuals) - len(names)
    if freedom <= 0:
        too_few = f"{len(residuals)} observations are too few for {len(names)} parameters. Fit fewer, or add data."
        return np.full(len(names), np.inf), [too_few]
    norms = np.linalg.norm(jacobian, axis=0)
    norms = np.where(norms > 1e-9 * norms.max(), norms, np.inf)
    _, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    seen = singular > 1e-5 * singular[0]
    blind = (np.abs(directions[~seen]) > 0.01).any(axis=0)
    covariance = (directions[seen].T / singular[seen] ** 2) @ directions[seen]
    spread = np.sqrt(np.diag(covariance))
    errors = np.where(blind, np.inf, spread / norms * max(np.sqrt(residuals @ residuals / freedom), weighted))
    doubts = []
    if blind.any():
        doubts.append(f"These data cannot tell apart, or do not depend on: {listing(np.array(names)[blind])}.")
    for one, other in combinations(np.flatnonzero(~blind), 2):
        if abs(covariance[one, other]) > 0.99 * spread[one] * spread[other]:
            doubts.append(f"{names[one]} and {names[other]} cannot be told apart: their errors correlate above 0.99.")
    return errors, doubts


class Free:
    """The parameters of a model that a fit may change. A per-stage list is changed by one factor: "name factor"."""

    def __init__(self, parameters: ModelParameters, names: Sequence[str]) -> None:
        declared = type(parameters).model_fields
        refuse_unknown(names, type(parameters))
        self._parameters = parameters
        self.start: dict[str, float] = {}
        self.bounds: dict[str, tuple[float, float]] = {}
        for name in names:
            value, about = getattr(parameters, name), fields.about(declared[name])
            low = max(about.low, 1e-12) if about.positive else about.low
            if declared[name].annotation == tuple[float, ...]:
                self.start[f"{name} factor"] = 1.0
                self.bounds[f"{name} factor"] = (1e-3, min(0.999 * about.high / max(*value, 1e-9), 1e3))
            elif isinstance(value, float) and about.high == fields.UNBOUNDED:  # a finite bound so large would overflow
                self.start[name], self.bounds[name] = value, (-np.inf, np.inf)
            elif isinstance(value, float):
                self.start[name], self.bounds[name] = value, (low, about.high)
            else:
                raise InputError(f"{name} cannot be fitted. Choose coefficients that are numbers, or lists of numbers.")

    def values(self, estimates: Mapping[str, float]) -> dict[str, Any]:
        """Arguments for `simulate`."""
        values: dict[str, Any] = {}
        for label, estimate in estimates.items():
            name = label.removesuffix(" factor")
            if label in self.start:
                base = getattr(self._parameters, name)
                values[name] = estimate if name == label else tuple(estimate * member for member in base)
        return values
