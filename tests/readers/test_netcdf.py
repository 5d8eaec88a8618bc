import sys
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from recruitlib import InputError, Notice, read_series
from recruitlib.cli import inspection

TIMES = pd.date_range("2020-06-01 12:00", periods=4, name="time")
POINT = {"latitude": 44.1, "longitude": -125.9, "depth": 8}


def ocean():
    """Synthetic: 10 °C, plus 1 a day, minus 0.1 a metre, plus a little for each step north and east."""
    axes = {"time": TIMES, "depth": [0.5, 10, 50], "lat": [46.0, 44, 42], "lon": [232.0, 234, 236]}
    day, depth, north, east = np.meshgrid(range(4), axes["depth"], [2, 1, 0], range(3), indexing="ij")
    kelvin = 283.15 + day - 0.1 * depth + 0.1 * north + 0.01 * east
    kelvin[..., 2] = np.nan
    about = {"units": "kelvin", "standard_name": "sea_water_temperature"}
    return xr.Dataset({"thetao": (list(axes), kelvin, about), "so": (list(axes), kelvin * 0 + 35)}, axes)


@pytest.fixture
def save(tmp_path):
    def save(data, **options):
        data.to_netcdf(tmp_path / "océan.nc", **options)
        return tmp_path / "océan.nc"

    return save


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_the_nearest_cell_of_a_packed_grid_in_celsius(save, form):
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 273.15, "_FillValue": -32768}
    clock = {"units": "hours since 1950-01-01", "dtype": "float64"}
    path = save(ocean(), format=form, encoding={"thetao": packing, "time": clock})
    for name in ("thetao", "temperature"):
        with pytest.warns(Notice, match="from K to °C"):
            series = read_series(path, name, where=POINT)
        assert list(series.index) == list(TIMES) and list(series) == approx([9.11, 10.11, 11.11, 12.11])
    assert "latitude 44, longitude 234, depth 10" in series.attrs["read"]
    assert read_series(path, "thetao", where="lat=42, lon=232, depth=0, year=2020").iloc[0] == approx(9.95)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (POINT | {"longitude": -124}, "on land"),
        (POINT | {"latitude": 47.2}, "latitude = 47.2 is off the grid, which has 42 to 46"),
        (POINT | {"longitude": 126}, "longitude = 126 is off the grid"),
        (POINT | {"depth": 500}, "depth = 500 is off the grid"),
        (POINT | {"depth": [1, 10]}, "not one number"),
        (POINT | {"site": "A"}, "no column 'site'"),
        ({"latitude": 44, "longitude": 234}, "covers depth 0.5 to 50.*where="),
        (None, "covers depth .*latitude 42 to 46, longitude 232 to 236"),
    ],
)
def test_each_wrong_place_has_its_message(save, where, message):
    with pytest.raises(InputError, match=message):
        read_series(save(ocean()), "thetao", where=where)


def test_a_missing_extra_and_a_damaged_file(save, write, monkeypatch):
    path = save(ocean())
    with pytest.raises(InputError, match="damaged"):
        read_series(write(path.read_bytes()[:500]), "thetao", where=POINT)
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(InputError, match="'netcdf' extra"):
        read_series(path, "thetao", where=POINT)


def test_a_curved_grid_with_a_models_calendar(save):
    y, x = np.mgrid[:5, :5]
    time = ("t", [58.0, 59.0], {"units": "days since 2020-01-01", "calendar": "noleap"})
    data = xr.Dataset(
        {"tos": (["t", "y", "x"], np.array([10.0 * y + x] * 2), {"units": "degC"}), "time_counter": time},
        {"nav_lat": (["y", "x"], 50 + y + 0.3 * x), "nav_lon": (["y", "x"], x - 0.3 * y)},
    )
    series = read_series(save(data), "tos", where={"lat": 52.9, "lon": 2.4})
    assert series.to_dict() == {pd.Timestamp("2020-02-28"): 23, pd.Timestamp("2020-03-01"): 23}
    with pytest.raises(InputError, match="off the grid"):
        read_series(save(data), "tos", where={"lat": 60, "lon": 2})


def test_a_mooring_needs_no_place_and_reports_its_flags(save, tmp_path):
    data = ocean().isel(depth=[0], lat=[0], lon=0)
    path = save(data.assign(thetao_qc=data["so"] * 0 + np.reshape([1, 1, 4, 1], (4, 1, 1))))
    with pytest.warns(Notice, match="flags in 'thetao_qc'"):
        assert len(read_series(path, "thetao")) == 4
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.write(path, "data.nc")
    assert len(read_series(tmp_path / "download.zip", "thetao", where={"thetao_qc": 1})) == 3


def test_depths_that_are_repeated_at_every_time(save):
    grid = ["TIME", "DEPTH"]
    path = save(xr.Dataset({"TEMP": (grid, [[15, 9.0]] * 4), "DEPH": (grid, [[1, 20.0]] * 4)}, {"TIME": TIMES.values}))
    with pytest.raises(InputError, match="where={'depth': 1.0}"):
        read_series(path, "TEMP")
    assert list(read_series(path, "TEMP", where={"depth": 18})) == [9] * 4


def test_the_standard_name_says_what_an_amount_is_of(save):
    about = {"units": "mmol m-3", "standard_name": "mole_concentration_of_phytoplankton_expressed_as_carbon"}
    path = save(xr.Dataset({"phyc": ("time", [1.0] * 4, about)}, {"time": TIMES}))
    assert read_series(path, "phyc", to="µg C/l").iloc[0] == approx(12.011)
    with pytest.raises(InputError, match="carbon.*assumption"):
        read_series(path, "phyc", to="µg-at N/l")


def test_rows_of_casts_follow_the_rule_for_tables(save):
    rows = {"time": TIMES.repeat(2), "depth": [1.0, 20] * 4, "temp": np.arange(8.0)}
    path = save(xr.Dataset({name: ("row", values) for name, values in rows.items()}))
    with pytest.raises(InputError, match="mixes several values of 'depth'"):
        read_series(path, "temp")
    assert list(read_series(path, "temp", where={"depth": 20})) == [1, 3, 5, 7]


def test_only_the_cell_is_read_and_the_file_may_be_past_the_limit(save, monkeypatch):
    grid = {"time": TIMES, "lat": np.linspace(-60, 60, 600), "lon": np.linspace(0, 300, 600)}
    path = save(xr.Dataset({"sst": (list(grid), np.ones((4, 600, 600)))}, grid))
    monkeypatch.setattr("recruitlib.sources.LARGEST_FILE", 1000)
    tracemalloc.start()
    series = read_series(path, "sst", where="lat=1, lon=1")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(series) == [1] * 4 and peak < path.stat().st_size / 5


def test_inspect_shows_a_grid_before_a_point_is_chosen(save):
    output = "\n".join(inspection.report(save(ocean()), None, {}))
    assert "latitude 42 to 46" in output and "thetao (kelvin)" in output and "4 times from 2020-06-01 12:00" in output
