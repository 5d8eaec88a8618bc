"""Small synthetic files in the shapes of public ones, and each again with another separator and column order."""

import csv
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from recruitlib import InputError, Notice, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_stage_counts
from recruitlib.vandenbosch1994 import analysis

CASES = Path(__file__).parent / "cases"
REARED = {"C1": [3, 1, 0], "C2": [0, 2, 1], "C3": [0, 0, 2]}


@pytest.fixture(params=["as it is", "semicolons", "tabs, reversed"])
def case(request, tmp_path):
    def case(name):
        if request.param == "as it is" or not name.endswith(".csv"):
            return CASES / name
        rows = list(csv.reader((CASES / name).read_text(encoding="utf-8").splitlines()))
        is_reversed = "reversed" in request.param and "beside" not in name
        with (tmp_path / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter="\t" if "tabs" in request.param else ";")
            writer.writerows(row[::-1] if is_reversed else row for row in rows)
        return tmp_path / name

    return case


@pytest.mark.parametrize(
    ("name", "column", "values", "first", "last"),
    [
        ("clock_numbers.csv", "temp", [15, 17, 16, 14], "2022-07-04 06:00", "2022-07-05"),
        ("zone_in_header.csv", "temp", [15.2, 15, 14.9], "2022-07-15 01:00", "2022-07-15 03:00"),
        ("unpadded_times.csv", "temp", [15, 17, 16, 14], "2022-07-04 09:08:23", "2022-07-05 03:08:23"),
        ("buoy_archive.txt", "WTMP", [10.4, 10.6, 10.8, 11], "2020-05-01 00:50", "2020-05-02 00:50"),
        ("buoy_recent.txt", "WTMP", [10.4, 10.8, 11], "2020-05-01 00:50", "2020-05-02 00:50"),
        ("logger_with_pressure.csv", "temp", [15.2, 15.6, 15.9, 15.3], "2022-07-14 06:00", "2022-07-15"),
        ("ship_on_station.csv", "temp", [19.8, 20.2, 20.9, 21.1], "2020-03-10 08:10", "2020-04-14 14:05"),
        ("four_header_rows.dat", "WaterT_Avg", [18.2, 18, 17.8], "2021-08-01", "2021-08-01 03:00"),
        ("note_beside_table.csv", "temp", [15, 17, 19], "2020-06-01", "2020-06-29"),
        ("moored_ctd.cnv", "Temperature", [8.2, 8.6, 9], "2021-06-01", "2021-06-02 12:00"),
    ],
)
def test_series(case, name, column, values, first, last):
    series = read_series(case(f"series_{name}"), column)
    assert (list(series), series.index[0], series.index[-1]) == (values, pd.Timestamp(first), pd.Timestamp(last))


def test_a_year_that_may_come_first_is_not_guessed(case):
    with pytest.raises(InputError, match="2019-06-01 with date_format='%y/%m/%d'.*2001-06-19 with dayfirst=True"):
        read_series(case("series_year_first.csv"), "temp")
    series = read_series(case("series_year_first.csv"), "temp", date_format="%y/%m/%d")
    assert list(series.index) == list(pd.date_range("2019-06-01", "2019-06-20"))
    assert read_series(case("series_year_first.csv"), "temp", dayfirst=True).index[-1] == pd.Timestamp("2020-06-19")


def test_two_loggers_are_no_replicates(case):
    with pytest.raises(InputError, match="'logger'.*where=.*replicates="):
        read_series(case("series_two_loggers.csv"), "temp")
    assert read_series(case("series_two_loggers.csv"), "temp", where="logger=20412").iloc[0] == 11.1
    assert read_series(case("series_two_loggers.csv"), "temp", replicates="logger").iloc[0] == approx(15.1)


@pytest.mark.parametrize(
    ("name", "days", "counts"),
    [
        ("casts_and_sexes", [0, 7], {"C4": [40, 12], "adult": [15, 40]}),
        ("sexed_adults", [0, 3, 6], {"C4": [40, 10, 0], "C5": [10, 30, 12], "adult": [0, 6, 34]}),
        ("darwin_core", [0, 14], {"C3": [40, 9], "C4": [12, 33]}),
        ("prefixed_stages", [0, 7, 14], {"C1": [50, 12, 0], "C2": [10, 40, 14], "C3": [0, 6, 38]}),
        ("one_row_per_animal", [0, 2, 4], REARED),
        ("rearing_sheet", [0, 2, 4], REARED),
    ],
)
def test_stage_counts(case, name, days, counts):
    read = read_stage_counts(case(f"counts_{name}.csv"), STAGES)
    assert (list(read.index), read.to_dict("list")) == (days, counts)


def test_lengths(case):
    assert list(read_length_counts(case("lengths_with_nitrogen.csv")).sum(axis=1)) == [3, 3]
    assert read_length_counts(case("lengths_in_ranges.csv")).to_dict("list") == {11: [5, 1], 13: [9, 4], 15: [2, 11]}


def test_feeding_in_other_units(case):
    with pytest.warns(Notice, match="from µg C/h to µg C/d, times 24"):
        feeding = analysis.read(case("feeding_other_units.csv"))
    estimates = analysis.regressions(feeding)["ingestion and food"].estimates
    assert estimates == approx({"alpha": 0.005, "max_ingestion": 1.2}, rel=1e-4)
