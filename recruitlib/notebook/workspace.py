"""The parameters in force and the results made with them, kept in step with the parameters cell."""

from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any, Protocol

import matplotlib.pyplot as plt

from recruitlib import style
from recruitlib.notebook import showing
from recruitlib.notebook.equations_in_use import EquationsInUse
from recruitlib.notebook.notices import Notices
from recruitlib.notebook.releases import Release
from recruitlib.notebook.results import Result, Results
from recruitlib.notebook.stamps import Stamp, Stamps
from recruitlib.notebook.state import State, paper_of
from recruitlib.storage.published import Published
from recruitlib.storage.staging import Staging


class ParameterSource(Protocol):
    """Where the values come from: `tracking/parameter_cells.py`."""

    revision: object  # another object whenever the parameters were set

    def values(self) -> dict[str, Any]: ...


class Workspace:
    """At the first use after the parameters were set, makes a new `State` and finds the `Results` that go with it.

    It outlasts a rerun of the set-up.

    Two stamps are in force. A changed setting retires the scenario's; any other change retires the model's as well.
    Each model keeps its results, in case the reader changes back to it.
    """

    def __init__(self, model: ModuleType, parameter_source: ParameterSource, release: Release) -> None:
        self.model = model
        self.name = paper_of(model)
        self.release = release
        self.parameter_source = parameter_source
        self.staging = Staging.from_environment()
        self.published = Published.of_paper(self.name)
        self._own_results: dict[tuple[str, str], Result] = {}
        self.results = Results(self.name, release, self._own_results)
        self.notices = Notices()
        self._results_by_model: dict[Stamp, Results] = {}
        self.equations = EquationsInUse(self.model, {})
        self._state: State | None = None
        self._revision: object = None
        self._notices_of_state: list[str] = []

    def state(self) -> State:
        """What follows from the parameters as they are now."""
        if self._state is None or self._revision is not self.parameter_source.revision:
            return self._load(is_set_up=False)
        return self._state

    def set_up(self, is_in_published_cell: Callable[[], bool]) -> None:
        """Read the files again, and say what differs from the published run. It starts without the cells' equations."""

        def expects_empty_ratios() -> bool:
            # With other coefficients an experiment may have no survivors. Its ratios then show as "none".
            return self.has_changed_coefficients() and is_in_published_cell()

        self.notices.catch_warnings(expects_empty_ratios)
        if self.equations.replacements:
            showing.note("The equations that paper.use_equations took are dropped. To use them, run that call again.")
            self.equations = EquationsInUse(self.model, {})
        self._load(is_set_up=True)

    def use_equations(self, functions: Mapping[str, Any]) -> None:
        """Put the reader's functions in force. If they are refused, all stays as it was."""
        self.state()
        earlier = self.equations
        self.equations = EquationsInUse(self.model, functions)
        revision = self._revision
        try:
            self._load(is_set_up=False)
        except BaseException:
            self.equations = earlier
            self._revision = revision
            raise

    def stamps_in_force(self) -> Stamps:
        state = self.state()
        return frozenset([state.model_stamp, state.scenario_stamp])

    def changes_since(self, stamp: Stamp) -> list[str]:
        state = self.state()
        return stamp.differences(state.model_stamp if stamp.is_of_model else state.scenario_stamp)

    def is_as_published(self) -> bool:
        """Whether every parameter has its published value, apart from the size of the lettering."""
        return self._state is not None and not self._state.changed.keys() - {"text_scale"}

    def has_changed_coefficients(self) -> bool:
        return self._state is not None and bool(self._state.coefficients)

    def _load(self, is_set_up: bool) -> State:
        """Make the state, switch to its results and notices, and announce what has changed."""
        earlier = self._state
        self.results.notices = [notice for notice in self.notices.given if notice not in self._notices_of_state]
        count_before = len(self.notices.given)
        self._revision = None  # if the values are refused, they are refused at every use
        values = self.parameter_source.values()
        state = State(self.model, values, self.published, self.staging, self.release, self.equations.arguments)
        self._notices_of_state = self.notices.given[count_before:]

        if state.model_stamp not in self._results_by_model:
            self._results_by_model[state.model_stamp] = Results(self.name, self.release, self._own_results)
        self.results = self._results_by_model[state.model_stamp]
        state.files.used = self.results.files_used = self.results.files_used | state.files.used
        self.results.follow_scenario(state.model_stamp, state.scenario_stamp)
        self.notices.given = self.results.notices + self._notices_of_state

        is_same_scenario = earlier is not None and state.scenario_stamp == earlier.scenario_stamp
        if is_set_up or not is_same_scenario:
            showing.announce(state.changed, state.coefficients, is_change=not is_set_up)
        if is_set_up or earlier is None or earlier.options.text_scale != state.options.text_scale:
            plt.rcParams.update(style.settings(state.options.text_scale))
        self._state = state
        self._revision = self.parameter_source.revision
        return state
