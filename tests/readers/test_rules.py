"""The example in each rule's docstring is a file that this rule settles."""

from contextlib import suppress

import pytest
from click.testing import CliRunner

from recruitlib import InputError, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.cli import main
from recruitlib.cli.inspection.reading_rules import STEPS
from recruitlib.readers.counts import read_stage_counts

ALL = [(rules, place) for questions in STEPS.values() for rules in questions for place in range(len(rules.rules))]


def read(path, example):
    if "C1" in example or "CI" in example or "CV" in example:
        return read_stage_counts(path, STAGES)
    if "food" in example:
        return read_series(path, "food", to="µg C/l")
    return read_series(path, "temp")


@pytest.mark.parametrize(("rules", "place"), ALL, ids=[rules.rules[place].__name__ for rules, place in ALL])
def test_the_example_is_settled_by_its_rule(write, monkeypatch, rules, place):
    rule = rules.rules[place]
    example = rules.descriptions()[place].example
    outcomes = []

    def watched(evidence):
        try:
            answer = rule(evidence)
        except InputError:
            outcomes.append("refused")
            raise
        if answer is not None:
            outcomes.append("answered")
        return answer

    monkeypatch.setattr(rules, "rules", [watched if one is rule else one for one in rules.rules])
    with suppress(InputError):
        read(write(example), example)
    assert outcomes


def test_the_command_lists_them_in_order():
    output = CliRunner().invoke(main, ["inspect", "--rules"]).output
    places = [output.index(f". {rules.descriptions()[place].name.capitalize()}.") for rules, place in ALL]
    assert places == sorted(places)
