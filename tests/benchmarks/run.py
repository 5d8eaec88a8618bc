"""`make bench`: our speed beside its peers', in one run. Name parts, such as `builds`, to run only those."""

import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from recruitlib import biktashev2003, carlotti1989, labat1991, nival1988, read_series, sweep, vandenbosch1994

sys.path.insert(0, str(Path(__file__).parent.parent))
import recovery  # noqa: E402
from solvers import against_peers  # noqa: E402
from timing import FIG5, grid, peak_bytes, quiet, report, seconds  # noqa: E402
from waiting import builds, commands, published_kernels, scenarios  # noqa: E402


def single_runs():
    spread = {"hatching_duration": 120, "hatched_larvae": np.linspace(0.06, 6, 100), "hatching_day": range(100)}
    report(
        "120-day hatching, 100 x 100, two cores", f"{seconds(lambda: quiet(biktashev2003, 2, **spread)):.2f} s", "2 s"
    )
    for name, model, values, guide in [
        ("nival1988, 20 days", nival1988, {"food": [8] * 400}, "1.5 ms"),
        ("carlotti1989, one cohort, 25 days", carlotti1989, {"days": [25] * 100}, "10 ms"),
        ("labat1991, 1000 days", labat1991, {"seed": range(100)}, "40 ms"),
        ("biktashev2003, Fig. 5 converged", biktashev2003, FIG5 | grid(300), ""),
        ("vandenbosch1994, constant food", vandenbosch1994, {"food": [200] * 5000}, ""),
    ]:
        count = len(quiet(model, **values))
        one, two = (seconds(lambda n=n, m=model, v=values: quiet(m, n, **v)) for n in (1, 2))
        report(name, f"{1e3 * one / count:.3g} ms a run", guide)
        report("  two cores against one", f"{one / two:.2f} times", "1.7 or more")


def scaling():
    for name, work in {
        "grid": lambda times: quiet(biktashev2003, **FIG5, **grid(100 * times)),
        "days, nival1988": lambda times: nival1988.simulate(days=20 * times),
        "days, carlotti1989": lambda times: carlotti1989.simulate(days=25 * times, offspring=False),
        "days, carlotti1989 with offspring": lambda times: carlotti1989.simulate(days=50 * times),
        "days, labat1991": lambda times: labat1991.simulate(days=1000 * times, larval_survival=0.068),
        "shrimps": lambda times: labat1991.simulate(shrimps=2000 * times),
    }.items():
        ratio = seconds(lambda work=work: work(10)) / seconds(lambda work=work: work(1))
        report(f"ten times the {name}", f"{ratio:.1f} times", "at most 12")


def redraws():
    """What a slider does: simulate, plot and render."""
    for model in (nival1988, carlotti1989, labat1991, vandenbosch1994, biktashev2003):
        taken = seconds(lambda model=model: model.simulate().plot().render(dpi=90))
        report(f"slider redraw, {model.__name__.split('.')[1]}", f"{taken:.2f} s", "aiming at 0.1 s")
        plt.close("all")


def own_equations():
    """The wait for the first run with a replaced equation, and what each later run costs."""
    for model in (nival1988, carlotti1989, labat1991, vandenbosch1994, biktashev2003):
        name = "readiness" if model is vandenbosch1994 else "mortality"
        mine = partial(model.simulate, equations={name: unchanged(model.EQUATIONS[name])})
        usual, began = seconds(model.simulate), time.perf_counter()
        mine()
        first = time.perf_counter() - began
        report(f"own {name}, {model.__name__.split('.')[1]}", f"{first:.1f} s, then {seconds(mine) / usual:.1f} times")

    def by_size(c, budget, *, weight, size_effect=0.5):
        return nival1988.EQUATIONS["mortality"](c, budget) * (weight / 3) ** -size_effect

    usual = seconds(partial(sweep, nival1988, food=np.linspace(7, 9, 40)))
    mine = seconds(
        partial(sweep, nival1988, equations={"mortality": by_size}, size_effect=np.linspace(0, 1, 40), progress=False)
    )
    report("sweep of 40 values of an own coefficient", f"{mine - usual:.2f} s more than the usual", "under 1 s")
    for model in (nival1988, carlotti1989, labat1991, biktashev2003):
        plain = partial(model.simulate, equations={"mortality": partial(model.EQUATIONS["mortality"])})
        with warnings.catch_warnings(action="ignore"):
            plain()
            began = time.perf_counter()
            plain()
        report(f"plain mortality, {model.__name__.split('.')[1]}", f"{time.perf_counter() - began:.2g} s a run")


def unchanged(equation):
    return lambda *arguments: equation(*arguments)


def reading():
    """One-minute readings for a year and for ten, against pandas on the same file."""
    for years in (1, 10):
        rng, count = np.random.default_rng(0), 525_600 * years
        times = pd.date_range("2001-01-01", periods=count, freq="min", name="time")
        frame = pd.DataFrame({"temp": rng.normal(15, 2, count), "sal": rng.normal(35, 0.3, count)}, times).round(3)
        european = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y %H:%M:%S"}
        for name, dialect in {"ISO dates": {}, "day first, decimal commas": european}.items():
            with tempfile.TemporaryDirectory() as folder:
                frame.to_csv(path := Path(folder) / "minutes.csv", **dialect)
                size = path.stat().st_size
                theirs = seconds(partial(pd.read_csv, path, parse_dates=["time"], **dialect))
                ours = seconds(partial(read_series, path, "temp"))
                title = f"read_series, {size / 1e6:.0f} MB, {name}"
                report(title, f"{ours:.2f} s, {ours / theirs:.1f} times pandas", "at most 5")
                if sys.platform == "linux":
                    start = "from recruitlib import read_series"
                    growth = peak_bytes(f"{start}; read_series({str(path)!r}, 'temp')") - peak_bytes(start)
                    report("  peak memory, beyond the imports", f"{growth / size:.1f} times the file", "at most 8")


def width():
    """Nineteen rows of a species table, and the same on two dates, so that every column is checked for a mixture."""
    for title, dates in (("19 dates", 19), ("replicates", 2)):
        taken = {}
        for columns in (300, 3000):
            counts = np.random.default_rng(0).poisson(50, (19, columns))
            frame = pd.DataFrame(counts).add_prefix("taxon ").assign(temp=9.5)
            frame.insert(0, "date", np.resize(pd.date_range("2020-01-01", periods=dates), 19))
            with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
                frame.to_csv(path := Path(folder) / "taxa.csv", index=False)
                taken[columns] = seconds(partial(read_series, path, "temp"))
        measured = f"{taken[300]:.2f} and {taken[3000]:.2f} s, {taken[3000] / taken[300]:.1f} times"
        report(f"read_series, 300 and 3000 columns, {title}", measured, "about 10")


def misfits():
    """How often a fit is said to miss systematically, in 100 trials."""
    with ProcessPoolExecutor() as pool:
        shares = pool.map(partial(recovery.false_alarms, trials=100), recovery.CASES)
        for case, share in zip(recovery.CASES, shares):
            report(f"false alarms, {case}", f"{100 * share:.0f} %", "at most 5 %")
        for cultures, share in zip((5, 8), pool.map(partial(recovery.wrong_slopes_found, trials=100), (5, 8))):
            report(f"wrong slope found, {cultures} cultures", f"{100 * share:.0f} %", "at least 90 %")


def moderate_misfits():
    """The same where the model is wrong, but not grossly."""
    report("Ivlev feeding fitted as Holling, found", f"{100 * recovery.other_feeding_found(100):.0f} %")
    report("one heat-stressed culture of six, found", f"{100 * recovery.heat_stress_found(100):.0f} %")


def coverage():
    """How often each fit's 95 % intervals hold the truth, in 200 trials."""
    with ProcessPoolExecutor() as pool:
        for case, shares in zip(recovery.CASES, pool.map(partial(recovery.coverage, trials=200), recovery.CASES)):
            report(f"coverage, {case}", f"{100 * shares.min():.1f} to {100 * shares.max():.1f} %", "at least 88 %")


if __name__ == "__main__":
    report("Work", "Measured", "Target")
    for part in (
        against_peers,
        single_runs,
        scaling,
        published_kernels,
        own_equations,
        redraws,
        reading,
        width,
        scenarios,
        commands,
        builds,
        misfits,
        moderate_misfits,
        coverage,
    ):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
