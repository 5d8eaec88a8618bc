"""What this computer offers. It loads nothing heavy, so the command line can ask before its kernels start."""

import os


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
