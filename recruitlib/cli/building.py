"""Rebuild several papers side by side. Each has its own kernel; only this thread changes the project's files.

The kernels start first, so whatever is slow to import is imported after them.
"""

import logging
import sys
import time
from collections.abc import Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from click import ClickException
from tqdm import tqdm

from recruitlib import PAPERS
from recruitlib.cli import kernel
from recruitlib.machine import cores
from recruitlib.messages import InputError, listing, unique
from recruitlib.storage import paths
from recruitlib.storage.staging import Staging, print_formats

SHORTEST_FIRST = ("vandenbosch1994", "nival1988", "carlotti1989", "labat1991", "biktashev2003")


def build(papers: Collection[str], formats: tuple[str, ...], jobs: int | None) -> None:
    with_pages = "html" in formats
    _check_beforehand(papers, with_pages)
    papers = longest_first(papers)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its complaints name no paper, and ours do

    failures = {}
    staging = Staging(formats=print_formats(formats), is_build=True)
    side_by_side = SideBySide(staging, jobs=min(jobs or cores(), len(papers)))
    try:
        for paper, future in side_by_side.execute(papers):
            try:
                seconds, executed = future.result()
                from recruitlib.cli import publishing

                publishing.publish(paper, executed, with_pages)
            except (ClickException, InputError, OSError, RuntimeError) as failure:
                failures[paper] = str(failure)
                _say(f"{paper}: failed")
            else:
                _say(f"{paper}: built in {seconds:.0f} s")
    finally:
        side_by_side.stop()

    if len(failures) < len(papers):
        folders = "notebooks/, figures/, site/" if with_pages else "notebooks/, figures/"
        _say(f"The results are in {folders}.")
    if failures:
        raise ClickException("\n".join(f"{name} could not be built.\n{failures[name]}" for name in sorted(failures)))


def longest_first(papers: Collection[str]) -> list[str]:
    """A paper that has not been timed is taken to be long."""
    untimed = [paper for paper in unique(papers) if paper not in SHORTEST_FIRST]
    timed = [paper for paper in reversed(SHORTEST_FIRST) if paper in papers]
    return untimed + timed


def thread_shares(jobs: int, available: int) -> list[int]:
    """The cores, dealt out among the jobs. Spare ones go to the first, which are the longest."""
    each, spare = divmod(available, jobs)
    shares = [each + 1] * spare + [each] * (jobs - spare)
    return [max(share, 1) for share in shares]


class SideBySide:
    """Executes notebooks, a few at a time."""

    def __init__(self, staging: Staging, jobs: int) -> None:
        self._staging = staging
        self._pool = ThreadPoolExecutor(jobs)
        self._kernels: list[kernel.Kernel] = []
        self._unfinished: dict[Future, str] = {}
        self._free_shares = SimpleQueue[int]()
        for share in thread_shares(jobs, cores()):
            self._free_shares.put(share)

    def execute(self, papers: list[str]) -> Iterator[tuple[str, Future]]:
        """Gives each paper as its notebook ends."""
        for paper in papers:
            future = self._pool.submit(self._execute_one, paper)
            self._unfinished[future] = paper
        while self._unfinished:
            # The timeout lets Ctrl-C through on Windows, where a bare wait cannot be interrupted.
            finished, _ = wait(self._unfinished, timeout=0.2, return_when=FIRST_COMPLETED)
            for future in finished:
                yield self._unfinished.pop(future), future

    def stop(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        if self._unfinished:
            _say(f"Stopping. Left as they were: {listing(self._unfinished.values())}.")
        while any(future.running() for future in self._unfinished):  # again and again: one may still be starting
            for started in self._kernels:
                started.kill()
            time.sleep(0.1)
        self._pool.shutdown()

    def _execute_one(self, paper: str) -> tuple[float, Any]:
        """The seconds that it took, and the executed notebook."""
        threads = self._free_shares.get()
        began = time.perf_counter()
        try:
            _say(f"{paper}: running")
            with kernel.started(paper, replace(self._staging, workers=threads)) as started:
                self._kernels.append(started)
                from recruitlib.cli import execution

                executed = execution.execute(paper, execution.read_notebook(paths.notebook_source(paper)), {}, started)
            return time.perf_counter() - began, executed
        finally:
            self._free_shares.put(threads)


def _check_beforehand(papers: Collection[str], with_pages: bool) -> None:
    for paper in papers:
        if paper not in PAPERS:
            from recruitlib.parameters import options

            options.classes(paper)  # refuses it, with a suggestion
    if with_pages:
        from recruitlib.cli import site

        site.refuse_foreign(paths.project_folder() / "site", papers)


def _say(line: str) -> None:
    if sys.stderr.isatty():  # a closed bar can leave the cursor in mid-line
        line = f"\r{line}"
    tqdm.write(line, file=sys.stderr)
