"""Showing figures and tables, and keeping them to be written."""

import re
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from recruitlib import style
from recruitlib.messages import InputError
from recruitlib.notebook import showing
from recruitlib.notebook.paper.base import Base
from recruitlib.parameters import describe
from recruitlib.storage import records
from recruitlib.sweeps import sensitivity
from recruitlib.tables import csv_bytes, with_row_labels

PRINT_DPI = 300


class Keeping(Base):
    def say(self, markdown: str) -> None:
        """Show a sentence, with a note if it builds on something out of date.

        Parameters
        ----------
        markdown : str
            The text.

        Examples
        --------
        >>> paper.say(f"Larvae hatch at **{paper.reference.initial_weight:g}** µg-at N.")
        """
        self._check_inputs()
        showing.text(markdown)

    def show(self, frame: pd.DataFrame, folded: str = "") -> None:
        """Show a whole table, without keeping it.

        Parameters
        ----------
        frame : DataFrame
            The table.
        folded : str
            If given, the table opens on a click on this text.

        Examples
        --------
        >>> paper.show(paper.simulate().deaths, folded="Deaths by cause")
        """
        is_edited = self._check_inputs()
        showing.table(_as_table(frame, "show"), folded, is_readers=is_edited)

    def code(self, *names: str) -> None:
        """Show, folded, the functions that run: the paper's, or yours where they replace them. They can be pasted.

        Parameters
        ----------
        *names : str
            Of equations, or of other functions in the model's `kernel.py`.

        Examples
        --------
        >>> paper.code("transfer", "mortality")
        """
        equations = self._use_model().reference.equations
        labels = [f"your {name}" if name in equations else name for name in names]
        showing.code(labels, self._model.KERNEL.code(names, equations))

    def figure(self, name: str, figure: Any, caption: str = "", of: str | None = None) -> None:
        """Show any matplotlib figure, and keep it for `finish`.

        Parameters
        ----------
        name : str
            Of its file, without `.png`.
        figure : Figure or Axes
            If the figure has a table as its `data`, that is written too.
        caption : str
            In Markdown.
        of : str, optional
            The kind of input file that it shows, which it is then labelled with.

        Examples
        --------
        >>> paper.figure("weights", paper.simulate().weights.plot(), "The mean weight of each stage.")
        """
        if isinstance(figure, Axes):
            figure = figure.figure
        if not isinstance(figure, Figure):
            raise InputError(f"paper.figure needs a matplotlib figure or axes, not a {type(figure).__name__}.")
        plt.close(figure)
        is_edited = self._check_inputs(self._is_published(f"{name}.png"))
        data = getattr(figure, "data", None)
        if of:
            source = self.files.source(of)
            colour = "black" if isinstance(figure, style.Figure) else None
            figure.suptitle(
                f"From {source}", color=colour, x=0.01, ha="left", fontweight="bold", fontsize=style.points(10)
            )
            caption = f"{caption} From {source}."
            if data is not None:
                data = data.assign(source=source)
        self._show_figure(name, figure, data, caption, is_edited)

    def _show_figure(self, name: str, figure: Figure, data: pd.DataFrame | None, caption: str, is_edited: bool) -> None:
        picture = style.pixels(figure)
        contents = {"png": style.as_png(picture)}
        for extension in self._staging.formats:
            contents[extension] = style.render(figure, extension, PRINT_DPI)
        if data is not None:
            contents["csv"] = csv_bytes(data)
        self._keep_files(name, "figure", contents, is_edited, _numbered(name, caption))
        showing.picture(picture, caption)
        showing.text(_numbered(name, caption))

    def keep(self, name: str, frame: pd.DataFrame, of: str | None = None, folded: str = "") -> None:
        """Show a table, and keep it for `finish`.

        Parameters
        ----------
        name : str
            Of its file, without `.csv`.
        frame : DataFrame
            The table.
        of : str, optional
            The kind of input file that it comes from, which it is then labelled with.
        folded : str
            If given, the table opens on a click on this text.

        Examples
        --------
        >>> paper.keep("deaths", paper.simulate().deaths)
        """
        is_edited = self._check_inputs(self._is_published(f"{name}.csv"))
        frame = _as_table(frame, "keep")
        if of:
            frame = frame.assign(source=self.files.source(of))
        is_published = self._staging.is_build or self._is_published(f"{name}.csv")
        is_readers = is_edited or not is_published
        self._keep_files(name, "table", {"csv": csv_bytes(frame, all_digits=is_readers)}, is_edited)
        has_parameters_as_rows = frame.index.names[-1] == "name"
        if has_parameters_as_rows:
            frame = showing.with_meanings(frame, self.reference.table())
        showing.table(frame, folded, is_readers)

    def keep_fit(self, of: str, fit: Any, table: pd.DataFrame | None = None, name: str = "") -> None:
        """Show and keep the table of a fit, and the parameter file that reruns it.

        Parameters
        ----------
        of : str
            The kind of input file that was fitted.
        fit : Fit
            The result.
        table : DataFrame, optional
            In place of the fit's own.
        name : str
            Of the files; by default `OF_fit`.

        Examples
        --------
        >>> from recruitlib.cohorts import fit_times
        >>> fit, _ = fit_times(nival1988, paper.reference, paper.files.read("times"), "recruitment_day", ["filtration"])
        >>> paper.keep_fit("times", fit)
        """
        name = name or f"{of}_fit"
        if table is None:
            table = fit.table()
        self.keep(name, table, of)
        if fit:
            remarks = list(fit.problems)
            if fit.quality:
                showing.text(fit.quality)
                remarks.insert(0, fit.quality)
            if fit.assumed:
                remarks.append(fit.assumed)
            self.keep_parameters(name, fit.parameters, of, remarks)

    def keep_parameters(self, name: str, fitted: dict[str, Any], of: str, problems: Sequence[str] = ()) -> None:
        """Keep values, with the coefficients that they go with, as a file that `recruitlib run -f` takes.

        Parameters
        ----------
        name : str
            Of the file, without `.yml`.
        fitted : dict
            The values.
        of : str
            The kind of input file that they come from.
        problems : list of str
            Remarks for the top of the file.

        Examples
        --------
        >>> paper.keep_parameters("mine", {"excretion": 0.09}, of="counts")
        """
        is_edited = self._check_inputs(self._is_published(f"{name}.yml"))
        values = self._use_model().coefficients | fitted
        remarks = [f"{self._name}, fitted to {self.files.source(of)}", *problems]
        if equations := values.pop("equations", None):
            remarks.append(f"Fitted with {describe(equations)}. Give the same as equations_file.")
            remarks.append(records.equations_remark(equations.as_stored()))
        self._keep_files(name, "parameters", {"yml": records.parameter_file(values, remarks)}, is_edited)
        showing.text(f"To rerun the notebook with these values: `recruitlib run {self._name} -f FOLDER/{name}.yml`.")

    def firmness(self, points: pd.DataFrame, outcome: pd.Series, label: str, limit: float, holds: pd.Series) -> None:
        """Draw how an outcome varies over sets of coefficients, and say in how many a conclusion holds.

        Parameters
        ----------
        points : DataFrame
            From `vary`.
        outcome : Series
            For each point.
        label : str
            Of the outcome, with its unit.
        limit : float
            The outcome at which the conclusion turns.
        holds : Series
            For each point, whether it holds.

        Examples
        --------
        >>> points = paper.vary("excretion")
        >>> recruits = paper.sweep(points)["recruits_percent"]
        >>> paper.firmness(points, recruits, "Recruits (%)", 40, holds=recruits > 40)
        """
        caption = f"{len(points)} sets of coefficients, each within ±{100 * self.options.variation:g} % of its value."
        figure = sensitivity.plot(points, outcome, label, limit, self.reference.table())
        self.figure("sensitivity", figure, f"Beyond the paper: {caption}")
        finding = f"**The conclusion holds in {100 * holds.mean():.0f} % of the sets.**"
        if outcome.hasnans:
            finding += f" In {outcome.isna().sum()} there is no outcome, which counts against it."
        showing.text(finding)


def _as_table(frame: Any, method: str) -> pd.DataFrame:
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"paper.{method} needs a table, not a {type(frame).__name__}. Make one with pd.DataFrame.")
    return with_row_labels(frame)


def _numbered(name: str, caption: str) -> str:
    """
    >>> _numbered("fig05a", "The stages.")
    '**Fig. 5A.** The stages.'
    """
    number = re.fullmatch(r"fig0*(\d\w*)", name)
    if number is None:
        return caption
    return f"**Fig. {number[1].upper()}.** {caption}"
