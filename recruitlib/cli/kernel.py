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
        self.folder, self.clients = folder, list[Any]()

    def client(self, **settings: Any) -> Any:
        self.clients.append(super().client(**settings))
        return self.clients[-1]

    def kill(self) -> None:
        """Safe from any thread. Whoever waits for the kernel finds it dead, and cleans up."""
        if process := getattr(self.provisioner, "process", None):
            process.kill()


@contextmanager
def started(paper: str, staging: Staging) -> Iterator[Kernel]:
    modules = ["recruitlib.notebook", f"recruitlib.{paper}.options"] if paper in PAPERS else []
    arguments = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.hist_file=:memory:"]
    # Imports and figures make objects by the million, so garbage is collected less often than usual.
    arguments += ["--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"]
    arguments += [f"--IPKernelApp.exec_lines=__import__({module!r})" for module in modules]
    with tempfile.TemporaryDirectory() as name:
        kernel, has_finished = Kernel(Path(name)), False
        environment = os.environ | ONE_THREAD | replace(staging, folder=name).environment()
        run_sync(kernel.start_kernel)(env=environment, extra_arguments=arguments)
        try:
            yield kernel
            has_finished = True
        finally:
            for client in kernel.clients:
                client.stop_channels()
            if kernel.has_kernel:
                # Only a reader's own cells can have left files open.
                run_sync(kernel.shutdown_kernel)(now=staging.is_build or not has_finished)
