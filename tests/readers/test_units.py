import pandas as pd
import pytest
from helpers import sample
from pytest import approx

from recruitlib import InputError, Notice, nival1988, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.messages import collected
from recruitlib.parameters.options import resolve
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times
from recruitlib.sources import load
from recruitlib.vandenbosch1994 import analysis


def read(name, to, value=1.0, **options):
    return read_series(pd.DataFrame({"day": [0], name: [value]}), name, to=to, **options).iloc[0]


@pytest.mark.parametrize(
    ("name", "to", "factor"),
    [
        ("food (mg C/l)", "µg C/l", 1000),
        ("food [mg C m⁻³]", "µg C/l", 1),
        ("Food, ugC.mL-1", "µg C/l", 1000),
        ("food_mgC_L", "µg C/l", 1000),
        ("FOOD (MG/L)", "µg C/l", 1000),
        ("POC (µmol/l)", "µg C/l", 12.011),
        ("food (µg N/l)", "µg-at N/l", 1 / 14.007),
        ("food (mmol N m^-3)", "µg-at N/l", 1),
        ("food (mM)", "µg-at N/l", 1000),
        ("food (µg at N per litre)", "µg-at N/l", 1),
        ("predators (ind/m³)", "ind/l", 0.001),
        ("predators (ind. m-3)", "ind/l", 0.001),
        ("predators (n/100 m3)", "ind/l", 1e-5),
        ("predators (10³ ind/m3)", "ind/l", 1),
        ("predators_per_m3", "ind/l", 0.001),
        ("predators_m3", "ind/l", 0.001),
        ("zooplankton (mg C/m3)", "µg/m³", 1000),
        ("ingestion [ng C/(ind·h)]", "µg C/d", 0.024),
        ("carbon (ng)", "µg C", 0.001),
        ("body_mgC", "µg C", 1000),
        ("food", "µg C/l", 1),
        ("food (mean)", "µg C/l", 1),
        ("food (5 m)", "µg C/l", 1),
        ("food_min", "µg C/l", 1),
        ("predators (n)", "ind/l", 1),
    ],
)
def test_a_plain_conversion_is_made_and_reported(name, to, factor):
    with collected() as notices:
        assert read(name, to) == approx(factor, rel=1e-9)
    assert any("was converted" in notice for notice in notices) == (factor != 1)


@pytest.mark.parametrize(
    ("name", "to"),
    [
        ("food (mg C/m3)", "µg-at N/l"),
        ("food (µg/l)", "µg-at N/l"),
        ("food (µg N/l)", "µg C/l"),
        ("Chl a [µg/l]", "µg C/l"),
        ("food (µg Chl-a/l)", "µg/m³"),
        ("food (cells/ml)", "µg C/l"),
        ("food (mg DW/l)", "µg C/l"),
        ("food (µmol/kg)", "µg-at N/l"),
        ("food (µg Rhodomonas/l)", "µg C/l"),
        ("food (%)", "µg C/l"),
        ("predators (ind/m2)", "ind/l"),
        ("zooplankton (ind/m3)", "µg/m³"),
    ],
)
def test_an_assumption_is_refused_until_it_is_given(name, to):
    with pytest.raises(InputError, match="takes an assumption.*unit="):
        read(name, to)
    assert read(name, to, unit=f"2.5 {to}") == read(name, to, unit={name: f"2.5 {to}"}) == approx(2.5)


@pytest.mark.parametrize(
    ("name", "value", "celsius"),
    [
        ("Temp, °F (LGR S/N: 1)", 50, 10),
        ("temp_F", 50, 10),
        ("Temp (*F)", 50, 10),
        ("Water temperature (deg F)", 50, 10),
        ("sst [K]", 283.15, 10),
        ("WTMP (degrees_Kelvin)", 283.15, 10),
        ("sst anomaly (kelvin)", 0.5, 0.5),
        ("TEMPÉRATURE ( C )", 10, 10),
        ("abundance (F)", 50, 50),
    ],
)
def test_temperatures_become_celsius(name, value, celsius):
    assert read(name, None, value) == celsius


def test_the_option_overrules_the_header():
    assert read("temp (°C)", None, 50, unit="°F") == read("temp (0.1 °C)", None, 100, unit="0.1 °C") == 10
    assert read("carbon", "µg C", unit="mg C") == 1000
    assert read("temp (°F)", None, 50, unit="degC") == read("temp (°F)", "°F", 50) == 50
    for unit, message in (("furlongs", "not understood"), ({"fod": "mg/l"}, "no column 'fod'"), (3, "cannot be used")):
        with pytest.raises(InputError, match=message):
            read("food", "µg C/l", unit=unit)


def test_a_converted_series_reads_back_the_same(write):
    once = read_series(write("day,temp (°F)\n0,50\n1,200\n"), "temp", missing=">40")
    assert once.name == "temp (°C)" and list(once) == list(read_series(once, "temp")) == [10]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time (h),temp\n0,1\n36,2\n", {}),
        ("time,temp\nh,degC\n0,1\n36,2\n", {}),
        ("hours,temp\n0,1\n36,2\n", {}),
        ("time_min,temp\n0,1\n2160,2\n", {}),
        ("day,hour,temp\n0,0,1\n1,12,2\n", {}),
        ("time,temp\n0,1\n36,2\n", {"unit": {"time": "h"}}),
    ],
)
def test_elapsed_time_becomes_days(write, text, options):
    assert read_series(write(text), "temp", **options).to_dict() == {0: 1, 1.5: 2}


def test_a_long_table_may_list_its_units(write):
    path = write("day,variable,value,unit\n0,temp,50,degF\n0,food,2,mg C/l\n1,food,3,µg C/l\n")
    assert list(read_series(path, "temp")) == [10]
    with pytest.raises(InputError, match="in mg C/l, µg C/l.*where="):
        read_series(path, "food")


def test_an_error_is_in_the_unit_of_its_measure(write):
    stages = analysis.read(write("stage,duration_h,duration sd,length (µm),length sd (mm)\nC1,48,6,500,0.01\n"))
    assert stages.iloc[0].to_dict() == {
        "stage": "C1",
        "duration": 2,
        "duration_sd": 0.25,
        "length": 0.5,
        "length_sd": 0.01,
    }


def test_a_bracket_in_a_name_does_not_hide_the_row_of_units(write):
    assert list(read_times(write("temperature,time (egg to adult)\n°C,h\n15,240\n"))["observed"]) == [10]
    assert list(read_series(write("day,Temp(1),Temp(2)\nd,Deg F,Deg F\n0,50,59\n"), "Temp(1)")) == [10]


def test_counts_and_lengths_come_in_one_unit(write):
    counts = read_stage_counts(write("day,N1 (ind/l),C1 (ind/m3)\n0,9,2000\n"), STAGES)
    assert counts.iloc[0].tolist() == [9, 2]
    assert list(read_length_counts(write("date,length\n2020-05-01,1.2\n"), unit="cm")) == [12]
    assert list(read_length_counts(write("date,length,unit\n2020-05-01,1.2,cm\n"))) == [12]
    assert list(read_length_counts(write("date,1-2 cm,2-3 cm\n2020-05-01,1,1\n"))) == [15, 25]


def test_a_factor_of_the_users_is_the_only_one_applied(write):
    times = write("food (mg C/m3),time (h)\n796,240\n")
    with pytest.raises(InputError, match="carbon.*times_food_unit"):
        read_times(times)
    assert read_times(times, 79.6).iloc[0].to_dict() == approx({"observed": 10, "food": 10})
    assert read_times(write("food (mg-at N/l),time\n4,10\n"), 2)["food"].iloc[0] == 2

    def food(text, **given):
        parameters, options = resolve("vandenbosch1994", given)
        return options.read_food(load(write(f"day,{text}\n0,2\n")), parameters).iloc[0]

    assert food("food (mg C/l)") == 2000 and food("food (mg C/l)", chlorophyll_ratio=3) == 6
    assert food("chl (mg/l)", food_column="chl", chlorophyll_ratio=50) == 100
    with pytest.raises(InputError, match="chlorophyll.*chlorophyll_ratio"):
        food("chl (mg/l)", food_column="chl")


def test_a_model_says_when_a_series_was_read_in_another_unit(write):
    path = write("day,food (µg N/l)\n0,100\n30,100\n")
    with pytest.warns(Notice, match="read in µg N/l.*to='µg-at N/l'"):
        nival1988.simulate(food=read_series(path, "food"))
    with collected() as notices:
        nival1988.simulate(food=read_series(path, "food", to="µg-at N/l"))
    assert not any("read in" in notice for notice in notices)


def test_real_development_times_need_their_factor():
    path = sample("development/temora_development_time_vs_food_temperature.csv")
    with pytest.raises(InputError, match="times_food_unit"):
        read_times(path)
    assert read_times(path, 79.6).iloc[0].to_dict() == approx({"observed": 100, "temperature": 5, "food": 109 / 79.6})
