"""The generated page `figures/README.md`, and the tallies quoted in prose."""

import io
import json
import re
from pathlib import Path

import pandas as pd

from recruitlib import PAPERS
from recruitlib.notebook import claims
from recruitlib.storage.writing import locked, replace_together

INTRODUCTION = "Made by `recruitlib build`. A figure's data stand beside it, in a CSV of the same name."


def with_tally(text: str, paper: str, claims_csv: bytes) -> str:
    """Fill in what stands between `<!-- KIND paper -->` and `<!-- end -->`."""
    if f" {paper} -->" not in text:
        return text
    table = _table(claims_csv)
    bullets = "".join(f"\n- {line}" for line in claims.conclusions(table))
    fillings = {
        "tally": claims.tally(table["verdict"]),
        "independent": f"{len(table)} claims judged",  # where notebooks up to 0.2.0 had a headline count
        "conclusions": f"\n{bullets}\n\n",
    }

    def filled(marked: re.Match[str]) -> str:
        kind = marked[1]
        return f"<!-- {kind} {paper} -->{fillings[kind]}<!-- end -->"

    return re.sub(f"(?s)<!-- ({'|'.join(fillings)}) {paper} -->.*?<!-- end -->", filled, text)


def page(root: Path) -> str:
    """Each paper's idea first, and then its other figures."""
    ideas = []
    others = []
    for paper, claims_csv in _built(root).items():
        captions = json.loads((root / "figures" / paper / "run.json").read_bytes())["captions"]
        if "idea" in captions:
            ideas.append(f"![The idea of {paper}]({paper}/idea.png)")
            ideas.append(f"**[{paper}](#{paper}).** {captions.pop('idea')}")
        tally = claims.tally(_table(claims_csv)["verdict"])
        others.append(f"## {paper}")
        others.append(f"[Notebook](../notebooks/{paper}.ipynb). [Claims]({paper}/claims.csv): {tally}.")
        for name, caption in captions.items():
            others.append(f"![{name}]({paper}/{name}.png)")
            others.append(caption)
    if ideas:
        ideas.insert(0, "## Each paper's idea")
    return "\n\n".join(["# Figures", INTRODUCTION, *ideas, *others]) + "\n"


def refresh(root: Path) -> None:
    with locked(root / "figures"):
        replace_together(root / "figures", {"README.md": page(root).encode()})
        _refresh_readme(root)


def _refresh_readme(root: Path) -> None:
    readme = root / "README.md"
    if not readme.is_file() or b"<!-- tally " not in readme.read_bytes():  # none, or the reader's own
        return
    text = readme.read_bytes().decode()
    for paper, claims_csv in _built(root).items():
        text = with_tally(text, paper, claims_csv)
    replace_together(root, {readme.name: text.encode()})


def _built(root: Path) -> dict[str, bytes]:
    """The `claims.csv` of each paper that has one."""
    paths = {paper: root / "figures" / paper / "claims.csv" for paper in PAPERS}
    return {paper: path.read_bytes() for paper, path in paths.items() if path.is_file()}


def _table(claims_csv: bytes) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(claims_csv))
    return table.reindex(columns=claims.COLUMNS)  # an older build has fewer
