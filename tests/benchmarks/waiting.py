"""What a user waits for on the command line."""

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


def builds():
    with tempfile.TemporaryDirectory() as name:
        release, now = Path(name, "release"), Path(name, "now")
        # Both start without compiled kernels, and both may keep their bytecode.
        cache = {"NUMBA_CACHE_DIR": f"{name}/cache", "PYTHONDONTWRITEBYTECODE": ""}

        def build(folder, *flags):
            """Python takes the package from the folder that it starts in, if it finds one there."""
            folder.mkdir(exist_ok=True)
            return timed("-m", "recruitlib", "build", *flags, cwd=folder, env=os.environ | cache)[0]

        subprocess.run(["git", "archive", "--output", f"{name}/release.zip", RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(f"{name}/release.zip", release)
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
