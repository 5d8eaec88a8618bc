"""Choose one cell of a grid, or one station, by `where`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.cells import as_text, comparable, fold
from recruitlib.readers.finding.netcdf import axes, layouts
from recruitlib.readers.finding.netcdf.handover import Request
from recruitlib.readers.naming.names import fits

STATION_LEEWAY = 0.5  # degrees or metres, where there is no grid to give a spacing
TOP_LEVEL_METRES = 10  # a top level no deeper than this stands for the surface
SWAY_METRES = 3  # a level that strays no further from its mean depth is always one level


@dataclass
class Place:
    """The data, narrowed step by step."""

    request: Request
    data: Any
    along: str | None  # the dimension of time
    filters: dict[str, Any]  # what is left of `where`
    used: dict[str, Any] = field(default_factory=dict)  # and what has chosen the place
    found: dict[str, str | float] = field(default_factory=dict)  # its coordinates
    is_from_grid: bool = False

    @property
    def main(self) -> Any:
        return self.data[self.request.variable]

    @property
    def free(self) -> list[str]:
        """The dimensions along which a choice is still to be made."""
        return [dim for dim in self.main.dims if dim != self.along]

    def coordinate(self, axis: str) -> Any:
        """The variable that gives this axis for the main one, if any. One that only follows the time does not."""
        candidates = []
        for key in self.data.variables:
            variable = self.data[key]
            if key == self.request.variable or variable.dims == (self.along,):
                continue
            spatial = set(variable.dims) - {self.along}
            most_dims = 1 if axis == "depth" else 2  # a depth with more is the sea floor
            if spatial <= set(self.free) and len(spatial) <= most_dims and axes.axis_of(variable) == axis:
                candidates.append(variable)
        return max(candidates, key=self._merit, default=None)

    def _merit(self, variable: Any) -> tuple[bool, bool, bool, bool]:
        is_fixed = self.along not in variable.dims
        is_pressure = "pres" in str(variable.name).lower()
        return variable.ndim > 0, is_fixed, variable.name in self.data.coords, not is_pressure

    def key_of(self, dim: str) -> str:
        """A dimension without coordinates is chosen by position, which must not pass for degrees or metres."""
        if dim not in self.data.variables and fits(dim, "lat|latitude|lon|longitude|depth|z|pres|pressure"):
            return f"{dim} index"
        return dim

    def named(self, key: str) -> Any:
        """The variable or dimension that a key of `where` names, if it could choose a place."""
        for name in self.data.variables:
            variable = self.data[name]
            spatial = set(variable.dims) - {self.along}
            if fold(name) != fold(key) or name == self.request.variable or not spatial <= set(self.free):
                continue
            if self.along not in variable.dims or (spatial and axes.axis_of(variable) == "depth"):
                return variable
        for dim in self.free:
            if dim not in self.data.variables and fold(self.key_of(dim)) == fold(key):
                return self.data[dim].rename("position")
        return None

    def take(self, key: str) -> Any:
        self.used[key] = self.filters.pop(key)
        return self.used[key]

    def choose(self, cell: dict[str, Any]) -> None:
        self.is_from_grid = self.is_from_grid or bool(cell)
        self.data = self.data.isel(cell)


def narrowed(request: Request, data: Any, along: str | None) -> Place:
    place = Place(request, data, along, dict(request.where))
    # In this order, because a station's levels, or a node's, can only be told once it has been chosen.
    _by_label(place, most_dims=1)
    _by_position(place)
    _by_label(place, most_dims=2)
    _by_depth(place)
    for axis in axes.NAMES:
        coordinate = place.coordinate(axis)
        if axis not in place.found and coordinate is not None and coordinate.ndim == 0:
            place.found[axis] = _rounded(coordinate * axes.scale(axis, coordinate))
    return place


def _rounded(value: Any) -> float:
    return float(f"{float(value):.6g}") + 0.0  # and not -0


def label_of(value: Any) -> str | float:
    return _rounded(value) if isinstance(value, np.number | float | int) else as_text(value)


def _by_label(place: Place, most_dims: int) -> None:
    """A station's name, a sigma level, or the position along a dimension without coordinates."""
    for key in list(place.filters):
        variable = place.named(key)
        if variable is None or axes.axis_of(variable) or variable.ndim > most_dims:
            continue
        wanted = place.take(key)
        target = comparable(as_text(wanted))
        if isinstance(target, float):
            target = _rounded(target)
        labels = [label_of(value) for value in variable.to_numpy().flat]
        matches = [index for index, label in enumerate(labels) if comparable(str(label)) == target]
        if len(matches) != 1:
            problem = f"fits {len(matches)} places" if matches else f"is off the grid, which has {listing(labels)}"
            raise InputError(f"{place.request.name}: {key} = {wanted} {problem}. Correct {argument('where')}.")
        place.choose(dict(zip(variable.dims, np.unravel_index(matches[0], variable.shape))))
        place.found[key] = labels[matches[0]]


def _asked(place: Place, axis: str) -> tuple[Any, float] | None:
    """The coordinate, and the value wanted in degrees or in metres down. By its own name, it keeps its own unit."""
    for key in list(place.filters):
        coordinate = place.named(key)
        has_own_name = coordinate is not None and axes.axis_of(coordinate) == axis
        if not has_own_name:
            coordinate = place.coordinate(axis) if axes.asked_by(key) == axis else None
        if coordinate is None:
            continue
        written = place.take(key)
        wanted = comparable(as_text(written)) if np.ndim(written) == 0 else ""
        if not isinstance(wanted, float):
            raise InputError(
                f"{place.request.name}: {axis} = {written!r} is not one number. Correct {argument('where')}, or "
                "average over the range with xarray, and give the result: data.sel(depth=slice(0, 10)).mean('depth')."
            )
        if has_own_name and fold(key) not in ("lat", "latitude", "lon", "longitude", "depth"):
            wanted *= axes.scale(axis, coordinate)
        return coordinate, wanted
    return None


def _by_position(place: Place) -> None:
    coordinates = {}
    targets = {}
    for axis in ("latitude", "longitude"):
        if asked := _asked(place, axis):
            coordinate, targets[axis] = asked
            coordinates[axis] = _fixed_position(place, coordinate.astype(float) * axes.scale(axis, coordinate))
    if len(coordinates) == 2 and coordinates["latitude"].dims == coordinates["longitude"].dims:
        _choose_nearest(
            place, _without_placeholders(coordinates), targets
        )  # on a curved grid, or in a list of stations
        return
    for axis, coordinate in coordinates.items():
        if coordinate.ndim > 1:
            raise InputError(f"{place.request.name} has a curved grid. Give {argument('where')} both lat and lon.")
        _choose_nearest(place, {axis: coordinate}, targets)


def _without_placeholders(coordinates: dict[str, Any]) -> dict[str, Any]:
    """Models that leave out the land give all its cells one position, such as 0, 0."""
    latitude, longitude = coordinates.values()
    is_placeholder = (latitude == longitude) & latitude.isin([0, -1])
    if is_placeholder.sum() < 2:
        return coordinates
    return {axis: coordinate.where(~is_placeholder) for axis, coordinate in coordinates.items()}


def _fixed_position(place: Place, coordinate: Any) -> Any:
    """Some models repeat their grid at every time."""
    if place.along not in coordinate.dims:
        return coordinate
    if (coordinate.max(place.along) - coordinate.min(place.along)).max() > 0.1:
        choice = {dim: 0 for dim in coordinate.dims if dim != place.along}
        steps = [f"data = data.isel({choice!r})  # the first; count up for the others"]
        raise place.request.hand_over(f"holds tracks, whose {coordinate.name!r} changes with time", steps, where={})
    return coordinate.max(place.along)


def _choose_nearest(place: Place, coordinates: dict[str, Any], targets: dict[str, float]) -> None:
    offsets = {}
    distance = 0
    for axis, coordinate in coordinates.items():
        offsets[axis] = coordinate.to_numpy() - targets[axis]
        weight = 1.0
        if axis == "longitude":
            offsets[axis] = _wrapped(offsets[axis])
            weight = np.cos(np.radians(targets.get("latitude", 0)))
        distance = distance + (weight * offsets[axis]) ** 2
    distance = np.nan_to_num(distance, nan=np.inf)
    index = np.unravel_index(np.argmin(distance), np.shape(distance))

    for axis, coordinate in coordinates.items():
        is_list = coordinate.ndim == 1 and axis != "depth" and _is_list_of_stations(place, coordinate)
        reach = STATION_LEEWAY if is_list else _half_a_step(axis, np.asarray(offsets[axis]), index)
        if not abs(offsets[axis][index]) <= reach:
            raise InputError(
                f"{place.request.name}: {axis} = {targets[axis]:g} is off the grid, which has {span_of(coordinate)}. "
                f"Correct {argument('where')}."
            )
        if (coordinate == coordinate[index]).sum() > 1 and len(coordinates) == 1 and is_list:
            raise InputError(f"{place.request.name} has several stations there. Give {argument('where')} lat and lon.")
        place.found[axis] = _rounded(coordinate[index])
    place.choose(dict(zip(coordinate.dims, index)))


def _is_list_of_stations(place: Place, coordinate: Any) -> bool:
    latitude = place.coordinate("latitude")
    longitude = place.coordinate("longitude")
    return latitude is not None and longitude is not None and latitude.dims == longitude.dims == coordinate.dims


def _wrapped(degrees: Any) -> Any:
    return (degrees + 180) % 360 - 180


def _half_a_step(axis: str, offsets: np.ndarray, index: tuple[Any, ...]) -> float:
    """To the furthest of a cell's neighbours."""
    around = offsets[tuple(slice(max(place - 1, 0), place + 2) for place in index)] - offsets[index]
    if axis == "longitude":
        around = _wrapped(around)
    steps = np.abs(around[np.isfinite(around)]) if around.ndim else np.zeros(1)
    return 0.501 * steps.max() if steps.size > 1 else STATION_LEEWAY


def _by_depth(place: Place) -> None:
    asked = _asked(place, "depth")
    if not asked:
        return
    coordinate, wanted = asked
    scale = axes.scale("depth", coordinate)
    depths = coordinate.astype(float) * scale
    levels = _mean_levels(place, depths)
    known = np.sort(levels.to_numpy()[levels.notnull().to_numpy()])
    if not len(known):
        raise InputError(f"{place.request.name} has no values in {coordinate.name!r}, so it gives no depths.")
    if known[0] >= 0:
        wanted = abs(wanted)
    if place.along in depths.dims and not _keeps_its_place(place, depths, levels, wanted):
        raise layouts.moving_levels(
            place.request, place.data, str(coordinate.name), wanted, scale, _besides_depth(place)
        )
    half_a_layer = (known[1] - known[0]) / 2 if len(known) > 1 else 0
    if 0 <= wanted < known[0] <= max(TOP_LEVEL_METRES, 1.01 * half_a_layer):
        wanted = known[0]
    _choose_nearest(place, {"depth": levels}, {"depth": wanted})


def _besides_depth(place: Place) -> dict[str, Any]:
    depth_key = list(place.used)[-1]
    return {key: value for key, value in place.request.where.items() if key != depth_key}


def _mean_levels(place: Place, depths: Any) -> Any:
    if place.along not in depths.dims:
        return depths
    return depths.sum(place.along) / depths.count(place.along).where(lambda count: count > 0)


def _keeps_its_place(place: Place, depths: Any, levels: Any, wanted: float) -> bool:
    """Whether the level nearest to the wanted depth sways only a little, or less than halfway to the next."""
    (level,) = levels.dims
    nearest = int(abs(levels - wanted).argmin(level))
    own = depths.isel({level: nearest})
    has_value = place.main.isel({level: nearest}).notnull()
    if (has_value & own.isnull()).any():
        return False
    gaps = np.delete(abs(levels - levels[nearest]).to_numpy(), nearest)
    halfway = np.nanmin([np.inf, *(gaps / 2)])
    sway = float(abs(own - levels[nearest]).max())
    if sway > max(SWAY_METRES, halfway):
        return False
    if sway > min(SWAY_METRES, halfway):
        notify(
            f"{place.request.name}: the level nearest to {wanted:g} m moves between {float(own.min()):.4g} and "
            f"{float(own.max()):.4g} m. All its values were kept."
        )
    return True


def span_of(coordinate: Any) -> str:
    values = coordinate.to_numpy()
    if values.dtype.kind not in "iuf":
        return listing(map(label_of, values.flat))
    known = values[np.isfinite(values)]
    return f"{known.min() + 0.0:g} to {known.max() + 0.0:g}" if known.size else "no values"
