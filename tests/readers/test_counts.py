import pytest

from recruitlib import InputError, Notice
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_measurements, read_stage_counts, read_times, stages_in


@pytest.mark.parametrize(
    ("label", "covered"),
    [
        ("CIII", ["C3"]),
        ("n1-3", STAGES[:3]),
        ("N1_N3", STAGES[:3]),
        ("Nauplii", STAGES[:6]),
        ("C5 + adult", ["C5", "adult"]),
        ("c6", ["adult"]),
        ("total", STAGES),
        ("dead", []),
        ("Nauplii (N4-N6)", STAGES[3:6]),
        ("C1, C2", ["C1", "C2"]),
        ("Copepodite II (ind/l)", ["C2"]),
        ("N1 (sd)", []),
    ],
)
def test_stage_labels(label, covered):
    assert stages_in(label, STAGES) == covered


@pytest.mark.parametrize(
    "text",
    [
        "day,N1,C1\n0,9,0\n2,4,3\n",
        "rep;date;N1;C1;dead\nA;2020-01-30;8;0;0\nB;2020-01-30;10;0;0\nA;2020-02-01;4;3;1\n",
        "day,stage,count\n0,N1,9\n0,C1,0\n2,N1,4\n2,C1,3\n",
        "day,rep,sex,stage,count\n0,1,,N1,9\n2,1,,N1,8\n2,2,F,C1,4\n2,2,M,C1,2\n",
        "stage,2020-01-30,2020-02-01\nN1,9,4\nC1,0,3\n",
    ],
)
def test_stage_counts_in_any_form(write, text):
    assert read_stage_counts(write(text), STAGES).to_dict() == {"N1": {0: 9, 2: 4}, "C1": {0: 0, 2: 3}}


def test_unknown_columns_are_reported_and_negative_counts_refused(write):
    with pytest.warns(Notice, match="not counted as stages: dead"):
        read_stage_counts(write("day,N1,dead\n0,9,0\n1,8,1\n"), STAGES)
    with pytest.raises(InputError, match="line 3.*negative"):
        read_stage_counts(write("day,N1\n0,9\n1,-2\n"), STAGES)


@pytest.mark.parametrize(
    "text",
    [
        "date,length,number\n2020-05-01,4.2,1.5\n2020-05-01,4.9,0.5\n2020-05-01,,0\n2020-06-01,5,1\n",
        "date,length (cm)\n2020-05-01,0.4\n2020-05-01,0.45\n2020-06-01,0.5\n",
        "mid_length,2020-05-01,2020-06-01\n4.5,2,0\n5.5,0,1\n",
        "length,43952,43983\n4.5,2,0\n5.5,0,1\n",
        "No,mesh size,date,length\n7,9,2020-05-01,4\n8,9,2020-05-01,4\n9,9,2020-06-01,5\n",
        "date,length,count\n,cm,ind\n2020-05-01,0.4,2\n2020-06-01,0.5,1\n",
        "date,length,Males,Females\n2020-05-01,4,1,1\n2020-06-01,5,0,1\n",
        "date,length,number of eggs\n2020-05-01,4,30\n2020-05-01,4,32\n2020-06-01,5,34\n",
        "2020-05-01,2020-06-01\n4.2,5.1\n4.3,\n",
        "date,4,5\n2020-05-01,2,0\n2020-06-01,0,1\n",
    ],
)
def test_lengths_in_any_form(write, text):
    counts = read_length_counts(write(text))
    assert (list(counts.index.month), list(counts), counts.to_numpy().tolist()) == ([5, 6], [4, 5], [[2, 0], [0, 1]])


def test_nothing_is_dropped_in_silence(write):
    assert read_stage_counts(write("day,N1\n0,99\n2,40\n"), STAGES)["N1"].tolist() == [99, 40]
    with pytest.raises(InputError, match="<10"):
        read_length_counts(write("date,<10,10,11\n2020-01-01,40,5,6\n"))
    open_class = write("length,count,date\n<10,40,2020-01-01\n10-12,5,2020-01-01\n")
    assert read_length_counts(open_class, missing="<10").to_dict("list") == {11: [5]}
    with pytest.warns(Notice, match="not used: conc"):
        read_measurements(write("conc,time\n1,5\n2,6\n"), {"observed": "time"})


def test_a_damaged_first_row_is_not_taken_for_the_header(write):
    assert read_measurements(write("food,time\nNA,5\n2,6\n3,7\n"), {"time": "time"})["time"].tolist() == [5, 6, 7]
    with pytest.raises(InputError, match="line 2.*DIV"):
        read_measurements(write("food,time\n#DIV/0!,5\n2,6\n3,7\n"), {"food": "food"})


def test_a_condition_typed_once_holds_for_its_rows(write):
    times = read_times(write("temperature,food,time\n10,1,40\n,2,30\n20,1,20\n,2,15\n"))
    assert list(times["temperature"]) == [10, 10, 20, 20]
