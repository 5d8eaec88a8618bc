"""One place of an xarray Dataset through time, as a plain table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, argument, listing, notify
from recruitlib.readers.converting.temperatures import is_temperature
from recruitlib.readers.finding.frames import plain
from recruitlib.readers.finding.netcdf import axes, choices, layouts, places, times, values
from recruitlib.readers.finding.netcdf.handover import Origin, Request
from recruitlib.readers.naming import names, roles
from recruitlib.readers.options import Reading, listed
from recruitlib.readers.table import Table, distinct, with_unit

ANY_CELL = "?"  # as the wanted variable: all of them, in some cell, to see what the file holds
MOST_ROWS = 1_000_000  # of a table of counts or measurements, which is taken whole


def table(origin: Origin, data: Any, options: Reading, wanted: str | None) -> Table:
    """With no variable `wanted`, the dimensions that `where` leaves open become columns."""
    is_series = wanted not in (None, ANY_CELL)
    aliases = _aliases(data)
    measured = _measured(origin, data, options, wanted)
    if is_series:
        main = names.choose(origin.name, str(wanted), measured, aliases)
    else:
        main = max(measured, key=lambda key: data[key].size)
    request = Request(origin, main, dict(options.filters()))

    time = times.find(origin.name, data, main, options.time)
    layouts.refuse_ragged(request, data, time)
    data, time, along = _with_time_axis(request, data, time, is_series)
    data = _with_track(data, main, along)
    place = places.narrowed(request, data, along)
    words = [
        f"{axis} {value:g}" if isinstance(value, float) else f"{axis} {value}" for axis, value in place.found.items()
    ]
    if wanted == ANY_CELL and place.free:
        words += choices.spans(place)
        place.choose(choices.cell_with_values(place))
    if is_series or place.main.size > MOST_ROWS:
        choices.refuse_open_choice(place)

    variables = _on_the_rows(place)
    checked = variables
    if is_series:
        variables = _needed(place, variables, data, aliases, options)
        checked = [main]
    cells, titles = _cells(place, variables, [] if options.keeps_everything else checked)
    if time:
        cells = _dated(place, cells, time, titles[main])
    aliases = {alias: titles[key] for alias, key in aliases.items() if key in titles} | titles
    may_be_land = is_series and (place.is_from_grid or is_temperature(titles[main]))
    return Table(
        origin.name,
        cells,
        ", ".join(["NetCDF" if origin.is_file else "xarray", *words]),
        replace(options, where=place.filters, time="time" if time else options.time),
        aliases,
        place=tuple(place.found.items()),
        variable=titles[main] if is_series else "",
        may_be_land=may_be_land,
    )


def refuse_land(table: Table) -> None:
    """Judged over all the files, since a cloud may hide the sea on any one day."""
    if not table.may_be_land or table.cells[table.variable].dtype != float:
        return
    known = table.cells[table.variable].dropna()
    at = "".join(f", {axis} {value}" for axis, value in table.place).replace(",", " at", 1)
    advice = f"Move {argument('where')} out to sea, or to another depth"
    if known.empty and table.place:
        raise InputError(
            f"{table.name} has no {table.variable!r}{at}: that place is on land, below the sea floor, "
            f"or was never measured. {advice}."
        )
    if len(known) and not known.any() and not table.options.keeps_everything:
        raise InputError(
            f"{table.name}: {table.variable!r} is 0 at all times{at}, which is how some models write land. "
            f"{advice}. If the zeros are real, give {argument('missing', [])}."
        )


def _aliases(data: Any) -> dict[str, str]:
    aliases = {}
    for key, variable in data.variables.items():
        for attribute in ("standard_name", "long_name"):
            if attribute in variable.attrs:
                aliases[str(variable.attrs[attribute])] = key
    return aliases


def _measured(origin: Origin, data: Any, options: Reading, wanted: str | None) -> list[str]:
    """The variables that are no time, no bounds and no axis of a grid."""
    bounds = {times.bounds_of(variable) for variable in data.variables.values()}
    measured = []
    for key, variable in data.variables.items():
        is_bounds = key in bounds or re.search("bnds|bounds", key)
        if key not in data.dims and not is_bounds and not times.is_dated(variable):
            measured.append(key)
    if origin.groups and (not measured or (wanted and wanted != ANY_CELL and not names.candidates(wanted, measured))):
        request = Request(origin, wanted or "", dict(options.filters()))
        what = f"keeps its variables in groups: {listing(map(repr, origin.groups))}"
        raise request.hand_over(what, [], opening=f", group={origin.groups[0]!r}")
    if not measured:
        raise InputError(f"{origin.name} holds only coordinates, and no variable with values.")
    return measured


def _with_time_axis(request: Request, data: Any, time: str | None, is_series: bool) -> tuple[Any, str | None, Any]:
    """The data without dimensions of length 1, the variable with the dates if there is one, and its dimension."""
    main = request.variable
    if time is None:
        along = times.elapsed_dimension(data, main)
        if along or not is_series:
            return _squeezed(data, along), None, along
        for dim in data[main].dims:
            if names.fits(dim, "time|t|month|dayofyear|week") and data.sizes[dim] > 1:
                layouts.refuse_undated(request, data, dim)
        date = times.of_coverage(request.name, data)
        if date is None:
            steps = ["data = data.assign(date=pandas.Timestamp('2020-06-01'))  # put in the true date"]
            raise request.hand_over(
                "gives no time: no variable counts since a date, as in 'days since 2000-01-01'", steps
            )
        time = "time of coverage"
        data = data.assign_coords({time: date})

    data = _squeezed(data, None)
    layouts.refuse_own_times(request, data, time)
    if data[time].ndim == 0:
        along = "one time"
        widened = {key: data[key].variable.set_dims((along, *data[key].dims)) for key in (main, time)}
        for key, variable in widened.items():
            variable.encoding = data[key].encoding
        return data.drop_vars(list(widened)).assign(widened), time, along
    (along,) = data[time].dims
    if along not in data[main].dims:
        if is_series and not data[main].dims:
            raise InputError(f"{request.name}: {main!r} is one value, which does not change with {time!r}.")
        layouts.refuse_undated(request, data, data[main].dims[0])
    return data, time, along


def _squeezed(data: Any, kept: str | None) -> Any:
    return data.squeeze([dim for dim, size in data.sizes.items() if size == 1 and dim != kept])


def _with_track(data: Any, main: str, along: str | None) -> Any:
    """Some data centres give a ship's positions dimensions of their own, as long as the time."""
    in_use = {dim for variable in data.data_vars.values() if variable.ndim > 1 for dim in variable.dims}
    for key in list(data.variables):
        variable = data[key]
        if variable.dims != (key,) or key in in_use or key in data[main].dims or variable.size != data.sizes.get(along):
            continue
        if axes.axis_of(variable) in ("latitude", "longitude"):
            data = data.drop_dims(key).assign({key: (along, variable.to_numpy(), variable.attrs)})
    return data


def _on_the_rows(place: places.Place) -> list[str]:
    """The variables that have a value for each of the main one's."""
    main = place.main
    keys = []
    for key, variable in place.data.variables.items():
        fits_main = set(variable.dims) <= set(main.dims) and (variable.ndim > 0 or main.size == 1)
        if fits_main and not times.is_dated(variable):
            keys.append(key)
    return keys


def _needed(place: places.Place, keys: list[str], whole: Any, aliases: dict[str, str], options: Reading) -> list[str]:
    """The other fields of a grid would take long to read, and say nothing about the main one."""
    asked = [*place.filters, *listed(options.time), *listed(options.replicates or None)]
    needed = {key for name in asked for key in names.candidates(name, keys, aliases)}
    needed.add(place.request.variable)
    needed.update(str(place.main.attrs.get("ancillary_variables", "")).split())
    for key in keys:
        variable = place.data[key]
        describes_each_time = variable.ndim > 0 and (whole[key].ndim == 1 or axes.axis_of(variable))
        if describes_each_time or names.fits(key, names.FLAGS):
            needed.add(key)
    return [key for key in keys if key in needed]


def _flat(variable: Any, main: Any) -> np.ndarray:
    return variable.variable.set_dims(dict(main.sizes)).to_numpy().ravel()


def _cells(place: places.Place, keys: list[str], checked: list[str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The columns, and the title of each variable. Those in `checked` lose their invalid values."""
    titles = dict(zip(keys, distinct([_title(place, key) for key in keys])))
    columns = {}
    for key, title in titles.items():
        variable = place.data[key]
        if key in checked:
            variable = values.valid(place.request.origin, variable)
        columns[title] = plain(pd.Series(_flat(variable, place.main)))
    cells = pd.DataFrame(columns)
    cells.index += 1
    return cells, titles


def _dated(place: places.Place, cells: pd.DataFrame, time: str, main_title: str) -> pd.DataFrame:
    request = place.request
    dates = place.data[time].copy(data=times.dates(request, place.data, time))
    cells = cells.drop(columns="time", errors="ignore")
    cells.insert(0, "time", _flat(dates, place.main))
    is_undated = cells["time"].isna()
    lost = (is_undated & cells[main_title].notna()).sum()
    if lost:
        notify(f"{request.name}: left out {lost} values that have no time, or whose date is not in our calendar.")
    return cells[~is_undated]


def _title(place: places.Place, key: str) -> str:
    """What its attributes say that a variable is goes into its name, which the rules for tables go by."""
    variable = place.data[key]
    name = key
    if key != place.request.variable:
        axis = axes.axis_of(variable)
        is_station = variable.attrs.get("cf_role") in ("timeseries_id", "trajectory_id")
        is_flag = "flag_meanings" in variable.attrs
        if axis and not names.fits(key, roles.POSITIONS):
            name = f"{key} {axis}"
        elif is_station and not names.fits(key, roles.STATIONS):
            name = f"{key} station"
        elif is_flag and not names.fits(key, names.FLAGS):
            name = f"{key} flag"
    return with_unit(name, values.unit(variable))
