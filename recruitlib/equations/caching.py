"""Compiled functions that are kept on disk. The cache only saves time, so no fault in it may stop a run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache


def cached(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """As `numba.njit(function, cache=True, nogil=True)`, but compiled afresh where the cache cannot be used."""
    compiled: Any = numba.njit(function, nogil=True, **options)
    if compiled is function:  # under NUMBA_DISABLE_JIT
        return function
    with suppress(RuntimeError):  # no folder is writable
        compiled._cache = _ForgivingCache(function)
    return compiled


class _ForgivingCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be flushed
            super().save_overload(sig, data)
