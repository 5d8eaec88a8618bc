"""The generated page `figures/README.md`, and the tallies quoted in prose."""

import io
import json
import re
from pathlib import Path

import pandas as pd

from recruitlib import PAPERS
from recruitlib.notebook import claims
from recruitlib.storage.writing import locked, replace_together


def _tally(claims_csv: bytes) -> str:
    return claims.tally(pd.read_csv(io.BytesIO(claims_csv))["verdict"])


def with_tally(text: str, paper: str, claims_csv: bytes) -> str:
    """Fill in what stands between `<!-- KIND paper -->` and `<!-- end -->`."""
    if f" {paper} -->" not in text:
        return text
    table = pd.read_csv(io.BytesIO(claims_csv)).reindex(columns=claims.COLUMNS)  # an older build has fewer
    filled = {
        "tally": claims.tally(table["verdict"]),
        "independent": claims.independent_tally(table),
        "conclusions": "".join(["\n", *(f"\n- {line}" for line in claims.conclusions(table)), "\n\n"]),
    }
    marked = f"(?s)(<!-- ({'|'.join(filled)}) {paper} -->).*?(<!-- end -->)"
    return re.sub(marked, lambda old: old[1] + filled[old[2]] + old[3], text)


def page(root: Path) -> str:
    lines = ["# Figures", "", "Made by `recruitlib build`. A figure's data stand beside it, in a CSV of the same name."]
    for paper in _built(root):
        folder = root / "figures" / paper
        tally = _tally((folder / "claims.csv").read_bytes())
        lines += [
            "",
            f"## {paper}",
            "",
            f"[Notebook](../notebooks/{paper}.ipynb). [Claims]({paper}/claims.csv): {tally}.",
        ]
        for name, caption in json.loads((folder / "run.json").read_bytes())["captions"].items():
            lines += ["", f"![{name}]({paper}/{name}.png)", "", caption]
    return "\n".join(lines) + "\n"


def refresh(root: Path) -> None:
    with locked(root / "figures"):
        _refresh(root)


def _refresh(root: Path) -> None:
    replace_together(root / "figures", {"README.md": page(root).encode()})
    readme = root / "README.md"
    if readme.is_file() and b"<!-- tally " in readme.read_bytes():
        text = readme.read_bytes().decode()
        for paper in _built(root):
            text = with_tally(text, paper, (root / "figures" / paper / "claims.csv").read_bytes())
        replace_together(root, {readme.name: text.encode()})


def _built(root: Path) -> list[str]:
    return [paper for paper in PAPERS if (root / "figures" / paper / "claims.csv").is_file()]
