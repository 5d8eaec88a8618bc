import numpy as np
import pandas as pd
import pytest
from helpers import sample
from pytest import approx

from recruitlib import InputError, Notice, carlotti1989, labat1991, nival1988, read_series

DATES = pd.date_range("2020-03-01", periods=60)


def test_a_number_a_function_and_a_series_agree():
    expected = nival1988.simulate(food=7).summary
    for food in (lambda day: 7, pd.Series(7, [0, 20]), pd.Series(7.0, DATES), pd.Series(7.0, DATES.tz_localize("UTC"))):
        assert nival1988.simulate(food=food).summary == expected


def test_starvation_includes_its_start_and_not_its_end():
    food = nival1988.simulate(starvation=(1, 3)).series["food"]
    assert list(food[food == 0].index[[0, -1]]) == approx([1, 3 - 1 / 24])


def test_a_series_is_interpolated_from_the_start_date():
    rising = pd.Series(np.arange(60.0), DATES)[::3].sample(frac=1, random_state=0)
    food = nival1988.simulate(food=rising, start_date="2020-03-11").series["food"]
    assert food[2.0] == approx(12 + 1 / 48)


@pytest.mark.parametrize("start", ["2020-02-20", "2020-04-20"])
def test_a_run_outside_the_series_is_refused(start):
    with pytest.raises(InputError, match="covers 2020-03-01 to 2020-04-29.*start_date"):
        nival1988.simulate(food=pd.Series(7.0, DATES), start_date=start)


def test_a_long_gap_is_reported():
    with pytest.warns(Notice, match="2020-03-05 to 2020-03-16"):
        nival1988.simulate(food=pd.Series(7.0, DATES.delete(range(5, 15))))


@pytest.mark.parametrize(
    "food", [lambda day: 5 - day, lambda day: np.nan, lambda day: "much", pd.Series([1, -1], [0, 30])]
)
def test_impossible_food_is_refused(food):
    with pytest.raises(InputError, match="food"):
        nival1988.simulate(food=food)


def test_impossible_temperatures_are_refused_by_date():
    series = pd.Series(15.0, DATES).mask(DATES == "2020-04-01", -8)
    with pytest.raises(InputError, match="-8 on 2020-04-01"):
        carlotti1989.simulate(temperature=series, days=5)


def test_the_spoilt_weser_record_never_runs_silently():
    path = sample("series/alte_weser_daily_temperature_2010_2022.csv")
    with pytest.raises(InputError, match=r"impossible values.* on 20\d\d-"):
        labat1991.simulate(temperature=read_series(path, "temperature"))
    assert labat1991.simulate(temperature=read_series(path, "temperature", missing="<-2"), days=100).summary[
        "final_number"
    ]
