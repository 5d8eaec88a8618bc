import os
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

from recruitlib import InputError, Notice, biktashev2003, carlotti1989, labat1991, nival1988, sweep, vandenbosch1994

CASES = [
    (nival1988, {"food": [5, 8], "starvation": [None, (1, 3)], "reading": ["repaired", "printed"]}),
    (carlotti1989, {"temperature": [15, 22], "food": [0, 3]}),
    (labat1991, {"seed": range(5), "days": [400]}),
    (vandenbosch1994, {"food": [5, 500], "theta": np.array([0.8, 1])}),
    (biktashev2003, {"hatched_larvae": [0, 2.4], "solver": ["daily", "converged"], "hatching_duration": [1, 9]}),
]


@pytest.mark.parametrize(("model", "grid"), CASES)
def test_rows_equal_single_runs_whatever_the_workers(model, grid):
    rows = sweep(model, workers=1, **grid)
    pd.testing.assert_frame_equal(rows, sweep(model, workers=3, **grid), check_exact=True)
    assert len(rows) == np.prod([len(axis) for axis in grid.values()])
    for row in rows.to_dict("records"):
        run = model.simulate(**{name: row[name] for name in grid})
        np.testing.assert_equal({name: row[name] for name in run.summary}, run.summary)
        assert (row["note"], row["error"]) == (run.note, "")


def test_points_are_crossed_with_lists():
    points = pd.DataFrame(
        qmc.scale(qmc.LatinHypercube(2, rng=0).random(5), [6, 0], [9, 50]), columns=["food", "predators"]
    )
    rows = sweep(nival1988, points, days=[15, 20], starvation=(1, 3), filtration=[0.04] * 4)
    assert list(rows["food"]) == list(points["food"].repeat(2)) and list(rows["days"]) == [15, 20] * 5
    assert "starvation" not in rows and "filtration" not in rows


def test_a_failed_point_keeps_the_others():
    with pytest.warns(Notice, match="2 of 3 points failed"):
        rows = sweep(nival1988, food=[-1, 8, lambda day: 1 / 0])
    assert "food = -1" in rows.at[0, "error"] and "ZeroDivisionError" in rows.at[2, "error"]
    assert list(rows["recruits_percent"].notna()) == [False, True, False]
    assert list(sweep(biktashev2003, solver=["daily", "exact"])["error"].astype(bool)) == [False, True]
    assert list(sweep(vandenbosch1994, first_stage=["N1", "N6"], naupliar_stages=5)["error"].astype(bool)) == [
        False,
        True,
    ]
    assert not sweep(carlotti1989, [{"days": None}, {"days": 30}])["error"].any()


def test_a_column_of_a_table_is_not_taken_for_a_time_series_in_silence():
    with pytest.warns(Notice, match=r"one value a day.*list\("):
        assert len(sweep(nival1988, food=pd.Series(np.linspace(5, 10, 25)))) == 1


def test_held_values_need_only_suit_the_points():
    rows = sweep(carlotti1989, mortality_shift=0.02, starving_growth=[0.015, 0.03, 0.04], days=5)
    assert list(rows["error"].astype(bool)) == [True, False, False]
    assert not sweep(labat1991, recruit_length=30, final_length=[[40, 40], [50, 50]], days=5)["error"].any()
    assert not sweep(vandenbosch1994, reading="printed", beta1=0, final_weight=["exact"], mean_carbon="exact")[
        "error"
    ].any()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"fod": [1]}, "Did you mean 'food'"),
        ({"food": [1], "days": -1}, "days = -1"),
        ({"food": [1], "starvation": (3, 1)}, "ends before it starts"),
        ({"points": {"food": 6}}, "points cannot be used"),
        ({"food": []}, "0 points"),
        ({"food": range(10**4), "days": range(10**4)}, "100,000,000 points"),
        ({"food": [1], "workers": 0}, "workers"),
    ],
)
def test_a_sweep_that_cannot_work_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        sweep(nival1988, **values)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_abandons_the_remaining_points():
    begun = []

    def food(day):
        if day < 0.03:
            begun.append(day)
        return 8

    def interrupt():
        while len(begun) < 5:
            time.sleep(0.01)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        sweep(nival1988, food=food, predators=range(20_000))
    signal.signal(signal.SIGINT, previous)
    for thread in threading.enumerate():
        if thread.name.startswith("ThreadPoolExecutor"):
            thread.join(30)
    assert len(begun) < 1000
