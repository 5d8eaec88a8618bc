"""The set-up and the cells of any one tag run on their own, and give what the whole notebook gives."""

import ast
import html
import inspect
import re
import statistics
from collections import Counter

import pytest
from helpers import ROOT, assert_same_numbers, record
from kernels import code_cells, reading, stored, tagged, texts

import recruitlib
from recruitlib import PAPERS
from recruitlib.notebook.cell_code import read_code
from recruitlib.storage.outline import Outline, section_of
from recruitlib.storage.published import Published

each_paper = pytest.mark.parametrize("paper", PAPERS)
# The figures are made, and their numbers compared. test_stored.py and test_lettering.py draw them.
BLANK_PICTURES = "import PIL.Image, recruitlib.style as s; s.pixels = lambda *_, new=PIL.Image.new: new('RGB', (9, 9))"


def outline(paper):
    return Outline.read(ROOT / "notebooks" / f"{paper}.ipynb")


@pytest.fixture(scope="module")
def reader(request, tmp_path_factory, sharing_sweeps):
    with reading(request.param, tmp_path_factory.mktemp("kernel")) as reader:
        reader.run(BLANK_PICTURES)
        yield reader


@pytest.mark.parametrize(
    ("reader", "tag"),
    [
        pytest.param(paper, tag, marks=pytest.mark.xdist_group(paper))
        for paper in PAPERS
        for tag in outline(paper).sections
    ],
    indirect=["reader"],
    scope="module",
)
def test_a_section_stands_alone(reader, tag, tmp_path):
    reader.start(tmp_path, output_dir="out")
    for cell in tagged(reader.paper, tag):
        assert texts(reader.run(cell.source).shown) == texts(output.data for output in cell.outputs), cell.source
    reader.finish()
    written, published = record(tmp_path / "out"), ROOT / "figures" / reader.paper
    own = [name for name in record(published)["files"] if section_of(name) == tag]
    assert set(own) <= set(written["files"]) and (tag == "claims" or own == written["files"])
    assert not written["changed"] and written["summary"] == pytest.approx(record(published)["summary"], rel=1e-4)
    for path in (tmp_path / "out").glob("*.csv"):
        assert_same_numbers(path, published / path.name)


@each_paper
def test_the_tags_name_the_files_and_the_published_code_is_current(paper):
    files = record(ROOT / "figures" / paper)["files"]
    assert set(outline(paper).sections) == set(map(section_of, files))
    claims_csv = (ROOT / "figures" / paper / "claims.csv").read_bytes()
    assert Published.of_paper(paper) == Published.of_notebook(stored(paper), files, claims_csv)


@each_paper
def test_a_variable_that_passes_between_cells_is_set_by_one_cell(paper):
    """Otherwise its value would depend on the order in which the cells ran."""
    cells = [read_code(cell.source) for cell in code_cells(paper)]
    makers = Counter(name for cell in cells for name in cell.sets)
    used = {name for cell in cells for name in cell.uses}
    assert not [name for name in used if makers[name] > 1 or name in cells[0].sets]


@each_paper
def test_the_rhythm(paper):
    first, second, *_ = code_cells(paper)
    assert [(cell.metadata.tags, cell.metadata.jupyter) for cell in (first, second)] == [
        ([tag], {"source_hidden": True}) for tag in ("parameters", "setup")
    ]
    headings = [cell.source.partition("\n")[0] for cell in stored(paper).cells if cell.source.startswith("## ")]
    assert headings[:4] == ["## Parameters", "## The idea", "## The model", "## Try it"] and headings[4].startswith(
        "## Fig"
    )
    assert headings[-10:] == [
        "## What the paper concludes",
        "## Exercises",
        "## The whole paper under your equation",
        "## Your own data",
        "## Appendix for the reviewer",
        "## Our sources",
        "## Where we depart from our copy",
        "## The claims",
        "## Beyond the paper: how firm is the conclusion?",
        "## Writing the files",
    ]


@each_paper
def test_the_opening_is_short_and_has_no_verdicts(paper):
    opening = stored(paper).cells[0].source
    assert len(opening.split()) < 200 and "transcription" in opening
    assert not re.search("[✓✗≈○]|reproduced|independent", opening)


@each_paper
def test_every_section_says_what_the_paper_found(paper):
    prose = "\n".join(cell.source for cell in stored(paper).cells if cell.cell_type == "markdown")
    sections = re.findall(r"(?ms)^##+ (?:Fig|Table)(?!s 2-13).*?(?=^#|\Z)", prose)
    assert len(sections) > 3 and all("**The paper finds**" in section for section in sections)


@each_paper
def test_the_code_reads_as_the_experiment(paper):
    cells = [ast.parse(cell.source) for cell in code_cells(paper)[2:]]
    comprehensions = [node for cell in cells for node in ast.walk(cell) if hasattr(node, "generators")]
    assert all(sum(isinstance(part, ast.comprehension) for part in ast.walk(node)) == 1 for node in comprehensions)
    assert all(sum(isinstance(node, ast.Lambda) for node in ast.walk(cell)) < 2 for cell in cells)
    assert not any(re.search(r"style\.|\.axes|color", cell.source) for cell in code_cells(paper))
    assert statistics.median(len(cell.source.splitlines()) for cell in code_cells(paper)) <= 6


@each_paper
def test_the_code_of_every_equation_is_shown(paper):
    shown = html.unescape("".join(texts(output.data for cell in code_cells(paper) for output in cell.outputs)))
    shown = re.sub(rf'{paper}\.EQUATIONS\["(\w+)"\]', r"\1", shown)  # how one calls another that is not beside it
    for function in getattr(recruitlib, paper).EQUATIONS.values():
        arguments = ", ".join(inspect.signature(function).parameters)  # without annotations, so that it can be pasted
        body = inspect.getsource(function).partition(":\n")[2].rstrip()
        assert f"def {function.__name__}({arguments}):\n{body}" in shown
