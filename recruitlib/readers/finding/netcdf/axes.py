"""Which variable gives the latitude, the longitude or the depth: by its CF attributes, and else by its name."""

import re
from typing import Any

import numpy as np

from recruitlib.readers.naming.names import fits

NAMES = {
    "latitude": r"(.* )?lat(itude)?( .*)?",
    "longitude": r"(.* )?lon(g|gitude)?( .*)?",
    "depth": r"depth[tuvw]?|deph|z|z?lev(el)?|altitude|pres(sure)?",
}
UNITS = {"latitude": r"degrees?[ _]?n(orth)?", "longitude": r"degrees?[ _]?e(ast)?"}
UPWARD = ("height", "altitude")  # standard names, as are the next
VERTICAL = ("depth", "sea_water_pressure", "sea_water_pressure_due_to_sea_water", *UPWARD)
# A decibar of sea water is a metre, within 2 %.
METRES = {
    r"m|met(er|re)s?|dbars?|db|decibars?": 1.0,
    r"cm|centimet(er|re)s?": 0.01,
    r"km|kilomet(er|re)s?": 1000.0,
    r"ft|feet|foot": 0.3048,
}


def asked_by(key: str) -> str | None:
    """The axis that a key of `where` names."""
    for axis, pattern in NAMES.items():
        if fits(key, pattern):
            return axis
    return None


def axis_of(variable: Any) -> str | None:
    if variable.dtype.kind not in "iuf":
        return None
    standard_name = str(variable.attrs.get("standard_name", ""))
    for axis, pattern in UNITS.items():
        if standard_name == axis or re.fullmatch(pattern, _unit(variable)):
            return axis
    named = asked_by(str(variable.name))
    if named in UNITS:
        is_angle = _unit(variable) == "" or _unit(variable).startswith(("deg", "rad"))
        is_rotated = standard_name.startswith("grid_")
        return named if is_angle and not is_rotated else None
    return "depth" if _is_depth(variable, standard_name, is_named=named == "depth") else None


def _unit(variable: Any) -> str:
    return str(variable.attrs.get("units", "")).strip().lower()


def _is_depth(variable: Any, standard_name: str, is_named: bool) -> bool:
    """Levels that are numbered, or follow the sea floor, are not."""
    if "formula_terms" in variable.attrs or standard_name.startswith("ocean_"):
        return False
    is_declared = "positive" in variable.attrs or variable.attrs.get("axis") == "Z" or standard_name in VERTICAL
    if _unit(variable):
        return _metres_per_unit(variable) is not None and (is_declared or is_named)
    return standard_name in VERTICAL or (is_named and not fits(str(variable.name), "z?lev(el)?"))


def _metres_per_unit(variable: Any) -> float | None:
    for pattern, metres in METRES.items():
        if re.fullmatch(pattern, _unit(variable) or "m"):
            return metres
    return None


def scale(axis: str, variable: Any) -> float:
    """Times this, its values are degrees, or metres below the surface."""
    if axis != "depth":
        return float(np.degrees(1)) if _unit(variable).startswith("rad") else 1.0
    metres = _metres_per_unit(variable) or 1.0
    positive = str(variable.attrs.get("positive", "")).lower()
    if positive == "up" or (not positive and variable.attrs.get("standard_name") in UPWARD):
        return -metres
    values = variable.to_numpy()
    is_all_below_zero = (values < 0).any() and not (values > 0).any()  # whatever it claims, it counts upwards
    return -metres if is_all_below_zero else metres
