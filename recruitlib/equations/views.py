"""`c` in a plain run. The kernel and the reader's function each get their own view of the parameters."""

import operator
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from recruitlib.messages import suggestion


class KernelView:
    """Its numbers are NumPy's, which overflow and divide by zero as compiled ones do. It also holds the run's notes."""

    def __init__(self, point: np.void, others: dict[str, Any]) -> None:
        """`point` is a record of the numeric parameters, and `others` are the rest."""
        names = point.dtype.names or ()
        for_reader = dict(others)
        vars(self).update(others)
        for name, value in zip(names, point.item()):
            is_list = isinstance(value, np.ndarray)
            for_reader[name] = PerStage(value.tolist()) if is_list else value
            vars(self)[name] = np.float64(value) if isinstance(value, float) else value
        self._for_reader = ReaderView(for_reader, self)
        self._noted: dict[str, float] = {}  # the day and the animal
        self._log: Any = None


class ReaderView:
    """Its numbers are Python's, and cannot be changed."""

    _for_kernel: KernelView

    def __init__(self, values: dict[str, Any], for_kernel: KernelView) -> None:
        vars(self).update(values, _for_kernel=for_kernel)

    def __getattr__(self, name: str) -> NoReturn:
        remedy = " It has the parameters, but no forcing: ask for that after a *."
        raise AttributeError(f"c has no {name}.{suggestion(name, vars(self)) or remedy}")

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"c.{name} cannot be changed. Use a variable of your own for the new value.")

    def __repr__(self) -> str:
        return f"c({', '.join(f'{name}={value!r}' for name, value in vars(self).items() if name[0] != '_')})"


def _or_as_array(operation: Callable[[Any, Any], Any], is_reflected: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        try:
            return operation(other, tuple(self)) if is_reflected else operation(tuple(self), other)
        except TypeError:
            return operation(other, np.array(self)) if is_reflected else operation(np.array(self), other)

    return method


class PerStage(tuple[float, ...]):
    """A tuple, as in `Parameters`. What only an array can do works too, because release 0.2 gave arrays."""

    __add__ = _or_as_array(operator.add)
    __sub__ = _or_as_array(operator.sub)
    __mul__ = _or_as_array(operator.mul)
    __truediv__ = _or_as_array(operator.truediv)
    __pow__ = _or_as_array(operator.pow)
    __lt__ = _or_as_array(operator.lt)
    __gt__ = _or_as_array(operator.gt)
    __radd__ = _or_as_array(operator.add, is_reflected=True)
    __rsub__ = _or_as_array(operator.sub, is_reflected=True)
    __rmul__ = _or_as_array(operator.mul, is_reflected=True)
    __rtruediv__ = _or_as_array(operator.truediv, is_reflected=True)
    __imul__ = tuple.__mul__

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(np.array(self), name)
