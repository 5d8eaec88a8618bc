"""Every docstring's example runs, everything public has one, and an editor can see the names."""

import dataclasses
import doctest
import inspect
import pkgutil
import warnings
from importlib import import_module

import jedi
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from helpers import ROOT

import recruitlib
from recruitlib import PAPERS
from recruitlib.notebook import Notebook, showing
from recruitlib.parameters import fields

MODELS = {name: getattr(recruitlib, name) for name in PAPERS}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=PAPERS)


def examples():
    for found in pkgutil.walk_packages(recruitlib.__path__, "recruitlib."):
        if found.name != "recruitlib.__main__":
            yield from (test for test in doctest.DocTestFinder().find(import_module(found.name)) if test.examples)


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Makes a `paper` that displays nothing."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(showing, "display", lambda *shown, **how: None)
    with plt.rc_context(), warnings.catch_warnings():
        yield Notebook
    plt.close("all")


@pytest.mark.parametrize("example", list(examples()), ids=lambda test: test.name)
def test_the_example_runs(example, notebook):
    example.globs |= MODELS | {"recruitlib": recruitlib, "pd": pd, "paper": notebook(recruitlib.nival1988)}
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed, "".join(report)


def public():
    yield from (getattr(recruitlib, name) for name in recruitlib.__all__ if name not in PAPERS)
    yield from (getattr(Notebook, name) for name in dir(Notebook) if not name.startswith("_"))
    yield from (Notebook, recruitlib.run.Run.plot)
    for model in MODELS.values():
        yield from (getattr(model, name) for name in model.__all__)
        yield inspect.get_annotations(model.simulate)["return"]


def test_everything_public_has_an_example():
    assert not [one for one in public() if "Examples\n--------\n>>> " not in inspect.getdoc(one)]


@each_model
def test_the_help_has_every_parameter_with_its_unit_and_origin(model, notebook):
    paper = notebook(model)
    for function in (model.simulate, model.Parameters, paper.simulate, paper.parameters, paper.run_scenario):
        signature, text = inspect.signature(function).parameters, " ".join(function.__doc__.split())
        assert list(signature) == [*model.Parameters.model_fields, "equations"]
        for name, field in model.Parameters.model_fields.items():
            about, entry = fields.about(field), text.partition(f" {name} : ")[2].partition(" : ")[0]
            assert about.meaning[1:] in entry and about.unit in entry and f"{about.origin}." in entry, name
    defaults = {name: argument.default for name, argument in signature.items()}
    assert model.Parameters(**defaults | {"reading": "printed"}) == model.Parameters(reading="printed")
    assert list(inspect.signature(paper.use_equations).parameters) == [*model.EQUATIONS, "coefficients"]


@each_model
def test_a_runs_help_names_all_that_it_has(model):
    run = model.simulate()
    text = inspect.getdoc(run)
    names = [field.name for field in dataclasses.fields(run)] + [f"`{name}`" for name in run.summary]
    assert not [name for name in names if name not in text]
    assert not [field.name for field in dataclasses.fields(run) if f"`{field.name}`" not in model.simulate.__doc__]


def test_an_editor_sees_the_names_without_running_anything():
    script = jedi.Script("import recruitlib\nrecruitlib.sweep(", project=jedi.Project(ROOT))
    assert "keep_runs" in [argument.name for argument in script.get_signatures(2, 17)[0].params]
    assert {*PAPERS, "read_runs", "read_series"} <= {found.name for found in script.complete(2, 11)}
    assert set(PAPERS) <= set(recruitlib.__all__)
