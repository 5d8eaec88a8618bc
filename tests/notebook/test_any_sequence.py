"""Whatever a reader does, a result is what a fresh run from the top gives, or it is refused or flagged."""

import random
from collections import Counter

import pytest
from helpers import contents, record
from kernels import halves, reading, texts

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("any sequence")]
STEPS = 150
CHOICES = {"food": [8.0, 6.0], "excretion": [0.1, 0.09]}
WRAPPERS = ["", "", "%%time\n", "%%prun -q\n", "# A comment\n"]
OWN_CELLS = [
    "rows = []\ndef last(): return rows[-1].series.tail(1)",
    "rows.append(paper.simulate(days=9))",
    "paper.keep('last', last())",
    "seen = {}",
    "seen.update(paper.scenario_run().summary)",
    "paper.keep('seen', pd.DataFrame([seen['recruits_percent']]))",
]
ALTERATIONS = [
    "hunted.drop(hunted.index[-1], inplace=True)",
    "alias = alone\nalias.iloc[0, alias.columns.get_loc('recruits_percent')] = 1",
    "fasts[1] = (1, 2)",
]
PUBLISHED_CELLS = 4  # of those in `notebook`, the first so many make a published table or verdict
EDIT = ("(7, 9)]", "(7, 10)]")


def notebook(reader, is_edited):
    """Quick cells that build on each other, from top to bottom."""
    table4 = reader.cells("table4")[0]
    experiment, table5, checked = reader.cells("table5")
    if is_edited:
        experiment = experiment.replace(*EDIT)
    derived = "both = analysis.outcomes(alone, hunted)"
    return [table4, experiment, table5, checked, derived, "paper.keep('both', both)", *OWN_CELLS]


def alarms(reply):
    """Without the model's own notice, and the one on a setting that a reader's run leaves out."""
    return [note for note in reply.notes if not note.endswith(("they all may moult.", "paper.scenario_run()."))]


def results(reply):
    """The tables and sentences, without the notes on them."""
    return [text for text in texts(reply.shown) if not text.startswith(("<blockquote", "<p class"))]


@pytest.fixture(scope="module")
def from_the_top(tmp_path_factory):
    """What each cell shows, and the files, in another kernel."""
    known = {}
    with reading("nival1988", tmp_path_factory.mktemp("fresh")) as fresh:

        def run_all(values, is_edited):
            key = repr((values, is_edited))
            if key not in known:
                folder = tmp_path_factory.mktemp("fresh")
                fresh.start(folder, output_dir="out", **values)
                replies = [fresh.run(source) for source in notebook(fresh, is_edited)]
                assert not any(alarms(reply) for reply in replies)
                fresh.finish()
                known[key] = [results(reply) for reply in replies], contents(folder / "out")
            return known[key]

        yield run_all


class Play:
    """A reader who works at random."""

    def __init__(self, reader, folder, seed, from_the_top):
        self.reader = reader
        self.folder = folder / "out"
        self.random = random.Random(seed)
        self.from_the_top = from_the_top
        self.values = {name: choices[0] for name, choices in CHOICES.items()}
        self.is_edited = False
        self.has_altered = False
        self.place = 0
        self.outcomes = Counter()
        reader.start(folder, output_dir="out")

    def attempt(self, source):
        return self.reader.attempt(self.random.choice(WRAPPERS) + source)

    def run_the_next_cell(self):
        cells = notebook(self.reader, self.is_edited)
        self.place = (self.place + 1) % len(cells)
        reply = self.attempt(cells[self.place])
        expected = self.from_the_top(self.values, self.is_edited)[0][self.place]
        if reply.error:
            assert reply.error["ename"] in ("InputError", "NameError", "IndexError", "KeyError"), reply.error
            assert not results(reply)
            is_published = self.place < PUBLISHED_CELLS
            assert is_published or reply.error["ename"] != "InputError", "a reader's own cell is never refused"
            self.outcomes["refused"] += 1
        elif results(reply) == expected:
            self.outcomes["right"] += bool(expected)
        else:
            is_flagged = "has changed since" in reply.text or (self.place >= PUBLISHED_CELLS and " made " in reply.text)
            is_told_of_alteration = self.has_altered and "Not the published result" in reply.text
            is_readers_own = self.has_altered and "paper.keep(" in cells[self.place]  # always recorded as edited
            assert is_flagged or is_told_of_alteration or is_readers_own, cells[self.place]
            self.outcomes["flagged"] += 1

    def run_any_cell(self):
        self.place = self.random.randrange(len(notebook(self.reader, self.is_edited)))
        self.run_the_next_cell()

    def change_a_value(self):
        name = self.random.choice(list(CHOICES))
        self.values[name] = self.random.choice(CHOICES[name])
        cell = self.reader.parameters_cell(output_dir="out", **self.values)
        for part in self.random.choice([[cell], halves(cell)]):
            assert not self.attempt(part).error

    def change_a_value_elsewhere(self):
        name = self.random.choice(list(CHOICES))
        self.reader.run("pass")  # straight after the parameters cell, the next would continue it
        self.attempt(f"{name} = {self.random.random()}")
        assert f"Your variable {name} is" in self.reader.run("paper.say('A result.')").text

    def edit_a_cell(self):
        self.is_edited = not self.is_edited
        self.place = 0
        self.run_the_next_cell()

    def alter_a_result(self):
        if not self.attempt(self.random.choice(ALTERATIONS)).error:
            self.has_altered = True

    def set_up_again(self):
        self.reader.section("setup")

    def finish(self):
        if "nothing was written" in self.reader.finish().text:
            return
        run = record(self.folder)
        assert self.values.items() <= run["parameters"].items()
        expected = self.from_the_top(self.values, False)[1]
        for path, content in contents(self.folder).items():
            is_marked = path.stem in run["edited"] and (self.has_altered or path.stem not in ("last", "seen"))
            is_noted = path.stem in ("last", "seen", "both") and any(" made " in note for note in run["notices"])
            if path.suffix == ".csv" and not is_marked and not is_noted:
                assert content == expected[path], path


ACTIONS = {
    Play.run_the_next_cell: 24,
    Play.run_any_cell: 10,
    Play.change_a_value: 3,
    Play.change_a_value_elsewhere: 1,
    Play.edit_a_cell: 1,
    Play.alter_a_result: 1,
    Play.set_up_again: 1,
    Play.finish: 2,
}


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_is_right_or_speaks(kernel, from_the_top, tmp_path, seed):
    reader = kernel
    play = Play(reader, tmp_path, seed, from_the_top)
    for action in play.random.choices(list(ACTIONS), list(ACTIONS.values()), k=STEPS):
        action(play)
    assert play.outcomes["right"] > play.outcomes["flagged"] + 10, play.outcomes

    # Whatever went before, Run All in the same kernel gives no alarm.
    reader.parameters(output_dir="out", **play.values)
    reader.section("setup")
    replies = [reader.run(source) for source in notebook(reader, play.is_edited)]
    assert not any(alarms(reply) for reply in replies)
    assert [results(reply) for reply in replies] == from_the_top(play.values, play.is_edited)[0]
