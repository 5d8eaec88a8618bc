"""The parameters in force and the results made with them, kept in step with the parameters cell."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt

from recruitlib import style
from recruitlib.notebook import showing
from recruitlib.notebook.notices import Notices
from recruitlib.notebook.origins import Stamps
from recruitlib.notebook.own_equations import EquationsInUse
from recruitlib.notebook.parameter_cells import ParameterCells
from recruitlib.notebook.results import Results
from recruitlib.notebook.state import State, paper_of
from recruitlib.storage.published import Published
from recruitlib.storage.staging import Staging


class Workspace:
    """It outlasts a rerun of the set-up.

    There are two stamps. A changed setting retires the scenario's; any other change retires the model's as well.
    """

    def __init__(self, model: ModuleType, parameter_cells: ParameterCells, is_first_release: bool) -> None:
        self.model = model
        self.name = paper_of(model)
        self.is_first_release = is_first_release
        self.parameter_cells = parameter_cells
        self.staging = Staging.from_environment()
        self.published = Published.of_paper(self.name)
        self.results = Results(self.name, is_first_release)
        self.notices = Notices()
        self.model_stamp = object()
        self.scenario_stamp = object()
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
        self.state()
        return frozenset([self.model_stamp, self.scenario_stamp])

    def is_as_published(self) -> bool:
        return self._state is not None and not self._state.changed

    def has_changed_coefficients(self) -> bool:
        return self._state is not None and bool(self._state.coefficients)

    def _load(self, is_set_up: bool) -> State:
        earlier = self._state
        notices_of_results = [notice for notice in self.notices.given if notice not in self._notices_of_state]
        count_before = len(self.notices.given)
        self._revision = None  # if the values are refused, they are refused at every use
        values = self.parameter_cells.values()
        state = State(self.model, values, self.published, self.staging, self.is_first_release, self.equations.arguments)
        self._notices_of_state = self.notices.given[count_before:]

        is_same_model = earlier is not None and state.has_model_of(earlier)
        is_same_scenario = earlier is not None and state.has_scenario_of(earlier)
        if earlier is not None and is_same_model:
            state.files.used = earlier.files.used | state.files.used
        else:
            self.model_stamp = object()
            self.results = Results(self.name, self.is_first_release)
            notices_of_results = []
        if not is_same_scenario:
            self.scenario_stamp = object()
            self.results.keep_only(frozenset([self.model_stamp]))
        self.notices.given = notices_of_results + self._notices_of_state

        if is_set_up or not is_same_scenario:
            showing.announce(state.changed, state.coefficients, is_change=not is_set_up)
        if is_set_up or earlier is None or earlier.options.text_scale != state.options.text_scale:
            plt.rcParams.update(style.settings(state.options.text_scale))
        self._state = state
        self._revision = self.parameter_cells.revision
        return state
