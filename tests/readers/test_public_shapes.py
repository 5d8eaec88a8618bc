"""Synthetic files in the shapes of public ones. Each is read rightly, or refused with a way on that works."""

import pandas as pd
import pytest
import xarray as xr
from advice import followed, lines_run, refusal
from pytest import approx

from recruitlib import InputError, Notice, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.labat1991.analysis import fit_cycle
from recruitlib.readers.counts import read_stage_counts

pytestmark = pytest.mark.usefixtures("made")
POINT = "lat=50.5, lon=-5.5"


@pytest.mark.parametrize(
    ("file", "column", "options", "values", "first"),
    [
        ("julian_day_numbers.nc", "TEMPPR01", {}, [9, 8], "2020-01-01"),
        ("eggs_in_sample.csv", "Eggs in sample", {}, [400, 120], "2020-05-01"),
        ("valid_range.nc", "chl", {}, [0.8, 1.1, 0.9, 1.2], "2020-01-01"),
        ("valid_range.nc", "temp", {}, [12, 12.5, 13, 12.5], "2020-01-01"),
        ("valid_range.nc", "temp", {"missing": []}, [12, 12.5, 35, 13, 12.5], "2020-01-01"),
        ("kelvin_unknown_name.nc", "votemper", {}, [12, 12], "2020-01-01"),
        ("scan_marked_bad.cnv", "Temperature", {}, [12, 12.2], "2021-06-01"),
        ("daily_extremes.csv", "Max", {}, [12, 13], "2020-06-01 09:00"),
        ("first_profile_empty.nc", "temp", {"where": "depth=5"}, [11], "2020-01-02"),
        ("thousand_taxa.csv", "temp", {}, [9] * 19, "2020-01-01"),
        ("day_*.nc", "sst", {"where": POINT}, [12, 13, 14], "2020-01-01"),
        (["day_3.nc", "day_1.nc", "day_2.nc"], "sst", {"where": POINT}, [12, 13, 14], "2020-01-01"),
        ("one_file_per_day.zip", "sst", {"where": POINT}, [12, 13, 14], "2020-01-01"),
        ("one_file_per_day.zip", "sst", {"where": POINT, "sheet": "day_2.nc"}, [13], "2020-01-02"),
        ("one_day_no_time.nc", "chlor_a", {"where": "lat=50, lon=-6"}, [1.5], "2020-06-01"),
        ("one_station_2d_time.nc", "TEMPPR01", {}, [9, 8, 7], "2020-01-01"),
        ("sigma_levels.nc", "temp", {"where": "lat=50, lon=-5, s_rho=-0.0166667"}, [19.8333] * 2, "2020-01-01"),
        ("depth_named_otherwise.nc", "temp", {"where": "depth=5"}, [19, 19], "2020-01-01"),
        ("float_profiles.nc", "TEMP", {"where": "pres=10, TEMP_QC=1"}, [18, 18], "2020-01-01"),
        ("buoy_with_counts.nc", "TEMP", {}, [18, 18.1, 18.2, 18.1, 18, 18.2], "2020-01-01"),
        ("cast_with_light.cnv", "Temperature", {"where": "pressure=1 to 6"}, [14.65], "2021-06-01"),
        ("units_spelt_out.nc", "phyto", {"to": "µg-at N/l"}, [2, 2], "2020-01-01"),
        ("units_spelt_out.nc", "phyn", {"to": "µg-at N/l"}, [2, 2], "2020-01-01"),
        ("units_spelt_out.nc", "phyc", {"to": "µg C/l"}, [60.055] * 2, "2020-01-01"),
    ],
)
def test_read_unaided(file, column, options, values, first):
    series = read_series(file, column, **options)
    assert list(series) == approx(values, abs=1e-4) and series.index[0] == pd.Timestamp(first)


@pytest.mark.parametrize(
    ("file", "column", "where", "cause", "values", "first"),
    [
        ("profiles_moving_levels.nc", "TEMP", "depth=10", "other depths each time", [18, 18], "2020-01-01"),
        ("stations_ragged.nc", "temp", None, "2 stations", [10, 11, 12], "2020-01-01"),
        ("stations_ragged.nc", "temp", "lat=51, lon=-4", "2 stations", [15, 16, 17], "2020-01-01 12:00"),
        ("stations_own_times.nc", "temp", "lat=51, lon=-4", "its own", [15, 16, 17], "2020-01-01 12:00"),
        ("stations_own_times.nc", "temp", "lat=50, lon=-5", "times of its own", [10, 11, 12], "2020-01-01"),
        ("months_since.nc", "sst", None, "counts months", [9, 8, 9], "1960-01-15"),
        ("model_year_one.nc", "sst", None, "no dates", [9, 8, 9], 0),
    ],
)
def test_handed_over_with_lines_that_work(file, column, where, cause, values, first):
    message = refusal(read_series, file, column, where=where)
    series = lines_run(message)
    assert cause in message and list(series) == approx(values)
    assert series.index[0] == (pd.Timestamp(first) if first else 0)


@pytest.mark.parametrize(
    ("file", "column", "options", "cause", "results"),
    [
        ("buoy_air_and_sea.nc", "TEMP", {}, "covers depth 0 to 1", [[13, 13]]),
        ("sigma_levels.nc", "temp", {"where": "lat=50, lon=-5, depth=5"}, "no depth to", [[10.1667] * 2]),
        ("land_as_zero.nc", "votemper", {"where": "lat=51, lon=-4"}, "land", [[0] * 40]),
        ("clock_as_fraction.xlsx", "temp", {}, "line 4.*no time of day", [[14, 15, 16]]),
        ("units_spelt_out.nc", "diatoms", {"to": "µg C/l"}, "chlorophyll", [[150, 150]]),
        ("units_spelt_out.nc", "CPHL", {"to": "µg C/l"}, "chlorophyll", [[5, 5]]),
        ("units_spelt_out.nc", "phyc", {"to": "µg-at N/l"}, "carbon", [[12.5, 12.5]]),
        ("per_thousand_cubic_metres.csv", "larvae", {"to": "ind/l"}, "not known", [[10_000, 5000]]),
    ],
)
def test_refused_with_an_option_that_works(file, column, options, cause, results):
    with pytest.raises(InputError, match=cause):
        read_series(file, column, **options)
    assert [list(series) for series in followed(read_series, file, column, **options)] == [
        approx(values, abs=1e-4) for values in results
    ]


def test_times_in_doubt():
    hours, fractions = followed(read_series, "quarter_hours.csv", "temp")
    assert list(hours.index.minute) == [0, 15, 30, 45] and list(fractions.index.hour) == [0, 6, 12, 18]
    (series,) = followed(read_series, "names_above_units.txt", "temp", header=3)
    assert series.index[0] == pd.Timestamp("1999-01-15 08:30") and list(series) == [24.1, 23.6, 23.4]


def test_stages_with_a_suffix():
    (counts,) = followed(read_stage_counts, "stage_suffix_units.csv", STAGES, stage="Cfin")
    assert counts.to_dict("list") == {"C1": [50, 12, 0], "C2": [10, 40, 14], "C3": [0, 6, 38]}


@pytest.mark.parametrize(
    ("file", "column", "where", "message"),
    [
        ("cut_short.nc", "sst", POINT, "cut short"),
        ("formulas_not_cached.xlsx", "temp", None, "line 3.*formula.*Excel"),
        ("dates_as_formulas.xlsx", "temp", None, "line 3.*formula.*Excel"),
        ("elapsed_hours.xlsx", "temp", None, "hours and minutes.*format the column as Number"),
    ],
)
def test_files_that_need_mending(file, column, where, message):
    with pytest.raises(InputError, match=message):
        read_series(file, column, where=where)


def test_a_formula_in_another_column_does_no_harm():
    assert list(read_series("formulas_not_cached.xlsx", "raw")) == [140, 150, 160, 170]


@pytest.mark.parametrize(
    ("file", "column", "to", "notice"),
    [
        ("cphl.csv", "CPHL", "µg C/l", "taken to be carbon, and not chlorophyll"),
        ("fluorescence.cnv", "Fluorescence", "µg C/l", "taken to be carbon, and not chlorophyll"),
        ("cphl.csv", "CPHL", "µg/m³", "taken to be biomass, and not chlorophyll"),
        ("chlorophyll_without_unit.csv", "chla", "µg-at N/l", "looks like chlorophyll"),
        ("numbered_samples.csv", "temp", None, "left out line 3 as a comment"),
        ("scan_marked_bad.cnv", "Temperature", None, "left out 1 scans"),
        ("valid_range.nc", "chl", None, "1 values.*outside its valid range"),
    ],
)
def test_what_was_assumed_or_left_out_is_said(file, column, to, notice):
    with pytest.warns(Notice, match=notice):
        read_series(file, column, to=to)


@pytest.mark.parametrize("stamp", ["end", "start"])
def test_a_mean_stands_in_the_middle_of_its_bounds(stamp):
    from_file = read_series(f"means_stamped_at_{stamp}.nc", "temp")
    assert from_file.index[0] == pd.Timestamp("2001-01-16 12:00")
    assert fit_cycle(from_file).estimates["coldest_day"] == approx(46, abs=1)
    with xr.open_dataset(f"means_stamped_at_{stamp}.nc") as data:
        assert read_series(data, "temp").equals(from_file)
        with pytest.warns(Notice, match="lacks the bounds"):
            read_series(data["temp"], "temp")
