"""Rows that share a time, or a day."""

import numpy as np
import pandas as pd
import pytest

from recruitlib import InputError, Notice, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.messages import collected
from recruitlib.readers.counts import read_stage_counts


def pairs(name, values, minutes=0):
    """Two rows on each of three days, with the means 2, 4 and 6."""
    times = pd.date_range("2020-05-01 08:00", periods=3).repeat(2) + pd.to_timedelta([0, minutes] * 3, "min")
    return pd.DataFrame({"date": times, name: (values * 3)[:6], "temp": [1, 3, 3, 5, 5, 7]})


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("anything", ["same", "same"]),
        ("Replicate", ["A", "B"]),
        ("cast no", [1, 2]),
        ("sampleID", list("abcdef")),
        ("id", list("abcdef")),
        ("temp_qc", [1, 2]),
        ("remarks", ["calm", "windy"]),
        ("salinity", [35.1, 35.2, 34.9, 35.0, 35.3, 35.1]),
        ("air pressure", [1016, 1012, 1003, 1005, 1020, 1021]),
        ("latitude", [31.668, 31.672, 31.665, 31.671, 31.66, 31.669]),
    ],
)
def test_replicates_are_averaged(name, values):
    with pytest.warns(Notice, match="6 values fall on 3 times"):
        assert list(read_series(pairs(name, values), "temp")) == [2, 4, 6]


@pytest.mark.parametrize(
    ("name", "values", "minutes"),
    [
        ("Gerät", [20411, 20412], 0),
        ("pH", [7.6, 8.1], 0),
        ("id", ["upper", "lower"], 0),
        ("sensor id", [1, 2, 3, 4, 5, 6], 0),
        ("logger", [20411, 20412], 1),
        ("method", ["CTD", "bucket"], 0),
        ("sex", ["F", "M"], 0),
        ("depth", [1, 5], 360),
        ("depth", [1.02, 4.97, 0.95, 5.1, 1.1, 5.04], 10),
        ("depth", [1.2, 48.7, 0.9, 51.1, 1.4, 50.4], 600),
        ("layer", ["surface", "bottom"], 360),
        ("Pressure (kPa)", [112.3, 208.1, 111.9, 207.7, 112.8, 209.2], 5),
        ("latitude", [44.01, 44.02], 0),
        ("latitude", [44.01, 44.6, 44.03, 44.7, 44.0, 44.5], 360),
    ],
)
def test_a_mixture_is_named_and_can_be_overruled(name, values, minutes):
    table = pairs(name, values, minutes)
    with pytest.raises(InputError, match=f"mixes several values of '{name[:5]}.*where=.*replicates="):
        read_series(table, "temp")
    assert read_series(table, "temp", replicates=name).mean() == 4
    assert read_series(table, "temp", where={name: values[0]}).iloc[0] == 1


@pytest.mark.parametrize(
    ("name", "mean", "swing", "digits"),
    [("depth (m)", 6, 3, 1), ("Pressure [db]", 20, 2, 2), ("Abs Pres, psi", 20, 3, 2), ("PRES", 1010, 6, 0)],
)
@pytest.mark.parametrize("step", ["1min", "1h"])
def test_the_tide_and_the_weather_are_no_mixture(name, mean, swing, digits, step):
    times = pd.date_range("2020-05-01", "2020-05-04", freq=step)
    tide = mean + swing * np.sin(2 * np.pi * ((times - times[0]) / pd.Timedelta(hours=12.42)).to_numpy())
    assert len(read_series(pd.DataFrame({name: tide.round(digits), "temp": 10.0}, times), "temp")) == len(times)


def test_a_slow_shallow_cast_is_a_mixture():
    times = pd.date_range("2020-05-01 10:00", periods=200, freq="250ms")
    with pytest.raises(InputError, match="mixes"):
        read_series(pd.DataFrame({"depth": np.linspace(0.3, 9.9, 200), "temp": 10.0}, times), "temp")


def test_two_loggers_with_offset_clocks_are_a_mixture(write):
    with pytest.raises(InputError, match="'logger'"):
        read_series(write("day,logger,temp\n0,A,12\n0.01,B,18\n0.1,A,12\n"), "temp")


def test_a_logger_may_be_replaced_but_a_replicate_may_be_denied(write):
    assert len(read_series(write("day,logger,temp\n0,1,5\n1.2,1,5\n1.5,2,6\n2,2,6\n"), "temp")) == 4
    with pytest.raises(InputError, match="'cast'"):
        read_series(pairs("cast", [1, 2]), "temp", replicates=False)


def test_the_sexes_of_an_abundance_are_added():
    assert list(read_series(pairs("sex", ["F", "M"]).rename(columns={"temp": "predators"}), "predators")) == [4, 8, 12]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("day,tow,C5,females,males\n0,a,8,1,1\n0,b,12,3,5\n", {}),
        ("day,CV f,CV m,Adult (F),Adult (M)\n0,4,6,2,3\n", {}),
        ("day,C5,AF,AM,adult\n0,10,2,2,5\n", {}),
        ("day,C.fin CV,C.fin CVI ♀,C.fin CVI ♂\n0,10,2,3\n", {}),
        ("day,a_C5,a_C6,b_C5,b_C6\n0,1,1,10,5\n", {"stage": "b"}),
        ("day,late,egg-bearing,other\n0,10,2,3\n", {"stage": {"late": "C5", "egg-bearing": "adult", "other": "adult"}}),
        ("day,sex,C5,adult\n0,,10,\n0,F,,2\n0,M,,3\n", {}),
        ("day,stage,n\n0,C5,10\n0,C6F,2\n0,C6M,3\n", {}),
        ("day,haul,stage,sex,n\n0,1,C5,,20\n0,1,adult,f,4\n0,2,adult,m,6\n", {}),
        ("day,stage,sex,n\n0,C5,,10\n0,adult,F,1\n0,adult,F,3\n0,adult,M,3\n", {}),
        ("day,stage,sex,n\n0,C5,,10\n0,adult,F,2\n0,C6,M,3\n", {}),
        ("day,cast,stage,n\n0,1,C5,8\n,,adult,4\n0,2,C5,12\n,,adult,6\n", {}),
        ("day,stage,sex,n\n0,C5,both,10\n0,adult,F,2\n0,adult,M,2\n0,adult,total,5\n", {}),
        ("day,C5,female,male,ovigerous\n0,10,2,1,2\n", {"stage": {"ovigerous": "adult"}}),
        ("day,rep,C5,adult\n0,A,8,4\n,B,12,6\n,Total,20,10\n,SD,2.8,1.4\n", {}),
        ("day,stage,Rep1,Rep2\n0,C5,8,12\n0,adult,4,6\n", {}),
        ("day,stage,males,females\n0,C5,4,6\n0,adult,2,3\n", {}),
        ("day,C5,Adults,\n,,F,M\n0,10,2,3\n", {}),
        ("day,C5,adult,N\n0,10,5,15\n", {}),
        ("id,day,stage,n\n1,0,C5,10\n2,0,adult,5\n", {}),
        ("day,net,stage,n\n0,fine,C5,10\n0,coarse,adult,5\n", {}),
        ("day,what,dens\n0,C5,10\n0,adult,5\n", {"count": "dens"}),
        ("day,planned,found,n\n0,C1,C5,10\n0,C1,adult,5\n", {"stage": "found"}),
        ("day,depth,stage,n\n0,1,C5,20\n0,5,adult,4\n0,1,adult,6\n", {"where": {"depth": [1, 5]}}),
        ("day,jar,stage\n" + "0,a,C5\n" * 20 + "0,b,adult\n" * 10, {}),
        ("day,stage,length\n" + "0,C5,0.8\n" * 10 + "0,adult,1.1\n" * 5, {"count": False}),
        ("name,0,1\n" + "".join(f"x{i},{'C5' if i < 10 else 'adult'},\n" for i in range(15)), {}),
    ],
)
def test_sexes_are_added_and_samples_averaged(write, text, options):
    assert read_stage_counts(write(text), STAGES, **options).to_dict() == {"C5": {0: 10}, "adult": {0: 5}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,a_C1,a_C2,b_C1,b_C2\n0,1,2,3,4\n", "stages for 'a', 'b'.*stage='a'"),
        ("day,stage,dens\n0,C1,5\n1,C1,4\n", "among 'dens'.*count=False"),
        ("day,temp,C1\n0,15.1,5\n0,20.3,4\n", "mixes several values of 'temp'"),
        ("day,jar,pH,C1\n0,1,7.6,5\n0,2,7.6,5\n0,3,8.1,4\n0,4,8.1,4\n", "mixes several values of 'pH'"),
        ("date,rep,C1\n2020-05-13,A,1\n,B,2\n2020-05-20,A,2\n,B,4\n,,9\n", "line 6.*no time"),
        ("day,cast,stage,n\n0,1,C1,8\n0,1,C2,4\n0,,C1,1\n0,2,C2,1\n", "line 4.*without a sample"),
        ("day,animal,stage\nNA,a,C1\n0,b,C1\n1,a,C2\n", "line 2.*no time"),
        ("day,big,small\n0,1,2\n", "names no stage.*stage="),
    ],
)
def test_counts_that_leave_a_doubt_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_stage_counts(write(text), STAGES)


def test_one_sex_is_not_taken_for_the_stage(write):
    with pytest.warns(Notice, match="not counted as stages: C6F"):
        assert list(read_stage_counts(write("day,C5,C6F\n0,1,2\n"), STAGES)) == ["C5"]


@pytest.mark.parametrize(
    ("header", "where", "flag"),
    [
        ("temp,temp_qc,sal,sal_qc", None, "temp_qc"),
        ("temp,qtemp,sal,qsal", None, "qtemp"),
        ("temp,QV,sal,QV", None, "QV #1"),
        ("temp,sal,wind,Quality flag", None, "Quality flag"),
        ("temp,temp_qc,sal,sal_qc", "temp_qc=1", None),
        ("temp,wind,sal,sal_qc", None, None),
    ],
)
def test_an_unused_flag_is_reported(write, header, where, flag):
    with collected() as notices:
        read_series(write(f"day,{header}\n0,10,1,35,1\n1,11,4,35,1\n"), "temp", where=where)
    said = [notice for notice in notices if "quality flags" in notice]
    assert len(said) == bool(flag) and all(f"in {flag!r} (1" in notice and "sal_qc" not in notice for notice in said)
