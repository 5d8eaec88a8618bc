"""Running the model with the parameters in force."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from recruitlib.messages import InputError, collected, listing, notify, without_count
from recruitlib.notebook import showing
from recruitlib.notebook.inputs import DRIVERS
from recruitlib.notebook.paper.keeping import Keeping
from recruitlib.parameters import overridden
from recruitlib.parameters.fields import is_per_stage
from recruitlib.run import Run
from recruitlib.sweeps import sensitivity


class Running(Keeping):
    def simulate(self, **values: Any) -> Any:
        """One run with the notebook's coefficients and equations. Its settings drive only the scenario.

        Returns
        -------
        Run
            As from the model's own `simulate`.

        Examples
        --------
        >>> round(paper.simulate(food=6).summary["recruits_percent"], 1)
        25.4
        """
        coefficients = self._use_model().coefficients
        self._mention_unused_settings(values)
        return self._model.simulate(**overridden(coefficients, values))

    def sweep(self, points: Any = None, **values: Any) -> pd.DataFrame:
        """Many runs with the notebook's coefficients and equations. Lists are crossed, as in `recruitlib.sweep`.

        Parameters
        ----------
        points : DataFrame, optional
            A row for each point, with parameters as columns.
        keep_runs : bool
            Whether to add a column `run` with each whole result.

        Returns
        -------
        DataFrame
            A row for each run.

        Examples
        --------
        >>> len(paper.sweep(food=[6, 8], predators=[0, 50]))
        4
        """
        if self._tracker.is_in_published_cell():
            values = {name: self._as_one_setting(name, value) for name, value in values.items()}
        table = self._use_model().sweeper.sweep(points, values)
        self._mention_unused_settings([*values, *table.columns])
        return table

    def _as_one_setting(self, name: str, value: Any) -> Any:
        """A published cell means a flat list for the stages as one setting, which a tuple says without a notice."""
        field = self._model.Parameters.model_fields.get(name)
        if field and is_per_stage(field) and isinstance(value, list | np.ndarray) and all(map(np.isscalar, value)):
            return tuple(value)
        return value

    def _mention_unused_settings(self, given: Collection[str]) -> None:
        if self._tracker.is_in_published_cell():
            return
        if unused := self._state().unused_settings(given):
            arguments = ", ".join(f"{name}=paper.scenario.{name}" for name in unused)
            self._workspace.notices.give(
                f"This run does not use {listing(unused.values())} from the parameters cell, because settings drive "
                f"only the scenario. Pass {arguments}, or call paper.scenario_run()."
            )

    def runs(self, cases: Mapping[str, Mapping[str, Any]] | None = None, /, **values: Any) -> pd.Series:
        """Whole runs: one for each labelled case, or for each value of the parameter that is given as a list.

        Parameters
        ----------
        cases : dict, optional
            For each label, the values of its run.

        Returns
        -------
        Series
            Of runs, by label or by value.

        Examples
        --------
        >>> paper.runs(food=[6, 8]).index.tolist()
        [6.0, 8.0]
        >>> paper.runs({"poor": {"food": 6}, "rich": {"food": 8}}, days=15).index.tolist()
        ['poor', 'rich']
        """
        if cases is not None:
            if not isinstance(cases, Mapping):
                raise InputError("paper.runs needs to know what the values are. Name them: paper.runs(NAME=[5, 8]).")
            return pd.Series({label: self.simulate(**overridden(values, case)) for label, case in cases.items()})
        rows = self.sweep(**values, keep_runs=True)
        first_column = rows.columns[0]
        if first_column in values:
            return rows.set_index(first_column)["run"]
        if not values:
            return rows["run"]
        first_name = next(iter(values))  # no list was given, so there is one run
        return rows["run"].set_axis(pd.Index([values[first_name]], name=first_name, tupleize_cols=False))

    def variants(self, changed: dict[str, dict[str, Any]], **values: Any) -> pd.DataFrame:
        """The same sweep under each labelled change.

        Parameters
        ----------
        changed : dict
            For each label, the values that it changes.

        Returns
        -------
        DataFrame
            As from `sweep`, with the label as its index.

        Examples
        --------
        >>> paper.variants({"ours": {}, "printed": {"reading": "printed"}}, food=6).index.tolist()
        ['ours', 'printed']
        """
        sweeps = {}
        labels_by_notice = defaultdict(list)
        for label, change in changed.items():
            with collected() as notices:
                sweeps[label] = self.sweep(**overridden(values, change))
            for notice in notices:
                labels_by_notice[without_count(notice)].append(f'"{label}"')
        for notice, labels in labels_by_notice.items():
            notify(f"For {listing(labels)}: {notice}")
        return pd.concat(sweeps, names=["reading", None]).droplevel(1)

    def vary(self, *names: str) -> pd.DataFrame:
        """Sets of coefficients around those in force, for `sweep`. `samples` and `variation` say how many and how far.

        Parameters
        ----------
        *names : str
            The coefficients to vary.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> paper.vary("excretion", "steepness").shape
        (100, 2)
        """
        return sensitivity.vary(self.reference, names, self.options.variation, self.options.samples)

    def run_scenario(self, **values: Any) -> Run:
        """Run and draw what the parameters cell describes. Values given here are tried in this one run alone.

        Returns
        -------
        Run

        Examples
        --------
        >>> paper.run_scenario(food=6).parameters.food
        6.0
        """
        self._check_inputs()
        state = self._use_scenario()
        tried = self._staging.tried | values
        for kind in state.files.own:
            if kind in DRIVERS:
                state.files.report_change(kind)
        if tried or state.has_function_or_series:
            run, notices = state.run_scenario(tried)
        else:
            run, notices = state.scenario_run
        for notice in notices:
            showing.note(notice)

        caption = "The run that the parameters cell describes"
        if tried:
            caption += ", but with " + showing.listed({name: getattr(run.parameters, name) for name in sorted(tried)})
        figure = run.plot()
        plt.close(figure)
        self._show_figure("scenario", figure, getattr(figure, "data", None), f"{caption}.", is_edited=False)
        self._results.scenario = run, notices
        return _detached(run)

    def scenario_run(self) -> Run:
        """The run that the parameters cell describes, without a picture.

        Returns
        -------
        Run

        Examples
        --------
        >>> round(paper.scenario_run().summary["recruits_percent"], 1)
        44.4
        """
        run, _ = self._use_scenario().scenario_run
        return _detached(run)

    def sliders(self, *names: str) -> Any:
        """Sliders that start from the scenario, above a picture that follows them.

        Parameters
        ----------
        *names : str
            The settings to slide.

        Returns
        -------
        widget

        Examples
        --------
        >>> paper.sliders("food", "predators").sliders["food"].value
        8.0
        """
        if self._staging.folder:  # nobody is there to move them
            return showing.Absent()
        from recruitlib.notebook.sliders import Sliders

        return Sliders(self._workspace, names)


def _detached(run: Run) -> Run:
    """A copy for the reader, who may alter it without altering what is recorded or shown next."""
    copies: dict[str, Any] = {}
    for field in fields(run):
        part = getattr(run, field.name)
        if isinstance(part, pd.DataFrame | dict):
            copies[field.name] = part.copy()
    return replace(run, **copies)
