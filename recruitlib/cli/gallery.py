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
    """Fill in what stands between `<!-- tally paper -->` and `<!-- end -->`."""
    return re.sub(f"(<!-- tally {paper} -->).*?(<!-- end -->)", lambda old: old[1] + _tally(claims_csv) + old[2], text)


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
