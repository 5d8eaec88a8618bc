import matplotlib.pyplot as plt
import pytest

import recruitlib
from recruitlib import PAPERS, InputError


@pytest.mark.parametrize("paper", PAPERS)
def test_two_runs_on_one_pair_of_axes_can_be_told_apart(paper):
    run = getattr(recruitlib, paper).simulate()
    figure, ax = plt.subplots()
    figures = plt.get_fignums()
    assert run.plot(ax=ax, label="first") is ax
    count = len(ax.lines)
    run.plot(ax=ax, label="_second $")
    entries = [text.get_text() for text in ax.get_legend().get_texts()]
    assert entries[-2:] == ["first", r"second \$"] and len(entries) == len(set(entries)) == count + 1
    assert [{line.get_linestyle() for line in lines} for lines in (ax.lines[:count], ax.lines[count:])] == [
        {"-"},
        {"--"},
    ]
    assert ax.get_ylabel() and ax.get_xlabel() and plt.get_fignums() == figures
    with pytest.raises(InputError, match="one pair of axes"):
        run.plot(ax=figure)
    plt.close(figure)
