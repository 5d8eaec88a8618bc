"""What is left to choose when `where` has not settled the place, and a point that would do."""

from typing import Any

import numpy as np

from recruitlib.messages import InputError, argument
from recruitlib.readers.finding.netcdf import axes
from recruitlib.readers.finding.netcdf.places import Place, label_of, span_of

SMALL = 1_000_000  # values, which may all be read in search of an example


def _open_coordinates(place: Place) -> dict[str, Any]:
    """The coordinates that would settle the free dimensions, by the key that `where` takes."""
    coordinates = {}
    covered: set[str] = set()
    for axis in ("latitude", "longitude", "depth"):
        coordinate = place.coordinate(axis)
        if coordinate is None or coordinate.ndim == 0:
            continue
        if axis != "depth" or not covered.intersection(coordinate.dims):
            coordinates[axis] = coordinate * axes.scale(axis, coordinate)
            covered.update(set(coordinate.dims) - {place.along})
    for dim in place.free:
        if dim not in covered:
            coordinates[place.key_of(dim)] = place.data[dim]
    return dict(sorted(coordinates.items()))


def spans(place: Place) -> list[str]:
    return [f"{key} {span_of(coordinate)}" for key, coordinate in _open_coordinates(place).items()]


def refuse_open_choice(place: Place) -> None:
    """The example is a point that has values."""
    if not place.free:
        return
    cell = cell_with_values(place)
    example = dict(place.request.where)
    for key, coordinate in _open_coordinates(place).items():
        at_cell = coordinate.isel({dim: index for dim, index in cell.items() if dim in coordinate.dims})
        labels = at_cell.to_numpy().ravel()
        known = labels[np.isfinite(labels)] if labels.dtype.kind == "f" else labels
        example[key] = label_of(known[0] if len(known) else 0)
    unusable = [key for key in place.filters if axes.asked_by(key) and key not in _open_coordinates(place)]
    lacking = ""
    for key in unusable:
        lacking += f" It has no {key} to choose by."
        del example[key]
    for dim in place.free:
        if dim in example and _takes_turns(place, cell, dim):
            del example[dim]
            variable = place.request.variable
            steps = [
                f"data[{variable!r}] = data[{variable!r}].max({dim!r}, keep_attrs=True)  # the one that has a value"
            ]
            raise place.request.hand_over(f"has some of its times under each {dim!r}", steps, example)
    raise InputError(
        f"{place.request.name} covers {', '.join(spans(place))}.{lacking} "
        f"Choose a point with {argument('where', example)}."
    )


def _takes_turns(place: Place, cell: dict[str, int], dim: str) -> bool:
    """Whether the members of a dimension share the times among them, so that choosing one would lose some."""
    if place.along is None or axes.axis_of(place.data[dim]):
        return False
    has_value = place.main.isel({other: index for other, index in cell.items() if other != dim}).notnull()
    return bool(has_value.sum(dim).max() == 1 and has_value.any(place.along).sum() > 1)


def cell_with_values(place: Place) -> dict[str, int]:
    """The first in a sample of the grid, or else its very first."""
    main = place.main
    sample = {dim: slice(0, None, 1) for dim in main.dims}
    if main.size > SMALL:
        sample = {dim: slice(0, 2, 1) for dim in main.dims}
        sample |= {dim: slice(0, None, max(main.sizes[dim] // 40, 1)) for dim in place.free[-2:]}
    values = main.isel(sample)
    has_value = values.notnull() & (values != 0)
    if place.along in has_value.dims:
        has_value = has_value.any(place.along)
    index = np.unravel_index(np.argmax(has_value.to_numpy()), has_value.shape)
    return {dim: int(position) * sample[dim].step for dim, position in zip(has_value.dims, index)}
