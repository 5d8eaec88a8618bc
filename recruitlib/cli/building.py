"""Rebuild several papers side by side. Each has its own kernel; only this thread changes the project's files."""

import sys
import time
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from queue import SimpleQueue
from threading import Event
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
    papers, stop, free = longest_first(papers), Event(), SimpleQueue[int]()
    jobs, staging, failures = min(jobs or cores(), len(papers)), Staging(formats=formats, is_build=True), {}
    for share in thread_shares(jobs, cores()):
        free.put(share)

    def execute(paper: str) -> tuple[float, Any]:
        threads, began = free.get(), time.perf_counter()
        try:
            _say(f"{paper}: running")
            with kernel.started(paper, replace(staging, workers=threads), stop) as started:
                from recruitlib.cli import execution

                made = execution.as_stored(paper, started)
            return time.perf_counter() - began, made
        finally:
            free.put(threads)

    with ThreadPoolExecutor(jobs) as pool:
        try:
            pending = {pool.submit(execute, paper): paper for paper in papers}
            while pending:
                # The timeout lets Ctrl-C through on Windows, where a bare wait cannot be interrupted.
                for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    paper = pending.pop(future)
                    try:
                        seconds, (notebook, files, record) = future.result()
                        from recruitlib.cli import execution

                        execution.publish(paper, notebook, files, record, "html" in formats)
                    except (ClickException, InputError, OSError, RuntimeError) as failure:
                        failures[paper] = str(failure)
                    _say(f"{paper}: failed" if paper in failures else f"{paper}: built in {seconds:.0f} s")
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    if failures:
        reasons = [f"{paper}: {failures[paper]}" for paper in papers if paper in failures]
        others = " The others were." * (len(failures) < len(papers))
        raise ClickException("\n".join([f"{listing(sorted(failures))} could not be built.{others}", *reasons]))


def _say(line: str) -> None:
    tqdm.write(line, file=sys.stderr)
