import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from recruitlib import InputError, Notice, nival1988, plot_sweep, sweep, vandenbosch1994
from recruitlib.tables import csv_bytes, html_table

DAYS = "development_days"


def test_one_parameter_is_a_line_with_names_and_units():
    table = sweep(vandenbosch1994, food=[400, 100, 200], theta=[0.9])
    (axes,) = plot_sweep(table, DAYS).axes
    assert axes.lines[0].get_xydata().tolist() == table.sort_values("food")[["food", DAYS]].to_numpy().tolist()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("food: food concentration (µg C/l)", "Time to adult (d)")


def test_two_are_a_map_also_on_the_readers_axes_and_after_a_file():
    table = sweep(vandenbosch1994, food=[1, 100, 400], theta=[0.8, 0.9])
    _, axes = plt.subplots()
    assert plot_sweep(pd.read_csv(io.StringIO(table.to_csv(index=False))), DAYS, ax=axes) is axes
    expected = table.pivot(index="theta", columns="food", values=DAYS)
    np.testing.assert_allclose(axes.collections[0].get_array().filled(np.nan), expected)
    assert axes.get_ylabel().startswith("theta: ") and axes.figure.axes[1].get_ylabel() == "Time to adult (d)"


def spring_bloom(day):
    return 100 + 10 * day


def test_a_function_goes_by_its_name():
    table = sweep(vandenbosch1994, food=[spring_bloom, 500, lambda day: 200, lambda day: 300])
    labels = [label.get_text() for label in plot_sweep(table, DAYS).axes[0].get_xticklabels()]
    assert labels[0].startswith("spring_bloom") and len(set(labels)) == 4
    for text in (html_table(table), csv_bytes(table).decode(), *labels):
        assert " at 0x" not in text


@pytest.mark.parametrize(
    ("values", "column", "message"),
    [
        ({"food": [1e2, 2e2], "theta": [0.8, 0.9], "eta": [0.04, 0.05]}, DAYS, r"food, theta, eta all vary.*\['eta'\]"),
        ({"food": 100}, DAYS, "No parameter varies"),
        ({"food": [100, 200]}, "developement_days", "Did you mean 'development_days'"),
        ({"food": [100, 100, 200]}, DAYS, "Several rows have the same food"),
        ({"food": [0, 1]}, DAYS, "No row has a value"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_way_on(values, column, message):
    with pytest.raises(InputError, match=message):
        plot_sweep(sweep(vandenbosch1994, **values), column)


def test_values_for_the_stages_are_not_taken_for_a_sweep_in_silence():
    with pytest.warns(Notice, match=r"filtration=\[\[0.03\], \[0.04\], \[0.05\], \[0.06\]\]"):
        assert len(sweep(nival1988, filtration=[0.03, 0.04, 0.05, 0.06])) == 1
    with pytest.raises(InputError, match=r"list of lists: filtration=\[\[0.03\], \[0.04\]\]"):
        sweep(nival1988, filtration=[0.03, 0.04])
    assert len(sweep(nival1988, filtration=[[0.03], [0.04], [0.05], [0.06]])) == 4
