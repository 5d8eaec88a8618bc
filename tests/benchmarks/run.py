"""`make bench`: our speed beside its peers', in one run. Every time is the best of three, after compiling."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from recruitlib import PAPERS, biktashev2003, carlotti1989, labat1991, nival1988, read_series, sweep, vandenbosch1994

sys.path.insert(0, str(Path(__file__).parent.parent))
import recovery  # noqa: E402
from peers import recruited_biomass  # noqa: E402

FIG5 = {"initial_phytoplankton": 1e5, "solver": "converged"}


def seconds(work, repeats=3):
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def report(work, result, target=""):
    print(f"{work:<62}{result:<40}{target}", flush=True)


def quiet(model, workers=1, **values):
    return sweep(model, workers=workers, progress=False, **values)


def grid(rows=100):
    return {"hatched_larvae": np.linspace(0.05, 5, rows), "initial_zooplankton": np.linspace(400, 4e4, 100)}


@contextmanager
def one_core():
    """Threads started inside keep to that core, which is how JAX is held to one. Only Linux can do this."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if cores:
        os.sched_setaffinity(0, {min(cores)})
    yield
    if cores:
        os.sched_setaffinity(0, cores)


def against_peers():
    tight = quiet(biktashev2003, None, **FIG5, **grid(), tolerance=1e-11)
    larvae, zoo, truth = (tight[name].to_numpy() for name in (*grid(), "recruited_biomass"))

    def line(name, each, values, rows=slice(None), target=""):
        error = 100 * np.percentile(np.abs(values / truth[rows] - 1), 95)
        report(f"Fig. 5 converged, one core: {name}", f"{1e3 * each:.3f} ms a run, error {error:.2g} %", target)

    with one_core():
        ours = seconds(lambda: quiet(biktashev2003, **FIG5, **grid())) / len(truth)
        line("sweep", ours, quiet(biktashev2003, **FIG5, **grid())["recruited_biomass"], target="at most 0.5 %")

        rows = np.random.default_rng(0).choice(len(truth), 200, replace=False)
        points = [biktashev2003.Parameters(**FIG5, hatched_larvae=larvae[i], initial_zooplankton=zoo[i]) for i in rows]
        each = seconds(lambda: [recruited_biomass(point, 1e-3) for point in points]) / len(points)
        line("solve_ivp, 200 points", each, np.array([recruited_biomass(point, 1e-3) for point in points]), rows)
        report("  solve_ivp over sweep", f"{each / ours:.0f} times", "at least 60")
        gap = max(abs(recruited_biomass(point, 1e-10) / truth[i] - 1) for i, point in zip(rows, points))
        report("  the tight reference against a tight solve_ivp", f"largest gap {100 * gap:.1g} %")

        from diffrax_peer import surface_solver

        solvers = [surface_solver(biktashev2003.Parameters(**FIG5), chunk) for chunk in (20, 100, 500, 10_000)]
        each = min(seconds(lambda solver=solver: solver(larvae, zoo)) for solver in solvers) / len(truth)
        line("diffrax, best batch size", each, solvers[0](larvae, zoo))
        report("  diffrax over sweep", f"{each / ours:.2f} times", "above 1, aiming at 1.5")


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
        report(f"slider redraw, {model.__name__.split('.')[1]}", f"{taken:.2f} s", "under 1 s")
        plt.close("all")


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


def peak_bytes(script):
    status = timed("-c", f"{script}; print(open('/proc/self/status').read())")[1]
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def coverage():
    """How often each fit's 95 % intervals hold the truth, in 200 trials."""
    with ProcessPoolExecutor() as pool:
        for case, shares in zip(recovery.CASES, pool.map(partial(recovery.coverage, trials=200), recovery.CASES)):
            report(f"coverage, {case}", f"{100 * shares.min():.1f} to {100 * shares.max():.1f} %", "at least 88 %")


def timed(*arguments, **options):
    began = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True, **options)
    return time.perf_counter() - began, done.stdout


def scenarios():
    """One scenario through its notebook, against the least that Python could do for the same picture."""
    for paper in PAPERS:
        bare = ["-c", f"from recruitlib import {paper}; {paper}.simulate().plot().savefig('bare.png')"]
        with tempfile.TemporaryDirectory() as folder:
            least, ours = (
                seconds(partial(timed, *arguments, cwd=folder))
                for arguments in (bare, ["-m", "recruitlib", "run", paper, "--only", "scenario"])
            )
        report(f"run {paper} --only scenario", f"{ours:.1f} s, {ours / least:.1f} times bare Python", "at most 3")


def commands():
    report("recruitlib --help", f"{timed('-m', 'recruitlib', '--help')[0]:.2f} s", "under 1 s")
    if sys.platform == "linux":
        script = (
            "import recruitlib as r; r.sweep(r.biktashev2003, hatching_day=range(100), hatched_larvae=range(10**4))"
        )
        report("peak memory of a million-point sweep", f"{peak_bytes(script) / 2**20:.0f} MB", "under 1 GB")
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}}
        for name, guide in (("compiling", "180 s"), ("warm", "90 s")):
            report(f"recruitlib build, {name}", f"{timed('-m', 'recruitlib', 'build', **options)[0]:.0f} s", guide)


if __name__ == "__main__":
    report("Work", "Measured", "Target")
    for part in (against_peers, single_runs, scaling, redraws, reading, scenarios, commands, coverage):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
