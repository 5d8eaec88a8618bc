"""The kernel of one run. It starts first and loads the library while the command line is still loading papermill."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

from recruitlib import PAPERS
from recruitlib.storage.staging import Staging

# The sweeps use the cores. Our matrices are too small to share out, and idle threads would spin.
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class Kernel(AsyncKernelManager):
    """Always this Python, whatever kernels the machine has registered. The notebook writes into `folder`."""

    def __init__(self, folder: Path) -> None:
        # A kernel sometimes hangs on its way out, when all its work is done.
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), shutdown_wait_time=0.8)
        self.folder = folder
        self.clients: list[Any] = []

    def client(self, **settings: Any) -> Any:
        client = super().client(**settings)
        self.clients.append(client)
        return client

    def kill(self) -> None:
        """Safe from any thread. Whoever waits for the kernel finds it dead, and cleans up."""
        if process := getattr(self.provisioner, "process", None):
            process.kill()


def _arguments(paper: str) -> list[str]:
    # Imports and figures make objects by the million, so garbage is collected less often than usual.
    lines = ["__import__('gc').set_threshold(100_000)"]
    if paper in PAPERS:
        lines.append("__import__('recruitlib.notebook.paper')")
        lines.append(f"__import__('recruitlib.{paper}.options')")
    settings = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.hist_file=:memory:"]
    return settings + [f"--IPKernelApp.exec_lines={line}" for line in lines]


@contextmanager
def started(paper: str, staging: Staging, working_folder: Path | None = None) -> Iterator[Kernel]:
    with tempfile.TemporaryDirectory() as folder:
        kernel = Kernel(Path(folder))
        environment = os.environ | ONE_THREAD | replace(staging, folder=folder).environment()
        run_sync(kernel.start_kernel)(env=environment, extra_arguments=_arguments(paper), cwd=working_folder)
        has_finished = False
        try:
            yield kernel
            has_finished = True
        finally:
            for client in kernel.clients:
                client.stop_channels()
            if kernel.has_kernel:
                # Only a reader's own cells can have left files open.
                run_sync(kernel.shutdown_kernel)(now=staging.is_build or not has_finished)
