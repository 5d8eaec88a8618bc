"""What the benchmarks share."""

import subprocess
import sys
import time

import numpy as np

from recruitlib import sweep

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


def timed(*arguments, **options):
    began = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True, **options)
    return time.perf_counter() - began, done.stdout


def peak_bytes(script):
    status = timed("-c", f"{script}; print(open('/proc/self/status').read())")[1]
    return 1024 * int(status.split("VmHWM:")[1].split()[0])
