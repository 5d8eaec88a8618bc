"""An executed notebook as one HTML file that needs no network and runs no script."""

import html
import re
from importlib.resources import files
from pathlib import Path
from typing import Any

import mistune
import nbformat
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from recruitlib import PAPERS
from recruitlib.messages import InputError
from recruitlib.storage.writing import locked, replace_together

GENERATOR = '<meta name="generator" content="recruitlib">'
READ_ONLY = "A copy for reading. To run cells or move sliders, open the notebook in JupyterLab."
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
CODE_OR_MATHS = re.compile(r"(?s)```.*?```|`[^`\n]*`|\$\$(.+?)\$\$|\$([^$\n]+)\$")
_markdown = mistune.create_markdown(escape=True, plugins=["table"])


def page(notebook: bytes) -> bytes:
    cells = nbformat.reads(notebook.decode(), 4).cells
    body = "\n".join(_prose(cell.source) if cell.cell_type == "markdown" else _code(cell) for cell in cells)
    headings = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', body)
    contents = "".join(f'<li><a href="#{anchor}">{text}</a></li>' for anchor, text in headings)
    nav = (
        f"<p><em>{READ_ONLY}</em></p><nav><details open><summary>Contents</summary><ul>{contents}</ul></details></nav>"
    )
    title = re.search("<h1[^>]*>(.*?)</h1>", body)
    body = body[: title.end()] + nav + body[title.end() :] if title else nav + body
    return _document(re.sub("<[^>]*>", "", title[1]) if title else "Notebook", body)


def _document(title: str, body: str) -> bytes:
    look = files(__package__).joinpath("pages.css").read_text(encoding="utf-8")
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n{GENERATOR}\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{look}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    ).encode()


def _prose(source: str) -> str:
    """Formulas are set aside, so that Markdown does not take their underscores for emphasis."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (tex := found[1] or found[2]):
            return found[0]
        formulas.append(_maths(tex, is_block=bool(found[1])))
        return f"\ue000{len(formulas) - 1}\ue000"

    marked = CODE_OR_MATHS.sub(set_aside, re.sub("(?s)<!--.*?-->|\ue000", "", source))
    text = re.sub("\ue000(\\d+)\ue000", lambda mark: formulas[int(mark[1])], str(_markdown(marked)))
    return re.sub("<(h[1-3])>(.*?)(?=</h)", lambda head: f'<{head[1]} id="{_anchor(head[2])}">{head[2]}', text)


def _anchor(heading: str) -> str:
    """As in Jupyter, so that the notebook's own links work."""
    return re.sub("<[^>]*>", "", heading).replace(" ", "-")


def _maths(tex: str, is_block: bool) -> str:
    """Formulas that stand side by side become separate, so that a narrow screen can wrap them."""
    try:
        parts = [convert(part.replace("<", r"\lt ").replace(">", r"\gt ")) for part in tex.split(r"\qquad")]
    except Exception:  # the converter has no common class of errors
        return f"<code>{html.escape(tex)}</code>"
    shown = "".join(parts).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    shown = shown.replace('display="inline"', 'displaystyle="true"' * is_block)
    return f'<span class="formulas">{shown}</span>' if is_block else shown


def _code(cell: Any) -> str:
    tags = cell.metadata.get("tags", [])
    names = {"parameters": "Parameters", "injected-parameters": "Parameters of this run", "setup": "Set-up"}
    label = next((names[tag] for tag in tags if tag in names), "Code")
    source = highlight(cell.source, PythonLexer(), HtmlFormatter(nowrap=True))
    outputs = "\n".join(map(_output, cell.get("outputs", [])))
    return f'<details class="code"><summary>{label}</summary><pre>{source}</pre></details>\n{outputs}'


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        description = html.escape(output.get("metadata", {}).get("image/png", {}).get("alt", ""))
        source = f"data:image/png;base64,{html.escape(data['image/png'].strip())}"
        return f'<div class="output"><img alt="{description}" src="{source}"></div>'
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return f'<div class="output">{_prose(data["text/markdown"])}</div>'
    return f'<pre class="output">{html.escape(data.get("text/plain") or output.get("text", ""))}</pre>'


def refuse_foreign(site: Path, papers: tuple[str, ...]) -> None:
    for path in (site / f"{name}.html" for name in ("index", *papers)):
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path} was not written by recruitlib. Move it away, or build in another folder.")


def _is_ours(path: Path) -> bool:
    return path.is_file() and GENERATOR.encode() in path.read_bytes()[:200]


def publish(site: Path, paper: str, notebook: bytes) -> None:
    """Put a paper's page in the site, and list all that are there."""
    with locked(site):
        refuse_foreign(site, (paper,))
        pages = {name: path.read_bytes() for name in PAPERS if _is_ours(path := site / f"{name}.html")}
        pages[paper] = page(notebook)
        titles = {
            name: pages[name].decode().partition("<title>")[2].partition("</")[0] for name in PAPERS if name in pages
        }
        links = "".join(f'<li><a href="{name}.html">{title}</a> ({name})</li>' for name, title in titles.items())
        heading = "Classic papers on marine recruitment and copepod development, reproduced"
        index = _document("recruitlib", f"<h1>{heading}</h1>\n<ul>{links}</ul>")
        replace_together(site, {f"{paper}.html": pages[paper], "index.html": index})
