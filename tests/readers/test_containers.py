import gzip
import io
import zipfile
from datetime import datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest

from recruitlib import InputError, Notice, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_stage_counts, read_times
from recruitlib.readers.finding import layout
from recruitlib.readers.finding.text import bulk
from recruitlib.vandenbosch1994 import analysis

TABLE = "day,temp\n0,10.5\n1,12\n"


def workbook(*rows, merged=None, sheets=1):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    for _ in range(1, sheets):
        book.copy_worksheet(book.active).title = "other"
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_workbooks(write):
    rows = [["A title"], [], ["Date", "Time", "Temp", "Chl"]]
    rows += [[datetime(2020, 1, 5), time(8, 30), 1.234, "2,5", None, "mean", 7], [datetime(2020, 1, 6), None, 2, "3"]]
    assert read_series(write(workbook(*rows)), "temp").to_dict() == {
        datetime(2020, 1, 5, 8, 30): 1.234,
        datetime(2020, 1, 6): 2,
    }
    assert list(read_series(write(workbook(*rows)), "chl")) == [2.5, 3]
    with pytest.raises(InputError, match="'other'.*sheet="):
        read_series(write(workbook(*rows, sheets=2)), "temp")
    assert (
        "sheet 'other', header on line 3"
        in read_series(write(workbook(*rows, sheets=2)), "temp", sheet="other").attrs["read"]
    )


def test_a_merged_date_holds_for_its_rows(write):
    rows = [["date", "temp"], *([datetime(2020, 1, day), day] for day in (1, 2, 3, 4)), [None, 6]]
    assert list(read_series(write(workbook(*rows, merged="A5:A6")), "temp")) == [1, 2, 3, 5]
    with pytest.raises(InputError, match="line 6.*gives no time"):
        read_series(write(workbook(*rows)), "temp")


def test_a_cast_has_its_date_and_place_on_its_first_row(write):
    path = write(
        "//<Version>ODV Spreadsheet V4.0</Version>\n"
        "Cruise\tStation\tyyyy-mm-ddThh:mm:ss.sss\tLatitude [degrees_north]\tDepth [m]\tTemp [degC]\tQV:ODV\tChl\n"
        "X\tA\t2020-05-01T10:00\t54.5\t1\t10\t0\t3\n\t\t\t\t10\t8\t0\t\n"
        "X\tB\t2020-05-02T10:00\t55.5\t1\t30\t0\t3\n\t\t\t\t10\t28\t0\t\n"
        "X\tA\t2020-06-01T10:00\t54.5\t1\t14\t0\t3\n\t\t\t\t10\t9\t0\t\n"
    )
    with pytest.warns(Notice, match="3 rows have no"):
        series = read_series(path, "Temp", where="depth=10, station=A")
    assert series.to_dict() == {datetime(2020, 5, 1, 10): 8, datetime(2020, 6, 1, 10): 9}
    with pytest.raises(InputError, match="no values"):  # a measurement is never carried down
        read_series(path, "Chl", where="depth=10, station=A")


def test_a_station_typed_once_holds_for_its_dates(write):
    assert list(read_series(write("site,day,temp\nA,0,1\n,1,2\nB,0,3\n,1,4\n"), "temp", where="site=B")) == [3, 4]


@pytest.mark.parametrize(
    "content",
    [
        zipped({"data/t.csv": TABLE, "README.txt": "1,2\n3,4", "__MACOSX/._t.csv": "x", "meta.xml": "<a/>"}),
        zipped({"t.xlsx": workbook(["day", "temp"], [0, 10.5], [1, 12])}),
        gzip.compress(TABLE.encode()),
    ],
    ids=["zip", "workbook in a zip", "gzip"],
)
def test_an_archive_with_one_table(write, content):
    assert read_series(write(content, "t.zip"), "temp").to_dict() == {0: 10.5, 1: 12}


def test_an_archive_with_two_tables_asks_which(write):
    path = write(zipped({"a.csv": TABLE, "b.csv": "day,temp\n0,1\n"}))
    with pytest.raises(InputError, match="'a.csv', 'b.csv'.*sheet="):
        read_series(path, "temp")
    assert list(read_series(path, "temp", sheet="b.csv")) == [1]


@pytest.mark.parametrize("members", [["t.csv"], ["[Content_Types].xml", "xl/worksheets/sheet1.xml"]])
def test_a_large_zip_or_workbook_is_refused_still_packed(write, monkeypatch, members):
    path = write(zipped(dict.fromkeys(members, "0" * 100_000)))
    monkeypatch.setattr("recruitlib.sources.LARGEST_FILE", 50_000)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match="Unpacked.*limit is 200 MB"):
        read_series(path, "temp")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(300_000_000)
    with pytest.raises(InputError, match="limit is 200 MB"):
        read_series(tmp_path / "huge.csv", "T")


@pytest.mark.parametrize(
    ("channel", "values", "times"),
    [
        ("timeJV2: Time, Instrument [julian days]", [365.5, 1.25], ["2021-12-31 12:00", "2022-01-01 06:00"]),
        ("timeS: Time, Elapsed [seconds]", [0, 90], ["2021-12-31 12:00", "2021-12-31 12:01:30"]),
        ("timeK: Time, Instrument [seconds]", [86400, 86460], ["2000-01-02", "2000-01-02 00:01"]),
        ("scan: Scan Count", [1, 2], ["2021-12-31 12:00", "2021-12-31 12:10"]),
    ],
)
def test_the_clocks_of_a_sea_bird_file(write, channel, values, times):
    head = f"* Sea-Bird\n# name 0 = {channel}\n# name 1 = t090F: Temperature [ITS-90, deg F]\n"
    head += "# interval = seconds: 600\n# start_time = Dec 31 2021 12:00:00 [System UTC]\n*END*\n"
    path = write(head + f"{values[0]:11.4f}{50:11.8f}\n{values[1]:11.4f}{59:11.8f}\n")  # the cells touch
    assert read_series(path, "t090F").to_dict() == dict(zip(map(pd.Timestamp, times), [10, 15]))


@pytest.mark.parametrize(
    "text",
    [
        "date,temp\n2020-01-01,3,5\n2020-01-02,4\n",
        "date,temp,note\n2020-01-01,3,5,\n2020-01-02,4,0,\n",
        "date,temp,sal\n2020-01-01,3,5,\n2020-01-02,4,\n",
        "date,temp,comment\n2020-01-01,3,5\n2020-01-02,4\n",
        "date,temp,,\n2020-01-01,3,5,\n2020-01-02,4,,\n",
        "date,temp,sal\n2020-01-01,3,5,35,1\n2020-01-02,4,0,35,2\n",
        "date,temp,sal\n2020-01-01,3,5,\n2020-01-02,4.0,35.1\n",
    ],
)
def test_unquoted_decimal_commas_are_refused_until_they_are_declared(write, text):
    with pytest.raises(InputError, match="line 2.*decimal commas.*decimal=','"):
        read_series(write(text), "temp")
    assert list(read_series(write(text), "temp", decimal=",")) == [3.5, 4]


def test_decimal_commas_that_could_be_joined_in_two_ways_are_refused(write):
    with pytest.raises(InputError, match="semicolons"):
        read_series(write("date,temp,sal\n2020-01-01,3,35,1\n2020-01-02,4,35\n"), "temp", decimal=",")


def test_a_comma_at_the_end_of_each_row_is_no_decimal_comma(write):
    assert list(read_series(write("date,temp,sal\n2020-01-01,3.5,35,\n2020-01-02,4,35,\n"), "temp")) == [3.5, 4]
    assert list(read_series(write("date,temp,sal\n2020-01-01,3,35,\n2020-01-02,4,35,\n"), "temp", decimal=".")) == [
        3,
        4,
    ]
    assert list(read_stage_counts(write("day,N1,C1\n0,9,0,\n2,4,3,\n"), STAGES)["C1"]) == [0, 3]


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("day,temp\nwhen,how warm\n0,10.5\n1,12\n", 1),
        ("# day,temp\n# more\n# and more\n0,10.5\n1,12\n", 1),
        ("a title\n\nday,temp\n0,10.5\n1,12\n", 3),
        ("0,10.5\n1,12\n", ["day", "temp"]),
        ("a,b\n0,10.5\n1,12\n", ["day", "temp"]),
    ],
)
def test_the_header_can_be_named(write, text, header):
    assert read_series(write(text), "temp", header=header).to_dict() == {0: 10.5, 1: 12}


@pytest.mark.parametrize(("header", "message"), [(0, "counted from 1"), (9, "no names on line 9"), ("x", "a line")])
def test_a_header_that_is_not_there_is_refused(write, header, message):
    with pytest.raises(InputError, match=message):
        read_series(write(TABLE), "temp", header=header)


DATES = pd.to_datetime(["2020-01-05 06:00", "2020-01-19 06:00"])


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame({"date": DATES, "temp": [1.234, 12.3]}),
        pd.DataFrame({"date": DATES, "temp": [1.234, 12.3]}, index=[7, 7]).set_index("date", drop=False),
        pd.DataFrame({"temp": np.float32([1.234, 12.3])}, DATES.tz_localize("UTC").tz_convert("Asia/Tokyo")),
        pd.DataFrame({"when": DATES.astype(str), "temp": ["1,2340", "12,3"]}).astype("category"),
        pd.DataFrame({"date": [*DATES, None], "temp": [1.234, 12.3, None]}).convert_dtypes(),
        pd.DataFrame({("sea", "temp"): [1.234, 12.3], ("air", "wind"): [1, 2]}, DATES),
        pd.DataFrame({"variable": ["temp", "sal"], DATES[0]: [1.234, 35], DATES[1]: [12.3, 35]}),
        pd.Series([1.234, 12.3], DATES, name="temp"),
    ],
)
def test_any_dataframe_will_do(data):
    before = data.copy()
    assert read_series(data, "temp").to_dict() == dict(zip(DATES, [1.234, 12.3]))
    assert data.equals(before)


def test_every_reader_takes_a_dataframe():
    counts = pd.DataFrame({"age": pd.to_timedelta([0, 36], "h"), "N1": [9, 4]})
    assert read_stage_counts(counts, STAGES).to_dict() == {"N1": {0: 9, 1.5: 4}}
    assert read_length_counts(pd.DataFrame({"date": DATES, "length": [4.2, 5]})).to_numpy().tolist() == [[1, 0], [0, 1]]
    assert list(read_times(pd.DataFrame({"temperature": [10, 20], "days": [30, 12]}))["observed"]) == [30, 12]
    with pytest.raises(InputError, match="DataFrame, line 2: length = 0"):
        analysis.read(pd.DataFrame({"length": [1, 0], "carbon": [1, 2]}))


@pytest.mark.parametrize(
    ("row", "is_bulk", "problem"),
    [
        ("2020-03-01,NA,35", True, None),
        ("", True, None),
        ("# serviced", True, None),
        ("date,temp,sal", True, None),
        ("2020-03-01,,ERR", True, None),
        ('2020-03-01,,"two\nlines"', False, None),
        ("2020-03-01,ERR,35", True, "line 42.*'ERR' is not a number"),
        ("2020-02-30,1.5,35", True, "line 42.*is not a date"),
        ("2020-03-01,1,5,35", False, "line 42.*decimal commas"),
    ],
)
def test_an_odd_row_far_down_a_long_file(write, monkeypatch, row, is_bulk, problem):
    rows = [f"{date:%Y-%m-%d},{date.day}.5,35" for date in pd.date_range("2020-01-01", periods=50)]
    path, results, read = write("\n".join(["date,temp,sal", *rows[:40], row, *rows[40:]])), [], bulk.read
    monkeypatch.setattr(layout, "HEAD", 20)
    monkeypatch.setattr(bulk, "read", lambda *arguments: results.append(read(*arguments)) or results[-1])
    if problem:
        with pytest.raises(InputError, match=problem):
            read_series(path, "temp")
    else:
        series = read_series(path, "temp")
        assert len(series) == 50 and list(series) == list(series.index.day + 0.5)
    assert (results[0] is not None) == is_bulk
