import numpy as np
import pandas as pd
import pytest

from recruitlib.notebook.claims import CLOSE, MISSED, REPRODUCED, verdict
from recruitlib.notebook.ledger import Ledger


@pytest.mark.parametrize(
    ("target", "value", "expected"),
    [
        ("100.0", 105, REPRODUCED),
        ("100.0", 105.1, CLOSE),
        ("100.0", 85, CLOSE),
        ("100.0", 84.9, MISSED),
        ("0.4", 0.5, REPRODUCED),
        ("0.40", 0.5, MISSED),
        ("~200", 150, REPRODUCED),
        ("~200", 299, CLOSE),
        ("~200", 134, CLOSE),
        ("~200", 133, MISSED),
        ("<10", 9.9, REPRODUCED),
        ("<10", 10.1, MISSED),
        (">20", np.nan, MISSED),
        ("60 to 100", 82, REPRODUCED),
        ("60 to 100", 101, MISSED),
    ],
)
def test_the_rule(target, value, expected):
    assert verdict(target, value) == expected


def test_a_ledger_judges_the_median_and_forgets_no_claim(write):
    statements = "id,item,statement,published,test,note,cause,basis,main,wrong_model\n"
    statements += "a,,,10,,,Why.,,,\nb,Fig. 2,,,>0,,,,,\nc,,,3,none,,,,,\n"
    ledger = Ledger(write(statements, "statements.csv").parent)
    assert ledger.judge("a", [1, 20, 90])[4:7] == (20, MISSED, "Why. Median of 3 seeds; range 1 to 90.")
    assert ledger.pending([]) == ["Fig. 2"]
    ledger.judge("b", 1)
    assert not ledger.pending([])
    assert dict(ledger.table()[["id", "verdict"]].to_numpy()) == {"a": MISSED, "b": REPRODUCED, "c": "not checkable"}


def test_the_published_row_stands_above_ours_and_measurements_apart(write):
    folder = write("id,item,statement,published,test,note,cause\n", "statements.csv").parent
    write("table,row,column,basis,note,cause\n.*,.*,.*,chosen,,\n", "cells.csv")
    write("row,time,Doe 1970\na,10.0,9\nb,20.0,\n", "table1.csv")
    compared, quoted, _ = Ledger(folder).judge_table("table1", pd.DataFrame({"time": [10.1, 30]}, ["a", "b"]), None)
    rows = [["a", "paper", "10.0"], ["", "ours", "10.1\xa0✓"], ["b", "paper", "20.0"], ["", "ours", "30\xa0✗"]]
    assert compared.to_numpy().tolist() == rows and quoted.to_dict() == {"Doe 1970": {"a": "9"}}
