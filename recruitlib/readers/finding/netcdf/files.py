"""Open a NetCDF file with xarray, or take the user's own xarray object."""

import mmap
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from recruitlib.messages import InputError
from recruitlib.readers.finding.netcdf import tabling
from recruitlib.readers.finding.netcdf.handover import Origin
from recruitlib.readers.options import Reading
from recruitlib.readers.table import Table

CLASSIC = b"CDF"


def of_file(name: str, source: Path | bytes, options: Reading, wanted: str | None) -> Table:
    try:
        import netCDF4
        import xarray
    except ImportError:
        raise InputError(
            f"{name} is a NetCDF file, which needs the project's 'netcdf' extra. Run: pip install xarray netCDF4"
        ) from None
    try:
        _read_to_the_end(source)
        if isinstance(source, bytes):
            file = netCDF4.Dataset(name, memory=source)
        else:
            file = netCDF4.Dataset(source.resolve())
        store = xarray.backends.NetCDF4DataStore(file)
        with (
            warnings.catch_warnings(action="ignore", category=xarray.SerializationWarning),
            xarray.open_dataset(store, decode_times=False, decode_timedelta=False) as data,
        ):
            origin = Origin(name, source if isinstance(source, Path) else None, is_file=True, groups=tuple(file.groups))
            return tabling.table(origin, data, options, wanted)
    except (OSError, RuntimeError):
        raise InputError(f"{name} is damaged or cut short, or is not NetCDF. Fetch it again.") from None


def _read_to_the_end(source: Path | bytes) -> None:
    """From disk, the library makes up zeros for what a classic file lacks. From memory, it fails as it should."""
    import netCDF4

    with ExitStack() as stack:
        content: Any = source
        if isinstance(source, Path):
            file = stack.enter_context(source.open("rb"))
            content = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        if content[:3] != CLASSIC:
            return
        try:
            dataset = stack.enter_context(netCDF4.Dataset("in memory", memory=content))
        except OSError:  # after which the library would keep its hold on the map
            stack.pop_all()
            raise
        dataset.set_auto_maskandscale(False)
        for variable in dataset.variables.values():
            if variable.size:
                variable[(-1,) * variable.ndim]


def of_object(name: str, data: Any, options: Reading, wanted: str | None) -> Table:
    import xarray

    if isinstance(data, xarray.DataArray):
        data = data.to_dataset(name=str(data.name or wanted or "value"))
    stacked = [dim for dim, index in data.indexes.items() if index.nlevels > 1 and dim in data.dims]
    data = data.reset_index(stacked)
    # It may have been opened without decoding.
    packed = [key for key, one in data.variables.items() if one.attrs.keys() & {"scale_factor", "_FillValue"}]
    if packed:
        data = xarray.decode_cf(data, decode_times=False, decode_timedelta=False)
    return tabling.table(Origin(name, None, is_file=False), data, options, wanted)
