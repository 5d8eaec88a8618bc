"""The stored notebooks and figures, against a fresh run."""

import ast
import codecs
import json
import re

import nbformat
import pandas as pd
import papermill
import pytest
from helpers import ROOT, assert_same_numbers, python
from kernels import code_cells, stored, with_only

from recruitlib import PAPERS
from recruitlib.cli import gallery
from recruitlib.notebook import claims
from recruitlib.parameters import describe, fields, options
from recruitlib.storage import ownership, staging

FIGURES = {
    "nival1988": [4, 5, 6, 7, 9, 10, 11, 12],
    "carlotti1989": range(2, 15),
    "labat1991": [2, 4, 5, 6, 7, 8],
    "vandenbosch1994": range(1, 6),
    "biktashev2003": range(1, 14),
}
each_paper = pytest.mark.parametrize("paper", PAPERS)


def nbval(notebook, folder):
    arguments = ["-m", "pytest", "--nbval", "--nbval-current-env", "-p", "no:cacheprovider", "-x", "-q", notebook]
    startup = folder / "startup.py"
    startup.write_text("__import__('shared_sweeps').compute_for_the_others()")
    return python(*arguments, cwd=folder, env={staging.FOLDER: str(folder / "fresh"), "PYTHONSTARTUP": str(startup)})


@pytest.fixture(scope="module", params=[pytest.param(paper, marks=pytest.mark.xdist_group(paper)) for paper in PAPERS])
def fresh(request, tmp_path_factory, sharing_sweeps):
    """A paper, its strict nbval run, and the folder that the run wrote."""
    folder = tmp_path_factory.mktemp(request.param)
    return request.param, nbval(ROOT / "notebooks" / f"{request.param}.ipynb", folder), folder / "fresh"


def test_strict_nbval(fresh):
    paper, done, _ = fresh
    assert done.returncode == 0, done.stdout
    assert f"{len(code_cells(paper))} passed" in done.stdout


def test_the_numbers_behind_every_figure(fresh):
    paper, _, folder = fresh
    kept = ROOT / "figures" / paper
    assert {path.name for path in folder.iterdir()} == {
        path.name for path in kept.iterdir() if path.suffix not in ownership.PRINT_FORMATS
    }
    for path in folder.glob("*.csv"):
        assert_same_numbers(path, kept / path.name)


def test_every_verdict_is_pinned(fresh):
    paper, _, folder = fresh
    pinned = pd.read_csv(ROOT / "tests" / paper / "verdicts.csv", index_col="id")["verdict"]
    assert pd.read_csv(folder / "claims.csv", index_col="id")["verdict"].to_dict() == pinned.to_dict()


def test_a_wrong_digit_in_a_stored_table_fails_nbval(tmp_path):
    notebook = with_only("nival1988", "table4")
    table = next(out for cell in notebook.cells for out in cell.get("outputs", []) if ">37.2<" in str(out.get("data")))
    table.data["text/html"] = table.data["text/html"].replace(">36.9\xa0", ">36.8\xa0")
    nbformat.write(notebook, tmp_path / "wrong.ipynb")
    done = nbval("wrong.ipynb", tmp_path)
    assert done.returncode == 1 and "mismatch 'text/html'" in done.stdout and "fed = " in done.stdout


@each_paper
def test_every_cell_has_run_cleanly(paper):
    cells = code_cells(paper)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert all(out.output_type in ("display_data", "execute_result") for cell in cells for out in cell.outputs)
    text = (ROOT / "notebooks" / f"{paper}.ipynb").read_text(encoding="utf-8")
    assert len(text.encode()) < 3e6 and "NBVAL" not in text and "nbval-" not in text
    assert text.count("<b>Note.</b>") == 1  # where the files are; our own examples give no cause for a warning


@each_paper
def test_one_parameters_cell_lists_every_parameter_with_its_default(paper):
    (cell,) = (cell for cell in code_cells(paper) if "parameters" in cell.metadata.get("tags", []))
    listed, declared = papermill.inspect_notebook(ROOT / "notebooks" / f"{paper}.ipynb"), options.declared(paper)
    assert set(listed) == set(declared)
    for line in ast.parse(cell.source).body:
        field, value = declared[line.targets[0].id], ast.literal_eval(line.value)
        expected = field.default if fields.about(field).as_printed is None else None
        assert (tuple(value) if isinstance(value, list) else value) == expected
        comments = " ".join(
            re.match(r".*(\n#  .*)*", cell.source.split(f"\n{line.targets[0].id} = ")[1])[0].split("\n#  ")
        )
        assert value is not None or comments.count("None") > 1
        for hidden in [field.default, fields.about(field).as_printed] * (
            expected is None and field.default is not None
        ):
            assert describe(hidden) in " ".join(comments.split())


@each_paper
def test_every_figure_of_the_paper_has_a_picture_and_its_data(paper):
    tags = {tag for cell in code_cells(paper) for tag in cell.metadata.get("tags", []) if tag.startswith("fig")}
    assert tags >= {f"fig{number:02}" for number in FIGURES.get(paper, [])}
    for suffix in ("png", "csv"):
        assert {path.stem for path in (ROOT / "figures" / paper).glob(f"fig*.{suffix}")} == tags


@each_paper
def test_every_shortfall_has_a_note_and_every_tally_is_true(paper):
    path = ROOT / "figures" / paper / "claims.csv"
    table = pd.read_csv(path)
    assert list(table) == claims.COLUMNS and table["id"].is_unique
    assert table.loc[table["verdict"] != claims.REPRODUCED, "note"].notna().all()
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert f"<!-- tally {paper} -->{claims.tally(table['verdict'])}<!-- end -->" in readme
    (ending,) = (cell.source for cell in stored(paper).cells if cell.source.startswith("## What the paper concludes"))
    assert all(line in ending for line in claims.conclusions(table))
    assert set(table["basis"]) <= set(claims.BASES) and 3 <= table["main"].eq("yes").sum() <= 6
    assert not table.loc[table["basis"] == "independent", "note"].str.contains("Helped to|no test", na=False).any()
    assert json.loads(path.with_name("run.json").read_bytes())["changed"] == []


def test_the_gallery_is_current():
    assert (ROOT / "figures" / "README.md").read_text(encoding="utf-8") == gallery.page(ROOT)


def test_every_csv_with_special_letters_has_the_mark_that_excel_needs():
    for path in [*ROOT.glob("figures/*/*.csv"), *ROOT.glob("data/*/*.csv")]:
        assert path.read_bytes().isascii() or path.read_bytes().startswith(codecs.BOM_UTF8), path
