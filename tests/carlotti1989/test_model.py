import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, published
from pytest import approx

from recruitlib import InputError, Notice, curves, sweep
from recruitlib import carlotti1989 as carlotti
from recruitlib.carlotti1989 import claims
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.notebook.claims import read_published, verdict


def test_growth_below_the_ceiling_follows_the_exact_solution():
    run = carlotti.simulate(temperature=20, critical_weight=np.linspace(1, 2, 12), days=10)
    gain = 0.4 * 0.12 * (1 - np.exp(-0.61 * 16**1.64)) * 0.1486 * 1.1**20
    exact = (gain / 0.04 + (0.5e-3**0.25 - gain / 0.04) * np.exp(-0.01 * run.series.index)) ** 4
    assert run.founders["weight", "N1"].to_numpy() == approx(exact, rel=1e-7)


def test_starved_nauplii_die_at_the_highest_rate():
    run = carlotti.simulate(food=0, days=10)
    assert run.series["N1"].to_numpy() == approx(100 * np.exp(-0.5 * run.series.index), rel=1e-9)
    assert np.isnan(run.summary["preadult_days"]) and "No founder becomes adult" in run.note


@pytest.mark.parametrize("seed", range(10))
def test_numbers_stay_positive_and_balance(seed):
    rng = np.random.default_rng(seed)
    series = carlotti.simulate(
        temperature=rng.uniform(5, 32),
        food=rng.uniform(0, 10),
        predators=rng.uniform(0, 0.2),
        starvation=sorted(rng.uniform(0, 4, 2)),
        reading=rng.choice(["repaired", "printed"]),
        days=30,
    ).series
    assert series.min(axis=None) >= 0
    assert series[[*STAGES, "dead", "eaten"]].sum(axis=1).to_numpy() == approx(series["hatched"].to_numpy(), rel=1e-10)


def test_converges_with_the_step_and_the_class_width():
    days = sweep(carlotti, temperature=20, steps_per_hour=[1, 2, 4])["preadult_days"]
    assert abs(days[2] - days[1]) < 0.7 * abs(days[1] - days[0]) < 0.05
    narrow = carlotti.simulate(temperature=20, age_class_hours=1, age_classes=240, offspring=False)
    assert narrow.summary["preadult_days"] == approx(days[0], rel=0.003)


def test_a_second_generation_matures_without_changing_the_founders():
    both, alone = (carlotti.simulate(days=40, offspring=choice) for choice in (True, False))
    assert both.summary == alone.summary
    assert both.series["adult"].iloc[-1] > 5 * alone.series["adult"].iloc[-1]
    assert alone.series["hatched"].iloc[-1] == 100


def test_the_growth_memory_lasts_one_day():
    entered = carlotti.simulate(starvation=(1.5, 5), days=5).founders["entered", "N3"]
    assert entered[2.0] > entered[1.5] + 1
    assert entered[5.0] == entered[2.5]


def test_table_4():
    run = carlotti.simulate()
    ours = [*run.stages["peak_weight"][:-1], run.founders["weight", "adult"].iloc[-1]]
    assert 1e3 * np.array(ours) == approx(published("carlotti1989", "table4")["model"].to_numpy(), rel=0.05)


def test_table_5_and_the_three_q10():
    runs = sweep(carlotti, temperature=[10, 16, 18, 20, 25], offspring=False, keep_runs=True).set_index("temperature")
    paper = published("carlotti1989", "table5").loc["pre-adult"].iloc[:5].to_numpy(float)
    assert runs["preadult_days"].to_numpy() == approx(paper, rel=0.06)
    assert runs.at[10, "naupliar_days"] / runs.at[20, "naupliar_days"] == approx(3.44, rel=0.05)
    assert runs.at[10, "preadult_days"] / runs.at[20, "preadult_days"] == approx(3.52, rel=0.05)
    rates = runs["run"].map(
        lambda run: curves.exponential_trend(run.stages[:-1].set_index("peak_day")["peak_weight"])["rate"]
    )
    assert np.exp(10 * curves.exponential_trend(rates)["rate"]) == approx(3.47, rel=0.05)


def test_a_run_that_is_lengthened_as_it_goes_equals_one_of_that_length():
    settings = {"temperature": lambda day: 12 + np.sin(day), "starvation": (24, 26)}
    open_ended = carlotti.simulate(**settings)
    fixed = carlotti.simulate(days=open_ended.series.index[-1], **settings)
    assert open_ended.series.index[-1] > 25 and open_ended.series.equals(fixed.series)


def test_a_run_cut_short_gives_no_biased_date():
    run = carlotti.simulate(temperature=20, days=12.5)
    assert run.summary["recruits_percent"] > 1 and np.isnan(run.summary["preadult_days"])
    assert "Lengthen days" in run.note


def test_an_open_ended_run_needs_only_as_much_series_as_it_uses():
    def cold(days):
        return pd.Series(12.0, [0, days])

    expected = carlotti.simulate(temperature=12).summary["preadult_days"]
    assert carlotti.simulate(temperature=cold(48)).summary["preadult_days"] == approx(expected, rel=1e-3)
    with pytest.raises(InputError, match="ends on day 20"):
        carlotti.simulate(temperature=cold(20))


def test_warns_outside_the_papers_temperatures():
    with pytest.warns(Notice, match="10 to 25 °C"):
        carlotti.simulate(temperature=28)


def test_where_we_say_so_the_papers_own_table_5_fails_our_test():
    folder = ROOT / "data/carlotti1989"
    table5, statements = (read_published(folder / f"{name}.csv") for name in ("table5", "statements"))
    theirs = table5.filter(regex=r"^\d").astype(float).T.set_axis([10, 16, 18, 20, 25])
    for name, value in claims.durations_alone(theirs, table5).items():
        fails = verdict(statements.at[name, "test"], value) != "reproduced"
        cause = statements.at[name, "cause"]
        assert fails == ("own table" in cause or "own durations" in cause), name
