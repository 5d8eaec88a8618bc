"""`paper`, the one object that a notebook talks to: its parameters, figures, tables and claims."""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from recruitlib import style
from recruitlib.messages import InputError, collected, listing, notify
from recruitlib.notebook import claims, showing
from recruitlib.notebook.inputs import DRIVERS, Files
from recruitlib.notebook.start import start
from recruitlib.notebook.state import State
from recruitlib.notebook.workspace import Workspace
from recruitlib.parameters import describe
from recruitlib.run import Run
from recruitlib.storage import outputs, paths, records
from recruitlib.storage.writing import replace_together
from recruitlib.sweeps import sensitivity
from recruitlib.tables import csv_bytes, with_row_labels


class Notebook:
    """Follows the parameters cell: whenever that has run again, the next call uses its new values.

    Notebooks of the first release pass their `namespace`. They read their own files, and no cell of theirs counts
    as edited.
    """

    _workspace: Workspace

    def __init__(self, model: ModuleType, namespace: dict[str, Any] | None = None) -> None:
        self._is_current = namespace is None
        if namespace is None:
            namespace = sys._getframe(1).f_globals
        plt.rcParams.update(style.RC)
        earlier = [value._workspace for value in namespace.values() if isinstance(value, Notebook)]
        self._workspace, self._guard = start(model, namespace, self._is_current, earlier)
        self._model, self._name, self._staging = model, self._workspace.name, self._workspace.staging

    def _use(self, with_settings: bool = False) -> State:
        """The state, noting that the running cell has used it."""
        state = self._workspace.state()
        self._guard.use(self._workspace.scenario_stamp if with_settings else self._workspace.model_stamp)
        return state

    def _accept(self) -> bool:
        """Refuse a result that builds on something out of date. Returns whether it comes from an edited cell."""
        self._workspace.state()
        return self._guard.accept()

    def _add(self, name: str, kind: str, contents: dict[str, bytes], is_edited: bool) -> None:
        self._workspace.results.add(name, kind, contents, is_edited, self._guard.stamps())

    @property
    def reference(self) -> Any:
        """The model with the reader's coefficients."""
        return self._use().reference

    @property
    def scenario(self) -> Any:
        """The same with the reader's settings and forcing."""
        return self._use(with_settings=True).scenario

    @property
    def options(self) -> Any:
        return self._use().options

    @property
    def files(self) -> Files:
        return self._use().files

    def parameters(self, **values: Any) -> Any:
        return self._model.Parameters(**self._use().coefficients | values)

    def simulate(self, **values: Any) -> Any:
        return self._model.simulate(**self._use().coefficients | values)

    def sweep(self, points: Any = None, **values: Any) -> pd.DataFrame:
        return self._use().sweep(points, values)

    def runs(self, cases: Mapping[str, Mapping[str, Any]] | None = None, /, **values: Any) -> pd.Series:
        """Whole runs: one for each labelled case, or for each value of the setting that is given as a list."""
        if cases is not None:
            return pd.Series({label: self.simulate(**values | dict(case)) for label, case in cases.items()})
        rows = self.sweep(**values, keep_runs=True)
        first_column = rows.columns[0]
        if first_column in self._model.Parameters.model_fields:
            return rows.set_index(first_column)["run"]
        for name, value in values.items():  # no list was given, so there is one run
            return rows["run"].set_axis(pd.Index([value], name=name, tupleize_cols=False))
        return rows["run"]

    def variants(self, changed: dict[str, dict[str, Any]], **values: Any) -> pd.DataFrame:
        """The same sweep under each labelled change. The label is the index."""
        results, concerned = {}, defaultdict(list)
        for label, change in changed.items():
            with collected() as notices:
                results[label] = self.sweep(**values | change)
            for notice in notices:
                concerned[re.sub(r"^In \d+ of \d+ runs[^:]*: ", "", notice)].append(f'"{label}"')
        for notice, labels in concerned.items():
            notify(f"For {listing(labels)}: {notice}")
        return pd.concat(results, names=["reading", None]).droplevel(1)

    def label(self, **values: Any) -> str:
        """Parameter values in the paper's symbols, for a title: "Cb = 1, 2, 3"."""
        symbols = self.reference.table()["symbol"]
        return "; ".join(f"{symbols.get(name) or name} = {describe(value)}" for name, value in values.items())

    def published(self, name: str) -> pd.DataFrame:
        """A table of `data/`, as text."""
        return claims.read_published(paths.data_folder(self._name) / f"{name}.csv")

    def say(self, markdown: str) -> None:
        self._accept()
        showing.text(markdown)

    def show(self, frame: pd.DataFrame, folded: str = "") -> None:
        """Show a whole table. With `folded`, it opens on a click on that text."""
        is_edited = self._accept()
        showing.table(with_row_labels(frame), folded, is_readers=is_edited)

    def figure(self, name: str, figure: Any, caption: str = "", of: str | None = None) -> None:
        """Show any matplotlib figure, and keep it for `finish`. `of` names the input file that it shows."""
        figure = figure.figure if isinstance(figure, Axes) else figure
        if not isinstance(figure, Figure):
            raise InputError(f"paper.figure needs a matplotlib figure or axes, not a {type(figure).__name__}.")
        plt.close(figure)
        self._figure(name, figure, caption, self._accept(), of and self.files.source(of))

    def _figure(self, name: str, figure: Figure, caption: str, is_edited: bool, source: str | None = None) -> None:
        data = getattr(figure, "data", None)
        if source:
            figure.suptitle(f"From {source}", x=0.01, ha="left", fontweight="bold", fontsize=10)
            data, caption = None if data is None else data.assign(source=source), f"{caption} From {source}."
        contents = {"png": style.as_png(drawn := style.pixels(figure))}
        contents |= {kind: style.render(figure, kind, 300) for kind in self._staging.formats if kind != "html"}
        self._add(name, "figure", contents | ({} if data is None else {"csv": csv_bytes(data)}), is_edited)
        number = re.fullmatch(r"fig0*(\d\w*)", name)
        self._workspace.results.captions[name] = f"**Fig. {number[1].upper()}.** {caption}" if number else caption
        showing.picture(drawn, caption)
        showing.text(self._workspace.results.captions[name])

    def keep(self, name: str, frame: pd.DataFrame, of: str | None = None, folded: str = "") -> None:
        """Show a table of our own, and keep it for `finish`."""
        is_edited = self._accept()
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"paper.keep needs a table, not a {type(frame).__name__}. Make one with pd.DataFrame.")
        frame = frame.assign(source=self.files.source(of)) if of else frame
        frame = with_row_labels(frame)
        is_published = self._staging.is_build or f"{name}.csv" in self._workspace.published.files
        is_readers = is_edited or not is_published
        self._add(name, "table", {"csv": csv_bytes(frame, all_digits=is_readers)}, is_edited)
        if frame.index.names[-1] == "name":  # of parameters
            frame = showing.with_meanings(frame, self.reference.table())
        showing.table(frame, folded, is_readers)

    def keep_fit(self, of: str, fit: Any, table: pd.DataFrame | None = None, name: str = "") -> None:
        """Keep the table of a fit to the input file `of`, and the parameter file that reruns it."""
        name = name or f"{of}_fit"
        self.keep(name, fit.table() if table is None else table, of)
        if fit:
            self.keep_parameters(name, fit.parameters, of, fit.problems)

    def keep_parameters(self, name: str, fitted: dict[str, Any], of: str, problems: Sequence[str] = ()) -> None:
        """Keep fitted values, with the coefficients that they go with, as a file that `-f` takes."""
        is_edited, source = self._accept(), self.files.source(of)
        text = records.parameter_file(
            self._use().coefficients | fitted, [f"{self._name}, fitted to {source}", *problems]
        )
        self._add(name, "parameters", {"yml": text}, is_edited)
        showing.text(
            f"To rerun with these values: `recruitlib run {self._name} -f FOLDER/{name}.yml`. "
            'Coefficients flow through every figure, and settings drive "Try it".'
        )

    def table(self, name: str, ours: pd.DataFrame, note: Callable[[str, str, str], str] | None = None) -> None:
        """Set our values beside the paper's, and judge those that it prints, going by the labels.

        `note(row, column, verdict)` words a cell's note in place of `cells.csv`.
        """
        is_edited = self._accept()
        compared, quoted, cells = self._workspace.results.ledger.judge_table(name, ours, note, is_edited)
        self._add(name, "table", {"csv": csv_bytes(cells)}, is_edited)
        for part in claims.narrow(compared):
            showing.table(part)
        unprinted = " A value without a mark is not in the paper." * bool(cells["published"].eq("").any())
        showing.aside(f"✓ reproduced, ≈ close, ✗ not reproduced.{unprinted}")
        if not quoted.empty:
            showing.table(quoted, "The measurements that the paper sets beside its model")

    def check(self, **recomputed: Any) -> None:
        """Judge statements of `data/<paper>/statements.csv`, by their ids."""
        is_edited = self._accept()
        rows = [self._workspace.results.ledger.judge(name, value, is_edited) for name, value in recomputed.items()]
        judged = pd.DataFrame(rows, columns=claims.COLUMNS)
        showing.table(claims.for_reading(judged), claims.in_brief(judged))

    def check_again(self, name: str, label: str, usual: dict[str, Any], varied: dict[str, Any]) -> None:
        """Judge statements as usual and under the variant `label`, and keep those that differ as the table `name`."""
        is_edited, ledger = self._accept(), self._workspace.results.ledger
        for claim, value in usual.items():
            ledger.judge(claim, value, is_edited)
        differing = ledger.judge_again(label, varied)
        showing.text(f"With {label}, **{len(differing)} of {len(varied)}** verdicts change.")
        self.keep(name, differing)

    def claims(self) -> None:
        """The tally and every claim judged so far, folded by verdict."""
        self._use()
        self._workspace.results.lists_claims, judged = True, self._workspace.results.ledger.table()
        if pending := self._workspace.results.unjudged():
            showing.note(
                f"Not yet judged with these parameters: {listing(pending, 30)}. Run those sections, or all cells "
                "above, and then this one. Until then claims.csv is not written."
            )
        independent = f"**{claims.independent_tally(judged)}.** " * self._is_current
        showing.text(f"{independent}Of all {len(judged)} claims: {claims.tally(judged['verdict'])}.")
        for verdict in (claims.MISSED, claims.CLOSE, claims.REPRODUCED, claims.UNCHECKABLE):
            if len(part := judged[judged["verdict"] == verdict]):
                showing.table(claims.for_reading(part), f"{claims.MARKS[verdict]} {verdict.capitalize()}: {len(part)}")

    def vary(self, *names: str) -> pd.DataFrame:
        return sensitivity.vary(self.reference, names, self.options.variation, self.options.samples)

    def firmness(self, points: pd.DataFrame, outcome: pd.Series, label: str, limit: float, holds: pd.Series) -> None:
        caption = f"{len(points)} sets of coefficients, each within ±{100 * self.options.variation:g} % of its value."
        figure = sensitivity.plot(points, outcome, label, limit, self.reference.table())
        self.figure("sensitivity", figure, f"Beyond the paper: {caption}")
        unknown = f" In {outcome.isna().sum()} there is no outcome, which counts against it." * outcome.hasnans
        showing.text(f"**The conclusion holds in {100 * holds.mean():.0f} % of the sets.**{unknown}")

    def model_for(self, kind: str) -> Any:
        """The reader's file is compared with the reader's scenario, and a template with the reference run."""
        return self._use(with_settings=self.files.is_own(kind)).model_for(kind)

    def run_scenario(self, **values: Any) -> Run:
        """Run and draw what the parameters cell describes. `values` are tried in this one run alone."""
        self._accept()
        state, tried = self._use(with_settings=True), self._staging.tried | values
        state.files.report_changes(*(kind for kind in state.files.own if kind in DRIVERS))
        run, notices = state.attempt(tried) if tried or state.is_live else state.untried
        for notice in notices:
            showing.note(notice)
        but = showing.listed({name: getattr(run.parameters, name) for name in sorted(tried)})
        caption = "The run that the parameters cell describes" + (f", but with {but}." if but else ".")
        plt.close(figure := run.plot())
        self._figure("scenario", figure, caption, is_edited=False)
        self._workspace.results.scenario = run, notices
        return _detached(run)

    def scenario_run(self) -> Run:
        """The run that the parameters cell describes, without a picture."""
        return _detached(self._use(with_settings=True).untried[0])

    def sliders(self, *names: str) -> Any:
        if self._staging.folder:  # nobody is there to move them
            return showing.Absent()
        from recruitlib.notebook.sliders import Sliders

        return Sliders(self._workspace, names)

    def finish(self) -> None:
        """Write what has been made with the present parameters, and `run.json`. Until now nothing was written."""
        state = self._use()
        if not (files := self._workspace.results.files()):
            showing.note("No figure or table has been made with these parameters yet, so nothing was written.")
            return
        record = self._workspace.results.record(
            state, self._workspace.published if self._is_current else None, self._workspace.notices.given, list(files)
        )
        folder, remarks = state.folder, list[str]()
        if self._staging.folder:
            replace_together(Path(self._staging.folder), files | {records.NAME: records.encode(record)})
        else:
            folder, remarks = outputs.save(folder, files, record)
        is_chosen = self.options.output_dir and folder == state.folder
        where = self.options.output_dir if is_chosen else f"{folder.parent.name}/{folder.name}"
        part = f" This run made only {listing(record['only'], 30)}." if record["only"] else ""
        showing.note(" ".join([f"The figures, the tables and run.json are in {where}.{part}", *remarks]))


def _detached(run: Run) -> Run:
    """A copy for the reader, who may alter it without altering what is recorded or shown next."""
    tables: dict[str, Any] = {
        name: part.copy() for name, part in vars(run).items() if isinstance(part, pd.DataFrame | dict)
    }
    return replace(run, **tables)
