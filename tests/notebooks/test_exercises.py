"""Each notebook offers lines to run. They are run here, and must show what the text says."""

import re
from functools import partial
from importlib import import_module
from types import SimpleNamespace

import pytest
from kernels import stored
from pytest import approx

from recruitlib import PAPERS, biktashev2003, carlotti1989, labat1991, nival1988, sweep, vandenbosch1994
from recruitlib.biktashev2003.analysis import timeline
from recruitlib.parameters import changes, options


def tried(paper):
    model = import_module(f"recruitlib.{paper}")
    (text,) = (cell.source for cell in stored(paper).cells if cell.source.startswith("## Things to try"))
    lines = re.findall(r"(?m)^- `([^`]+)`", text)
    paper = SimpleNamespace(run_scenario=model.simulate, sweep=partial(sweep, model))
    return [eval(line, {"paper": paper}) for line in lines]


def again(model, run, **changed):
    return model.simulate(**changes(run.parameters) | changed).summary


@pytest.mark.parametrize("paper", PAPERS)
def test_there_are_two_or_three(paper):
    assert len(tried(paper)) in (2, 3)


def test_nival1988():
    late_predator, crowd, fed = tried("nival1988")
    usual, recruits = nival1988.simulate().summary, "recruits_percent"
    assert late_predator[recruits][0] > 1.5 * late_predator[recruits][1]
    assert crowd.summary[recruits] > 1.5 * again(nival1988, crowd, larvae=100)[recruits]
    assert fed.summary["recruitment_day"] < usual["recruitment_day"] - 2 and fed.summary[recruits] > usual[recruits]


def test_carlotti1989():
    cool, free, quick = tried("carlotti1989")
    q10, costless = (runs["preadult_days"][0] / runs["preadult_days"][1] for runs in (cool, free))
    assert q10 > 1.1 * 2.6 and costless == approx(2.6, rel=0.06)
    assert quick.summary["recruits_percent"] > 75 > 25 > carlotti1989.simulate().summary["recruits_percent"]


def test_labat1991():
    late, widowed, lucky = tried("labat1991")
    assert late.summary["yearly_factor"] < 0.75 and lucky.summary["yearly_factor"] > 2
    assert widowed.series["males"].min() < 0.1 * widowed.series["females"].min()
    assert widowed.series["females"].mean() == approx(labat1991.simulate().series["females"].mean(), rel=0.25)


def test_vandenbosch1994():
    costless, thin, starved = tried("vandenbosch1994")
    usual = vandenbosch1994.simulate()
    assert costless["adult_carbon"][0] == approx(costless["adult_carbon"][1])
    assert (thin.series["duration"] < usual.series["duration"])[:-1].all()
    assert thin.summary["adult_carbon"] < usual.summary["adult_carbon"] / 5
    assert starved.summary == approx(usual.summary | {"development_days": usual.summary["development_days"] + 5})


def test_biktashev2003():
    batch, harmless, spread = tried("biktashev2003")
    usual, recruits = biktashev2003.simulate().summary, "recruited_biomass"
    dot = options.declared("biktashev2003")["fig12_point"].default
    assert (batch.parameters.hatched_larvae, batch.parameters.hatching_day) == (dot[0], dot[1] + 7)
    assert batch.summary[recruits] < again(biktashev2003, batch, hatching_day=round(dot[1]))[recruits] / 10
    assert harmless.series["phytoplankton"].max() < 1e4 and harmless.summary[recruits] < usual[recruits] / 50
    assert spread.summary[recruits] > 10 * usual[recruits]


def with_changed_equation(model):
    """The last value of the example, and the function that it defines."""
    paper = model.__name__.rpartition(".")[2]
    (source,) = (cell.source for cell in stored(paper).cells if "equations={" in cell.source)
    *lines, last = source.split("```python\n")[-1].partition("```")[0].strip().splitlines()
    stand_in = SimpleNamespace(run_scenario=model.simulate, sweep=partial(sweep, model), show=lambda table: table)
    namespace = {"paper": stand_in, paper: model}
    exec("\n".join(lines), namespace)
    return eval(last, namespace)


def test_resting_through_a_fast():
    resting, usual = with_changed_equation(nival1988), nival1988.simulate(starvation=(5, 7))
    fed = nival1988.simulate().summary["recruitment_day"]
    assert resting.summary["recruitment_day"] - fed == approx(2, abs=0.1) and usual.summary["recruitment_day"] > fed + 3


def test_upkeep_that_rises_with_warmth():
    cool, warm = with_changed_equation(carlotti1989)["preadult_days"]
    assert cool / warm == approx(2.6, rel=0.06)


def test_recruits_that_are_crowded_out():
    yearly = with_changed_equation(labat1991).series["shrimps"].iloc[1:].to_numpy().reshape(10, 365).mean(axis=1)
    assert yearly[5:].max() < 1.25 * yearly[5:].min()
    assert labat1991.simulate(larval_survival=0.15, days=730).summary["yearly_factor"] > 3


def test_moulting_at_a_fixed_size():
    rows = with_changed_equation(vandenbosch1994)
    assert (rows["development_days"].diff().dropna() < 0).all()
    assert list(rows["adult_carbon"]) == approx([0.2 * 2**11] * 3)


def test_hunger_that_kills():
    run, usual = with_changed_equation(biktashev2003), biktashev2003.simulate()
    assert 2 < timeline(run)["bloom"] - timeline(usual)["bloom"] < 7
    assert run.summary["recruited_biomass"] < usual.summary["recruited_biomass"] / 2
