import pandas as pd
import pytest
from helpers import sample
from pytest import approx

from recruitlib import InputError, Notice, read_series

DATES, VALUES = pd.to_datetime(["2020-01-05", "2020-01-19", "2020-02-02"]), [10.5, -1.25, 12]
CLEAN = "date,Température (°C)\n2020-01-05,10.5\n2020-01-19,-1.25\n2020-02-02,12\n"


def dated(*texts, header="date"):
    return f"{header};temperature\n" + "".join(f"{text};{value}\n" for text, value in zip(texts, VALUES))


FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")
    },
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal commas": 'date,temperature\n2020-01-05,"10,5"\n2020-01-19,"−1,25"\n2020-02-02,12\n',
    "title": "Station A, 2020\nDepth:,5\n\n" + CLEAN,
    "comments": "# by 2 people, 2020\n/* a;b\n1;2 */\n" + CLEAN + "# end\n",
    "header in a comment": "# a buoy\n#" + CLEAN,
    "units row": CLEAN.replace("(°C)\n", "\nUTC,degree_C\n"),
    "two-line header": CLEAN.replace("Température (°C)", '"Température\n(°C)"'),
    "empty rows and trailing separators": CLEAN.replace("\n", ",,\n,,,\n"),
    "footer": CLEAN + "Mean,7.08\nSource: our buoy\n",
    "repeated header": CLEAN.replace("\n2020-02", "\ndate,Température (°C)\n2020-02"),
    "blank value": CLEAN + "2020-03-01,NA\n2020-03-02,\n",
    "missing code": CLEAN + "2020-03-01,999.9\n2020-03-02,-99\n",
    "out of order": "temperature,date\n12,2020-02-02\n10.5,2020-01-05\n-1.25,2020-01-19\n",
    "aligned": "date     temperature\n2020-01-05      10.5\n2020-01-19     -1.25\n2020-02-02        12\n",
    "single spaces": "date temperature\n2020-01-05 10,5\n2020-01-19 -1,25\n2020-02-02 12\n",
    "aligned with blanks": "date        sal   temperature\n2020-01-05  35.1  10.5\n2020-01-19        -1.25\n"
    "2020-02-02  35.0  12\n2020-03-01  34.0\n",
    "R row names": '"date" "temperature"\n"1" 2020-01-05 10.5\n"2" 2020-01-19 -1.25\n"3" 2020-02-02 12\n',
    "day first": dated("05/01/2020", "19/01/2020", "02/02/2020"),
    "month first": dated("1/5/20", "1/19/20", "2/2/20"),
    "dotted": dated("5.1.2020", "19.1.2020", "2.2.2020"),
    "month names": dated("5 Jan 2020", "January 19th, 2020", "02-févr-20"),
    "compact": dated("20200105", "20200119", "20200202"),
    "zones": dated("2020-01-05T00:00:00Z", "2020-01-19T02:00+02:00", "2020-02-02 12:00 AM"),
    "spreadsheet days": dated("43835", "43849", "43863"),
    "parts": dated("2020;1;5", "2020;Jan;19", "2020;2;2", header="Year;Month;Day"),
    "day of year": dated("2020;5", "2020;19", "2020;33", header="year;DOY"),
    "long": "date,variable,value\n2020-01-05,Temperature,10.5\n2020-01-05,Sal,35\n2020-01-19,Temperature,-1.25\n"
    "2020-02-02,Temperature,12\n",
    "wide": "variable,2020-01-05,2020-01-19,2020-02-02\nsalinity,35,35,35\ntemperature,10.5,-1.25,12\n",
    "beside its flag": "date,temperature_qc,sea_temperature\n2020-01-05,1,10.5\n2020-01-19,1,-1.25\n2020-02-02,1,12\n",
    "year and day": dated("2020;5", "2020;19", "2020;33", header="year;day"),
    "day called date": dated("2020;1;5", "2020;1;19", "2020;2;2", header="Year;Month;Date"),
    "day numbers called time": dated("43835", "43849", "43863", header="time"),
    "days since": "time,temperature\ndays since 2020-01-01,degC\n4,10.5\n18,-1.25\n32,12\n",
    "compact with hours": dated("202001050000", "202001190000", "202002020000"),
    "replicates": CLEAN + "2020-02-02,11\n2020-02-02,13\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(write, form):
    series = read_series(write(FORMS[form]), "temperature")
    assert list(series.index) == list(DATES) and list(series) == VALUES and series.dtype == float


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,AM/PM,temp\n5/13/2020,6:30,PM,1\n",
        "date;time;temp\n13.5.2020;18.30;1\n",
        "date;temp\n13/05/2020 6:30:00 p. m.;1\n",
        "Date Time temp\n5/13/2020 6:30 PM 1\n",
        "Year,Day,Hour_Minute,temp\n2020,134,1830,1\n",
        "date,hour,minute,temp\n2020-05-13,18,30,1\n",
        "date,tz,temp\n2020-05-13 10:30,UTC-8,1\n",
        "date,time (UTC+05:30),temp\n2020-05-14,00:00,1\n",
        "site\tdatetime\ttemp\n5s\t20d\t14n\nA\t2020-05-13 18:30\t1\n",
        "date,temp\n2020-05-13 18:30,1\nMean,1\nSD,0\n",
    ],
)
def test_half_past_six_in_the_evening(write, text):
    assert read_series(write(text), "temp").to_dict() == {pd.Timestamp("2020-05-13 18:30"): 1}


def test_days_hours_and_months(write):
    assert read_series(write("day,food\n0,1\n2.5,3\n"), "food").to_dict() == {0: 1, 2.5: 3}
    timed = read_series(write("date,time,T\n2020-01-05,08:30,1\n2020-01-05,18:00,3\n"), "T")
    assert list(timed.index.strftime("%d %H:%M")) == ["05 08:30", "05 18:00"]
    monthly = read_series(write("Year,Jan,Feb,Mar\n2020,1,2,3\n2021,4,5,6\n"), "sst")
    assert monthly["2021-02-15"] == 5 and len(monthly) == 6


@pytest.mark.parametrize(
    ("text", "message", "remedy", "values"),
    [
        (dated("01/02/2020", "02/01/2020"), "day or the month.*dayfirst=", {"dayfirst": True}, [-1.25, 10.5]),
        ("day,depth,temperature\n0,1,5\n0,9,3\n", "'depth'.*where=", {"where": {"depth": 9}}, [3]),
        ("day,site,temperature\n0,A,5\n1,B,3\n", "'site'.*where=", {"where": "site=a"}, [5]),
        ("day,sensor,temperature\n0,A,5\n0,B,3\n", "'sensor'", {"where": {"sensor": ["A", "B"]}}, None),
        ("day;temperature\n0;1,234\n1;2\n", "thousands.*decimal=", {"decimal": ","}, [1.234, 2]),
        ("day;temperature;sal\n0;1.234;3,5\n1;2;3,5\n", "thousands.*decimal=", {"decimal": ","}, [1234, 2]),
        ("day,temperature\n0,<0.1\n1,0.05\n", "line 2.*missing='<0.1'", {"missing": "<0.1"}, [0.05]),
        ("a,b,temperature\n2020-01-01,2020-01-02,5\n", "'a', 'b'.*time=", {"time": "b"}, [5]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(write, text, message, remedy, values):
    with pytest.raises(InputError, match=message):
        read_series(write(text), "temperature")
    assert list(read_series(write(text), "temperature", **remedy)) == (values or [4])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no table"),
        ("2020-01-01,1\n2020-01-02,2\n", "no header"),
        ("day,temperature air,temperature sea\n0,1,2\n", "fits 'temperature air', 'temperature sea'"),
        ("day,temperature,temperature\n0,1,2\n", "temperature #1"),
        ("day,emperature\n0,1\n", "Did you mean 'emperature'"),
        ("date,temperature\n2020-01-01,3,5\n2020-01-02,4,5\n", "line 2 has 3 cells"),
        (dated("2020-02-30", "2020-03-01"), "line 2.*not a date"),
        (dated("soon", "2020-03-01", "2020-03-02"), "line 2.*not a date"),
        (dated("", "2020-03-01", "2020-03-02"), "line 2.*no time"),
        (dated("13/01/2020", "01/14/2020"), "both"),
        ('day,temperature,note\n0,1,"open\n1,2,x\n2,3,y\n', "line 2.*quotation"),
        ("time (months),temperature\n0,1\n6,2\n", "takes an assumption.*unit="),
        ("month,day,temperature\n6,20,18\n7,4,21\n", "no full date"),
        ("year,week,temperature\n2020,1,18\n2020,2,21\n", "no full date"),
        ("time,temperature\n2019.04,18\n2019.12,21\n", "neither a date"),
        ("date,Temperature air,Water temperature\n2020-01-01,1,2\n", "fits"),
        ("date,DEPH,temperature\n2020-01-01 10:00,1,15\n2020-01-01 10:01,50,5\n", "mixes"),
        ("date,StationID,temperature\n2020-01-01,A,15\n2020-01-02,B,5\n", "mixes"),
        ("Site A\nday,temperature\n0,1\nSite B\nday,temperature\n1,2\n2,3\n", "second table"),
        ("day;temperature\n0;850\n1;1.200\n", "thousands"),
        ("date temperature sal\n2020-01-01 10.1 35.0\n2020-01-02 35.1\n2020-01-03 10.3 35.2\n", "line 3 has 2"),
        ("day,temperature,sal\n0,1,35\nday,sal,temperature\n1,35,2\n2,35,3\n", "line 3 starts a second table"),
        ("day,temperature\n0,24.1 ± 1.2\n1,25.1 ± 1.1\n", "line 2.*not a number"),
        (b"PK\x03\x04broken", "damaged"),
    ],
)
def test_what_cannot_be_read_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_series(write(content), "temperature")


def test_rows_are_chosen_by_range_and_by_year(write):
    path = write("date,depth,T\n13/01/2019,0.98,1\n13/01/2020,1.02,2\n13/01/2020,5,3\n")
    assert list(read_series(path, "T", where="depth=0 to 2")) == [1, 2]
    assert list(read_series(path, "T", where="depth=0 to 2, year=2020")) == [2]


def test_a_buoy_file_keeps_its_minutes(write):
    path = write("#YY  MM DD hh mm WTMP\n#yr  mo dy hr mn degC\n2020 01 01 00 10 12.1\n2020 01 01 00 50 13.1\n")
    assert list(read_series(path, "WTMP").index.strftime("%m-%d %H:%M")) == ["01-01 00:10", "01-01 00:50"]


def test_codes_and_replicates_are_reported(write):
    with pytest.warns(Notice, match="999.9"):
        read_series(write(FORMS["missing code"]), "temperature")
    with pytest.warns(Notice, match="5 values fall on 3 times"):
        read_series(write(FORMS["replicates"]), "temperature")
    assert 999.9 in read_series(write("day,p\n0,999.9\n1,1013\n"), "p").to_numpy()
    assert 999.9 in read_series(write(FORMS["missing code"]), "temperature", missing=[]).to_numpy()


@pytest.mark.parametrize(
    ("name", "column", "where", "count", "mean"),
    [
        ("wadden_sea_daily_temperature_1982_2018.csv", "temperature", None, 13514, 11.0635),
        ("somlit_banyuls_sola_surface.csv", "T", None, 1014, 16.6202),
        ("somlit_villefranche_pointB_surface.csv", "T", None, 1288, 17.9944),
        ("dfo_egg_island_daily_french_2005_2021.csv", "température", None, 4820, 10.0747),
        ("erddap_ersst_oregon_monthly.csv", "sst", {"latitude": 44, "longitude": -126}, 444, 12.6407),
    ],
)
def test_real_series(name, column, where, count, mean):
    series = read_series(sample(f"series/{name}"), column, where=where)
    assert (len(series), series.mean()) == approx((count, mean), abs=5e-5) and series.index.is_monotonic_increasing


@pytest.mark.parametrize(
    ("name", "column", "rows", "times", "span"),
    [("2015_2023", "Temp", 96, 92, (1.43, 21.77)), ("chl_2015_2021", "Chl a", 69, 68, (0.29, 12.35))],
)
def test_real_profiles(name, column, rows, times, span):
    path = sample(f"series/pangaea_boknis_eck_{name}.tab")
    with pytest.raises(InputError, match="Depth water"):
        read_series(path, column)
    with pytest.warns(Notice, match=f"{rows} values fall on {times} times"):
        series = read_series(path, column, where={"depth": 1})
    assert (series.min(), series.max()) == approx(span, abs=0.01)  # the warmest value has replicates


def test_a_real_grid_names_both_coordinates():
    with pytest.raises(InputError, match="latitude.*longitude"):
        read_series(sample("series/erddap_ersst_oregon_monthly.csv"), "sst")
