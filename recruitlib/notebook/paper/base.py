"""What all parts of `paper` stand on: the workspace, its tracker, and the parameters in force."""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from types import ModuleType
from typing import Any

import pandas as pd

from recruitlib.messages import ASSUMED, InputError
from recruitlib.notebook import claims, releases, tracking
from recruitlib.notebook.inputs import Files
from recruitlib.notebook.results import Results
from recruitlib.notebook.state import State
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import describe, options, overridden
from recruitlib.parameters.help import takes_equations, takes_parameters
from recruitlib.storage import paths


class Base:
    _workspace: Workspace
    _follows_the_parameters = True  # so as a variable it is never out of date

    def __init__(
        self, model: ModuleType, namespace: dict[str, Any] | None = None, *, explained: str | Sequence[str] = ()
    ) -> None:
        if isinstance(explained, str):
            explained = [explained]
        release = releases.release_of(namespace)
        if namespace is None:
            namespace = sys._getframe(1).f_globals
        earlier = [value._workspace for value in namespace.values() if isinstance(value, Base)]
        self._workspace, self._tracker = tracking.start(model, namespace, release, earlier)
        self._model = model
        self._name = self._workspace.name
        self._staging = self._workspace.staging
        self._workspace.notices.is_explained = partial(self._is_explained, explained)
        self._offer_help()

    def _is_explained(self, explained: Sequence[str], notice: str) -> bool:
        """Whether the notebook's text already gives this notice. That text speaks of the published runs alone."""
        if not any(words in notice for words in (*explained, ASSUMED)):
            return False
        return self._workspace.is_as_published() and self._tracker.is_in_published_cell()

    def _offer_help(self) -> None:
        """Give the methods signatures with this model's parameters and equations, for Tab and Shift+Tab."""
        with_parameters = takes_parameters(self._model.Parameters)
        for name in ("parameters", "simulate", "sweep", "runs", "variants", "run_scenario"):
            setattr(self, name, with_parameters(_as_function(getattr(self, name))))
        vars(self)["parameters"] = _Unassignable(self.parameters, self._refuse_assignment)
        vars(self)["use_equations"] = takes_equations(self._model.EQUATIONS)(_as_function(self.use_equations))

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            self._refuse_assignment(name, value)
        super().__setattr__(name, value)

    def _refuse_assignment(self, name: str, value: Any) -> None:
        """`paper.food = 6` would set an attribute that nothing reads."""
        if name in self._model.EQUATIONS:
            raise InputError(f"Assigning to {name} changes no run. Call paper.use_equations({name}=mine).")
        if name in self._workspace.equations.replacements.coefficients:
            raise InputError(f"Assigning to {name} changes no run. Give {name}={value!r:.60} to paper.use_equations.")
        if name not in options.declared(self._name):
            return
        remedy = f"Write {name} = {value!r:.60} in the parameters cell, and run that."
        if name in self._model.Parameters.model_fields:
            remedy += f" For one run, call paper.simulate({name}={value!r:.60})."
        raise InputError(f"Assigning to {name} here changes no run. {remedy}")

    # A method that computes or shows something starts with one of these three.

    def _use_model(self) -> State:
        """Return the state, and note that the running cell has used its coefficients."""
        state = self._state()
        self._tracker.note_use(state.model_stamp)
        return state

    def _use_scenario(self) -> State:
        """Return the state, and note that the running cell has used its coefficients and its settings."""
        state = self._state()
        self._tracker.note_use(state.scenario_stamp)
        return state

    def _check_inputs(self, is_published: bool = False) -> bool:
        """Refuse a published result that builds on something out of date. Returns whether its cell is edited."""
        self._state()
        self._tracker.check_inputs(is_published)
        return self._tracker.provenance().is_edited

    def _is_published(self, file_name: str) -> bool:
        return file_name in self._workspace.published.files

    def _state(self) -> State:
        state = self._workspace.state()
        if news := self._workspace.equations.news():
            self._workspace.notices.give(news)
        return state

    @property
    def _results(self) -> Results:
        return self._workspace.results

    def _keep_files(self, name: str, kind: str, contents: dict[str, bytes], is_edited: bool, caption: str = "") -> None:
        """Put a result's files, by extension, among those that `finish` writes."""
        provenance = self._tracker.provenance()._replace(is_edited=is_edited)
        has_published_name = name == "scenario" or any(self._is_published(f"{name}.{ending}") for ending in contents)
        is_own = not has_published_name and not self._tracker.is_in_published_cell()
        self._results.add(name, kind, contents, provenance, caption, is_own)

    @property
    def reference(self) -> Any:
        """The model's `Parameters`, with the notebook's coefficients and equations.

        Examples
        --------
        >>> paper.reference.steepness
        30.0
        """
        return self._use_model().reference

    @property
    def scenario(self) -> Any:
        """The same as `reference`, with the notebook's settings and forcing too.

        Examples
        --------
        >>> paper.scenario.food
        8.0
        """
        return self._use_scenario().scenario

    @property
    def options(self) -> Any:
        """The notebook's own parameters: files, fits, and what the experiments assume. They display as a table.

        Examples
        --------
        >>> paper.options.samples
        100
        """
        return self._use_model().options

    @property
    def files(self) -> Files:
        """The input files, by kind: `counts` for `counts_file`. A template stands in for one that is not given.

        Examples
        --------
        >>> paper.files.source("counts")
        'synthetic data'
        >>> "stage 1" in paper.files.read("counts")
        True
        """
        return self._use_model().files

    def parameters(self, **values: Any) -> Any:
        """The notebook's coefficients and equations, with further values.

        Returns
        -------
        Parameters

        Examples
        --------
        >>> paper.parameters(food=6).food
        6.0
        """
        coefficients = self._use_model().coefficients
        return self._model.Parameters(**overridden(coefficients, values))

    def use_equations(self, equations: Any = None, **functions: Any) -> None:
        """Run the model with your own functions from here on, as if a coefficient had changed.

        Every later figure and verdict follows, and earlier results go out of date. A call takes the place of the last
        one. Without arguments, or after the set-up, the paper's equations are back. `paper.code(NAME)` shows them.

        Parameters
        ----------
        equations : dict, optional
            Functions by the name of their equation, as `simulate` takes them.
        **functions
            The same, as keywords, and values for their own coefficients.

        Examples
        --------
        >>> def my_rule(c, stage, weight, remembered):
        ...     return 0.3 if weight > c.critical_weight[stage] else 0.0
        >>> paper.use_equations(transfer=my_rule)
        >>> round(paper.simulate().summary["recruits_percent"], 1)
        24.1
        """
        if equations is not None and not isinstance(equations, Mapping):
            names = ", ".join(self._model.EQUATIONS)
            raise InputError(f"Say which equation it replaces: paper.use_equations(NAME=mine), with one of {names}.")
        self._workspace.use_equations({**(equations or {}), **functions})

    def model_for(self, kind: str) -> Any:
        """The parameters to compare an input file with: the scenario for your own, and the reference for a template.

        Parameters
        ----------
        kind : str
            `counts` for `counts_file`, and so on.

        Returns
        -------
        Parameters

        Examples
        --------
        >>> paper.model_for("counts") == paper.reference
        True
        """
        if self.files.is_own(kind):
            return self.scenario
        return self.reference

    def label(self, **values: Any) -> str:
        """Parameter values in the paper's symbols, for a title.

        Parameters
        ----------
        **values
            Any of the model's parameters.

        Returns
        -------
        str

        Examples
        --------
        >>> paper.label(half_budget=(1, 2, 3))
        'Cb = 1, 2, 3'
        """
        symbols = self.reference.table()["symbol"]
        return "; ".join(f"{symbols.get(name) or name} = {describe(value)}" for name, value in values.items())

    def published(self, name: str) -> pd.DataFrame:
        """One of the paper's tables, as text, so that its printed digits survive.

        Parameters
        ----------
        name : str
            Such as `table4`.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> paper.published("table4").at["food 8", "recruits (%)"]
        '44.7'
        """
        return claims.read_published(paths.data_folder(self._name) / f"{name}.csv")


class _Unassignable:
    """A function, on which `paper.parameters.food = 6` is refused."""

    _function: Callable[..., Any]
    _refuse: Callable[[str, Any], None]

    def __init__(self, function: Callable[..., Any], refuse: Callable[[str, Any], None]) -> None:
        vars(self).update(vars(function), __doc__=function.__doc__, __name__=function.__name__)
        vars(self).update(_function=function, _refuse=refuse)

    def __call__(self, **values: Any) -> Any:
        return self._function(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        self._refuse(name, value)
        raise InputError(f"There is no parameter {name!r}, and assigning to paper.parameters changes no run.")


def _as_function(method: Callable[..., Any]) -> Callable[..., Any]:
    """Unlike a method, a function can be given a signature of its own."""

    @wraps(method)
    def function(*arguments: Any, **keywords: Any) -> Any:
        return method(*arguments, **keywords)

    return function
