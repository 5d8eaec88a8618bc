"""An executed notebook as one HTML file that needs no network and runs no script."""

import html
import re
from importlib.resources import files
from typing import Any

import mistune
import nbformat
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from recruitlib.cli.execution import error_text, errors_in
from recruitlib.cli.handing_in import HandIn

GENERATOR = '<meta name="generator" content="recruitlib">'
READ_ONLY = "A copy for reading. To run cells or move sliders, open the notebook in JupyterLab."
TO_INDEX = '<p><a href="index.html">All the papers</a></p>'
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
CODE_LABELS = {"parameters": "Parameters", "injected-parameters": "Parameters of this run", "setup": "Set-up"}

CODE_OR_MATHS = re.compile(r"(?s)```.*?```|`[^`\n]*`|\$\$(?P<block>.+?)\$\$|\$(?P<inline>[^$\n]+)\$")
COMMENT = re.compile("(?s)<!--.*?-->")
FOLD = re.compile(r"(?s)<p>&lt;details&gt;&lt;summary&gt;([^<]*)&lt;/summary&gt;\s*</p>(.*?)<p>&lt;/details&gt;\s*</p>")
HEADING = re.compile("<(h[1-3])>(.*?)(?=</h)")
TAG = re.compile("<[^>]*>")
MARK = "\ue000"  # a private letter, which stands around the number of a formula that is set aside
_markdown = mistune.create_markdown(escape=True, plugins=["table"])


def page(notebook: bytes, has_index: bool = False, record: Any = None) -> bytes:
    """`has_index` links it to the index.html beside it. With the `record` of a reader's run, their work stands out."""
    parsed = nbformat.reads(notebook.decode(), 4)
    hand_in = HandIn(parsed, record) if record else None
    parts = []
    for place, cell in enumerate(parsed.cells):
        is_own = hand_in is not None and hand_in.is_own(cell)
        part = _prose(_with_attachments(cell)) if cell.cell_type == "markdown" else _code(cell, is_open=is_own)
        if hand_in and hand_in.has_paper and is_own:
            part = f'<section class="own"><p class="mark">Added or edited</p>\n{part}\n</section>'
        parts.append(f'<a id="cell-{place}"></a>{part}' if hand_in else part)
    body = "\n".join(parts)
    contents = _contents(body)
    if hand_in:
        contents = _for_the_marker(parsed, hand_in) + contents
    if has_index:
        body = f"{TO_INDEX}\n{body}\n{TO_INDEX}"
    title = re.search("<h1[^>]*>(.*?)</h1>", body)
    if title is None or "</h1>" not in "".join(parts[:1]):
        return document(TAG.sub("", title[1]) if title else "Notebook", contents + body)
    return document(TAG.sub("", title[1]), body[: title.end()] + contents + body[title.end() :])


def document(title: str, body: str) -> bytes:
    look = files(__package__).joinpath("pages.css").read_text(encoding="utf-8")
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n{GENERATOR}\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{look}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    ).encode()


def _for_the_marker(notebook: Any, hand_in: HandIn) -> str:
    """What failed, what was changed, and where the reader's cells are."""
    failing = [cell for cell, _ in errors_in(notebook)]
    links = [(cell, _link(place, cell)) for place, cell in enumerate(notebook.cells)]
    lists = {"This run is not whole. These cells failed": [link for cell, link in links if cell in failing]}
    if hand_in.has_paper:
        lists["Cells that were added or edited"] = [link for cell, link in links if hand_in.is_own(cell)]
        lists["Changed in the model"] = [html.escape(line) for line in hand_in.changes()]
    if verdicts := hand_in.verdicts():
        lists["Verdicts"] = [html.escape(line) for line in verdicts]
    if not any(lists.values()):
        return ""
    if hand_in.has_paper and hand_in.record["parameters"] and not hand_in.changes():
        lists["Changed in the model"] = ["Nothing, outside those cells"]
    parts = []
    for heading, items in lists.items():
        if items:
            parts.append(f"<p><b>{heading}</b></p><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>")
    return f'<section class="{"failed" if failing else "own"}">{"".join(parts)}</section>'


def _link(place: int, cell: Any) -> str:
    first_line = cell.source.strip().partition("\n")[0]
    text = html.escape(re.sub("[#*$`]", "", first_line)[:70] if cell.cell_type == "markdown" else first_line[:70])
    if cell.cell_type == "code":
        text = f"<code>{text}</code>"
    return f'<a href="#cell-{place}">{text}</a>'


def _contents(body: str) -> str:
    headings = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', body)
    if not headings:
        return f"<p><em>{READ_ONLY}</em></p>"
    items = "".join(f'<li><a href="#{anchor}">{text}</a></li>' for anchor, text in headings)
    return f"<p><em>{READ_ONLY}</em></p><nav><details open><summary>Contents</summary><ul>{items}</ul></details></nav>"


def _with_attachments(cell: Any) -> str:
    """Pictures that were pasted into the text."""
    source = cell.source
    for name, versions in cell.get("attachments", {}).items():
        for kind, content in versions.items():
            source = source.replace(f"attachment:{name}", f"data:{kind};base64,{''.join(content.split())}")
    return source


def _prose(source: str) -> str:
    """Formulas are set aside, so that Markdown does not take their underscores for emphasis."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        tex = match["block"] or match["inline"]
        if not tex:  # it is code
            return match[0]
        formulas.append(_maths(tex, is_block=bool(match["block"])))
        return f"{MARK}{len(formulas) - 1}{MARK}"

    def put_back(match: re.Match[str]) -> str:
        return formulas[int(match[1])]

    text = COMMENT.sub("", source).replace(MARK, "")
    text = CODE_OR_MATHS.sub(set_aside, text)
    text = str(_markdown(text))
    text = FOLD.sub(r"<details><summary>\1</summary>\2</details>", text)  # the only HTML that prose may have
    text = re.sub(rf"{MARK}(\d+){MARK}", put_back, text)
    return HEADING.sub(_with_anchor, text)


def _with_anchor(heading: re.Match[str]) -> str:
    """The same anchor as in Jupyter, so that the notebook's own links work."""
    level, text = heading.groups()
    anchor = TAG.sub("", text).replace(" ", "-")
    return f'<{level} id="{anchor}">{text}'


def _maths(tex: str, is_block: bool) -> str:
    """Formulas that stand side by side become separate, so that a narrow screen can wrap them."""
    without_angles = tex.replace("<", r"\lt ").replace(">", r"\gt ")
    try:
        shown = "".join(convert(part) for part in without_angles.split(r"\qquad"))
    except Exception:  # the converter has no common class of errors
        return f"<code>{html.escape(tex)}</code>"
    shown = shown.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    if not is_block:
        return shown.replace('display="inline"', "")
    shown = shown.replace('display="inline"', 'displaystyle="true"')
    return f'<span class="formulas">{shown}</span>'


def _code(cell: Any, is_open: bool) -> str:
    labels = [CODE_LABELS[tag] for tag in cell.metadata.get("tags", []) if tag in CODE_LABELS]
    label = labels[0] if labels else "Code"
    source = highlight(cell.source, PythonLexer(), HtmlFormatter(nowrap=True))
    outputs = "\n".join(_output(output) for output in cell.get("outputs", []))
    has_failed = any(output.output_type == "error" for output in cell.get("outputs", []))
    state = " open" if is_open or has_failed else ""
    return f'<details class="code"{state}><summary>{label}</summary><pre>{source}</pre></details>\n{outputs}'


def _output(output: Any) -> str:
    if output.output_type == "error":
        return f'<pre class="output failed">{html.escape(error_text(output))}</pre>'
    data = output.get("data", {})
    if "image/png" in data:
        about_picture = output.get("metadata", {}).get("image/png", {})
        description = html.escape(about_picture.get("alt", ""))
        source = f"data:image/png;base64,{html.escape(data['image/png'].strip())}"
        return f'<div class="output"><img alt="{description}" src="{source}"></div>'
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return f'<div class="output">{_prose(data["text/markdown"])}</div>'
    text = data.get("text/plain") or output.get("text", "")
    return f'<pre class="output">{html.escape(text)}</pre>'
