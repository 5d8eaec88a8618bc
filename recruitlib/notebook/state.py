"""Everything that follows from one set of values in the parameters cell."""

from collections.abc import Collection, Mapping
from types import ModuleType
from typing import Any

import pandas as pd

from recruitlib import wing
from recruitlib.equations.replacements import freeze
from recruitlib.messages import InputError, collected, notify
from recruitlib.notebook import releases
from recruitlib.notebook.equations_file import EquationsFile
from recruitlib.notebook.inputs import Files
from recruitlib.notebook.stamps import Stamp
from recruitlib.notebook.sweeper import Sweeper
from recruitlib.parameters import ModelParameters, changes, describe, fields, options, overridden
from recruitlib.run import Run, Runaway
from recruitlib.storage import outputs
from recruitlib.storage.published import Published
from recruitlib.storage.staging import Staging


class State:
    """The checked parameters, the files, the output folder and the scenario's run.

    Building it refuses bad values, files and folders, so that none is found only after the figures.
    """

    def __init__(
        self,
        model: ModuleType,
        values: Mapping[str, Any],
        published: Published,
        staging: Staging,
        release: releases.Release,
        equations_in_use: Mapping[str, Any],
    ) -> None:
        """`equations_in_use` are arguments for `simulate`: `equations`, and values for their coefficients."""
        paper = paper_of(model)
        self._model = model
        if "equations" in values:
            raise InputError("equations is no parameter of the notebook. Give equations_file, or paper.use_equations.")
        self.equations_file = None
        with_equations = {**values, "equations": {}}
        if path := options.equations_file_in(values):
            self.equations_file = EquationsFile(path, model)
            with_equations["equations"] = self.equations_file.replacements
        self.as_written, self.options = options.resolve(paper, overridden(with_equations, equations_in_use))
        self._settings = _changed(self.as_written, "setting")
        self.coefficients = _changed(self.as_written, "coefficient") | self.options.settings_in_figures(self.as_written)
        if self.as_written.equations:
            self.coefficients["equations"] = self.as_written.equations
        changed = options.without_placement(changes(self.as_written) | changes(self.options))
        self.changed = releases.without_former_defaults(paper, values, changed)
        self.has_function_or_series = any(is_function_or_series(value) for value in self._settings.values())

        is_command = bool(staging.folder)  # the command line has checked the folder for its own files
        expected_files = [] if is_command else release.expected_files(published)
        self.folder = outputs.destination(paper, self.options.output_dir, not self.changed, expected_files)

        self.reference = model.Parameters(**self.coefficients)
        self.files = Files(paper, self.options, self.reference, is_command)
        if self.equations_file:
            self.files.used["equations_file"] = self.equations_file.entry
        self.scenario = model.Parameters(**changes(self.as_written) | self.files.forcing())
        self._report_settings_that_files_replace()
        if release.leaves_reading_to_paper:
            for kind in self.files.own:
                self.files.load(kind, self.scenario)
        self._refuse_what_cannot_be_fitted()
        self.model_stamp, self.scenario_stamp = self._stamps()

        self.scenario_run = self.run_scenario({})
        self.sweeper = Sweeper(model, self.coefficients, self.options.scheduler, staging.workers)

    def run_scenario(self, tried: Mapping[str, Any]) -> tuple[Run, list[str]]:
        """The scenario with some values replaced, and its notices. A run that explodes is a result like any other."""
        with collected() as notices:
            try:
                run = self._model.simulate(**overridden(changes(self.scenario), tried))
            except Runaway as stopped:
                run = stopped.run
        return run, notices

    def _stamps(self) -> tuple[Stamp, Stamp]:
        """Make two stamps: the model's leaves out the settings that drive only the scenario; the scenario's has all."""
        values = vars(self.as_written) | options.without_placement(vars(self.options))
        values["equations"] = self.as_written.equations
        del values["text_scale"]
        identities = {"equations": self.as_written.equations.identity}
        for name, entry in self.files.used.items():
            identities[name] = entry["sha256"]
        for name, value in self._settings.items():
            if is_function_or_series(value):
                identities[name] = _identity_of_forcing(value)
        declared = type(self.as_written).model_fields
        settings = {name for name, field in declared.items() if fields.about(field).kind == "setting"}
        for_scenario = settings - self.options.settings_in_figures(self.as_written).keys()
        model = Stamp.of(True, values, identities | dict.fromkeys(for_scenario))
        return model, Stamp.of(False, values, identities)

    def unused_settings(self, given: Collection[str]) -> dict[str, str]:
        """The changed settings, in words, that a run with the `given` arguments ignores. They drive the scenario."""
        unused = {name: f"{name} = {describe(value)}" for name, value in self._settings.items()}
        unused |= {name: f"{name}_file" for name in self.files.forcing()}
        return {name: words for name, words in unused.items() if name not in given and name not in self.coefficients}

    def _report_settings_that_files_replace(self) -> None:
        for name, value in self._settings.items():
            if self.files.is_own(name):
                notify(f"{name} = {describe(value)} is not used, because {name}_file is given.")

    def _refuse_what_cannot_be_fitted(self) -> None:
        for name, free_parameters in changes(self.options).items():
            if name.startswith("fit_to_"):
                kind = name.removeprefix("fit_to_")
                start = self.scenario if self.files.is_own(kind) else self.reference
                wing.fitting.Free(start, free_parameters)


def paper_of(model: ModuleType) -> str:
    return model.__name__.rpartition(".")[2]


def is_function_or_series(value: Any) -> bool:
    """Such a value cannot be stored, and may change while the parameters cell does not."""
    return callable(value) or isinstance(value, pd.Series)


def _identity_of_forcing(value: Any) -> Any:
    """A function is told apart by its code and all that it uses, and a series by its values."""
    try:
        return freeze(value, "forcing").identity
    except InputError:
        return object()


def _changed(parameters: ModelParameters, kind: str) -> dict[str, Any]:
    declared = type(parameters).model_fields
    of_that_kind = [name for name, field in declared.items() if fields.about(field).kind == kind]
    return {name: value for name, value in changes(parameters).items() if name in of_that_kind}
