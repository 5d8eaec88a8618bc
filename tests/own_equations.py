"""A replacement for every equation of a model. Tests that take the same ones in one worker share their compiling."""

import pytest

from recruitlib import vandenbosch1994


def passing_on(model, name, seen=None):
    """The paper's equation times NAME_times, asking for all that it can be given. Each call goes into `seen`."""
    arguments = ", ".join(model.EQUATIONS.arguments(name))
    words = [*model.EQUATIONS.arguments(name)[1:], *model.EQUATIONS.offered(name)]
    asked = ", ".join(model.EQUATIONS.offered(name))
    lines = [f"def mine({arguments}, *, {asked}, {name}_times=1.0):"]
    if seen is not None:
        lines.append(f"    seen.append(dict({', '.join(f'{word}={word}' for word in words)}))")
    lines.append(f"    return {name}_times * usual({arguments})")
    namespace = {"usual": model.EQUATIONS[name], "seen": seen}
    exec("\n".join(lines), namespace)
    return namespace["mine"]


def all_passing_on(model):
    return {name: passing_on(model, name) for name in model.EQUATIONS}


def each_model(models):
    cases = []
    for model in models:
        marks = [pytest.mark.xdist_group(f"all equations of {model.__name__}")]
        if model is not vandenbosch1994:  # which is never compiled
            marks.append(pytest.mark.slow)
        cases.append(pytest.param(model, marks=marks, id=model.__name__))
    return pytest.mark.parametrize("model", cases)
