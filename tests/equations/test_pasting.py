"""The code under an equation runs when it is pasted into a cell, and is accepted as a replacement."""

import html
import re
import warnings

import pytest
from kernels import code_cells
from pytest import approx

import recruitlib
from recruitlib import PAPERS, nival1988
from recruitlib.notebook.cell_code import read_code


def shown(paper):
    """Each piece of code that the stored notebook has folded."""
    outputs = [output for cell in code_cells(paper) for output in cell.outputs]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    return [
        html.unescape(re.search(r"(?s)<pre[^>]*>(.*)</pre>", page)[1]) for page in pages if "code that runs" in page
    ]


def pasted(text):
    namespace = {"__name__": "cell"}
    exec(text, namespace)
    return namespace


@pytest.mark.parametrize("paper", PAPERS)
def test_every_equation_can_be_pasted_and_then_gives_the_papers_values(paper):
    model = getattr(recruitlib, paper)
    found = []
    for namespace in map(pasted, shown(paper)):
        equations = {name: namespace[name] for name in model.EQUATIONS if name in namespace}
        with warnings.catch_warnings(action="error"):
            mine = model.Parameters(equations=equations)
        for name in equations:
            for size in (1, 2.5, 9):
                arguments = [kind(size if kind is float else 1) for kind in model.EQUATIONS.kinds(name).values()]
                usual = model.KERNEL.evaluate(model.Parameters(), name, *arguments)
                assert model.KERNEL.evaluate(mine, name, *arguments) == approx(usual, rel=1e-12), name
        found += equations
    assert sorted(found) == sorted(model.EQUATIONS)


@pytest.mark.parametrize("paper", PAPERS)
def test_pasting_overwrites_no_variable_of_the_notebook(paper):
    _, *cells = code_cells(paper)  # the parameters are read when their cell runs, and not from the variables
    published = {name for cell in cells for name in read_code(cell.source).sets}
    of_equations = [text for text in shown(paper) if "use_equations" in text]
    assert {name for text in of_equations for name in read_code(text).sets} & published <= {"np", paper}


@pytest.mark.slow
def test_a_number_changed_in_pasted_code_acts_and_stays_compiled():
    namespace = pasted(shown("nival1988")[0].replace("return c.filtration", "return 0.75 * c.filtration"))
    with warnings.catch_warnings(action="error"):
        run = nival1988.simulate(equations={name: namespace[name] for name in ("ingestion", "budget")})
    assert run.summary == approx(nival1988.simulate(food=6).summary)
