"""One cell of a NetCDF file through time, by way of xarray."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers import names
from recruitlib.readers.cells import as_text, comparable
from recruitlib.readers.containers.frames import plain
from recruitlib.readers.options import Reading, listed
from recruitlib.readers.table import Table, with_unit

AXES = {
    "latitude": r"(.* )?lat(itude)?( .*)?|degrees? ?n(orth)?",
    "longitude": r"(.* )?lon(g|gitude)?( .*)?|degrees? ?e(ast)?",
    "depth": r"depth[tuvw]?|deph|z|z?lev(el)?|altitude|pres(sure)?",
}
ANY_CELL = "?"  # as the wanted variable: all of them, in the first cell, to see what the file holds


def read(name: str, source: Path | bytes, options: Reading, wanted: str | None) -> Table:
    try:
        import netCDF4
        import xarray
    except ImportError:
        raise InputError(
            f"{name} is a NetCDF file, which needs the project's 'netcdf' extra. Run: pip install xarray netCDF4"
        ) from None
    try:
        file = netCDF4.Dataset(name, memory=source) if isinstance(source, bytes) else netCDF4.Dataset(source.resolve())
        store = xarray.backends.NetCDF4DataStore(file)
        with (
            warnings.catch_warnings(action="ignore", category=xarray.SerializationWarning),
            xarray.open_dataset(store, decode_times=False, decode_timedelta=False) as data,
        ):
            return _table(name, data, options, wanted)
    except (OSError, RuntimeError):
        raise InputError(f"{name} is damaged, or is not NetCDF. Fetch it again.") from None


def _table(name: str, data: Any, options: Reading, wanted: str | None) -> Table:
    time = _time(name, data, options)
    if not data[time].ndim:
        data = data.set_coords(time).expand_dims(time)
    (along,) = data[time].dims
    timed = [key for key, one in data.variables.items() if along in one.dims and key != time]
    aliases = {str(data[key].attrs.get(label, key)): key for key in timed for label in ("standard_name", "long_name")}
    if not (measured := [key for key in timed if not re.search("bnds|bounds", key)]):
        raise InputError(f"{name} has no variable that changes with {time!r}. Check {argument('time')}.")
    is_named = wanted not in (None, ANY_CELL)
    main = names.choose(name, str(wanted), measured, aliases) if is_named else max(measured, key=lambda k: data[k].ndim)
    cell, places, left = _cell(name, data, set(data[main].dims) - {along}, dict(options.filters()), wanted == ANY_CELL)
    # Beside the wanted variable: its flags, the moving position of a ship, and whatever the filters need.
    needed = [key for filtered in left for key in names.candidates(filtered, measured, aliases)]
    kept = [key for key in measured if not is_named or key in (main, *needed) or data[key].ndim == 1 or _is_flag(key)]
    point = data.isel(cell)
    cells = pd.DataFrame({key: point[key].to_numpy() for key in kept if point[key].ndim == 1})
    if is_named and cell and cells[main].isna().all():
        raise InputError(
            f"{name} has no {main!r} at {', '.join(places)}: that cell is on land, or below the sea floor. "
            f"Move {argument('where')} out to sea, or higher up."
        )
    titles = {key: with_unit(key, _unit(data[key].attrs)) for key in cells}
    cells = pd.DataFrame({titles[key]: plain(column) for key, column in cells.items()})
    cells.insert(0, "time", _dates(name, data[time]), allow_duplicates=True)
    aliases = {alias: titles[key] for alias, key in (aliases | {key: key for key in titles}).items() if key in titles}
    cells = cells[cells["time"].notna()].set_axis(cells.index[cells["time"].notna()] + 1)
    return Table(name, cells, ", ".join(["NetCDF", *places]), replace(options, where=left, time="time"), aliases)


def _unit(attributes: dict[str, Any]) -> str:
    """What a mass or an amount is of stands in the variable's names, and not in its unit."""
    unit, about = str(attributes.get("units", "")), f"{attributes.get('standard_name')} {attributes.get('long_name')}"
    found = re.search("(?:as|organic)[_ ](carbon|nitrogen)|(chlorophyll)", about.lower())
    return f"{unit} {found[1] or found[2]}" if found and re.match("[kmnuµ]?(g|mol)", unit) else unit


def _is_flag(key: str) -> bool:
    return bool(re.fullmatch(names.FLAGS, names.bare(key)))


def _time(name: str, data: Any, options: Reading) -> str:
    found = [key for key, one in data.variables.items() if " since " in str(one.attrs.get("units")) and one.ndim < 2]
    if not found:
        raise InputError(f"{name} has no time in units such as 'days since 2000-01-01'. Read it into a DataFrame.")
    if options.time is not None:
        return names.choose(name, listed(options.time)[0], found, {}, "time")
    return max(found, key=lambda key: (data[key].size, key.lower() == "time"))


def _dates(name: str, time: Any) -> pd.Series:
    import xarray

    try:
        decoded = xarray.decode_cf(
            xarray.Dataset({"row": ("time", range(time.size))}, {"time": ("time", time.data, time.attrs)})
        )
        if decoded["time"].dtype == object:  # a model's calendar, without leap days or with 360 days
            decoded = decoded.convert_calendar("standard", align_on="year", use_cftime=False)
    except (ValueError, OverflowError):
        raise InputError(f"{name}: times in {time.attrs['units']!r} give no dates. Read it into a DataFrame.") from None
    return pd.Series(decoded["time"].to_numpy(), decoded["row"].to_numpy()).dt.round("s")


def _cell(
    name: str, data: Any, dims: set[str], where: dict[str, Any], is_any: bool
) -> tuple[dict[str, int], list[str], dict[str, Any]]:
    """The index on each dimension, the same in words, and the filters that are not about the grid."""
    fixed = data.isel({dim: 0 for dim in data.dims if dim not in dims})  # a mooring repeats its depths at every time
    keys = [key for key in data.variables if set(data[key].dims) <= dims or (_axis(key) and dims & {*data[key].dims})]
    axes: dict[str, Any] = {}
    for key in sorted(keys, key=lambda key: (key not in data.coords, -data[key].ndim, key)):
        labels = [key, *(str(data[key].attrs.get(label)) for label in ("standard_name", "units"))]
        axes.setdefault(next(filter(None, map(_axis, labels)), key), fixed[key])
    axes |= {dim: data[dim] for dim in dims if dim not in data.variables}
    asked = {key: axis if (axis := _axis(key) or key) in axes else key for key in where}
    point = {asked[key]: where[key] for key in where if asked[key] in axes}
    cell, places = dict[str, int](), []
    for axis in point:
        together = {other: axes[other] for other in point if axes[other].dims == axes[axis].dims}
        index = _nearest(name, together, point)
        cell |= dict(zip(axes[axis].dims, index))
        places.append(f"{axis} {_shown(axes[axis].to_numpy()[index])}")
    free = {dim for dim in dims - cell.keys() if data.sizes[dim] > 1}
    located = {axis: one for axis, one in axes.items() if axis in AXES and free & set(one.dims)}
    located |= {dim: data[dim] for dim in free if not any(dim in one.dims for one in located.values())}
    spans = [f"{axis} {_span(one)}" for axis, one in sorted(located.items())]
    if free and not is_any:
        example = {
            axis: float(f"{one.to_numpy().flat[0]:.6g}") if axis in AXES else ... for axis, one in located.items()
        }
        raise InputError(f"{name} covers {', '.join(spans)}. Choose a point with {argument('where', point | example)}.")
    left = {key: value for key, value in where.items() if asked[key] not in axes}
    return dict.fromkeys(dims, 0) | cell, places + spans, left


def _axis(label: str) -> str | None:
    return next((axis for axis, pattern in AXES.items() if re.fullmatch(pattern, names.bare(label))), None)


def _shown(value: Any) -> str:
    return (
        f"{value:.6g}"
        if isinstance(value, np.number)
        else as_text(value.decode() if isinstance(value, bytes) else value)
    )


def _span(axis: Any) -> str:
    values = axis.to_numpy()
    is_number = values.dtype.kind in "iuf"
    return f"{np.nanmin(values):g} to {np.nanmax(values):g}" if is_number else listing(map(_shown, values.flat))


def _nearest(name: str, axes: dict[str, Any], point: dict[str, Any]) -> tuple[int, ...]:
    """Among coordinates that share their dimensions, as latitude and longitude do on a curved grid."""
    offsets = {}
    for axis, coordinate in axes.items():
        values, wanted = coordinate.to_numpy(), comparable(as_text(point[axis]))
        if axis not in AXES:
            offsets[axis] = np.vectorize(lambda value, w=wanted: 0.0 if comparable(_shown(value)) == w else 1e9)(values)
        elif not isinstance(wanted, float):
            raise InputError(f"{name}: {axis} = {point[axis]!r} is not one number. Correct {argument('where')}.")
        elif axis == "depth":  # counted up or down; the top level reaches the surface
            offsets[axis] = np.abs(values) - max(abs(wanted), np.nanmin(np.abs(values)))
        else:
            offsets[axis] = (values - wanted + 180.0) % 360 - 180
    squeeze = {"longitude": np.cos(np.radians(axes["latitude"].to_numpy()))} if "latitude" in axes else {}
    distance = sum((offset * squeeze.get(axis, 1)) ** 2 for axis, offset in offsets.items())
    index = tuple(map(int, np.unravel_index(np.nanargmin(distance), np.shape(distance))))
    for axis, offset in offsets.items():
        around = np.asarray(offset)[tuple(slice(max(place - 1, 0), place + 2) for place in index)]
        spacing = np.nanmax(
            np.abs((around - offset[index] + 180) % 360 - 180 if axis == "longitude" else around - offset[index])
        )
        is_grid = around.size > 1 and (len(axes) == 1 or around.ndim > 1)  # and not one station, or a list of them
        if abs(offset[index]) > (0.501 * spacing if is_grid else 0.5) * (axis in AXES):
            raise InputError(
                f"{name}: {axis} = {point[axis]} is off the grid, which has {_span(axes[axis])}. "
                f"Correct {argument('where')}."
            )
    return index
