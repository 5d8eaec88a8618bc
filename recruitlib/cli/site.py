"""The folder `site/`: a page for each paper, and their index."""

from collections.abc import Iterable
from pathlib import Path

from recruitlib import PAPERS
from recruitlib.cli import pages
from recruitlib.messages import InputError
from recruitlib.storage.writing import locked, replace_together

HEADING = "Classic papers on marine recruitment and copepod development, reproduced"


def refuse_foreign(site: Path, papers: Iterable[str]) -> None:
    for name in ["index", *papers]:
        path = site / f"{name}.html"
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path} was not written by recruitlib. Move it away, or build in another folder.")


def publish(site: Path, paper: str, notebook: bytes) -> None:
    """Put a paper's page in the site, and list all that are there."""
    with locked(site):
        refuse_foreign(site, [paper])
        new_page = pages.page(notebook, has_index=True)
        links = []
        for name in PAPERS:
            path = site / f"{name}.html"
            if name == paper:
                links.append(_link(name, new_page))
            elif _is_ours(path):
                links.append(_link(name, path.read_bytes()))
        index = pages.document("recruitlib", f"<h1>{HEADING}</h1>\n<ul>{''.join(links)}</ul>")
        replace_together(site, {f"{paper}.html": new_page, "index.html": index})


def _link(paper: str, page: bytes) -> str:
    title = page.decode().partition("<title>")[2].partition("</")[0]
    return f'<li><a href="{paper}.html">{title}</a> ({paper})</li>'


def _is_ours(path: Path) -> bool:
    return path.is_file() and pages.GENERATOR.encode() in path.read_bytes()[:200]
