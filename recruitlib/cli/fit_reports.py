"""What the command line says of a fit: from its table, and from the remarks that head its parameter file."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

# A remark that says not to trust the values. Files of earlier releases have the same words.
DISQUALIFYING = (
    "the fit is not valid|The fit did not converge|The fit misses systematically|The fit is poor"
    "|At a bound|cannot tell apart|cannot be told apart|too little|too few for"
)


def remarks(parameter_file: bytes) -> list[str]:
    """The first says what was fitted."""
    lines = parameter_file.decode("utf-8-sig", errors="replace").splitlines()
    return [line.removeprefix("# ") for line in lines if line.startswith("# ")]


def warnings(parameter_file: bytes) -> list[str]:
    return [remark for remark in remarks(parameter_file) if re.search(DISQUALIFYING, remark)]


def findings(notebook: Any, sections: Collection[str]) -> list[str]:
    """What the cells of these sections say with `paper.say`, which they do last."""
    sentences = []
    for cell in notebook.cells:
        count = cell.source.count("paper.say(")
        if count and set(cell.metadata.get("tags", [])) & set(sections):
            texts = [output.get("data", {}).get("text/markdown") for output in cell.get("outputs", [])]
            sentences += [text.replace("**", "") for text in texts if text][-count:]
    return sentences


def lines(name: str, files: Mapping[str, bytes], notices: list[str]) -> Iterator[str]:
    """Remarks that are among the `notices` have been printed already."""
    title, *further = remarks(files[f"{name}.yml"])
    yield f"{title} ({name}.yml), with 95 % margins:"
    for row in csv.DictReader(io.StringIO(files[f"{name}.csv"].decode("utf-8-sig"))):
        estimate = row.get("fitted") or row.get("value")
        if not estimate or row["name"].startswith("share of variance"):
            continue
        margin = float(row["95 % margin"] or "inf")
        if margin < float("inf"):
            yield f"  {row['name']}: {float(estimate):.4g} +/- {margin:.2g}"
        else:
            yield f"  {row['name']}: {float(estimate):.4g}, with no margin that these data can give"
    for remark in further:
        if remark not in notices:
            yield f"  {remark}"
