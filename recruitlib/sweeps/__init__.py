"""Many runs of one model: lay out the points, check them once, and gather one row per run."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from pydantic.fields import FieldInfo

from recruitlib import PAPERS
from recruitlib.messages import InputError, are_ignored, collected, ignored, in_words, notify
from recruitlib.parameters import ModelParameters, fields, refuse_unknown
from recruitlib.sweeps.batches import run_in_batches

MOST_POINTS = 5_000_000
Columns = dict[str, np.ndarray]


def sweep(
    model: ModuleType,
    points: pd.DataFrame | Sequence[Mapping[str, Any]] | None = None,
    *,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
    keep_runs: bool = False,
    equations: Mapping[str, Callable[..., float]] | None = None,
    **values: Any,
) -> pd.DataFrame:
    """Run a model at every point of a grid, or of a table, or of both.

    Parameters
    ----------
    model : module
        One of the five, such as `recruitlib.nival1988`.
    points : DataFrame or list of dict, optional
        A row for each point, with parameters as columns.
    workers : int, optional
        The threads to use; by default one for each core.
    client : distributed.Client, optional
        A dask cluster to use in their place.
    progress : bool
        Whether a long sweep shows a bar.
    keep_runs : bool
        Whether to add a column `run` with each whole result.
    equations : dict, optional
        Your own functions in place of some of `model.EQUATIONS`, at every point.
    **values
        Any of the model's parameters, or a coefficient of your equations.
        Lists are crossed, with each other and with the rows of `points`; anything
        else is held. A parameter that is itself a list, such as `starvation`, is swept by a list of lists.

    Returns
    -------
    DataFrame
        A row for each run: what varied, the summary, `note` and `error`. A point that fails has its reason in
        `error`. A notice is given once, with the number of runs that it concerns.

    Examples
    --------
    >>> rows = recruitlib.sweep(nival1988, food=[6, 8], predators=0)
    >>> rows["recruits_percent"].round(1).tolist()
    [25.4, 44.4]
    """
    if not hasattr(model, "Parameters"):
        raise InputError(f"{model!r} is not a model. Pass one of recruitlib's modules: {', '.join(PAPERS)}.")
    with_equations = model.Parameters(equations=equations)
    declared = type(with_equations).model_fields
    table = pd.DataFrame(index=[0]) if points is None else _as_table(points)
    refuse_unknown([*table.columns, *values], type(with_equations))
    if twice := sorted(set(table.columns) & set(values)):
        raise InputError(f"{twice[0]} is both a column of the points and an argument. Give it once.")
    axes = {name: value for name, value in values.items() if _is_swept(declared[name], value)}
    held = {name: value for name, value in values.items() if name not in axes}
    _check_held(declared, held)
    held["equations"] = with_equations.equations
    columns, errors = _lay_out(declared, table, axes)
    groups = _groups(model, held, columns, errors)
    if not groups:
        model.Parameters(**held)  # raises if the held values do not go together

    solver = import_module(f"{model.__name__}.model")
    names = solver.SUMMARY
    summaries, notes = np.full((len(errors), len(names)), np.nan), np.full(len(errors), "", object)
    runs, notices = np.full(len(errors), None, object), Counter[str]()
    for base, rows, varied in groups:
        task = partial(_run_batch, model.__name__, base, keep_runs)
        if are_ignored():
            task = partial(_without_notices, task)
        for done, (*result, given) in run_in_batches(task, varied, len(rows), workers, client, progress):
            summaries[rows[done]], notes[rows[done]], errors[rows[done]], runs[rows[done]] = result
            notices.update(given)
        if hasattr(solver, "audit_batch") and not keep_runs:
            solver.audit_batch(base, varied, summaries[rows])
    _report(notices, errors)
    results = {**columns, **dict(zip(names, summaries.T)), "note": notes, "error": errors}
    table = pd.DataFrame(results | ({"run": runs} if keep_runs else {})).infer_objects()
    table.attrs["paper"] = model.__name__.rpartition(".")[2]  # for the names and units of `plot_sweep`
    return table


def _check_held(declared: Mapping[str, FieldInfo], held: Mapping[str, Any]) -> None:
    for name, value in held.items():
        is_left_to_reading = value is None and fields.about(declared[name]).as_printed is not None
        if fields.is_per_stage(declared[name]) and isinstance(value, list | range | np.ndarray) and np.size(value) > 1:
            _mention_one_value_a_stage(name, declared[name], value)
        if not is_left_to_reading:
            fields.clean(name, declared[name], value)
        if isinstance(value, pd.Series) and isinstance(value.index, pd.RangeIndex) and value.index.name is None:
            notify(f"{name} is a Series, so it is taken as one value a day. To sweep over its values, give list(...).")


def _mention_one_value_a_stage(name: str, field: FieldInfo, values: Any) -> None:
    as_lists = f"To sweep over them, give a list of lists: {name}={[[value] for value in np.asarray(values).tolist()]}."
    if len(values) != len(field.default):
        raise InputError(f"{name} holds {len(field.default)} values at once, and not {len(values)}. {as_lists}")
    notify(
        f"{name} holds {len(values)} values at once, so yours make one run. {as_lists} If one is meant, give a tuple."
    )


def _report(notices: Counter[str], errors: np.ndarray) -> None:
    for notice, count in sorted(notices.items()):
        notify(f"In {count} of {len(errors)} runs: {notice}")
    reasons = errors[errors.astype(bool)]
    if len(reasons):
        notify(f"{len(reasons)} of {len(errors)} points failed; see the column 'error'. The first: {reasons[0]}")


def _as_table(points: Any) -> pd.DataFrame:
    with suppress(ValueError, TypeError):
        table = pd.DataFrame(points, dtype=object)  # as objects, so that None does not become NaN
        if all(isinstance(name, str) for name in table.columns):
            return table
    raise InputError("points cannot be used. Give a DataFrame with parameters as columns, or a list of dictionaries.")


def _is_swept(field: FieldInfo, value: Any) -> bool:
    if isinstance(value, pd.Series) and pd.Series in fields.kinds(field):
        return False
    if (
        not isinstance(value, list | tuple | range | np.ndarray | pd.Index | pd.Series)
        or getattr(value, "ndim", 1) == 0
    ):
        return False
    return not fields.takes_list(field) or any(item is None or np.ndim(item) for item in value)


def _lay_out(
    declared: Mapping[str, FieldInfo], table: pd.DataFrame, axes: dict[str, Any]
) -> tuple[Columns, np.ndarray]:
    """Each varied parameter's value at every point, and why a point is invalid. A value is checked only once."""
    shape = (len(table), *map(len, axes.values()))
    count = math.prod(shape)
    if not 0 < count <= MOST_POINTS:
        raise InputError(f"The sweep has {count:,} points. Give from 1 to {MOST_POINTS:,}, or split it.")
    positions = np.unravel_index(np.arange(count), shape)
    sources = [(name, table[name], positions[0]) for name in table.columns]
    sources += [(name, axis, position) for (name, axis), position in zip(axes.items(), positions[1:])]
    columns, errors = {}, np.full(count, "", object)
    for name, given, position in sources:
        cleaned, refusals = np.empty(len(given), object), np.full(len(given), "", object)
        for index, value in enumerate(given):
            try:
                cleaned[index] = fields.clean(name, declared[name], value)
            except InputError as refusal:
                cleaned[index], refusals[index] = value, str(refusal)
        columns[name] = cleaned[position]
        errors = np.where(refusals.astype(bool)[position], refusals[position], errors)
    return columns, errors


def _groups(model: ModuleType, held: dict[str, Any], columns: Columns, errors: np.ndarray) -> list[Any]:
    """The valid points, grouped so that within a group they share the reading and every other choice."""
    chosen = [
        name for name, field in model.Parameters.model_fields.items() if name in columns and fields.choices(field)
    ]
    valid = np.flatnonzero(~errors.astype(bool))
    keys = pd.DataFrame({name: columns[name][valid] for name in chosen})
    members = keys.groupby(chosen, dropna=False).indices.values() if chosen else [np.arange(len(valid))]
    groups = []
    for member in members:
        rows = valid[member]
        base = _first_valid(model, held, columns, rows, errors)
        if base is not None:
            groups.append((base, rows, {name: column[rows] for name, column in columns.items() if name not in chosen}))
    return groups


def _first_valid(
    model: ModuleType, held: dict[str, Any], columns: Columns, rows: np.ndarray, errors: np.ndarray
) -> ModelParameters | None:
    """The parameters of one point, of which the others are copies. Those tried in vain get their error."""
    for row in rows:
        try:
            return model.Parameters(**held, **{name: column[row] for name, column in columns.items()})
        except InputError as refusal:
            errors[row] = str(refusal)
    return None


def _without_notices(task: Callable[[Columns, int], Any], varied: Columns, count: int) -> Any:
    """A worker cannot see that its caller drops the notices, and would make the checks behind them."""
    with ignored():
        return task(varied, count)


def _run_batch(package: str, base: ModelParameters, keep_runs: bool, varied: Columns, count: int) -> tuple[Any, ...]:
    model = import_module(f"{package}.model")
    runs = np.full(count, None, object)
    if hasattr(model, "summarise_batch") and not keep_runs:
        *results, counted = model.summarise_batch(base, varied, count)
        return *results, runs, counted
    summaries, notes, errors = np.full((count, len(model.SUMMARY)), np.nan), [""] * count, [""] * count
    notices = Counter[str]()
    for row in range(count):
        try:
            point = base._with_checked({name: column[row] for name, column in varied.items()})
            with collected() as given:
                if keep_runs:
                    runs[row] = model.run(point)
                    summary, notes[row] = runs[row].summary, runs[row].note
                else:
                    summary, notes[row] = model.summarise(point)
            summaries[row] = [summary[name] for name in model.SUMMARY]
            notices.update(given)
        except Exception as failure:  # also whatever a reader's function raises
            errors[row] = in_words(failure)
    return summaries, notes, errors, runs, notices
