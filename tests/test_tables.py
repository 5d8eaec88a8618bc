import pandas as pd

from recruitlib.tables import csv_bytes


def test_a_number_among_texts_is_rounded_like_any_other():
    mixed = pd.DataFrame({"plain": [1 / 3, -2 / 3, 1.0], "mixed": [1 / 3, -2 / 3, "none"]})
    assert csv_bytes(mixed) == b"plain,mixed\n0.333333,0.333333\n-0.666667,-0.666667\n1,none\n"
    assert csv_bytes(mixed, all_digits=True).count(b"0.3333333333333333") == 2
