"""Synthetic files that are easy to misread, each with its right value or with advice that leads to it."""

from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from advice import followed, lines_run, refusal, suggestions
from pytest import approx

from recruitlib import Notice, labat1991, read_series, vandenbosch1994
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.cli.requests import typed_values
from recruitlib.labat1991.options import NotebookOptions
from recruitlib.messages import collected
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times
from recruitlib.sources import load
from recruitlib.vandenbosch1994 import analysis


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "cases" / "troublesome")


@pytest.mark.parametrize("file", ["times_merged_temperatures.xlsx", "times_temperature_typed_once.csv"])
def test_a_temperature_holds_for_blocks_of_any_size(file):
    with pytest.warns(Notice, match="took that of the row above"):
        assert read_times(file)["temperature"].tolist() == [15, 15, 20, 20, 20]


@pytest.mark.parametrize(
    ("file", "column", "where", "count", "mean", "notice"),
    [
        ("mooring_tide.nc", "TEMP", "depth=30", 8, 18.5, "moves between 26.5 and 33.5 m"),
        ("mooring_knockdown.nc", "TEMP", "depth=30", 8, 18.469, "moves between 30 and 35 m"),
        ("ctd_jittered_levels.nc", "TEMP", "depth=5", 8, 19.7458, "moves between 4.5"),
        ("julian_model.nc", "temp", None, 3, 11, "13 days later"),
        ("series_hidden_row.xlsx", "temp", None, 3, 31.333, "row 3 is hidden"),
        ("origin_day_first.nc", "temp", None, 3, 11, "month is taken to come first.*'days since 2020-06-01 00:00:00'"),
    ],
)
def test_a_doubtful_series_is_read_with_a_notice(file, column, where, count, mean, notice):
    with pytest.warns(Notice, match=notice):
        series = read_series(file, column, where=where)
    assert (len(series), series.mean()) == (count, approx(mean, abs=5e-4))


@pytest.mark.parametrize(
    ("file", "options", "count", "mean"),
    [
        ("unsigned_default_fill.nc", {}, 3, 5.833),
        ("missing_value_double.nc", {}, 4, 12.25),
        ("series_header_starts_with_hash.xlsx", {}, 4, 11.5),
        ("series_header_starts_with_hash.xlsx", {"header": 1}, 4, 11.5),
    ],
)
def test_codes_and_marks_are_no_values(file, options, count, mean):
    series = read_series(file, "temp", **options)
    assert (len(series), series.mean()) == (count, approx(mean, abs=5e-4))


@pytest.mark.parametrize("where", [None, {"lat": 44, "lon": 7}])
def test_the_advice_for_a_dimension_that_shares_out_the_times_loses_none(where):
    series = lines_run(refusal(read_series, "era5_expver.nc", "sst", where=where))
    assert (len(series), series.mean()) == (6, approx(12.85, abs=0.005))


def test_the_lines_for_a_float_suit_its_spacing_and_say_how_far_off_they_are():
    message = refusal(read_series, "float_levels_10m_apart.nc", "TEMP", where={"depth": 100})
    assert lines_run(message).tolist() == [20.225] * 4 and "4 of 4" in message and "4.5 m off" in message


@pytest.mark.parametrize(
    ("file", "message"), [("series_strict.xlsx", "Save it as an ordinary xlsx"), ("r_data.rda", "is not text.*as CSV")]
)
def test_another_format_is_named_as_such(file, message):
    with pytest.raises(ValueError, match=message):
        read_series(file, "temp")


def test_whole_years_get_a_format_that_works():
    (series,) = followed(read_series, "series_years_only.csv", "biomass")
    assert series.to_dict() == {pd.Timestamp("2001"): 40, pd.Timestamp("2002"): 55, pd.Timestamp("2003"): 47}


def test_a_padded_station_is_no_octal_number():
    where = typed_values([Path("padded_station.yml")], [], [], None)["temperature_where"]
    assert where == NotebookOptions(temperature_where="{station: 010}").temperature_where == {"station": "010"}
    assert read_series("series_padded_stations.csv", "temp", where=where).tolist() == [21, 22, 23]
    with pytest.warns(Notice, match="If you wrote 010 in YAML"):  # as plain papermill passes it
        read_series("series_padded_stations.csv", "temp", where={"station": 8})


def test_the_cycle_finds_a_column_called_temp():
    temperature = NotebookOptions().read_cycle(load("cycle_column_temp.csv"), labat1991.Parameters())
    estimates = labat1991.analysis.fit_cycle(temperature).estimates
    assert (estimates["mean_temperature"], estimates["temperature_swing"]) == approx((15, 5), abs=0.05)


def test_lengths_name_all_that_they_pool():
    with collected() as notices:
        read_length_counts("lengths_taxa_and_lakes.csv")
    assert [notice.split("'")[1] for notice in notices if "added together" in notice] == ["lakeID", "taxa"]
    with collected() as notices:
        one = read_length_counts("lengths_taxa_and_lakes.csv", where={"taxa": "shrimp", "lakeID": "North"})
    assert one.to_dict("list") == {12: [1, 1]} and not [notice for notice in notices if "added together" in notice]


def test_a_samples_total_on_each_row_is_no_weight_until_the_user_says_so(write):
    with pytest.warns(Notice, match="'Count' is the number of rows in its sample"):
        assert read_length_counts("lengths_sample_total_on_each_row.csv").sum().sum() == 6
    assert read_length_counts("lengths_sample_total_on_each_row.csv", count="Count").sum().sum() == 14
    by_animal = write("day,stage,count\n0,C1,3\n0,C1,3\n0,C2,3\n1,C2,2\n1,C2,2\n")
    assert read_stage_counts(by_animal, STAGES).to_dict("list") == {"C1": [2, 0], "C2": [1, 2]}
    by_stage = write("day,stage,count\n0,C1,2\n0,C2,2\n1,C1,2\n1,C2,2\n")
    assert read_stage_counts(by_stage, STAGES).sum().sum() == 8


def test_a_mistyped_year_is_mentioned_with_its_line():
    with pytest.warns(Notice, match=r"to 2102-06-02 \(line 4\)"):
        read_length_counts("lengths_year_typo.csv")


@pytest.mark.parametrize(
    ("file", "options", "lengths"),
    [
        ("lengths_net_size.csv", {"length": "Length (mm)"}, [8.2, 9.4, 11.6]),
        ("lengths_image_table.tsv", {"length": "object_major", "unit": "0.01 mm"}, [2.1, 3.4, 4.15]),
    ],
)
def test_of_several_sizes_all_are_listed_and_none_recommended(file, options, lengths):
    message = refusal(read_length_counts, file)
    assert repr(options["length"]) in message and not suggestions(message)
    assert read_length_counts(file, 0.05, **options).columns.tolist() == approx(lengths)


def test_sexed_adults_are_adults_and_a_label_can_be_mapped(write):
    mapped = analysis.read(write("stage,length (mm)\nC1,0.41\nC1,0.43\nbig,0.92\nbig,0.81\n"), stage={"big": "adult"})
    for stages in (analysis.read("stages_sexed_adults.csv"), mapped):
        _, observed = analysis.observations(vandenbosch1994.Parameters(), stages, 0.05)
        assert observed["stage"].tolist() == ["C1", "C1", "adult", "adult"]


def test_dates_in_the_header_follow_date_format():
    assert "date_format" in refusal(read_stage_counts, "counts_dates_with_underscores.csv", STAGES)
    counts = read_stage_counts("counts_dates_with_underscores.csv", STAGES, date_format="%m_%d_%Y")
    assert len(counts) == 4 and counts.loc[1, ["n", "c1"]].tolist() == [1, 2]


@pytest.mark.parametrize("read", [partial(read_series, column="length"), read_length_counts])
def test_lakes_that_are_sampled_on_different_days_are_named(read, tmp_path):
    file = tmp_path / "lakes.csv"
    rows = [f"2020-06-{day:02},{['Upper', 'Lower'][day % 2]},{10 + day}" for day in range(1, 9)]
    file.write_text("\n".join(["date,Lake,length", *rows]))
    with pytest.warns(Notice, match=r"Lake \(Lower, Upper\)"):
        read(file)
    with collected() as notices:
        assert len(read(file, where={"Lake": "Upper"})) == 4
    assert not [notice for notice in notices if "change from" in str(notice)]
