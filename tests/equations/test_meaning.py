"""A reader's function gives what Python says, however it is run."""

import functools
import math
import pickle
import random
import threading
import traceback
import warnings
from dataclasses import dataclass
from types import FunctionType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.interpolate
from pytest import approx

from recruitlib import Notice, biktashev2003, labat1991, nival1988, sweep, vandenbosch1994
from recruitlib.equations import proving
from recruitlib.nival1988 import EQUATIONS, kernel

slow = pytest.mark.slow
RECRUITS = "recruits_percent"
BRIEF = {"days": 14, "steps_per_hour": 1}


def in_python(**equations):
    """Recruits from nival1988's kernel as it stands in its file, without any of the library's machinery."""
    namespace = dict(vars(kernel))
    for name, value in vars(kernel).items():
        if isinstance(value, FunctionType) and value.__module__ == kernel.__name__:
            namespace[name] = FunctionType(value.__code__, namespace)
    namespace.update(equations)
    p = nival1988.Parameters(**BRIEF)
    c = SimpleNamespace(**{name: getattr(p, name) for name in p._as_records().dtype.names})
    steps = 24 * BRIEF["days"]
    by_stage, _, _ = namespace["integrate"](c, np.full(steps, p.food), np.zeros(steps))
    return 100 * by_stage[:, kernel.ALIVE, -1].max() / p.larvae


def recruits(**equations):
    return nival1988.simulate(equations=equations, **BRIEF).summary[RECRUITS]


def with_notices(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **keywords)
    return result, [str(warning.message) for warning in caught if "last age class" not in str(warning.message)]


POWER, FIRST, SECOND = -2, [0.02], [0.05]


@slow
@pytest.mark.parametrize(
    "equations",
    [
        {"transfer": lambda c, stage, weight, sb: 2**-stage * EQUATIONS["transfer"](c, stage, weight, sb)},
        {"mortality": lambda c, budget: 4 * 10**POWER},
        {"mortality": lambda c, budget: (FIRST + SECOND)[0]},
    ],
)
def test_where_numba_differs_python_is_followed_and_that_is_said_once(equations):
    found, notices = with_notices(lambda: [recruits(**equations) for _ in range(2)])
    assert found == approx([in_python(**equations)] * 2, rel=1e-9)
    assert len(notices) == 1 and "runs as plain Python: compiled, it does not give" in notices[0]


CURVE = scipy.interpolate.CubicSpline([-5, 0, 5], [0.2, 0.08, 0.02])
TABLE = pd.Series([0.1, 0.05], [False, True])


def with_slope(c, budget, slope):
    return 0.08 - slope * budget


@dataclass
class Rule:
    rate: float

    def __call__(self, c, budget):
        return self.rate


@functools.cache
def remembered(is_fed):
    return 0.05 if is_fed else 0.1


@slow
@pytest.mark.parametrize(
    "mortality",
    [
        lambda c, budget: CURVE(budget),
        lambda c, budget: TABLE[budget > 0.4],
        lambda c, budget: remembered(budget > 0.4),
        functools.partial(with_slope, slope=0.01),
        Rule(0.03),
    ],
)
def test_what_numba_cannot_compile_runs_as_it_is(mortality):
    found, notices = with_notices(recruits, mortality=mortality)
    assert found == approx(in_python(mortality=mortality), rel=1e-9)
    assert len(notices) == 1 and "Your mortality runs as plain Python" in notices[0]


def test_printing_appending_and_the_debugger_see_each_call_once(capsys, monkeypatch):
    seen = []
    stops = []
    monkeypatch.setattr("sys.breakpointhook", lambda: stops.append(1))

    def predation(c, prey, predators, *, day):
        seen.append(day)
        if day < 1 / 24:
            print("first step")
            breakpoint()
        return 0.0

    with pytest.warns(Notice, match="runs as plain Python: it .*prints"):
        nival1988.simulate(equations={"predation": predation}, days=1, steps_per_hour=1)
    assert seen == approx((np.arange(24) + 0.5) / 24)
    assert capsys.readouterr().out == "first step\n" and stops == [1]


def without_else(c, stage, weight, food):
    if stage < 2:
        rate = 0.04
    elif stage == 2:
        rate = 0.05
    return rate * food * weight**0.75


def changing_a_list(c, stage, weight, food):
    rates = c.filtration
    rates *= 1.001
    return 1.0


def changing_a_number(c, stage, weight, food):
    c.excretion = 0
    return 1.0


def one_stage_on(c, stage, weight, food):
    return EQUATIONS["ingestion"](c, stage + 1, weight, food)


def hiding_a_root(c, stage, weight, food):
    return min(0.9, math.sqrt(-1))


def misspelt(c, stage, weight, food):
    return c.filtraton[stage]


@pytest.mark.parametrize(
    ("ingestion", "error", "line"),
    [
        (without_else, UnboundLocalError, "return rate * food"),
        (changing_a_list, TypeError, "rates *= 1.001"),
        (changing_a_number, AttributeError, "c.excretion = 0"),
        (one_stage_on, IndexError, "stage + 1"),
        (hiding_a_root, ValueError, "math.sqrt(-1)"),
        (misspelt, AttributeError, "c.filtraton"),
    ],
)
def test_an_error_is_pythons_own_at_the_readers_line(ingestion, error, line):
    with pytest.raises(error) as failure:
        recruits(ingestion=ingestion)
    frames = traceback.extract_tb(failure.value.__traceback__)
    assert type(failure.value) is error
    assert any(frame.name == ingestion.__name__ and line in frame.line for frame in frames)
    with pytest.warns(Notice, match="1 of 1 points failed"):
        (text,) = sweep(nival1988, equations={"ingestion": ingestion}, **BRIEF)["error"]
    assert error.__name__ in text and "In your ingestion, at line" in text and line in text


def test_a_list_of_c_is_a_tuple_that_still_does_what_an_array_did(capsys):
    def mortality(c, budget):
        print(c.capture.max(), (c.capture * 0.5)[1], (1 - c.capture)[1], len(c.capture * 2), c["egestion"])
        raise StopIteration

    with pytest.raises(StopIteration):
        nival1988.simulate(equations={"mortality": mortality}, capture=[0, 1, 0, 0], egestion=0.25)
    assert capsys.readouterr().out == "1.0 0.5 0.0 8 0.25\n"


@pytest.mark.parametrize("source", ["np.random", "random", "generator"])
def test_random_draws_are_pythons_and_seed_is_said_not_to_govern_them(source):
    def final_number():
        np.random.seed(0)
        random.seed(0)
        generator = np.random.default_rng(0)
        recruitment = {
            "np.random": lambda c, larvae, shrimps: 0.05 * np.random.lognormal(0, 0.3),
            "random": lambda c, larvae, shrimps: 0.05 * random.lognormvariate(0, 0.3),
            "generator": lambda c, larvae, shrimps: 0.05 * generator.lognormal(0, 0.3),
        }[source]
        twice = [labat1991.simulate(equations={"recruitment": recruitment}, shrimps=300, days=230) for _ in range(2)]
        return [run.summary["final_number"] for run in twice]

    first, notices = with_notices(final_number)
    assert first == with_notices(final_number)[0] and first[0] != first[1]
    assert any("seed does not govern" in notice for notice in notices)


@slow
def test_a_random_rate_is_refused_by_the_exact_solver():
    equations = {"body_growth": lambda c, assimilation, body: assimilation * random.random()}
    with pytest.raises(ValueError, match="too rough, or random"):
        vandenbosch1994.simulate(equations=equations)


# The watch over later runs

CROWD = 5000


@slow
def test_an_overflow_in_a_later_run_is_caught():
    equations = {"recruitment": lambda c, larvae, shrimps: 0.07 / (1 + shrimps**5 / CROWD**5)}
    _, notices = with_notices(labat1991.simulate, equations=equations, shrimps=200, days=30)
    assert not notices
    _, notices = with_notices(labat1991.simulate, equations=equations, shrimps=9000, days=30)
    assert len(notices) == 1 and "compiled, it does not give what Python gives" in notices[0]


@slow
def test_the_far_end_of_a_sweep_is_watched_and_an_error_there_spares_the_rest():
    def mortality(c, age, weight, growth):
        if c.hatching_day == 40:
            return 1 / (c.hatching_day - 40)
        return 0.05 + 0.01 * 2 ** (58 - c.hatching_day) * (c.hatching_day > 58)

    days = [*range(60), 59]
    table, notices = with_notices(
        sweep, biktashev2003, hatching_day=days, equations={"mortality": mortality}, workers=1
    )
    constant = sweep(biktashev2003, hatching_day=[20, 59], larval_mortality=[0.05, 0.055], mortality_decline=0)
    assert table["recruits"].iloc[[20, -1]].tolist() == approx(constant["recruits"].iloc[[0, -1]].tolist(), rel=1e-9)
    assert table["error"].str.contains("ZeroDivisionError").tolist() == [day == 40 for day in days]
    assert any("compiled, it does not give" in notice for notice in notices)


@slow
def test_a_first_run_too_long_for_plain_python_is_still_watched(monkeypatch):
    monkeypatch.setattr(proving, "LONGEST_FIRST_RUN", 0)
    equations = {"mortality": lambda c, budget: 5 * 10**POWER}
    assert with_notices(recruits, **equations)[0] == approx(in_python(**equations), rel=1e-9)


# Generated functions


def expression(rng, depth):
    if depth == 0:
        return rng.choice(["stage", "stage", "weight", "remembered", "N", "BIG", "2", "0.5", "c.age_classes"])
    one, other = expression(rng, depth - 1), expression(rng, depth - 1)
    return rng.choice(
        [
            f"({one} + {other})",
            f"({one} - {other})",
            f"({one} * {other})",
            f"({one} // (1 + abs({other})))",
            f"({one} % 3)",
            f"((1 + abs({one})) ** {rng.choice(['-stage', 'N', '5', '0.5'])})",
            f"({one} if {other} > 1 else stage)",
            f"min({one}, {other})",
            f"(A + B)[stage] * {one}",
            f"A[stage - {rng.randint(0, 2)}] * {one}",
            f"TABLE['a'] * helper({one})",
            f"round({one} / 4)",
        ]
    )


@slow
@pytest.mark.filterwarnings("ignore::recruitlib.Notice")
def test_generated_functions_give_what_python_gives():
    rng = random.Random(0)
    p = nival1988.Parameters()
    grid = [(stage, weight, remembered) for stage in range(4) for weight in (0.5, 3.0) for remembered in (-1.0, 2.5)]
    compiled = []
    for _ in range(30):
        namespace = {"N": rng.randint(-3, 3), "BIG": 10 ** rng.randint(3, 12), "TABLE": {"a": rng.randint(1, 9)}}
        namespace |= {"A": [rng.randint(1, 5) for _ in range(4)], "B": [0.5, 1.5, 2.5, 3.5]}
        exec(f"def helper(x): return x * {rng.choice(['2 ** N', 'BIG * BIG', '0.5'])}", namespace)
        exec(f"def transfer(c, stage, weight, remembered): return abs({expression(rng, 2)})", namespace)
        mine = nival1988.Parameters(equations={"transfer": namespace["transfer"]})
        expected = [namespace["transfer"](p, *point) for point in grid]
        for _ in range(2):
            found = kernel.KERNEL.run(mine, lambda functions, c: [functions.transfer(c, *point) for point in grid])
            assert found == approx(expected, rel=1e-7), mine.equations["transfer"].source
        compiled.append(kernel.KERNEL._prover(mine.equations)._compiled is not None)
    assert 5 <= sum(compiled) <= 25  # both ways are tried


# Identity


def identity(function):
    return nival1988.Parameters(equations={"mortality": function}).equations["mortality"].identity


@pytest.mark.parametrize(
    "change",
    [
        "TABLE[1][1000] = 0.2",
        "TABLE = (TABLE[0], TABLE[1].astype('float32'))",
        "FRAME.iloc[500, 0] = 3",
        "HELPERS = (low, high, high)",
        "low.__defaults__ = (2,)",
        "low.rate = 3",
        "Settings.rate = 2",
        "Settings.twice = lambda self: 3",
        "SETTINGS.shift = 1",
        "PARTIAL = functools.partial(low, 2)",
        "MODULE.RATE = 2",
        "NAMES.add('b')",
        "GENERATOR.random()",
        "LOCK = threading.Lock()",
        "ZERO = -0.0",
        "ONE = 1.0",
    ],
)
def test_any_change_to_what_a_function_uses_changes_its_identity(change):
    text = """
x = np.linspace(-5, 5, 2001)
TABLE, FRAME, NAMES = (x, np.full(2001, 0.04)), pd.DataFrame({"a": x}), {"a", "c"}
ZERO, ONE, GENERATOR = 0.0, 1, np.random.default_rng(0)
def low(factor=1): return 0.5 * factor
def high(): return 1
class Settings:
    rate = 1
    def twice(self): return 2
HELPERS, SETTINGS, PARTIAL = (low, high, low), Settings(), functools.partial(low, 1)
MODULE = type(np)("mine")
MODULE.RATE = 1
def mortality(c, budget):
    return TABLE, FRAME, HELPERS, SETTINGS, PARTIAL, MODULE.RATE, NAMES, GENERATOR, LOCK, ZERO, ONE
"""
    lock = threading.Lock()
    namespaces = [{"np": np, "pd": pd, "functools": functools, "threading": threading, "LOCK": lock} for _ in range(2)]
    for blank_lines, namespace in enumerate(namespaces):
        namespace["__name__"] = "cell"
        exec("\n" * blank_lines + text, namespace)
    one, other = (namespace["mortality"] for namespace in namespaces)
    assert identity(one) == identity(other)
    exec(change, namespaces[1])
    assert identity(one) != identity(other)


@slow
@pytest.mark.filterwarnings("ignore:Slow larvae")
def test_an_edited_table_runs_as_edited():
    budgets = np.linspace(-5, 5, 2001)
    for height in (0.04, 0.2):
        table = (budgets, np.where(abs(budgets) < 4, height, 0.04))

        def mortality(c, budget):
            return np.interp(budget, table[0], table[1])  # noqa: B023

        assert recruits(mortality=mortality) == approx(in_python(mortality=mortality), rel=1e-9)


def test_a_run_with_equations_can_be_pickled():
    factor = np.array([0.8])

    def ingestion(c, food, carbon, *, appetite=1.0):
        return appetite * math.sqrt(factor[0] ** 2) * vandenbosch1994.EQUATIONS["ingestion"](c, food, carbon)

    run = vandenbosch1994.simulate(equations={"ingestion": ingestion}, appetite=2)
    back = pickle.loads(pickle.dumps(run))
    assert back.parameters == run.parameters and back.parameters.appetite == 2
    assert vandenbosch1994.model.run(back.parameters).summary == run.summary
    assert run.summary == approx(vandenbosch1994.simulate(max_ingestion=2.4).summary)
