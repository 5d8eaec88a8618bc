"""Spread rows of work over this machine's cores or a dask cluster, in batches short enough to interrupt."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from tqdm import tqdm

from recruitlib.machine import cores
from recruitlib.messages import InputError, progress_stream

# Long enough to hide the cost of handing a batch over.
THREAD_BATCH_SECONDS = 0.02
CLUSTER_BATCH_SECONDS = 0.2
LARGEST_BATCH = 1024


def run_in_batches(
    task: Callable[[dict[str, np.ndarray], int], Any],
    columns: dict[str, np.ndarray],
    count: int,
    workers: int | None,
    client: Any,
    progress: bool,
) -> Iterator[tuple[slice, Any]]:
    """Yield the rows of each batch and what `task` returned for them, in order of completion."""
    if workers is not None and (not isinstance(workers, int | np.integer) or not 1 <= workers <= 1024):
        raise InputError(f"workers = {workers!r} cannot be used. Give a whole number of threads from 1 to 1024.")
    if client is None:
        workers = workers or cores()
        # Threads are enough, because the kernels release the interpreter lock.
        executor, target = ThreadPoolExecutor(workers), THREAD_BATCH_SECONDS
    else:
        workers = max(sum(client.nthreads().values()), 1)
        executor, target = client.get_executor(pure=False), CLUSTER_BATCH_SECONDS
    pending: dict[Future, slice] = {}
    start, size = 0, 1
    bar = tqdm(total=count, unit="run", delay=2, leave=False, disable=not progress, file=progress_stream())
    try:
        while pending or start < count:
            while start < count and len(pending) < 2 * workers:
                rows = slice(start, start + min(size, max((count - start) // (2 * workers), 1)))
                batch = {name: column[rows] for name, column in columns.items()}
                pending[executor.submit(_timed, task, batch, rows.stop - start)] = rows
                start = rows.stop
            # The timeout lets Ctrl-C through on Windows, where a bare wait cannot be interrupted.
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                rows = pending.pop(future)
                result, seconds = future.result()
                done = rows.stop - rows.start
                size = int(np.clip(done * target / max(seconds, 1e-6), 1, min(4 * done, LARGEST_BATCH)))
                bar.update(done)
                yield rows, result
    finally:
        for future in pending:
            future.cancel()
        executor.shutdown(wait=False)
        bar.close()


def _timed(task: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return task(*arguments), time.perf_counter() - began
