"""The HTML copies, in a real browser that has no network."""

import re
from contextlib import contextmanager

import nbformat
import pytest
from helpers import BROWSER, QUIET, ROOT, command, contents, record
from kernels import stored

from recruitlib import PAPERS, InputError
from recruitlib.cli import pages, site

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pages")]
needs_browser = pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome was found")
NAME = "<img src=x> $a_b$ *c*"


@contextmanager
def phone():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        yield browser.new_context(offline=True, viewport={"width": 375, "height": 700}).new_page()
        browser.close()


@pytest.fixture
def folder(tmp_path):
    for paper in PAPERS:
        site.publish(tmp_path / "site", paper, (ROOT / "notebooks" / f"{paper}.ipynb").read_bytes())
    return tmp_path / "site"


@needs_browser
def test_every_page_is_whole_on_a_phone_without_a_network(folder):
    with phone() as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        for number, paper in enumerate(PAPERS):
            page.goto((folder / "index.html").as_uri())
            page.locator("li a").nth(number).click()
            page.wait_for_url(f"**/{paper}.html")
            cells = stored(paper).cells
            pictures = sum("image/png" in out.data for cell in cells for out in cell.get("outputs", []))
            assert (
                page.evaluate("[...document.images].filter(image => image.naturalWidth && image.alt).length")
                == pictures
            )
            assert page.evaluate("document.documentElement.scrollWidth") <= 375
            formulas = sum(cell.source.count("$$") for cell in cells if cell.cell_type == "markdown") // 2
            assert page.locator(".formulas math").count() >= formulas > 0  # a block may be set in parts
            assert not re.search(r"[$\\]", page.inner_text("body"))
            top, bottom = (part.bounding_box() for part in page.locator(".formulas mfrac").first.locator("> *").all())
            assert top["y"] + top["height"] <= bottom["y"] + 1  # a fraction is typeset as one
            assert page.locator(".code pre:visible").count() == 0
            assert page.locator("nav a").count() == page.locator("h2").count() > 8
            for link in page.locator("a[href^='#']").all():
                assert link.evaluate("link => !!document.getElementById(decodeURIComponent(link.hash.slice(1)))")
        assert all(url.startswith(("file:", "data:")) for url in asked)


def test_prose_may_fold_a_passage_and_has_no_other_html():
    text = "<details><summary>More <b></summary>\n\nA *caveat*. <img src=x>\n\n</details>"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    page = pages.page(nbformat.writes(notebook).encode()).decode().replace("\n", "")
    assert "<details><summary>More &lt;b&gt;</summary><p>A <em>caveat</em>. &lt;img src=x&gt;</p></details>" in page


def test_a_page_of_someone_elses_is_kept(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/index.html").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="not written by recruitlib"):
        site.publish(tmp_path / "site", "nival1988", (ROOT / "notebooks/nival1988.ipynb").read_bytes())
    assert (
        "not written by" in command("build", "--format", "html", cwd=tmp_path).stderr and contents(tmp_path) == before
    )


@needs_browser
def test_a_run_gets_a_page_in_which_names_stay_text(tmp_path):
    (tmp_path / "a&b.csv").write_text(f"day,{NAME}\n0,8\n10,8\n20,8\n")
    arguments = ["run", "nival1988", "-p", "food_file", "a&b.csv", "-p", "food_column", NAME, "--output-dir", "out"]
    for section in ("scenario", "table4"):
        done = command(*arguments, "--only", section, "--format", "html", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    assert "nival1988.html" in record(tmp_path / "out")["files"]
    with phone() as page:
        page.goto((tmp_path / "out/nival1988.html").as_uri())
        assert f"Read a&b.csv: header on line 1; {NAME}; 3 rows" in page.inner_text("body")
        assert page.locator("img").count() == 1 and "Table 4" in page.inner_text("nav")  # both partial runs
    assert command(*arguments, "--only", "fig04", cwd=tmp_path).returncode == 0
    assert not (tmp_path / "out/nival1988.html").exists()  # it would lack the new section
