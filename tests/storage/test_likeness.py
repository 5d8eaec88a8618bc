import io
import re

import pandas as pd
import pytest
from helpers import ROOT
from PIL import Image

from recruitlib import PAPERS
from recruitlib.storage.likeness import TOLERANCES, differing_columns, is_like


def picture(dark_pixels):
    image, file = Image.new("L", (1000, 1), 255), io.BytesIO()
    image.paste(0, (0, 0, dark_pixels, 1))
    image.save(file, "png")
    return file.getvalue()


def test_rounding_alone_makes_no_difference(write):
    table, drawn = write("a,b\nx,2.2e-16\ny,1.00001\n"), write(picture(1), "a.png")
    assert is_like(table, b"a,b\nx,4.4e-16\ny,1.00002\n", "nival1988")
    assert is_like(drawn, picture(200), "nival1988")
    for other in (b"a,b\nx,0\ny,1.0001\n", b"a,b\nz,0\ny,1\n", b"a,b\nx,0\ny,\n", b"a,b\nx,0\n", b""):
        assert not is_like(table, other, "nival1988")
    for other in (picture(500), picture(1) + b"x", b"x"):
        assert not is_like(drawn, other, "nival1988")


@pytest.mark.parametrize(
    ("file", "column", "factor", "is_alike"),
    [
        ("disagreement.csv", "daily over converged", 1.0005, True),
        ("disagreement.csv", "daily over converged", 1.005, False),
        ("disagreement.csv", "x", 1.0001, False),
        ("convergence.csv", "peak, converged", 1.0005, True),
        ("convergence.csv", "peak, daily", 1.0001, False),
        ("claims.csv", "recomputed", 1.0001, False),
        ("plankton.csv", "phytoplankton samples", 1.0001, False),
    ],
)
def test_a_tolerance_goes_by_the_quantity_and_not_by_its_file(file, column, factor, is_alike):
    stored = pd.read_csv(ROOT / "figures/biktashev2003" / file, low_memory=False)
    made = stored.assign(**{column: stored[column] * factor})
    assert differing_columns(stored, made, "biktashev2003", file) == ([] if is_alike else [column])


@pytest.mark.parametrize("paper", [paper for paper in PAPERS if (ROOT / "data" / paper / "quantities.csv").is_file()])
def test_every_listed_quantity_exists(paper):
    for line in pd.read_csv(ROOT / "data" / paper / "quantities.csv", comment="#").itertuples():
        table = pd.read_csv(ROOT / "figures" / paper / line.file, low_memory=False)
        assert line.quantity in TOLERANCES
        for patterns, names in [(line.column, table.columns), (line.row, table.iloc[:, 0].map(str))]:
            for pattern in patterns.split("|"):
                assert any(re.fullmatch(pattern, name) for name in names), (line.file, pattern)
