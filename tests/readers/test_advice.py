"""Every option that a refusal spells out is applied, and the value checked."""

from functools import partial

import pandas as pd
import pytest
from advice import followed, refusal, suggestions
from pytest import approx

from recruitlib import read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times

DAY = pd.Timestamp


@pytest.mark.parametrize(
    ("text", "options", "results"),
    [
        ("date,x\n01/02/2020,1\n", {}, [{DAY("2020-02-01"): 1}, {DAY("2020-01-02"): 1}]),
        (
            "date,x\n19/06/01,1\n19/06/02,2\n",
            {},
            [{DAY("2019-06-01"): 1, DAY("2019-06-02"): 2}, {DAY("2001-06-19"): 1, DAY("2002-06-19"): 2}],
        ),
        ("date,x\n1577836800,1\n", {}, [{DAY("2020-01-01"): 1}]),
        ("date (ddmmyy),x\n150199,1\n", {}, [{DAY("1999-01-15"): 1}]),
        ("date,time,x\n2020-01-01,10:00,1\n2020-01-02,25:70,2\n", {}, [{DAY("2020-01-01"): 1, DAY("2020-01-02"): 2}]),
        ("time (months),x\n0,1\n2,2\n", {}, [{0: 1, 5: 2}]),
        ("day,depth,x\n0,1,5\n0,9,3\n", {}, [{0: 5}, {0: 4}]),
        ("day,site,depth,x\n0,A,,1\n0,B,2,5\n0,A,9,3\n", {}, [{0: 5}, {0: 3}]),
        ("day,site,depth,x\n0,B,1,7\n0,A,1,5\n0,A,9,3\n", {"where": "site=A"}, [{0: 5}, {0: 4}]),
        ("day;x\n0;1,234\n1;2\n", {}, [{0: 1234, 1: 2}, {0: 1.234, 1: 2}]),
        ("day,x\n0,<0.1\n1,ERR\n2,0.05\n", {}, [{2: 0.05}]),
        ("day,x\n0,-9\n1,ERR\n2,0.05\n", {"missing": -9}, [{2: 0.05}]),
        ("date,x\n2020-01-01,3,5\n", {}, [{DAY("2020-01-01"): 3.5}]),
        (
            "date,x,y\n2020-01-01,3,5,\n2020-01-02,4,\n",
            {},
            [{DAY("2020-01-01"): v, DAY("2020-01-02"): 4} for v in (3.5, 3)],
        ),
        ("day,variable,value,unit\n0,x,2,mg C/l\n1,x,3,µg C/l\n", {}, [{0: 2}]),
        ("day,variable,value\n0,x (RFU),2\n", {"to": "µg C/l"}, [{0: 5}]),
        ("day,x per haul\n0,2\n", {"to": "ind/l"}, [{0: 5}]),
        ("day,x (furlongs)\n0,2\n", {"to": "mm"}, [{0: 5}]),
        ("day,x (10^3 ind)\n0,2\n", {"to": "ind/l"}, [{0: 5}]),
        ("day,x (mV)\n0,2\n", {"to": "°C"}, [{0: 2}]),
    ],
)
def test_series(write, text, options, results):
    assert [series.to_dict() for series in followed(read_series, write(text), "x", **options)] == results


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("day,a_C1,a_C2,b_C1,b_C2\n0,1,2,3,4\n", [{"C1": [1], "C2": [2]}]),
        ("day,stage,dens\n0,C1,5\n1,C1,4\n", [{"C1": [1, 1]}]),
        ("day,temp,C1\n0,15.1,5\n0,20.3,4\n", [{"C1": [5]}, {"C1": [4.5]}]),
        ("day,N1,N2\n0,9,1\n1,8,-2\n", [{"N1": [9, 8], "N2": [1, -1]}]),
    ],
)
def test_stage_counts(write, text, results):
    assert [one.fillna(-1).to_dict("list") for one in followed(read_stage_counts, write(text), STAGES)] == results


@pytest.mark.parametrize(
    ("text", "animals"),
    [
        ("date,<10,10,11\n2020-01-01,40,5,6\n", {10: [5], 11: [6]}),
        ("length,count,date\n<10,40,2020-01-01\n10-12,5,2020-01-01\n", {11: [5]}),
        ("date,length (inches)\n2020-01-01,2\n", {5: [1]}),
    ],
)
def test_lengths(write, text, animals):
    assert [one.to_dict("list") for one in followed(read_length_counts, write(text))] == [animals]


@pytest.mark.parametrize(
    ("text", "options", "row"),
    [
        ("species,time\na,10\nb,20\n", {}, {"observed": 10}),
        ("food (mg C/m3),time\n2,10\n", {}, {"observed": 10, "food": 5}),
        ("food,time\n2,10\n", {"unit": "mg-at N/l"}, {"observed": 10, "food": 2000}),
    ],
)
def test_times(write, text, options, row):
    (times,) = followed(partial(read_times, write(text)), **options)
    assert times.to_dict("records") == [approx(row)]


@pytest.mark.parametrize(
    ("read", "text", "columns", "option"),
    [
        (partial(read_series, column="x"), "a,b,x\n2020-01-01,2020-01-02,5\n", ["a", "b"], "time"),
        (partial(read_series, column="x"), "day,age,x\n1,4,5\n", ["day", "age"], "time"),
        (partial(read_stage_counts, stages=STAGES), "day,stage,count,number\n0,C1,5,6\n", ["count", "number"], "count"),
        (partial(read_stage_counts, stages=STAGES), "day,a,b,n\n0,C1,C5,10\n0,C2,C4,5\n", ["a", "b"], "stage"),
        (read_length_counts, "date,TL,CL\n2020-01-01,20,5\n", ["TL", "CL"], "length"),
    ],
)
def test_of_several_columns_none_is_recommended_and_each_can_be_named(write, read, text, columns, option):
    message = refusal(read, write(text))
    assert not suggestions(message) and f"{option}=..." in message and all(repr(one) in message for one in columns)
    one, other = (read(write(text), **{option: column}) for column in columns)
    assert not one.equals(other)
