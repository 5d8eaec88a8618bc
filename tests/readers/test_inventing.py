"""No value is made up, no row vanishes in silence, and no second measurement is taken for a mixture."""

import cProfile
import pstats

import pandas as pd
import pytest

from recruitlib import Notice, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times


@pytest.mark.parametrize("name", ["Eggs in sample", "eggs per tow", "tank oxygen", "species 7", "area", "sample"])
def test_a_measurement_is_never_filled_down(write, name):
    assert read_series(write(f"day,{name}\n0,400\n1,\n2,120\n3,\n"), name).to_dict() == {0: 400, 2: 120}
    assert read_series(write(f"day,rep,{name}\n0,a,400\n,b,\n2,a,120\n,b,\n"), name).to_dict() == {0: 400, 2: 120}


def test_nor_is_a_count_and_a_condition_with_uneven_gaps_only_with_a_notice(write):
    path = write("date,length,n in sample\n2020-05-01,4,3\n2020-05-01,5,\n2020-05-01,6,2\n2020-05-01,7,\n")
    assert list(read_length_counts(path, count="n in sample")) == [4, 6]
    with pytest.warns(Notice, match="3 rows have no 'temperature'.*write NA"):
        read_times(write("temperature,time\n10,40\n,30\n,31\n20,20\n,15\n"))
    assert len(read_times(write("temperature,time\n10,40\nNA,30\nNA,31\n20,20\nNA,15\n"))) == 2


@pytest.mark.parametrize("row", ["#1,11", "# 1,11", "// 1,11", "% 1,11", "/*\n1,11\n*/"])
def test_a_row_that_passes_for_a_comment_is_reported(write, row):
    with pytest.warns(Notice, match="left out line [34] as a comment"):
        assert len(read_series(write(f"day,temp\n0,10\n{row}\n2,12\n"), "temp")) == 2


def test_a_count_without_a_stage_is_reported(write):
    with pytest.warns(Notice, match="left out 1 rows with no 'stage', such as line 3"):
        read_stage_counts(write("day,stage,n\n0,C1,5\n0,,7\n1,C1,4\n"), STAGES)


@pytest.mark.parametrize("remark", ["surface", "sea", "mean", "5 m", "ITS-90", "2", "bottle in shade"])
def test_a_remark_is_no_unit(write, remark):
    assert list(read_series(write(f"day,temp ({remark})\n0,12\n"), "temp", to="°C")) == [12]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("temp sensor", [14.1, 14.3, 14.2, 14.6, 14.5, 14.8]),
        ("tank oxygen", [8.1, 8.3, 8.2, 8.6, 8.5, 8.8]),
        ("species 2", [0, 4, 0, 1, 9, 2]),
        ("depth count", [6, 5, 6, 5, 6, 5]),
        ("n obs", [6, 5, 6, 5, 6, 5]),
        ("location time", pd.date_range("2020-05-01 08:05", periods=6, freq="h")),
        ("end time", ["08:10", "08:20"] * 3),
    ],
)
@pytest.mark.parametrize("repeats", [1, 2])
def test_a_further_reading_is_no_mixture(name, values, repeats):
    times = pd.date_range("2020-05-01 08:00", periods=6 // repeats, freq="h").repeat(repeats)
    table = pd.DataFrame({"date": times, name: values, "chl": 1.0})
    assert len(read_series(table, "chl", time="date")) == 6 // repeats


def test_minutes_may_be_called_min(write):
    assert read_series(write("date,hour,min,x\n2020-06-01,9,30,1\n"), "x").index[0].minute == 30
    assert read_series(write("date,hour,min,x\n2020-06-01,9,3.5,1\n"), "x").index[0].minute == 0


SHAPES = {
    "taxa": (lambda n: ["date", *(f"taxon {i}" for i in range(n)), "temp"], "2020-01-{:02}"),
    "flags and replicates": (
        lambda n: ["date", *(f"t{i // 2}{'_qc' * (i % 2)}" for i in range(n)), "temp"],
        "2020-01-01",
    ),
    "one name": (lambda n: ["date", *["species 1"] * n, "temp"], "2020-01-{:02}"),
    "dates": (lambda n: ["variable", *pd.date_range("2000-01-01", periods=n + 1).astype(str)], "temp"),
}


@pytest.mark.parametrize("separator", [",", "  "])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_work_grows_in_proportion_to_the_width(write, shape, separator):
    header, first_cell = SHAPES[shape]

    def calls(width):
        rows = [header(width), *([first_cell.format(day), *[str(day)] * (width + 1)] for day in (1, 2, 3))]
        path = write("\n".join(map(separator.join, rows)))
        profile = cProfile.Profile()
        assert len(profile.runcall(read_series, path, "temp"))
        return pstats.Stats(profile).total_calls

    assert calls(240) < 4.4 * calls(60)
