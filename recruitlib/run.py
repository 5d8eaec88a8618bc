"""The result of one simulation."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd

from recruitlib.messages import InputError
from recruitlib.tables import html_table

# The headline numbers, and why any of them is NaN.
Outcome = tuple[dict[str, float], str]


@dataclass(frozen=True, repr=False, eq=False)
class Run:
    """`summary` holds the headline numbers. One that is NaN never happened, and `note` says why."""

    parameters: Any
    summary: dict[str, float]
    note: str
    series: pd.DataFrame

    def plot(self, ax: Any = None, label: str | None = None) -> Any:
        """A finished figure of the run and of the forcing that drove it, or its main panel on your own axes.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Each run that is drawn on them gets its own kind of line.
        label : str, optional
            Names the run in the legend, or else heads the figure.

        Returns
        -------
        Figure or Axes
            The figure has the numbers that it draws as its `data`. With `ax`, those axes are returned.

        Examples
        --------
        >>> nival1988.simulate().plot().savefig("cohort.png")
        >>> import matplotlib.pyplot as plt
        >>> figure, ax = plt.subplots()
        >>> for food in (6, 8):
        ...     ax = nival1988.simulate(food=food).plot(ax=ax, label=f"food {food}")
        """
        from recruitlib import style
        from recruitlib.style import overlay

        plots = self._part("plots")
        if ax is None:
            with style.styled():
                figure = plots.overview(self)
                if label is not None:
                    figure.axes[0].set_title(style.plain(label), loc="right")
                return figure
        if not isinstance(ax, style.Axes):
            raise InputError(f"ax cannot be a {type(ax).__name__}. Give one pair of axes: figure, ax = plt.subplots().")
        curves, x, y = plots.main_panel(self)
        overlay.add_run(ax, curves, x, y, label)
        return ax

    def _part(self, name: str) -> ModuleType:
        return import_module(f"{type(self.parameters).__module__.rpartition('.')[0]}.{name}")

    def _in_words(self) -> dict[str, float]:
        """The summary, under labels with units."""
        return {self._part("model").SUMMARY[name]: value for name, value in self.summary.items()}

    def _table(self) -> pd.DataFrame:
        rows = {**self._in_words(), **({"Note": self.note} if self.note else {})}
        return pd.Series(rows, dtype=object).rename_axis("result").to_frame("value")

    def _repr_html_(self) -> str:
        return html_table(self._table())

    def __repr__(self) -> str:
        numbers = ", ".join(f"{name}={value:.4g}" for name, value in self.summary.items())
        return f"Run({numbers}{f', note={self.note!r}' if self.note else ''})"


class Runaway(InputError):
    """A run that had to be stopped. `run` holds it that far, with the reason as its note."""

    def __init__(self, reason: str, run: Run | None = None) -> None:
        super().__init__(reason)
        self.run: Any = run
