"""The library's notices, shown as notes and gathered for `run.json`."""

import re
import warnings
from collections.abc import Callable
from typing import Any

from recruitlib.messages import Notice
from recruitlib.notebook import showing

EMPTY_RATIO = re.compile("(invalid value|divide by zero) encountered")


class Notices:
    def __init__(self) -> None:
        self.given: list[str] = []
        self._shown_in_this_cell: set[str] = set()
        self.is_explained: Callable[[str], bool] = lambda message: False

    def give(self, message: str) -> None:
        """Show a notice and keep it for `run.json`: once in each cell, and not if the notebook's text has said it."""
        if self.is_explained(message):
            return
        if message not in self._shown_in_this_cell:
            self._shown_in_this_cell.add(message)
            self.given.append(message)
            showing.note(message)

    def end_cell(self) -> None:
        self._shown_in_this_cell = set()

    def catch_warnings(self, expects_empty_ratios: Callable[[], bool]) -> None:
        """From now on, notices come here. Other warnings show as usual, except NumPy's on a 0/0 that is expected."""
        usual = getattr(warnings.showwarning, "usual", warnings.showwarning)

        def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
            if issubclass(category, Notice):
                self.give(str(message))
            elif not (EMPTY_RATIO.match(str(message)) and expects_empty_ratios()):
                usual(message, category, *where, **more)

        show.usual = usual  # type: ignore[attr-defined]
        warnings.showwarning = show
        warnings.simplefilter("always", Notice)
