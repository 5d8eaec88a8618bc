"""What CF says about a variable's values: which are valid, and in what unit."""

import re
from typing import Any

import numpy as np

from recruitlib.messages import argument, notify

# What NetCDF leaves where nothing was written, unless the variable declares a _FillValue.
DEFAULT_FILLS = {"int16": -32767, "int32": -2147483647, "float32": 9.96921e36, "float64": 9.969209968386869e36}
SUBSTANCES = "carbon|nitrogen|chlorophyll"


def valid(file: str, variable: Any) -> Any:
    """The variable, with NaN for what lies outside its valid range or was never written."""
    if variable.dtype.kind not in "iuf":
        return variable
    values = variable.to_numpy()
    low, high = _valid_range(variable)
    leeway = abs(float(variable.encoding.get("scale_factor", 0))) / 2
    with np.errstate(over="ignore"):
        is_invalid = (values < _like(low - leeway, values)) | (values > _like(high + leeway, values))
    if is_invalid.any():
        notify(
            f"{file}: {is_invalid.sum()} values of {variable.name!r} lie outside its valid range, {low:g} to {high:g}, "
            f"and were taken as missing. To keep them, give {argument('missing', [])}."
        )
    is_invalid |= _is_unwritten(variable, values, leeway)
    return variable.where(~is_invalid) if is_invalid.any() else variable


def _like(limit: float, values: np.ndarray) -> Any:
    """So that a float32 on the limit does not lie beyond it."""
    return np.float32(limit) if values.dtype == np.float32 else limit


def _valid_range(variable: Any) -> tuple[float, float]:
    limits = list(np.ravel(variable.attrs.get("valid_range", [])))
    if len(limits) != 2:
        limits = [variable.attrs.get("valid_min"), variable.attrs.get("valid_max")]
    low = _limit(variable, limits[0], -np.inf)
    high = _limit(variable, limits[1], np.inf)
    return min(low, high), max(low, high)  # a negative scale_factor turns them round


def _limit(variable: Any, written: Any, default: float) -> float:
    """A limit of the packed type is packed too."""
    limit = np.ravel(np.nan if written is None else written)[0]
    stored_type = np.dtype(variable.encoding.get("dtype", variable.dtype))
    if written is None or limit.dtype.kind not in "iuf":
        return default * np.sign(float(variable.encoding.get("scale_factor", 1)))
    if str(variable.encoding.get("_Unsigned")).lower() == "true" and limit.dtype.kind == "i" and limit < 0:
        return _unpacked(variable, float(limit) + 256.0**stored_type.itemsize)
    if limit.dtype.kind in "iu" or limit.dtype == stored_type:
        return _unpacked(variable, float(limit))
    return float(limit)


def _unpacked(variable: Any, number: float) -> float:
    return number * float(variable.encoding.get("scale_factor", 1)) + float(variable.encoding.get("add_offset", 0))


def _is_unwritten(variable: Any, values: np.ndarray, leeway: float) -> np.ndarray:
    fill = DEFAULT_FILLS.get(str(variable.encoding.get("dtype")))
    if fill is None or "_FillValue" in variable.encoding:
        return np.zeros(values.shape, bool)
    return np.isclose(values, _unpacked(variable, fill), rtol=1e-7, atol=leeway)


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
