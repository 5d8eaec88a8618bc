"""xarray objects, several files, and what the CF conventions say about a value. All data are synthetic."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from advice import followed, lines_run, refusal
from pytest import approx

from recruitlib import InputError, Notice, carlotti1989, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.notebook import inputs
from recruitlib.parameters.options import resolve
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times
from recruitlib.storage import repeating

TIMES = pd.date_range("2020-06-01", periods=3, name="time")
DAYS = {"units": "days since 2020-01-01"}


@pytest.fixture
def save(tmp_path):
    def save(data, name="data.nc", **options):
        data.to_netcdf(tmp_path / name, **options)
        return tmp_path / name

    return save


def profile(name, levels, **attributes):
    """Its values count the levels from 1."""
    values = np.tile(np.arange(1.0, len(levels) + 1), (3, 1))
    return xr.Dataset({"x": (["time", name], values)}, {"time": TIMES, name: (name, levels, attributes)})


def test_a_selection_keeps_its_unit():
    data = profile("depth", [0.0, 10])
    kelvin = (data["x"] + 283.15).assign_attrs(units="K")
    for selection in (kelvin.sel(depth=10), kelvin.sel(depth=10).rename(None), kelvin.sel(depth=[10]).to_dataset()):
        series = read_series(selection, "x")
        assert list(series) == approx([12] * 3) and list(series.index) == list(TIMES)
    assert list(read_series(kelvin, "x", where="depth=0")) == approx([11] * 3)
    assert kelvin.attrs == {"units": "K"}


def test_every_reader_takes_xarray():
    counts = xr.DataArray([[9, 0], [4, 3]], {"day": [0, 2], "stage": ["N1", "C1"]}, name="count")
    expected = {"N1": {0: 9, 2: 4}, "C1": {0: 0, 2: 3}}
    assert read_stage_counts(counts, STAGES).to_dict() == expected
    assert read_stage_counts(counts.to_dataset("stage"), STAGES).to_dict() == expected
    lengths = xr.DataArray([[2, 1]] * 3, {"time": TIMES, "length": ("length", [0.4, 0.5], {"units": "cm"})}, name="n")
    assert read_length_counts(lengths).to_dict("list") == {4: [2] * 3, 5: [1] * 3}
    times = xr.DataArray([720, 288], {"temperature": [10, 20]}, name="duration", attrs={"units": "h"})
    assert read_times(times).to_dict("list") == {"observed": [30, 12], "temperature": [10, 20]}


@pytest.mark.parametrize(
    ("name", "levels", "attributes", "where", "level"),
    [
        ("z_t", [500.0, 1500, 2500], {"units": "centimeters", "positive": "down"}, "depth=15", 2),
        ("z_t", [500.0, 1500, 2500], {"units": "centimeters", "positive": "down"}, "z_t=2500", 3),
        ("depth", [500.0, 1500, 2500], {"units": "cm"}, "depth=15", 2),
        ("z", [3.0, -3, -9], {"units": "m", "positive": "up"}, "depth=3", 2),
        ("z", [3.0, -3, -9], {"units": "m", "positive": "up"}, "z=3", 1),
        ("z", [-1.0, -10, -20], {}, "depth=10", 2),
        ("lev", [1, 2, 3], {}, "lev=2", 2),
        ("y", np.radians([50, 51, 52]), {"units": "radians", "standard_name": "latitude"}, "lat=51", 2),
    ],
)
def test_a_coordinate_is_read_in_its_own_unit_and_direction(save, name, levels, attributes, where, level):
    assert list(read_series(save(profile(name, levels, **attributes)), "x", where=where)) == [level] * 3


@pytest.mark.parametrize(
    ("data", "where"),
    [
        (profile("height", [2.0, 10], units="m", positive="up"), "depth=10"),
        (profile("depth", [500.0, 510]), "depth=5"),
        (profile("lev", [1, 5, 10]), "depth=5"),
        (profile("depth", [0.0, 1, 2]).drop_vars("depth"), "depth=1"),
        (profile("lat", [49.0, 50], standard_name="grid_latitude", units="degrees"), "latitude=50"),
    ],
)
def test_what_is_no_depth_or_latitude_does_not_pass_for_one(data, where):
    with pytest.raises(InputError, match="off the grid|has no (depth|latitude) to choose by"):
        read_series(data, "x", where=where)
    assert [list(series) for series in followed(read_series, data, "x")] == [[1] * 3]


def test_a_mooring_may_sway():
    depths = [[5.2, 20.3], [4.7, 19.6], [5.0, 20.1]]
    data = xr.Dataset({"x": (["time", "level"], [[1, 2]] * 3), "PRES": (["time", "level"], depths)}, {"time": TIMES})
    assert list(read_series(data, "x", where="depth=20")) == [2] * 3


def test_a_ship_whose_positions_have_dimensions_of_their_own():
    hours = pd.date_range("2020-06-01", periods=3, freq="h")
    data = xr.Dataset({"x": ("TIME", [1, 2, 3])}, {"TIME": hours, "LATITUDE": [50, 51, 52], "LONGITUDE": [0, 1, 2]})
    with pytest.raises(InputError, match="mixes several values of 'LATITUDE'"):
        read_series(data, "x")


@pytest.mark.parametrize(
    ("stored", "attributes", "values"),
    [
        ([100, 4600, 4500], {"scale_factor": 0.01, "valid_min": np.int16(-300), "valid_max": np.int16(4500)}, [1, 45]),
        ([100, 4600, 4500], {"scale_factor": 0.01, "valid_range": np.float32([-3, 45])}, [1, 45]),
        ([100, 4600, 4000], {"scale_factor": 0.01, "valid_min": np.int32(-2), "valid_max": np.int32(40)}, [1, 40]),
        ([100, -32767, 200], {"scale_factor": 0.001, "add_offset": 30.0}, [30.1, 30.2]),
        ([100, -5, 200], {"missing_value": np.int16(-5)}, [100, 200]),
        ([100, -1, -2], {"_Unsigned": "true", "valid_range": np.int16([0, -2])}, [100, 65534]),
    ],
)
def test_packed_values_and_their_limits(save, stored, attributes, values):
    raw = xr.Dataset({"x": ("time", np.int16(stored), attributes)}, {"time": TIMES})
    path = save(raw)
    assert list(read_series(path, "x")) == approx(values)
    with xr.open_dataset(path) as data:
        assert list(read_series(data["x"], "x")) == approx(values)


def test_a_single_precision_value_on_its_limit_is_valid(save):
    data = xr.Dataset({"x": ("time", np.float32([0.1, 0.3, 0.31]), {"valid_max": 0.3})}, {"time": TIMES})
    assert list(read_series(save(data), "x")) == [0.1, 0.3]


def test_attributes_that_the_user_has_outdated(save):
    data = along_time([15.0, 45], **DAYS, bounds="edges").assign(edges=(["time", "two"], [[0, 30], [30, 60]]))
    data["x"].attrs["valid_max"] = 5.0
    data = xr.load_dataset(save(data))
    moved = data.assign_coords(time=data["time"].copy(data=data["time"].to_numpy() + np.timedelta64(90, "D")))
    assert read_series(moved, "x").index[0] == pd.Timestamp("2020-04-15")
    rescaled = xr.DataArray(6 * data["x"].to_numpy(), {"time": TIMES[:2]}, name="x", attrs=data["x"].attrs)
    assert [list(series) for series in followed(read_series, rescaled, "x")] == [[6, 12]]


def test_a_climatology_as_a_data_array():
    months = xr.DataArray([9.0, 8], {"month": [1, 2]}, name="x")
    series = lines_run(refusal(read_series, months, "x"), data=months)
    assert series.to_dict() == {pd.Timestamp("2001-01-15"): 9, pd.Timestamp("2001-02-15"): 8}


def test_land_without_coordinates_does_not_widen_the_grid():
    north, east = np.meshgrid([43.0, 43.2, 43.4], [7.0, 7.2, 7.4], indexing="ij")
    north[:, 0] = east[:, 0] = 0
    grid = {"time": TIMES, "nav_lat": (["y", "x"], north), "nav_lon": (["y", "x"], east)}
    data = xr.Dataset({"tos": (["time", "y", "x"], np.ones((3, 3, 3)))}, grid)
    assert len(read_series(data, "tos", where="lat=43.2, lon=7.2")) == 3
    with pytest.raises(InputError, match="off the grid"):
        read_series(data, "tos", where="lat=25, lon=7")


def test_levels_that_differ_from_node_to_node():
    grid = {"time": TIMES, "lat": ("node", [43.0, 44]), "lon": ("node", [7.0, 8])}
    grid["siglay"] = (["layer", "node"], [[-0.25, -0.25], [-0.75, -0.75]], {"standard_name": "ocean_sigma_coordinate"})
    data = xr.Dataset({"x": (["time", "layer", "node"], [[[1, 2], [3, 4]]] * 3)}, grid)
    assert list(read_series(data, "x", where="siglay=-0.75, lat=44, lon=8")) == [4] * 3


def along_time(times, **attributes):
    return xr.Dataset({"x": ("time", np.arange(1.0, len(times) + 1))}, {"time": ("time", times, attributes)})


def test_calendars(save):
    with pytest.warns(Notice, match="left out 1 values"):
        series = read_series(save(along_time([58, 59, 60], units="days since 2021-01-01", calendar="all_leap")), "x")
    assert series.to_dict() == {pd.Timestamp("2021-02-28"): 1, pd.Timestamp("2021-03-01"): 3}
    with pytest.warns(Notice, match="360 days"):
        assert read_series(save(along_time([0, 359], **DAYS, calendar="360_day")), "x").index[1].month == 12
    with pytest.warns(Notice, match="13 days later"):
        assert read_series(save(along_time([0, 1], **DAYS, calendar="julian")), "x").index[0] == pd.Timestamp("2020")
    old_origin = along_time([17522904.0], units="hours since 1-1-1 00:00:0.0")
    assert read_series(save(old_origin), "x").index[0] == pd.Timestamp("2000-01-01")
    zoned = along_time([0.0], units="hours since 2000-01-01 00:00 -6:00")
    assert read_series(save(zoned), "x").index[0] == pd.Timestamp("2000-01-01 06:00")


def test_a_models_years_as_an_object(save):
    with xr.open_dataset(save(along_time([15, 45], units="days since 0001-01-01", calendar="noleap"))) as data:
        assert lines_run(refusal(read_series, data, "x"), data=data).to_dict() == {0: 1, 30: 2}


def test_a_value_at_a_point_in_time_keeps_its_stamp():
    data = along_time([1.0, 2], **DAYS, bounds="edges").assign(edges=(["time", "two"], [[0, 1], [1, 2]]))
    assert read_series(data, "x").index[0] == pd.Timestamp("2020-01-01 12:00")
    data["x"].attrs["cell_methods"] = "time: point"
    assert read_series(data, "x").index[0] == pd.Timestamp("2020-01-02")


def test_further_layouts_are_handed_over(save):
    indexed = xr.Dataset(
        {
            "x": ("obs", [1.0, 5, 2, 6]),
            "time": ("obs", [0, 0.5, 1, 1.5], DAYS),
            "owner": ("obs", [0, 1, 0, 1], {"instance_dimension": "station"}),
            "lat": ("station", [50.0, 51]),
        }
    )
    assert list(lines_run(refusal(read_series, save(indexed), "x"))) == [1, 2]
    profiles = xr.Dataset(
        {
            "x": ("obs", [1.0, 5, 2, 6, 9]),
            "depth": ("obs", [0.0, 10, 0, 10, 20]),
            "time": ("cast", [0, 7], DAYS),
            "size": ("cast", [2, 3], {"sample_dimension": "obs"}),
        }
    )
    assert list(lines_run(refusal(read_series, save(profiles, "casts.nc"), "x", where="depth=10"))) == [5, 6]
    grouped = save(along_time([0, 1], **DAYS), "groups.nc", group="science")
    assert list(lines_run(refusal(read_series, grouped, "x"))) == [1, 2]
    timeless = save(xr.Dataset({"x": ("lat", [1.0, 2])}, {"lat": [50, 51]}), "timeless.nc")
    assert list(lines_run(refusal(read_series, timeless, "x", where="lat=51"))) == [2]


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
def test_a_file_cut_off_anywhere_is_damaged(save, write, form, unlimited):
    content = save(profile("depth", np.arange(20.0)), format=form, unlimited_dims=unlimited).read_bytes()
    for length in (4, 30, len(content) // 2, len(content) - 4):
        with pytest.raises(InputError, match="damaged"):
            read_series(write(content[:length], "cut.nc"), "x", where="depth=0")


@pytest.fixture
def days(save, tmp_path):
    """One file a day, of which the second is under a cloud."""
    for day, value in enumerate([12, np.nan, 14]):
        about = {"units": "degC"}
        grid = xr.Dataset({"sst": (["lat", "lon"], np.full((2, 2), value), about)}, {"lat": [50, 51], "lon": [0, 1]})
        save(grid.assign_coords(time=TIMES[day]), f"day_{day}.nc")
    return str(tmp_path / "day_*.nc")


def test_one_file_a_day(days):
    series = read_series(days, "sst", where="lat=50, lon=1")
    assert series.to_dict() == {TIMES[0]: 12, TIMES[2]: 14}
    assert series.attrs["read"].startswith("day_0.nc to day_2.nc: 3 files, NetCDF, latitude 50, longitude 1")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.assign(sst=data["sst"].assign_attrs(units="K")), "day_9.nc differs.*units"),
        (lambda data: data.assign_coords(lat=[49.7, 51]), "day_9.nc is at latitude 49.7"),
        (lambda data: data.rename(sst="chl"), "day_9.nc has no column 'sst'"),
        (lambda data: data, "mixes several values of 'source file'"),
    ],
)
def test_the_file_that_fails_is_named(days, save, tmp_path, change, message):
    save(change(xr.load_dataset(tmp_path / "day_0.nc")), "day_9.nc")
    with pytest.raises(InputError, match=message):
        read_series(days, "sst", where="lat=50, lon=1")


def test_files_may_spell_their_unit_differently_and_differ_in_other_variables(days, save, tmp_path):
    later = xr.load_dataset(tmp_path / "day_0.nc").assign_coords(time=pd.Timestamp("2020-07-01")).assign(qc=1)
    later["sst"].attrs["units"] = "Celsius"
    save(later, "day_9.nc")
    assert list(read_series(days, "sst", where="lat=50, lon=1")) == [12, 14, 12]


def test_several_tables(write, tmp_path):
    write("date,temp\n2020-01-01,10\n", "2020.csv")
    write("temp;date\n11,5;2021-01-01\n", "2021.csv")
    assert list(read_series(tmp_path / "20*.csv", "temp")) == [10, 11.5]
    write("date,temp\n2022-01-01,warm\n", "2022.csv")
    with pytest.raises(InputError, match="line 2 of 2022.csv"):
        read_series(tmp_path / "20*.csv", "temp")
    for files, message in (([], "empty"), (tmp_path / "19*.csv", "no file"), ([tmp_path / "2020.csv", 3], "int")):
        with pytest.raises(InputError, match=message):
            read_series(files, "temp")
    assert list(read_series(write("day,temp\n0,9\n", "site [a].csv"), "temp")) == [9]


@pytest.mark.parametrize("as_list", [False, True])
def test_a_runs_record_covers_every_file(days, save, tmp_path, as_list):
    files = [str(path) for path in sorted(tmp_path.glob("day_*.nc"))] if as_list else days
    given = {"temperature_file": files, "temperature_column": "sst", "temperature_where": "lat=50, lon=1"}
    _, options = resolve("carlotti1989", given)
    opened = inputs.Files("carlotti1989", options, carlotti1989.Parameters(), is_command=False)
    assert list(opened.load("temperature")) == [12, 14]
    entry = json.loads(json.dumps(opened.used["temperature_file"]))
    assert list(entry["files"]) == ["day_0.nc", "day_1.nc", "day_2.nc"]
    assert entry["path"] == files and repeating._on_input("temperature_file", files, entry) == []
    save(xr.load_dataset(tmp_path / "day_0.nc"), "day_1.nc")
    assert "day_1.nc changed" in repeating._on_input("temperature_file", files, entry)[0]
