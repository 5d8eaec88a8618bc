"""Several tests execute the same cells of a notebook. Where they ask for it, each sweep is computed for the first."""

import hashlib
import os
import pickle
from functools import partial
from pathlib import Path

import cloudpickle

from recruitlib import sweep
from recruitlib.messages import are_ignored, collected, notify
from recruitlib.notebook import sweeper

FOLDER = "RECRUITLIB_TEST_SWEEPS"


def sweep_once(model, points, *, is_afresh=False, **arguments):
    if FOLDER not in os.environ:
        return sweep(model, points, **arguments)
    request = cloudpickle.dumps((model.__name__, points, arguments, are_ignored()))
    path = Path(os.environ[FOLDER], hashlib.sha256(request).hexdigest())
    if path.exists() and not is_afresh:
        table, notices = pickle.loads(path.read_bytes())
    else:
        with collected() as notices:
            table = sweep(model, points, **arguments)
        unfinished = path.with_suffix(f".{os.getpid()}")  # another worker may want the same sweep
        unfinished.write_bytes(cloudpickle.dumps((table, notices)))
        unfinished.replace(path)
    for notice in notices:
        notify(notice)
    return table


def compute_for_the_others():
    """For nbval's kernel, which takes nothing from another test."""
    sweeper.sweep = partial(sweep_once, is_afresh=True)
