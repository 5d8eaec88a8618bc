import numpy as np
import pytest

from recruitlib.notebook.claims import CLOSE, MISSED, REPRODUCED, Ledger, verdict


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
    statements = "id,item,statement,published,test,note,cause\na,,,10,,,Why.\nb,Fig. 2,,,>0,,\nc,,,3,none,,\n"
    ledger = Ledger(write(statements, "statements.csv").parent)
    assert ledger.judge("a", [1, 20, 90])[4:7] == [20, MISSED, "Why. Median of 3 seeds; range 1 to 90."]
    assert ledger.pending([]) == ["Fig. 2"]
    ledger.judge("b", 1)
    assert not ledger.pending([])
    assert dict(ledger.table()[["id", "verdict"]].to_numpy()) == {"a": MISSED, "b": REPRODUCED, "c": "not checkable"}
