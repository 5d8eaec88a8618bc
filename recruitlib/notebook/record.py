"""The `run.json` of a notebook's results."""

from typing import Any

from recruitlib.messages import unique
from recruitlib.notebook import claims, showing
from recruitlib.notebook.state import State, is_function_or_series
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import changes, describe, options, same
from recruitlib.run import Run
from recruitlib.storage import records
from recruitlib.storage.outline import section_of
from recruitlib.storage.ownership import CODE_FOLDER, is_code


def record_of(workspace: Workspace, file_names: list[str]) -> records.Record:
    """Describe the results that are about to be written. The `parameters` are those that the summary came from."""
    state = workspace.state()
    results = workspace.results
    run, notices_of_run = results.scenario or state.scenario_run
    values = _values_in_force(state)
    tried = _tried_in_place(run, state)
    _mention_what_cannot_be_stored(values, tried)

    edited = results.edited()
    equations = run.parameters.equations
    equations_of_figures = state.scenario.equations
    changed_values = [name for name in state.changed if name != "equations"]
    changed_equations = [f"equation {name}" for name in [*equations_of_figures, *equations]]
    changed_by_trying = [name for name in changes(run.parameters) if name in tried]
    return records.describe(
        workspace.name,
        _storable(values | tried),
        run.summary,
        note=run.note,
        notices=unique(workspace.notices.given + notices_of_run),
        changed=unique([*changed_values, *changed_by_trying, *changed_equations, *edited]),
        edited=edited,
        outside_scenario=_storable({name: values[name] for name in tried if name in values}),
        equations=equations.as_stored(),
        equations_outside_scenario=None if equations == equations_of_figures else equations_of_figures.as_stored(),
        verdicts=workspace.release.comparable_verdicts(results.ledger),
        differing_values=_values_of_changed_verdicts(workspace),
        failed=[],  # which only the command line knows
        only=_sections_of_partial_run(workspace, file_names),
        inputs=dict(sorted(state.files.used.items())),
        captions=results.captions(),
        files=sorted(file_names),
    )


def code_of(workspace: Workspace) -> dict[str, bytes]:
    """Copies of the equations file and of the reader's modules, by their names in the run's folder."""
    state = workspace.state()
    run, _ = workspace.results.scenario or state.scenario_run
    copies: dict[str, bytes] = {}
    for replacement in [*state.scenario.equations.values(), *run.parameters.equations.values()]:
        copies |= {name: path.read_bytes() for name, path in replacement.files.items() if path.is_file()}
    if state.equations_file:
        copies |= state.equations_file.copies
    return {f"{CODE_FOLDER}/{name}": content for name, content in copies.items()}


def _values_of_changed_verdicts(workspace: Workspace) -> dict[str, str]:
    if not workspace.state().changed:
        return {}
    ledger = workspace.results.ledger
    differing = claims.changed_verdicts(workspace.published.claims, workspace.release.comparable_verdicts(ledger))
    return {name: value for name, value in ledger.values().items() if name in differing}


def _values_in_force(state: State) -> dict[str, Any]:
    values = vars(state.as_written) | vars(state.options)
    for name, entry in state.files.used.items():
        if values[name]:  # else a template stood in
            values[name] = entry["path"]
    return options.without_placement(values)


def _tried_in_place(run: Run, state: State) -> dict[str, Any]:
    """What `run_scenario` was given. A value that takes the place of a measured series sets its file aside."""
    tried = {}
    for name, value in run.parameters:
        if not _is_unchanged(value, getattr(state.scenario, name, None)):  # tried equations bring coefficients
            tried[name] = value
    for name in list(tried):
        if state.files.is_own(name):
            tried[f"{name}_file"] = None
    return tried


def _is_unchanged(value: Any, in_scenario: Any) -> bool:
    if is_function_or_series(in_scenario):
        return value is in_scenario
    return same(value, in_scenario)


def _mention_what_cannot_be_stored(values: dict[str, Any], tried: dict[str, Any]) -> None:
    for name, value in [*values.items(), *tried.items()]:
        if is_function_or_series(value):
            showing.note(f"run.json cannot hold the function or series given as {name}, so it cannot repeat this run.")
            return


def _storable(values: dict[str, Any]) -> dict[str, Any]:
    return {name: _in_words(value) if is_function_or_series(value) else value for name, value in values.items()}


def _in_words(forcing: Any) -> str:
    return "function of time" if callable(forcing) else describe(forcing)


def _sections_of_partial_run(workspace: Workspace, file_names: list[str]) -> list[str] | None:
    """The notebook's sections that this run has made, or None if it has made them all."""
    all_sections = workspace.release.sections(workspace.published)
    made_sections = {section_of(name) for name in file_names if not is_code(name)}
    if all_sections <= made_sections:
        return None
    return sorted(all_sections & made_sections)
