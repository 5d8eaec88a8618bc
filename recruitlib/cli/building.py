"""Rebuild several papers side by side. Each has its own kernel; only this thread changes the project's files."""

import logging
import sys
import time
from collections.abc import Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from click import ClickException
from tqdm import tqdm

from recruitlib.cli import kernel
from recruitlib.messages import InputError, listing
from recruitlib.storage.staging import Staging
from recruitlib.sweeps.batches import cores

SHORTEST_FIRST = ("vandenbosch1994", "nival1988", "carlotti1989", "labat1991", "biktashev2003")


def longest_first(papers: Collection[str]) -> list[str]:
    """A paper that has not been timed is taken to be long."""
    rank = {name: place for place, name in enumerate(SHORTEST_FIRST)}
    return sorted(dict.fromkeys(papers), key=lambda name: -rank.get(name, len(rank)))


def thread_shares(jobs: int, available: int) -> list[int]:
    """The cores, dealt out among the jobs. Spare ones go to the first, which are the longest."""
    return [max(available // jobs + (job < available % jobs), 1) for job in range(jobs)]


def build(papers: Collection[str], formats: tuple[str, ...], jobs: int | None) -> None:
    papers, failures = longest_first(papers), {}
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its complaints name no paper, and ours do
    with _side_by_side(papers, Staging(formats=formats, is_build=True), min(jobs or cores(), len(papers))) as finished:
        for paper, future in finished:
            try:
                seconds, (notebook, files, record) = future.result()
                from recruitlib.cli import execution

                execution.publish(paper, notebook, files, record, "html" in formats)
            except (ClickException, InputError, OSError, RuntimeError) as failure:
                failures[paper] = str(failure)
            _say(f"{paper}: failed" if paper in failures else f"{paper}: built in {seconds:.0f} s")
    if len(failures) < len(papers):
        _say(f"The results are in {listing(['notebooks/', 'figures/', *['site/'] * ('html' in formats)])}.")
    if failures:
        raise ClickException("\n".join(f"{name} could not be built.\n{failures[name]}" for name in sorted(failures)))


@contextmanager
def _side_by_side(papers: list[str], staging: Staging, jobs: int) -> Iterator[Iterator[tuple[str, Future]]]:
    """Gives each paper as its notebook ends. Leaving early stops them all."""
    kernels, free, pending = list[kernel.Kernel](), SimpleQueue[int](), dict[Future, str]()
    for share in thread_shares(jobs, cores()):
        free.put(share)

    def execute(paper: str) -> tuple[float, Any]:
        threads, began = free.get(), time.perf_counter()
        try:
            _say(f"{paper}: running")
            with kernel.started(paper, replace(staging, workers=threads)) as started:
                kernels.append(started)
                from recruitlib.cli import execution

                made = execution.as_stored(paper, started)
            return time.perf_counter() - began, made
        finally:
            free.put(threads)

    def finished() -> Iterator[tuple[str, Future]]:
        while pending:
            # The timeout lets Ctrl-C through on Windows, where a bare wait cannot be interrupted.
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), future

    with ThreadPoolExecutor(jobs) as pool:
        try:
            pending.update((pool.submit(execute, paper), paper) for paper in papers)
            yield finished()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            if pending:
                _say(f"Stopping. Left as they were: {listing(list(pending.values()))}.")
            while any(future.running() for future in pending):  # again and again, since one may still be starting
                for started in kernels:
                    started.kill()
                time.sleep(0.1)


def _say(line: str) -> None:
    tqdm.write("\r" * sys.stderr.isatty() + line, file=sys.stderr)  # a closed bar can leave the cursor in mid-line
