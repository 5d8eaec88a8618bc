"""Sweeps with a notebook's coefficients, on its workers."""

import json
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, are_ignored, collected, notify
from recruitlib.parameters import overridden
from recruitlib.sweeps import sweep

MOST_REMEMBERED = 64
LONGEST_WAIT = 15  # s, for a scheduler


class Sweeper:
    def __init__(
        self, model: ModuleType, coefficients: dict[str, Any], scheduler: str | None, workers: int | None
    ) -> None:
        self._model = model
        self._coefficients = coefficients
        self._workers = workers
        self._client = _connect(scheduler) if scheduler else None
        self._remembered: dict[tuple[str, bool], tuple[pd.DataFrame, list[str]]] = {}

    def sweep(self, points: Any, values: dict[str, Any]) -> pd.DataFrame:
        """A grid of plain values is remembered, so that sections can share it and still stand alone."""
        text = _as_text(values)
        if points is not None or values.get("keep_runs") or text is None:
            return self._sweep(points, values)
        key = text, are_ignored()  # a sweep that skipped its checks cannot stand in for one that needs them
        if key not in self._remembered:
            with collected() as notices:
                self._remembered[key] = self._sweep(None, values), notices
        if len(self._remembered) > MOST_REMEMBERED:
            del self._remembered[next(earlier for earlier in self._remembered if earlier != key)]
        table, notices = self._remembered[key]
        for notice in notices:
            notify(notice)
        return table.copy()

    def _sweep(self, points: Any, values: dict[str, Any]) -> pd.DataFrame:
        varied = [] if points is None else pd.DataFrame(points).columns
        held = {name: value for name, value in self._coefficients.items() if name not in varied}
        arguments: dict[str, Any] = {"workers": self._workers, "client": self._client, "progress": False} | overridden(
            held, values
        )
        return sweep(self._model, points, **arguments)


def _as_text(values: dict[str, Any]) -> str | None:
    """A key to remember a sweep by, or None if its values include such things as functions."""
    try:
        return json.dumps(values, default=_as_list)
    except (TypeError, ValueError):
        return None


def _as_list(value: Any) -> Any:
    if not isinstance(value, range | np.ndarray | np.number):
        raise TypeError
    return np.asarray(value).tolist()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler needs dask.distributed. Install the project with its 'dask' extra.") from None
    try:
        return Client(address, timeout=LONGEST_WAIT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No dask scheduler answers at {address!r}. Start one, or leave scheduler empty.") from None
