"""What a notebook calls: runs with the reader's parameters, and figures, tables and claims to show and keep."""

import re
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from recruitlib import style
from recruitlib.messages import InputError, collected, listing, notify, unique, without_count
from recruitlib.notebook import claims, comparison, showing
from recruitlib.notebook.inputs import DRIVERS, Files
from recruitlib.notebook.ledger import CellNote
from recruitlib.notebook.record import record_of
from recruitlib.notebook.results import Results
from recruitlib.notebook.start import start
from recruitlib.notebook.state import State
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import describe
from recruitlib.run import Run
from recruitlib.storage import outputs, paths, records
from recruitlib.storage.writing import replace_together
from recruitlib.sweeps import sensitivity
from recruitlib.tables import csv_bytes, with_row_labels

PRINT_DPI = 300


class Notebook:
    """Follows the parameters cell: whenever that has run again, the next call uses its new values.

    Notebooks of the first release pass their `namespace`. They read their own files, and no cell of theirs counts
    as edited.
    """

    _workspace: Workspace
    _follows_the_parameters = True  # so as a variable it is never out of date

    def __init__(self, model: ModuleType, namespace: dict[str, Any] | None = None) -> None:
        is_first_release = namespace is not None
        if namespace is None:
            namespace = sys._getframe(1).f_globals
        plt.rcParams.update(style.RC)
        earlier = [value._workspace for value in namespace.values() if isinstance(value, Notebook)]
        self._workspace, self._guard = start(model, namespace, is_first_release, earlier)
        self._model = model
        self._name = self._workspace.name
        self._staging = self._workspace.staging

    # A method that computes or shows something starts with one of these three.

    def _use_model(self) -> State:
        """The state, noting that the running cell has used its coefficients."""
        state = self._workspace.state()
        self._guard.use(self._workspace.model_stamp)
        return state

    def _use_scenario(self) -> State:
        """The same, and its settings too."""
        state = self._workspace.state()
        self._guard.use(self._workspace.scenario_stamp)
        return state

    def _accept(self) -> bool:
        """Refuse a result that builds on something out of date. Returns whether it comes from an edited cell."""
        self._workspace.state()
        self._guard.accept()
        return self._guard.provenance().is_edited

    @property
    def _results(self) -> Results:
        return self._workspace.results

    def _hold(self, name: str, kind: str, contents: dict[str, bytes], is_edited: bool) -> None:
        provenance = self._guard.provenance()._replace(is_edited=is_edited)
        self._results.add(name, kind, contents, provenance)

    # Parameters and files

    @property
    def reference(self) -> Any:
        """The model with the reader's coefficients."""
        return self._use_model().reference

    @property
    def scenario(self) -> Any:
        """The same with the reader's settings and forcing."""
        return self._use_scenario().scenario

    @property
    def options(self) -> Any:
        return self._use_model().options

    @property
    def files(self) -> Files:
        return self._use_model().files

    def parameters(self, **values: Any) -> Any:
        coefficients = self._use_model().coefficients
        return self._model.Parameters(**coefficients | values)

    def model_for(self, kind: str) -> Any:
        """The reader's file is compared with the reader's scenario, and a template with the reference run."""
        if self.files.is_own(kind):
            return self.scenario
        return self.reference

    def label(self, **values: Any) -> str:
        """Parameter values in the paper's symbols, for a title: "Cb = 1, 2, 3"."""
        symbols = self.reference.table()["symbol"]
        return "; ".join(f"{symbols.get(name) or name} = {describe(value)}" for name, value in values.items())

    def published(self, name: str) -> pd.DataFrame:
        """A table of `data/`, as text."""
        return claims.read_published(paths.data_folder(self._name) / f"{name}.csv")

    # Runs

    def simulate(self, **values: Any) -> Any:
        coefficients = self._use_model().coefficients
        return self._model.simulate(**coefficients | values)

    def sweep(self, points: Any = None, **values: Any) -> pd.DataFrame:
        return self._use_model().sweeper.sweep(points, values)

    def runs(self, cases: Mapping[str, Mapping[str, Any]] | None = None, /, **values: Any) -> pd.Series:
        """Whole runs: one for each labelled case, or for each value of the setting that is given as a list."""
        if cases is not None:
            if not isinstance(cases, Mapping):
                raise InputError("paper.runs needs to know what the values are. Name them: paper.runs(NAME=[5, 8]).")
            return pd.Series({label: self.simulate(**values | dict(case)) for label, case in cases.items()})
        rows = self.sweep(**values, keep_runs=True)
        first_column = rows.columns[0]
        if first_column in self._model.Parameters.model_fields:
            return rows.set_index(first_column)["run"]
        if not values:
            return rows["run"]
        first_name = next(iter(values))  # no list was given, so there is one run
        return rows["run"].set_axis(pd.Index([values[first_name]], name=first_name, tupleize_cols=False))

    def variants(self, changed: dict[str, dict[str, Any]], **values: Any) -> pd.DataFrame:
        """The same sweep under each labelled change. The label is the index."""
        sweeps = {}
        labels_by_notice = defaultdict(list)
        for label, change in changed.items():
            with collected() as notices:
                sweeps[label] = self.sweep(**values | change)
            for notice in notices:
                labels_by_notice[without_count(notice)].append(f'"{label}"')
        for notice, labels in labels_by_notice.items():
            notify(f"For {listing(labels)}: {notice}")
        return pd.concat(sweeps, names=["reading", None]).droplevel(1)

    def vary(self, *names: str) -> pd.DataFrame:
        return sensitivity.vary(self.reference, names, self.options.variation, self.options.samples)

    def run_scenario(self, **values: Any) -> Run:
        """Run and draw what the parameters cell describes. `values` are tried in this one run alone."""
        self._accept()
        state = self._use_scenario()
        tried = self._staging.tried | values
        for kind in state.files.own:
            if kind in DRIVERS:
                state.files.report_change(kind)
        if tried or state.is_live:
            run, notices = state.attempt(tried)
        else:
            run, notices = state.untried
        for notice in notices:
            showing.note(notice)

        caption = "The run that the parameters cell describes"
        if tried:
            caption += ", but with " + showing.listed({name: getattr(run.parameters, name) for name in sorted(tried)})
        figure = run.plot()
        plt.close(figure)
        self._show_figure("scenario", figure, getattr(figure, "data", None), f"{caption}.", is_edited=False)
        self._results.scenario = run, notices
        return _detached(run)

    def scenario_run(self) -> Run:
        """The run that the parameters cell describes, without a picture."""
        run, _ = self._use_scenario().untried
        return _detached(run)

    def sliders(self, *names: str) -> Any:
        if self._staging.folder:  # nobody is there to move them
            return showing.Absent()
        from recruitlib.notebook.sliders import Sliders

        return Sliders(self._workspace, names)

    # Showing and keeping

    def say(self, markdown: str) -> None:
        self._accept()
        showing.text(markdown)

    def show(self, frame: pd.DataFrame, folded: str = "") -> None:
        """Show a whole table. With `folded`, it opens on a click on that text."""
        is_edited = self._accept()
        showing.table(_as_table(frame, "show"), folded, is_readers=is_edited)

    def figure(self, name: str, figure: Any, caption: str = "", of: str | None = None) -> None:
        """Show any matplotlib figure, and keep it for `finish`. `of` names the input file that it shows."""
        if isinstance(figure, Axes):
            figure = figure.figure
        if not isinstance(figure, Figure):
            raise InputError(f"paper.figure needs a matplotlib figure or axes, not a {type(figure).__name__}.")
        plt.close(figure)
        is_edited = self._accept()
        data = getattr(figure, "data", None)
        if of:
            source = self.files.source(of)
            figure.suptitle(f"From {source}", x=0.01, ha="left", fontweight="bold", fontsize=10)
            caption = f"{caption} From {source}."
            if data is not None:
                data = data.assign(source=source)
        self._show_figure(name, figure, data, caption, is_edited)

    def _show_figure(self, name: str, figure: Figure, data: pd.DataFrame | None, caption: str, is_edited: bool) -> None:
        picture = style.pixels(figure)
        contents = {"png": style.as_png(picture)}
        for extension in self._staging.formats:
            if extension != "html":  # the command line makes the page
                contents[extension] = style.render(figure, extension, PRINT_DPI)
        if data is not None:
            contents["csv"] = csv_bytes(data)
        self._hold(name, "figure", contents, is_edited)
        self._results.captions[name] = _numbered(name, caption)
        showing.picture(picture, caption)
        showing.text(self._results.captions[name])

    def keep(self, name: str, frame: pd.DataFrame, of: str | None = None, folded: str = "") -> None:
        """Show a table of our own, and keep it for `finish`."""
        is_edited = self._accept()
        frame = _as_table(frame, "keep")
        if of:
            frame = frame.assign(source=self.files.source(of))
        is_published = self._staging.is_build or f"{name}.csv" in self._workspace.published.files
        is_readers = is_edited or not is_published
        self._hold(name, "table", {"csv": csv_bytes(frame, all_digits=is_readers)}, is_edited)
        has_parameters_as_rows = frame.index.names[-1] == "name"
        if has_parameters_as_rows:
            frame = showing.with_meanings(frame, self.reference.table())
        showing.table(frame, folded, is_readers)

    def keep_fit(self, of: str, fit: Any, table: pd.DataFrame | None = None, name: str = "") -> None:
        """Keep the table of a fit to the input file `of`, and the parameter file that reruns it."""
        name = name or f"{of}_fit"
        if table is None:
            table = fit.table()
        self.keep(name, table, of)
        if fit:
            self.keep_parameters(name, fit.parameters, of, fit.problems)

    def keep_parameters(self, name: str, fitted: dict[str, Any], of: str, problems: Sequence[str] = ()) -> None:
        """Keep fitted values, with the coefficients that they go with, as a file that `-f` takes."""
        is_edited = self._accept()
        values = self._use_model().coefficients | fitted
        remarks = [f"{self._name}, fitted to {self.files.source(of)}", *problems]
        self._hold(name, "parameters", {"yml": records.parameter_file(values, remarks)}, is_edited)
        showing.text(
            f"To rerun with these values: `recruitlib run {self._name} -f FOLDER/{name}.yml`. "
            'Coefficients flow through every figure, and settings drive "Try it".'
        )

    def firmness(self, points: pd.DataFrame, outcome: pd.Series, label: str, limit: float, holds: pd.Series) -> None:
        caption = f"{len(points)} sets of coefficients, each within ±{100 * self.options.variation:g} % of its value."
        figure = sensitivity.plot(points, outcome, label, limit, self.reference.table())
        self.figure("sensitivity", figure, f"Beyond the paper: {caption}")
        finding = f"**The conclusion holds in {100 * holds.mean():.0f} % of the sets.**"
        if outcome.hasnans:
            finding += f" In {outcome.isna().sum()} there is no outcome, which counts against it."
        showing.text(finding)

    # Judging

    def table(self, name: str, ours: pd.DataFrame, note: CellNote | None = None) -> None:
        """Set our values beside the paper's, and judge those that it prints, going by the labels.

        `note(row, column, verdict)` words a cell's note in place of `cells.csv`.
        """
        is_edited = self._accept()
        compared = self._results.ledger.judge_table(name, ours, note, is_edited)
        self._hold(name, "table", {"csv": csv_bytes(compared.cells)}, is_edited)
        comparison.show(compared)

    def check(self, **recomputed: Any) -> None:
        """Judge statements of `data/<paper>/statements.csv`, by their ids."""
        is_edited = self._accept()
        ledger = self._results.ledger
        judged = claims.as_table([ledger.judge(name, value, is_edited) for name, value in recomputed.items()])
        showing.table(claims.for_reading(judged), claims.in_brief(judged))

    def check_again(self, name: str, label: str, usual: dict[str, Any], varied: dict[str, Any]) -> None:
        """Judge statements as usual and under the variant `label`, and keep those that differ as the table `name`."""
        is_edited = self._accept()
        ledger = self._results.ledger
        for claim, value in usual.items():
            ledger.judge(claim, value, is_edited)
        differing = ledger.judge_again(label, varied)
        showing.text(f"With {label}, **{len(differing)} of {len(varied)}** verdicts change.")
        self.keep(name, differing)

    def claims(self) -> None:
        """The tally and every claim judged so far, folded by verdict."""
        self._use_model()
        self._results.lists_claims = True
        if pending := self._results.unjudged():
            showing.note(
                f"Not yet judged with these parameters: {listing(pending, 30)}. Run those sections, or all cells "
                "above, and then this one. Until then claims.csv is not written."
            )
        judged = self._results.ledger.table()
        tally = f"Of all {len(judged)} claims: {claims.tally(judged['verdict'])}."
        if not self._workspace.is_first_release:
            tally = f"**{claims.independent_tally(judged)}.** {tally}"
        showing.text(tally)
        for verdict in (claims.MISSED, claims.CLOSE, claims.REPRODUCED, claims.UNCHECKABLE):
            part = judged[judged["verdict"] == verdict]
            if len(part):
                showing.table(claims.for_reading(part), f"{claims.MARKS[verdict]} {verdict.capitalize()}: {len(part)}")

    # Writing

    def finish(self) -> None:
        """Write what has been made with the present parameters, and `run.json`. Until now nothing was written."""
        state = self._use_model()
        files = self._results.files()
        if not files:
            showing.note("No figure or table has been made with these parameters yet, so nothing was written.")
            return
        self._mention_overtaken_results()
        record = record_of(self._workspace, list(files))
        folder = state.folder
        remarks: list[str] = []
        if self._staging.folder:
            replace_together(Path(self._staging.folder), files | {records.NAME: records.encode(record)})
        else:
            folder, remarks = outputs.save(folder, files, record)

        where = f"{folder.parent.name}/{folder.name}"
        if state.options.output_dir and folder == state.folder:
            where = state.options.output_dir
        sentences = [f"The figures, the tables and run.json are in {where}."]
        if record["only"]:
            sentences.append(f"Of the notebook's own sections, this run made only {listing(record['only'], 30)}.")
        showing.note(" ".join(sentences + remarks))

    def _mention_overtaken_results(self) -> None:
        names = [result.name for result in self._results.all() if self._guard.is_overtaken(result.provenance)]
        if names and not self._workspace.is_first_release:
            notify(f"Made before a cell that went into it was changed: {listing(unique(names), 30)}. Rerun to follow.")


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


def _detached(run: Run) -> Run:
    """A copy for the reader, who may alter it without altering what is recorded or shown next."""
    copies: dict[str, Any] = {}
    for name, part in vars(run).items():
        if isinstance(part, pd.DataFrame | dict):
            copies[name] = part.copy()
    return replace(run, **copies)
