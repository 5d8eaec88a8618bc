"""The manual's examples are run, in order, page by page."""

import re
import shlex
import shutil

import nbformat
import pytest
import yaml
from helpers import ROOT, command, papermill
from kernels import tagged, with_only

from recruitlib import PAPERS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROGRAMS = {"recruitlib": command, "papermill": papermill}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def copy_short_notebooks(folder, sections):
    """With the scenario, and those of the sections that they have."""
    shutil.copytree(ROOT / "notebooks/.published", folder / ".published")
    for paper in PAPERS:
        own = [section for section in sections if tagged(paper, section)]
        nbformat.write(with_only(paper, "scenario", *own), folder / f"{paper}.ipynb")


@each_page
@pytest.mark.slow
def test_the_examples_run(page, tmp_path, unseen, sharing_sweeps):
    """`sh` and `python` blocks are run; a block headed with a file name is saved. `console` blocks set up a machine."""
    text = page.read_text(encoding="utf-8")
    copy_short_notebooks(tmp_path / "notebooks", re.findall(r"--only (\w+)", text))
    for language, name, body in re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", text):
        if name:
            (tmp_path / name).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(body, {"__name__": "example"})
        elif language == "sh":
            for line in body.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                done = PROGRAMS[program](*arguments, cwd=tmp_path)
                assert done.returncode == 0, f"{line}\n{done.stderr}"
    targets = re.findall(r"(?m)^([a-z]+):", (ROOT / "Makefile").read_text())
    assert set(re.findall(r"(?m)(?:^|`)make (\w+)", text)) <= set(targets)


@each_page
def test_the_commands_paste_into_powershell_too(page):
    for body in re.findall(r"(?ms)^```(?:sh|console)\n(.*?)^```", page.read_text(encoding="utf-8")):
        for line in body.splitlines():
            words = re.sub(r'"[^"$`\\]+"', "text", line.partition(" #")[0]).split()
            assert all(re.fullmatch(r"[\w./=:-]+", word) for word in words), line
            assert words[0] not in ("source", "export") and "=" not in words[0], line


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"


def test_the_citation_file_points_to_every_paper():
    references = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["references"]
    named = [
        f"{one['authors'][0].get('name-particle', '')}{one['authors'][0]['family-names']}{one['year']}"
        for one in references
    ]
    assert [name.lower().replace(" ", "") for name in named] == list(PAPERS)
