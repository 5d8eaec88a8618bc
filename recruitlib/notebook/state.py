"""Everything that follows from one set of values in the parameters cell."""

import json
from collections.abc import Mapping
from functools import lru_cache
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.fitting import Free
from recruitlib.messages import InputError, collected, notify
from recruitlib.notebook.inputs import Files
from recruitlib.parameters import changes, describe, fields, options
from recruitlib.run import Run, Runaway
from recruitlib.storage import outputs
from recruitlib.storage.published import Published
from recruitlib.storage.staging import Staging
from recruitlib.sweeps import sweep


class State:
    """Building it refuses bad values, files and folders, so that none is found only after the figures."""

    def __init__(
        self, model: ModuleType, values: Mapping[str, Any], published: Published, staging: Staging, is_current: bool
    ) -> None:
        self.model, self.name, self.values = model, model.__name__.rpartition(".")[2], values
        self.given, self.options = options.resolve(self.name, values)
        changed, declared = changes(self.given), model.Parameters.model_fields
        self.coefficients = {
            name: value for name, value in changed.items() if fields.about(declared[name]).kind == "coefficient"
        }
        settings = changed.keys() - self.coefficients.keys()
        self.coefficients |= self.options.settings_in_figures(self.given)
        self.changed = {
            name: value for name, value in (changed | changes(self.options)).items() if name not in options.PLACEMENT
        }
        expected = published.files if is_current and not staging.folder else []  # the command line has checked its own
        self.folder = outputs.destination(self.name, self.options.output_dir, not self.changed, expected)
        self.reference = model.Parameters(**self.coefficients)
        self.files = Files(self.name, self.options, self.reference, bool(staging.folder))
        self.scenario = model.Parameters(**changed | self.files.forcing())
        for name in (name for name in changed if self.files.is_own(name)):
            notify(f"{name} = {describe(changed[name])} is not used, because {name}_file is given.")
        for kind in self.files.own if is_current else []:
            self.files.load(kind, self.scenario)
        for name, chosen in changes(self.options).items():
            if name.startswith("fit_to_"):
                Free(self.model_for(name.removeprefix("fit_to_")), chosen)
        self.untried = self.attempt({})
        self._client = _connect(self.options.scheduler) if self.options.scheduler else None
        self._workers = staging.workers
        self._remembered = lru_cache(32)(self._sweep_again)

        # Results that do not use the scenario outlast a change of its settings.
        hashes = sorted(entry["sha256"] for entry in self.files.used.values())
        of_the_model = {name: value for name, value in self.changed.items() if name not in settings}
        self._model_key = repr((of_the_model, self.coefficients, hashes))
        self.is_live = any(is_live(changed[name]) for name in settings)

    def has_model_of(self, other: "State") -> bool:
        return self._model_key == other._model_key

    def has_scenario_of(self, other: "State") -> bool:
        if self.is_live or other.is_live:
            return False
        return self.has_model_of(other) and self.changed == other.changed

    def model_for(self, kind: str) -> Any:
        return self.scenario if self.files.is_own(kind) else self.reference

    def attempt(self, tried: Mapping[str, Any]) -> tuple[Run, list[str]]:
        """The scenario with some values replaced, and its notices. A run that explodes is a result like any other."""
        with collected() as notices:
            try:
                run = self.model.simulate(**changes(self.scenario) | dict(tried))
            except Runaway as stopped:
                run = stopped.run
        return run, notices

    def sweep(self, points: Any, values: dict[str, Any]) -> pd.DataFrame:
        """A grid of plain values is remembered, so that sections can share it and still stand alone."""
        try:
            key = json.dumps(values, default=_as_list)
        except (TypeError, ValueError):
            key = ""
        if points is not None or values.get("keep_runs") or not key:
            return self._sweep(points, values)
        table, notices = self._remembered(key)
        for notice in notices:
            notify(notice)
        return table.copy()

    def _sweep_again(self, key: str) -> tuple[pd.DataFrame, list[str]]:
        with collected() as notices:
            return self._sweep(None, json.loads(key)), notices

    def _sweep(self, points: Any, values: dict[str, Any]) -> pd.DataFrame:
        varied = [] if points is None else pd.DataFrame(points).columns
        held = {name: value for name, value in self.coefficients.items() if name not in varied}
        return sweep(
            self.model, points, client=self._client, progress=False, **{"workers": self._workers} | held | values
        )


def is_live(value: Any) -> bool:
    """Whether a value is a function or a series, which can be neither stored nor compared."""
    return callable(value) or isinstance(value, pd.Series)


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
        return Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No dask scheduler answers at {address!r}. Start one, or leave scheduler empty.") from None
