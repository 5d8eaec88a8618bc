"""What CF says about a variable's values: which are valid, and in what unit."""

import re
from typing import Any

import numpy as np

from recruitlib.messages import InputError, argument, notify
from recruitlib.readers.finding.netcdf.handover import Origin

# What NetCDF leaves where nothing was written, unless the variable declares a _FillValue.
DEFAULT_FILLS = {"int16": -32767, "int32": -2147483647, "float32": 9.96921e36, "float64": 9.969209968386869e36}
DEFAULT_FILLS |= {"uint16": 65535, "uint32": 4294967295}
SUBSTANCES = "carbon|nitrogen|chlorophyll"


def valid(origin: Origin, variable: Any) -> Any:
    """The variable, with NaN for what lies outside its valid range or was never written."""
    if variable.dtype.kind not in "iuf":
        return variable
    values = variable.to_numpy()
    leeway = abs(float(variable.encoding.get("scale_factor", 0))) / 2

    def is_outside(limits: tuple[float, float]) -> np.ndarray:
        with np.errstate(over="ignore"):
            return (values < _like(limits[0] - leeway, values)) | (values > _like(limits[1] + leeway, values))

    low, high = min(_valid_ranges(variable), key=lambda limits: is_outside(limits).sum())
    is_invalid = is_outside((low, high))
    if is_invalid.any():
        count = f"{is_invalid.sum()} values of {variable.name!r}"
        finding = f"{origin.name}: {count} lie outside its valid range, {low:g} to {high:g}"
        if not origin.is_file and not variable.encoding:  # arithmetic keeps the attributes, and drops the encoding
            raise InputError(
                f"{finding}. If you have rescaled it, that range is out of date: give {argument('missing', [])}. "
                f"If not, take them out first, with .where(lambda x: (x >= {low:g}) & (x <= {high:g}))."
            )
        notify(f"{finding}, and were taken as missing. To keep them, give {argument('missing', [])}.")
    is_invalid |= _is_unwritten(variable, values, leeway) | _is_missing_value(variable, values)
    return variable.where(~is_invalid) if is_invalid.any() else variable


def _like(limit: float, values: np.ndarray) -> Any:
    """So that a float32 on the limit does not lie beyond it."""
    return np.float32(limit) if values.dtype == np.float32 else limit


def _valid_ranges(variable: Any) -> list[tuple[float, float]]:
    """Limits of the packed type are packed. Those of another type may be, so both readings are offered."""
    written = list(np.ravel(variable.attrs.get("valid_range", [])))
    if len(written) != 2:
        written = [np.ravel(variable.attrs.get(name, ""))[0] for name in ("valid_min", "valid_max")]
    stored_type = np.dtype(variable.encoding.get("dtype", variable.dtype))
    is_unsigned = str(variable.encoding.get("_Unsigned")).lower() == "true"
    limits = [-np.inf, np.inf]
    is_packed = False
    for end, limit in enumerate(written):
        if limit.dtype.kind not in "iuf":
            continue
        limits[end] = float(limit)
        if is_unsigned and limit.dtype.kind == "i" and limit < 0:
            limits[end] += 256.0**stored_type.itemsize
        is_packed = limit.dtype == stored_type
    low, high = sorted(_unpacked(variable, limit) for limit in limits)  # a negative scale_factor turns them round
    return [(low, high)] if is_packed else [(low, high), (limits[0], limits[1])]


def _unpacked(variable: Any, number: float) -> float:
    return number * float(variable.encoding.get("scale_factor", 1)) + float(variable.encoding.get("add_offset", 0))


def _is_unwritten(variable: Any, values: np.ndarray, leeway: float) -> np.ndarray:
    fill = DEFAULT_FILLS.get(str(variable.encoding.get("dtype")))
    if fill is None or "_FillValue" in variable.encoding:
        return np.zeros(values.shape, bool)
    return np.isclose(values, _unpacked(variable, fill), rtol=1e-7, atol=leeway)


def _is_missing_value(variable: Any, values: np.ndarray) -> np.ndarray:
    """xarray misses a code that is declared with more digits than the values have."""
    is_missing = np.zeros(values.shape, bool)
    if variable.encoding.get("dtype") == np.float32:
        for code in np.ravel(variable.encoding.get("missing_value", [])):
            if code.dtype.kind == "f":
                is_missing |= np.isclose(values, _unpacked(variable, float(code)), rtol=2e-7, atol=0)
    return is_missing


def unit(variable: Any) -> str:
    """What a mass or an amount is of stands in the variable's names, and not in its unit."""
    if variable.dtype.kind == "m":
        return "d"
    text = str(variable.attrs.get("units", "")).strip()
    if text == "K":  # which in a table's header could be anything
        return "kelvin"
    if not re.match("(kilo|milli|micro|nano|[kmnuµ])?(g|mol)", text):
        return text
    return f"{text} {_substance(variable)}".strip()


def _substance(variable: Any) -> str:
    standard_name = str(variable.attrs.get("standard_name", ""))
    if expressed := re.search(f"expressed_as_({SUBSTANCES})", standard_name):
        return expressed[1]
    words = f"{standard_name} {variable.attrs.get('long_name', '')}".lower().replace("_", " ")
    if expressed := re.search(rf"\bas ({SUBSTANCES})", words):
        return expressed[1]
    mentioned = set(re.findall(rf"\b({SUBSTANCES})\b", words))
    return mentioned.pop() if len(mentioned) == 1 else ""
