import re
import shlex

import pytest
import yaml
from click.testing import CliRunner
from helpers import ROOT

from recruitlib.cli import main
from recruitlib.parameters.options import resolve
from recruitlib.sources import load

CASES = ROOT / "tests/readers/cases"


def inspect(*arguments):
    return CliRunner().invoke(main, ["inspect", *map(str, arguments)], catch_exceptions=False)


def pasted(output):
    cell, _, file = output.partition("For the parameters cell:")[2].partition("Or in a file, for recruitlib run -f:")
    values = {}
    exec(re.sub("(?m)^ +", "", cell), {}, values)
    assert values == yaml.safe_load(file)
    return values


def test_it_shows_the_header_the_columns_the_times_and_what_was_done(write):
    path = write("A title\ndate,rep,Temp (°F)\n2020-06-01,1,50\n2020-06-01,2,59\n2020-06-08,1,999\n2020-06-15,1,68\n")
    output = inspect(path, "temp").output
    for part in ("header on line 2", "number +°F", "3 of 4 rows", "from 2020-06-01 to 2020-06-15, every 14 d"):
        assert re.search(part, output)
    assert "taken as missing: 999" in output and "were averaged" in output and "converted from °F to °C" in output
    assert pasted(output) == {"temperature_file": str(path), "temperature_column": "temp"}


@pytest.mark.parametrize("path", sorted(ROOT.glob("data/*/template_*")), ids=lambda path: path.stem)
def test_the_parameters_for_each_template_suit_its_notebook(path):
    values = pasted(inspect(path).output)
    kind = path.stem.split("_")[1].replace("cycle", "temperature")
    parameters, options = resolve(path.parent.name, values)
    assert len(getattr(options, f"read_{kind}")(load(values[f"{kind}_file"]), parameters)) > 2


@pytest.mark.parametrize("name", ["series_year_first.csv", "series_two_loggers.csv"])
def test_a_refusal_names_flags_that_work_as_typed(name):
    refused = inspect(CASES / name, "temp")
    assert refused.exit_code == 1 and "header on line 1" in refused.output
    remedies = re.findall(r'(?:-o \w+|--where) "[^"]+"', refused.output)
    assert len(remedies) == 2
    for remedy in remedies:
        assert len(pasted(inspect(CASES / name, "temp", *shlex.split(remedy)).output)) == 3


def test_it_says_what_each_model_would_make_of_a_food(write):
    output = inspect(write("day,POC (mg/l),note\n0,1,\x1b[2J\n1,2,\n"), "POC").output
    assert "in µg C/l: converted, times 1000" in output and "in µg-at N/l: takes an assumption" in output
    assert "\x1b" not in output
