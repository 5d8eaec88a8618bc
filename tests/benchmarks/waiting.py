"""What a user waits for on the command line."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from helpers import ROOT, contents
from timing import peak_bytes, report, seconds, timed

from recruitlib import PAPERS

RELEASE = "d76c2b3"
SWEEPS = """
import json, timeit
import numpy as np
import recruitlib as r
from recruitlib.messages import ignored
fish = {"hatching_day": range(60), "hatched_larvae": np.linspace(0.1, 5, 50)}
works = {
    "nival1988": (r.nival1988, {"food": np.linspace(7, 9, 30), "predators": 50}),
    "carlotti1989": (r.carlotti1989, {"temperature": np.linspace(20, 22, 10), "days": 25}),
    "labat1991": (r.labat1991, {"seed": range(12)}),
    "vandenbosch1994": (r.vandenbosch1994, {"food": np.linspace(100, 900, 800)}),
    "biktashev2003, daily": (r.biktashev2003, fish | {"hatching_duration": 5}),
    "biktashev2003, converged": (r.biktashev2003, fish | {"solver": "converged"}),
}
with ignored():
    sweeps = {name: lambda model=model, values=values: r.sweep(model, workers=1, progress=False, **values)
              for name, (model, values) in works.items()}
    print(json.dumps({name: min(timeit.repeat(sweep, number=1, repeat=7)) for name, sweep in sweeps.items()}))
"""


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


def unpack_release(folder):
    archive = folder.with_suffix(".zip")
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder)


def published_kernels():
    """The papers' own equations, in turns with the release's. Each turn gives the best of its sweeps."""
    with tempfile.TemporaryDirectory() as name:
        release = Path(name, "release")
        unpack_release(release)
        turns = []
        for folder in (release, ROOT) * 5:
            done = subprocess.run([sys.executable, "-c", SWEEPS], cwd=folder, check=True, capture_output=True)
            turns.append(json.loads(done.stdout))
    for work in turns[0]:
        before, now = (min(turn[work] for turn in turns[first::2]) for first in (0, 1))
        report(work, f"{now / before:.2f} of the release's time", "at most 1.05")


def builds():
    with tempfile.TemporaryDirectory() as name:
        release, now = Path(name, "release"), Path(name, "now")
        # Both start without compiled kernels, and both may keep their bytecode.
        cache = {"NUMBA_CACHE_DIR": f"{name}/cache", "PYTHONDONTWRITEBYTECODE": ""}

        def build(folder, *flags):
            """Python takes the package from the folder that it starts in, if it finds one there."""
            folder.mkdir(exist_ok=True)
            return timed("-m", "recruitlib", "build", *flags, cwd=folder, env=os.environ | cache)[0]

        unpack_release(release)
        build(release)  # compiles its kernels
        report("recruitlib build, compiling", f"{build(now):.0f} s")
        turns = [(build(release), build(now)) for _ in range(3)]
        before, warm = map(min, zip(*turns))
        report(f"recruitlib build, release {RELEASE}", f"{before:.0f} s")
        report("recruitlib build", f"{warm:.0f} s, {warm / before:.2f} of the release's", "at most 1.1")
        report("  in each turn", ", ".join(f"{ours / theirs:.2f}" for theirs, ours in turns))
        side_by_side, alone = contents(now), build(now, "--jobs", "1")
        is_same = contents(now) == side_by_side
        report("recruitlib build --jobs 1", f"{alone:.0f} s, {'the same' if is_same else 'OTHER'} files", "the same")
