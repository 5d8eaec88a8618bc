"""The parameters in force and the results made with them, kept in step with the parameters cell."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt

from recruitlib import style
from recruitlib.notebook import showing
from recruitlib.notebook.notices import Notices
from recruitlib.notebook.own_equations import EquationsInUse
from recruitlib.notebook.parameter_cells import ParameterCells
from recruitlib.notebook.results import Result, Results
from recruitlib.notebook.stamps import Stamp, Stamps
from recruitlib.notebook.state import State, paper_of
from recruitlib.storage.published import Published
from recruitlib.storage.staging import Staging


class Workspace:
    """It outlasts a rerun of the set-up.

    Two stamps are in force. A changed setting retires the scenario's; any other change retires the model's as well.
    Each model keeps its results, in case the reader changes back to it.
    """

    def __init__(self, model: ModuleType, parameter_cells: ParameterCells, is_first_release: bool) -> None:
        self.model = model
        self.name = paper_of(model)
        self.is_first_release = is_first_release
        self.parameter_cells = parameter_cells
        self.staging = Staging.from_environment()
        self.published = Published.of_paper(self.name)
        self._own_results: dict[tuple[str, str], Result] = {}
        self.results = Results(self.name, is_first_release, self._own_results)
        self.notices = Notices()
        self._results_by_model: dict[Stamp, Results] = {}
        self.equations = EquationsInUse(self.model, {})
        self._state: State | None = None
        self._revision: object = None
        self._notices_of_state: list[str] = []

    def state(self) -> State:
        """What follows from the parameters as they are now."""
        if self._state is None or self._revision is not self.parameter_cells.revision:
            return self._load(is_set_up=False)
        return self._state

    def set_up(self) -> None:
        """Read the files again, and say what differs from the published run. It starts without the cells' equations."""
        if self.equations.replacements:
            showing.note("The equations that paper.use_equations took are dropped. To use them, run that call again.")
            self.equations = EquationsInUse(self.model, {})
        self._load(is_set_up=True)

    def use_equations(self, functions: Mapping[str, Any]) -> None:
        """If they are refused, all stays as it was."""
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
        """Whatever the size of the lettering."""
        return self._state is not None and not self._state.changed.keys() - {"text_scale"}

    def has_changed_coefficients(self) -> bool:
        return self._state is not None and bool(self._state.coefficients)

    def _load(self, is_set_up: bool) -> State:
        earlier = self._state
        self.results.notices = [notice for notice in self.notices.given if notice not in self._notices_of_state]
        count_before = len(self.notices.given)
        self._revision = None  # if the values are refused, they are refused at every use
        values = self.parameter_cells.values()
        state = State(self.model, values, self.published, self.staging, self.is_first_release, self.equations.arguments)
        self._notices_of_state = self.notices.given[count_before:]

        if state.model_stamp not in self._results_by_model:
            self._results_by_model[state.model_stamp] = Results(self.name, self.is_first_release, self._own_results)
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
        self._revision = self.parameter_cells.revision
        return state
