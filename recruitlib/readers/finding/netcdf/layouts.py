"""Check that a variable is a grid or a station with one time axis. Hand any other layout over."""

from typing import Any

import numpy as np

from recruitlib.readers.cells import as_text, comparable, fold
from recruitlib.readers.finding.netcdf import axes
from recruitlib.readers.finding.netcdf.handover import Request


def refuse_ragged(request: Request, data: Any, time: str | None) -> None:
    """In CF's ragged arrays, several stations, tracks or profiles lie along one dimension."""
    dims = data[request.variable].dims
    for key, variable in data.variables.items():
        counted = variable.attrs.get("sample_dimension")
        indexed = variable.attrs.get("instance_dimension")
        if counted in dims and variable.dims != (counted,) and variable.size > 1:
            rows = counted
            owners = variable.dims[0]
            owner = f"numpy.arange({variable.size}).repeat(data[{key!r}].fillna(0).astype(int))"
        elif data.sizes.get(indexed, 1) > 1 and variable.ndim == 1 and variable.dims[0] in dims:
            rows = variable.dims[0]
            owners = indexed
            owner = f"data[{key!r}].values.astype(int)"
        else:
            continue
        if time and owners in data[time].dims:
            steps = [f"owner = xarray.DataArray({owner}, dims={rows!r})", f"data = data.isel({{{owners!r}: owner}})"]
            raise request.hand_over(f"holds {data.sizes[owners]} profiles end to end", steps)
        steps = [
            f"chosen = {_asked_for(request, data, owners)}  # from 0 to {data.sizes[owners] - 1}",
            f"owner = {owner}",
            f"data = data.isel({{{owners!r}: chosen, {rows!r}: owner == chosen}})",
        ]
        raise request.hand_over(f"holds {data.sizes[owners]} stations or tracks end to end", steps)


def _asked_for(request: Request, data: Any, dim: str) -> int:
    """The station that best fits `where`, or else the first. Reading it then checks that it does fit."""
    distance = np.zeros(data.sizes[dim])
    for key, wanted in request.where.items():
        target = comparable(as_text(wanted)) if np.ndim(wanted) == 0 else ""
        for name in data.variables:
            variable = data[name]
            is_named = fold(name) == fold(key) or axes.asked_by(key) == (axes.axis_of(variable) or "")
            if variable.dims != (dim,) or not is_named:
                continue
            labels = [comparable(as_text(label)) for label in variable.to_numpy()]
            if isinstance(target, float) and variable.dtype.kind in "iuf":
                distance += np.nan_to_num(abs(variable.to_numpy() - target), nan=np.inf)
            else:
                distance += [label != target for label in labels]
    return int(distance.argmin())


def refuse_own_times(request: Request, data: Any, time: str) -> None:
    """Where each station, or each forecast, has times of its own."""
    if data[time].ndim <= 1:
        return
    *owners, _ = data[time].dims
    choice = {dim: _asked_for(request, data, dim) for dim in owners}
    limits = ", ".join(str(data.sizes[dim] - 1) for dim in owners)
    what = f"has times of its own for each {' and '.join(map(repr, owners))}"
    raise request.hand_over(what, [f"data = data.isel({choice!r})  # from 0 to {limits}"])


def refuse_undated(request: Request, data: Any, along: str) -> None:
    """For a dimension that counts times, but has no dates."""
    step = "pandas.DateOffset(months=1)" if along == "month" else "'D'"
    first = "2001-01-15" if along == "month" else "2001-01-01"
    steps = [
        f"dates = pandas.date_range({first!r}, periods={data.sizes[along]}, freq={step})  # put in the true ones",
        f"data = data[[{request.variable!r}]].assign(date=({along!r}, dates))",
    ]
    raise request.hand_over(f"has no date for each {along!r} of {request.variable!r}", steps)


def moving_levels(request: Request, data: Any, depth: str, wanted: float, scale: float, rest: dict[str, Any]) -> Any:
    """The refusal for profiles whose levels lie at other depths each time."""
    level = data[depth].dims[-1]
    metres = f"data[{depth!r}]" if scale == 1 else f"{scale:g} * data[{depth!r}]"
    depths = scale * data[depth].astype(float)
    distances = abs(depths - wanted).fillna(np.inf)
    reach = _half_a_gap(depths.transpose(..., level).to_numpy().reshape(-1, depths.sizes[level]), wanted)
    nearest = distances.min(level).to_numpy().ravel()
    kept = nearest[nearest <= reach]
    steps = [
        f"distance = abs({metres} - {wanted:g}).fillna(numpy.inf)",
        f"data = data.isel({{{level!r}: distance.argmin({level!r})}})  # the nearest level of each profile",
        f"data[{request.variable!r}] = data[{request.variable!r}].where(distance.min({level!r}) <= {reach:g})",
    ]
    what = (
        f"holds profiles whose levels lie at other depths each time, in {depth!r}. "
        f"{len(kept)} of {len(nearest)} have a level within {reach:g} m of {wanted:g} m"
    )
    if len(kept):
        what += f", and the furthest of those is {kept.max():.3g} m off"
    return request.hand_over(what, steps, rest)


def _half_a_gap(profiles: np.ndarray, wanted: float) -> float:
    """Between the two levels nearest to a depth, in the typical profile; at least 2 m."""
    gaps = []
    for profile in profiles:
        known = profile[np.isfinite(profile)]
        two = known[np.argsort(abs(known - wanted))[:2]]
        if len(two) == 2:
            gaps.append(np.ptp(two))
    return float(max(np.ceil(np.median(gaps or [0]) / 2), 2))
