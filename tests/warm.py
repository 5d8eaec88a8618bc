"""Starting a kernel takes two seconds of imports, so the tests fork theirs from a process that has made them.

A command in a process of its own, as `helpers.python` starts it, gets the usual kernel. So does one under `cold()`.
Forked kernels share a seed for hashes, so a test that two runs give the same bytes needs the usual kind.
"""

import multiprocessing
import os
from contextlib import contextmanager
from unittest.mock import patch

from jupyter_client import launcher
from jupyter_client.provisioning import local_provisioner


def use_for_all_kernels():
    if "forkserver" in multiprocessing.get_all_start_methods():
        multiprocessing.set_forkserver_preload(["warm_kernel"])
        local_provisioner.launch_kernel = ForkedKernel


@contextmanager
def cold():
    with patch.object(local_provisioner, "launch_kernel", launcher.launch_kernel):
        yield


def _serve(*arguments):
    from warm_kernel import serve

    serve(*arguments)


class ForkedKernel:
    """As much of a `Popen` as jupyter_client uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, env, cwd=None, **_):
        context = multiprocessing.get_context("forkserver")
        answer, has_own_group = context.Pipe(duplex=False)
        arguments = command[command.index("ipykernel_launcher") :]
        self._process = context.Process(target=_serve, args=(arguments, cwd or os.getcwd(), dict(env), has_own_group))
        self._process.start()
        has_own_group.close()
        answer.recv()  # jupyter_client signals the kernel's whole group, which until now was the tests' own
        self.pid = self._process.pid
        self.kill = self._process.kill
        self.terminate = self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()

    def send_signal(self, sign):
        os.kill(self.pid, sign)
