"""Check that a variable is a grid or a station with one time axis. Hand any other layout over."""

from typing import Any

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
            f"chosen = 0  # up to {data.sizes[owners] - 1}",
            f"owner = {owner}",
            f"data = data.isel({{{owners!r}: chosen, {rows!r}: owner == chosen}})",
        ]
        raise request.hand_over(f"holds {data.sizes[owners]} stations or tracks end to end", steps, where={})


def refuse_own_times(request: Request, data: Any, time: str) -> None:
    """Where each station, or each forecast, has times of its own."""
    if data[time].ndim <= 1:
        return
    *owners, _ = data[time].dims
    choice = dict.fromkeys(owners, 0)
    limits = ", ".join(str(data.sizes[dim] - 1) for dim in owners)
    what = f"has times of its own for each {' and '.join(map(repr, owners))}"
    raise request.hand_over(what, [f"data = data.isel({choice!r})  # from 0 to {limits}"], where={})


def refuse_separate_times(request: Request, data: Any, time: str) -> None:
    what = f"has no {time!r} for each value of {request.variable!r}, whose dimensions are {data[request.variable].dims}"
    along = data[request.variable].dims[0]
    dates = f"pandas.date_range('2020-01-01', periods={data.sizes[along]}, freq='D')"
    steps = [f"data = data[[{request.variable!r}]].assign(time=({along!r}, {dates}))  # put in the true dates"]
    raise request.hand_over(what, steps)


def moving_levels(request: Request, data: Any, depth: str, wanted: float, scale: float, rest: dict[str, Any]) -> Any:
    """The refusal for profiles whose levels lie at other depths each time."""
    level = data[depth].dims[-1]
    metres = f"data[{depth!r}]" if scale == 1 else f"{scale:g} * data[{depth!r}]"
    steps = [
        f"distance = abs({metres} - {wanted:g}).fillna(numpy.inf)",
        f"data = data.isel({{{level!r}: distance.argmin({level!r})}})  # the nearest level of each profile",
        f"data[{request.variable!r}] = data[{request.variable!r}].where(distance.min({level!r}) <= 2)  # within 2 m",
    ]
    return request.hand_over(f"holds profiles whose levels lie at other depths each time, in {depth!r}", steps, rest)
