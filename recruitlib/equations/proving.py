"""Which copy runs a set of replacements: the compiled one, for as long as it gives what the plain one gives."""

import math
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from recruitlib.equations.plain import Call, Log, PlainCopy, TooLong
from recruitlib.equations.replacements import Replacements
from recruitlib.messages import InputError, Notice, notify, progress_stream

LONGEST_FIRST_RUN = 60  # s of plain Python, after which the checks of later runs have to do
DIFFERS = "compiled, it does not give what Python gives"

_told: set[tuple[Any, ...]] = set()


class Job(NamedTuple):
    """`work(functions, points)` makes the runs and returns their results. It may be done twice."""

    work: Callable[[Any, Any], Any]
    parameters: Any
    points: np.ndarray
    plain: PlainCopy
    are_alike: Callable[[Any, Any], bool]


class Prover:
    def __init__(self, paper: str, replacements: Replacements, compile_copy: Callable[..., Any] | None) -> None:
        """`compile_copy` takes the layout of the records. A kernel that is never compiled has none."""
        self._paper = paper
        self._replacements = replacements
        self._compile_copy = compile_copy
        self._compiled: Any = None
        self._has_run = False
        self._is_announced = False
        self._lock = threading.RLock()
        self._never_called = set(replacements) - _called_directly(replacements)
        self.unsteady = {name for name, replacement in replacements.items() if replacement.is_random}

    def run(self, job: Job) -> Any:
        results = self._run(job)
        for name in sorted(self.unsteady):
            notify(
                f"Your {name} draws random numbers, or otherwise gives two values for the same arguments. "
                "seed does not govern that: to repeat a run, seed your own generator just before it."
            )
        for name in sorted(self._never_called):
            notify(
                f"Your {name} was never called, so it changed nothing. The run may not get as far as that, or "
                f"another of your equations may leave it out. EQUATIONS[{name!r}] is always the paper's."
            )
        return results

    def _run(self, job: Job) -> Any:
        if not self._has_run:
            with self._lock:
                if not self._has_run:
                    results = self._first_run(job)
                    self._has_run = True
                    return results
        if self._compiled is None:
            return self._plainly(job)
        return self._watched(job)

    def _first_run(self, job: Job) -> Any:
        if self._compile_copy is None:
            return self._plainly(job, is_first=True)
        for name, replacement in self._replacements.items():
            if replacement.is_random or replacement.has_effects:
                results = self._plainly(job, is_first=True)
                self._give_up("it draws random numbers, prints, stops or appends, as only Python can", name)
                return results

        if not self._is_announced:
            self._is_announced = True
            names = " and ".join(self._replacements)
            print(
                f"Compiling {self._paper} with your {names}, and checking it. That takes seconds.",
                file=progress_stream(),
            )
        expected = None
        with suppress(TooLong):
            expected = self._plainly(job, is_first=True, most_seconds=LONGEST_FIRST_RUN)
        if self.unsteady:
            self._give_up("it does not always give the same value", min(self.unsteady))
        else:
            self._compile(job)
        if self._compiled is not None:
            results = self._watched(job)
            if expected is None or self._compiled is None or job.are_alike(expected, results):
                return results
            self._give_up(DIFFERS)
        return self._plainly(job) if expected is None else expected

    def _compile(self, job: Job) -> None:
        from numba.core.errors import NumbaWarning

        from recruitlib.equations.compiled import CannotCompile

        assert self._compile_copy is not None
        try:
            with warnings.catch_warnings(action="ignore", category=NumbaWarning):
                self._compiled = self._compile_copy(job.points.dtype)
        except CannotCompile as failure:
            self._give_up("numba compiles little but numbers, NumPy, math and plain functions", str(failure))

    def _plainly(self, job: Job, is_first: bool = False, most_seconds: float | None = None) -> Any:
        log = Log(most_seconds)
        views = [job.plain.view(job.parameters, point) for point in job.points]
        for view in views:
            view._log = log
        with np.errstate(all="ignore"):
            results = job.work(job.plain.functions, views)
        self._never_called -= log.counts.keys()
        if is_first and len(views) == 1:
            self._look_for_unsteadiness(job, log)
        return results

    def _look_for_unsteadiness(self, job: Job, log: Log) -> None:
        if self.unsteady or any(one.has_effects for one in self._replacements.values()):  # a repeat would show
            return
        c = job.plain.view(job.parameters, job.points[0])
        for call in log.calls:
            if not np.array_equal(job.plain.repeat(call, c), call.value, equal_nan=True):
                self.unsteady.add(call.equation)

    def _watched(self, job: Job) -> Any:
        """Compiled, and then some of its calls again in plain Python."""
        compiled = self._compiled
        if compiled is None:  # another thread has given up
            return self._plainly(job)
        records = compiled.records(job.points)
        try:
            results = job.work(compiled.functions, records)
        except InputError:  # the model's own refusal
            raise
        except Exception:
            results = None
        counts = compiled.counts(records)
        self._never_called -= {name for name, count in counts.items() if count.any()}

        if results is None:
            _repeat_the_failure(job, compiled, records)
            results = self._plainly(job)
            self._give_up(DIFFERS)
            return results
        for place in _far_ends(job.points):
            c = job.plain.view(job.parameters, job.points[place])
            for name, count in counts.items():
                if count[place] and not _agrees(job.plain, c, compiled.calls(records[place], name)):
                    self._give_up(DIFFERS, name)
                    return self._plainly(job)
        return results

    def _give_up(self, reason: str, name: str = "") -> None:
        """The notice passes any collector, since it is given only once."""
        self._compiled = None
        message = (
            f"Your {name or ' and '.join(self._replacements)} runs as plain Python: {reason}. "
            f"The results hold, but {self._paper} is up to some hundred times slower."
        )
        once = (message, *(replacement.code for replacement in self._replacements.values()))
        if once not in _told:
            _told.add(once)
            warnings.warn(message, Notice, stacklevel=2)


def _called_directly(replacements: Replacements) -> set[str]:
    """Those that another of the reader's functions uses as a helper, where no call is counted."""
    helpers = {code for replacement in replacements.values() for code in replacement.code[1:]}
    return {name for name, replacement in replacements.items() if helpers & set(replacement.code[:1])}


def _repeat_the_failure(job: Job, compiled: Any, records: np.ndarray) -> None:
    """So that the error is Python's own. The last run that began is the one that failed."""
    counts = compiled.counts(records)
    for place in np.flatnonzero(sum(counts.values()))[-1:]:
        c = job.plain.view(job.parameters, job.points[place])
        for name, count in counts.items():
            if count[place]:
                job.plain.repeat(compiled.calls(records[place], name)[0], c)


def _far_ends(points: np.ndarray) -> set[int]:
    """The runs in which a parameter is lowest and highest."""
    places = {0}
    if len(points) > 1:
        for name in points.dtype.names or ():
            values = points[name].reshape(len(points), -1)
            places.update(values.argmin(axis=0).tolist(), values.argmax(axis=0).tolist())
    return places


def _agrees(plain: PlainCopy, c: Any, calls: list[Call]) -> bool:
    finished = [call for call in calls if math.isfinite(call.value)]
    sizes = sorted(abs(call.value) for call in finished)
    noise = 1e-9 * sizes[3 * len(sizes) // 4] if sizes else 0.0  # a difference near zero has no relative accuracy
    try:
        return all(math.isclose(plain.repeat(call, c), call.value, rel_tol=1e-9, abs_tol=noise) for call in finished)
    except Exception:  # where compiled code went on
        return False


def are_alike(one: Any, other: Any, tolerance: float = 1e-7) -> bool:
    """Two results, which may be numbers, arrays or tuples of them."""
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(are_alike(*pair, tolerance) for pair in zip(one, other))
    if np.shape(one) != np.shape(other):
        return False
    largest = np.abs(one, where=np.isfinite(one), out=np.zeros(np.shape(one))).max(initial=0)
    return np.allclose(one, other, rtol=tolerance, atol=1e-6 * tolerance * largest, equal_nan=True)
