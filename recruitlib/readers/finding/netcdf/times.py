"""The time axis, with its bounds and its calendar."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError, notify
from recruitlib.readers.finding.netcdf.handover import Request
from recruitlib.readers.naming import names
from recruitlib.readers.options import listed

JULIAN_DAY_NUMBERS = r"since -471[23]-"
YEAR_LAST = r"since (\d\d?)[-/.](\d\d?)[-/.](\d{4})"
ELAPSED = r"(.* )?(time|t|date|datetime|days?|hours?|age|year)"
RAW = ", decode_times=False"


def is_dated(variable: Any) -> bool:
    """Decoded or not."""
    if variable.dtype.kind == "M" or " since " in str(variable.attrs.get("units")):
        return True
    return variable.dtype == object and variable.size > 0 and hasattr(variable.to_numpy().flat[0], "calendar")


def bounds_of(variable: Any) -> str | None:
    return variable.attrs.get("bounds") or variable.encoding.get("bounds")


def find(name: str, data: Any, main: str | None, chosen: Any) -> str | None:
    """The variable with the dates of `main`: the longest, and of those the one that says that it is the time."""
    bounds = {bounds_of(variable) for variable in data.variables.values()}
    dated = [key for key, one in data.variables.items() if is_dated(one) and key not in bounds]
    dated = [key for key in dated if not re.search("bnds|bounds", key)]
    if chosen is not None:
        named = names.candidates(listed(chosen)[0], dated)
        return names.choose(name, listed(chosen)[0], dated, {}, "time") if named else None

    def merit(key: str) -> tuple[bool, int, bool, bool]:
        variable = data[key]
        long_dims = {dim for dim in variable.dims if data.sizes[dim] > 1}
        fits_main = main is None or long_dims <= set(data[main].dims)
        is_declared = variable.attrs.get("standard_name") == "time" or variable.attrs.get("axis") == "T"
        return fits_main, variable.size, is_declared, key.lower() == "time"

    return max(dated, key=merit, default=None)


def elapsed_dimension(data: Any, main: str) -> str | None:
    """Where there are no dates: the dimension along which the rules for tables may still find a time."""
    for key, variable in data.variables.items():
        if key != main and variable.ndim == 1 and variable.dims[0] in data[main].dims and names.fits(key, ELAPSED):
            return variable.dims[0]
    return None


def of_coverage(name: str, data: Any) -> pd.Timestamp | None:
    """The middle of the period that the file says it covers. A daily file is dated by its day."""
    texts = [str(data.attrs.get(f"time_coverage_{end}", "")) for end in ("start", "end")]
    start, end = (pd.to_datetime(text, errors="coerce", utc=True) for text in texts)
    if pd.isna(start):
        return None
    if pd.isna(end):
        end = start
    middle = (start + (end - start) / 2).tz_convert(None).round("s")
    notify(f"{name} has no time axis, so it is dated by its time_coverage_start and time_coverage_end.")
    is_daily = pd.Timedelta(hours=23) <= end - start <= pd.Timedelta(days=2)
    return middle.normalize() if is_daily else middle


def dates(request: Request, data: Any, time: str) -> np.ndarray:
    """One for each step of a time axis, and NaT where there is none."""
    stamps = _decoded(request, data[time], data[time].attrs)
    methods = str(data[request.variable].attrs.get("cell_methods", ""))
    if "climatology" in data[time].attrs:
        notify(
            f"{request.name} holds a climatology. Its times stand for many years, and are taken as they are written."
        )
    _mention_doubtful_dates(request, data[time])
    bounds = bounds_of(data[time])
    if bounds is None or re.search(rf"\b(time|{re.escape(time)}): +point", methods):
        return stamps
    if bounds not in data.variables:
        if re.search(rf"\b(time|{re.escape(time)}):", methods):
            notify(f"{request.name} lacks the bounds {bounds!r}, so each mean stands at its time stamp.")
        return stamps
    return _middles(request, data[bounds], data[time].attrs, stamps)


def _middles(request: Request, bounds: Any, attributes: dict[str, Any], stamps: np.ndarray) -> np.ndarray:
    """A mean is often stamped at the start or the end of its period."""
    if bounds.size != 2 * len(stamps):
        return stamps
    ends = bounds.to_numpy().reshape(-1, 2)
    own_units = {"units": bounds.attrs["units"]} if " since " in str(bounds.attrs.get("units")) else {}
    axis = bounds.isel({bounds.dims[-1]: 0})

    def as_dates(times: np.ndarray) -> np.ndarray:
        return _decoded(request, axis.copy(data=times.reshape(axis.shape)), attributes | own_units)

    middles = as_dates(ends[:, 0] + (ends[:, 1] - ends[:, 0]) / 2)
    shifts = pd.Series(middles - stamps).abs()
    half_periods = pd.Series(middles - as_dates(ends[:, 0])).abs()
    if not (shifts <= 1.1 * half_periods).all():  # as when the user has moved the times
        notify(f"{request.name}: the bounds {bounds.name!r} do not enclose its times, and were not used.")
        return stamps
    if shifts.max() > pd.Timedelta(0):
        notify(f"{request.name}: each value stands in the middle of its period, which {bounds.name!r} gives.")
    return middles


def _decoded(request: Request, time: Any, attributes: dict[str, Any]) -> np.ndarray:
    import xarray

    values = time.to_numpy().ravel()
    if getattr(time.dtype, "tz", None):
        values = pd.to_datetime(values, utc=True).tz_convert(None).to_numpy()
    is_known = pd.notna(values)
    units = {key: attributes[key] for key in ("units", "calendar") if key in attributes and values.dtype.kind in "iuf"}
    rows = xarray.Dataset({"row": ("time", np.flatnonzero(is_known))}, {"time": ("time", values[is_known], units)})
    try:
        with warnings.catch_warnings(action="ignore"):  # on ancient origins
            rows = xarray.decode_cf(rows)
            if rows["time"].dtype == object:
                rows = _in_our_calendar(rows, time)
        moments = pd.Series(rows["time"].to_numpy(), rows["row"].to_numpy()).dt.round("s")
    except (ValueError, OverflowError, TypeError, AttributeError):
        raise _without_dates(request, time) from None
    if not moments.dt.year.between(1700, 2200).all():
        raise _without_dates(request, time)
    return moments.reindex(range(len(values))).to_numpy("M8[us]")


def _in_our_calendar(rows: Any, time: Any) -> Any:
    calendar = rows["time"].dt.calendar
    units = str(time.attrs.get("units") or time.encoding.get("units"))
    if calendar == "julian" and re.search(JULIAN_DAY_NUMBERS, units):
        real = [date.change_calendar("proleptic_gregorian").isoformat() for date in rows["time"].to_numpy()]
        return rows.assign_coords(time=pd.to_datetime(real, format="ISO8601"))
    return rows.convert_calendar("standard", align_on="year", use_cftime=False)


def _mention_doubtful_dates(request: Request, time: Any) -> None:
    about = time.attrs | time.encoding
    units = str(about.get("units"))
    first = time.to_numpy().flat[0] if time.size else None
    calendar = about.get("calendar") or getattr(first, "calendar", None)
    if calendar == "360_day":
        notify(f"{request.name} has years of 360 days. Each time keeps its place in the year.")
    if calendar == "julian" and not re.search(JULIAN_DAY_NUMBERS, units):
        notify(
            f"{request.name} has the Julian calendar. Its dates are taken as written, as models mean them. "
            "True Julian dates lie 13 days later in ours, from 1900 to 2099."
        )
    origin = re.search(YEAR_LAST, units)
    if origin and int(origin[1]) != int(origin[2]) and max(int(origin[1]), int(origin[2])) <= 12:
        day_first = units.replace(origin[0], f"since {origin[3]}-{origin[2]}-{origin[1]}")
        notify(
            f"{request.name}: in {units!r}, the month is taken to come first. If the day does, open the file with "
            f"xarray.open_dataset(..., decode_times=False), set data[{time.name!r}].attrs['units'] = {day_first!r}, "
            "and give that data."
        )


def _without_dates(request: Request, time: Any) -> InputError:
    key = str(time.name)
    units = str(time.attrs.get("units") or time.encoding.get("units"))
    step = units.split()[0].lower()
    origin = re.search(r"since (\d+)-(\d\d?)", units)
    what = f"has times in {units!r} that give no dates from 1700 to 2200"
    if origin and step.startswith("month"):
        year = int(origin[1]) if int(origin[1]) >= 1700 else 2001  # a climatology has no year of its own
        steps = [
            f"start = pandas.Timestamp({year}, {int(origin[2])}, 15)",
            f"months = [start + pandas.DateOffset(months=int(month // 1)) for month in data[{key!r}].values]",
            f"data = data.assign_coords({{{key!r}: (data[{key!r}].dims, months)}})",
        ]
        return request.hand_over("counts months, which differ in length", steps, opening=RAW)
    since_start = f"data[{key!r}].values - data[{key!r}].values[0]"
    if time.dtype.kind in "iuf":
        elapsed = f"{since_start}, {{'units': {step!r}}}"
    else:
        elapsed = f"pandas.to_timedelta({since_start})"
    steps = [
        f"elapsed = (data[{key!r}].dims, {elapsed})  # since the first",
        "dated = [key for key in data.variables if 'since' in str(data[key].attrs.get('units'))]",
        f"data = data.drop_vars({{{key!r}, *dated}}).assign_coords(time=elapsed)",
    ]
    return request.hand_over(what, steps, opening=RAW)
