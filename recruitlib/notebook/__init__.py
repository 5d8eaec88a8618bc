"""The chores of a notebook: its parameters, its figures and tables, its claims, and writing them out at the end."""

import os
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from recruitlib import style
from recruitlib.messages import InputError
from recruitlib.notebook import claims, inputs, showing
from recruitlib.parameters import changes, describe, fields, options
from recruitlib.run import Run
from recruitlib.storage import outputs, paths, records
from recruitlib.sweeps import sensitivity, sweep
from recruitlib.tables import csv_bytes


class Notebook:
    """`reference` is the model with the reader's coefficients; `scenario` adds the reader's settings and forcing."""

    say, show = staticmethod(showing.text), staticmethod(showing.table)

    def __init__(self, model: ModuleType, namespace: dict[str, Any]) -> None:
        self._notices = showing.show_notices()
        plt.rcParams.update(style.RC)
        self._model, self._name = model, model.__name__.rpartition(".")[2]
        self._given, self.options = options.resolve(self._name, inputs.given_values(self._name, namespace))
        changed, declared = changes(self._given), model.Parameters.model_fields
        self._coefficients = {
            name: value for name, value in changed.items() if fields.about(declared[name]).kind == "coefficient"
        }
        self._changed = [name for name in changed | changes(self.options) if name not in options.PLACEMENT]
        self._folder = outputs.destination(self._name, self.options.output_dir, not self._changed)
        self.files = inputs.Files(self._name, self.options)
        self.reference = self.parameters()
        self.scenario = model.Parameters(**changed | self.files.forcing())
        model.simulate(**changes(self.scenario))  # a scenario that cannot run is refused now, not after the figures
        self._client = _connect(self.options.scheduler) if self.options.scheduler else None
        self._ledger = claims.Ledger(paths.data_folder(self._name))
        self._written: dict[str, bytes] = {}
        self._captions: dict[str, str] = {}
        if self._coefficients:
            np.seterr(divide="ignore", invalid="ignore")  # without survivors a ratio is 0/0, which shows as "none"
            listed = "; ".join(f"{name} = {describe(value)}" for name, value in self._coefficients.items())
            showing.note(
                f"This is no longer the published model as we read it: {listed}. Every figure, table and verdict "
                "below follows the change. The commentary and the opening tally describe the unchanged model."
            )

    def parameters(self, **values: Any) -> Any:
        return self._model.Parameters(**self._coefficients | values)

    def simulate(self, **values: Any) -> Any:
        return self._model.simulate(**self._coefficients | values)

    def sweep(self, points: Any = None, **values: Any) -> pd.DataFrame:
        varied = [] if points is None else pd.DataFrame(points).columns
        held = {name: value for name, value in self._coefficients.items() if name not in varied}
        return sweep(self._model, points, client=self._client, progress=False, **held | values)

    def variants(self, changed: dict[str, dict[str, Any]], **values: Any) -> pd.DataFrame:
        """The same sweep under each labelled change. The label is the index."""
        results = {label: self.sweep(**values | change) for label, change in changed.items()}
        return pd.concat(results, names=["reading", None]).droplevel(1)

    def published(self, name: str) -> pd.DataFrame:
        """A table of `data/`, as text."""
        return claims.read_published(paths.data_folder(self._name) / f"{name}.csv")

    def figure(self, name: str, figure: style.Figure, caption: str, of: str | None = None) -> None:
        """Show a figure with its caption, and keep it for `finish`. `of` names the input file that it shows."""
        if of:
            source = self.files.source(of)
            figure.suptitle(f"From {source}", x=0.01, ha="left", fontweight="bold", fontsize=10)
            figure.data, caption = figure.data.assign(source=source), f"{caption} From {source}."
        for extension in ["png", *os.environ.get(outputs.FORMATS, "").split()]:
            self._written[f"{name}.{extension}"] = figure.render(extension, style.DPI if extension == "png" else 300)
        plt.close(figure)
        if hasattr(figure, "data"):
            self._written[f"{name}.csv"] = csv_bytes(figure.data)
        number = name.removeprefix("fig").lstrip("0").upper()
        self._captions[name] = f"**Fig. {number}.** {caption}" if name.startswith("fig") else caption
        showing.picture(self._written[f"{name}.png"], caption)
        self.say(self._captions[name])

    def keep(self, name: str, frame: pd.DataFrame, of: str | None = None) -> None:
        """Show a table of our own, and keep it for `finish`."""
        frame = frame.assign(source=self.files.source(of)) if of else frame
        self._written[f"{name}.csv"] = csv_bytes(frame)
        self.show(frame)

    def table(self, name: str, ours: pd.DataFrame, note: Callable[[str, str, str], str]) -> None:
        """Set our values beside the paper's and judge each. `note(row, column, verdict)` words a cell's note."""
        beside, cells = self._ledger.judge_table(name, ours, note)
        self._written[f"{name}.csv"] = csv_bytes(cells)
        self.show(beside)
        self.say("Each pair is published / recomputed: ✓ reproduced, ≈ close, ✗ not reproduced.")

    def check(self, **recomputed: Any) -> None:
        """Judge statements of `data/<paper>/statements.csv`, by their ids."""
        rows = [self._ledger.judge(name, value) for name, value in recomputed.items()]
        self.show(claims.for_reading(pd.DataFrame(rows, columns=claims.COLUMNS)))

    def claims(self) -> None:
        """The tally and every claim, shortfalls first."""
        everything = self._ledger.complete()
        self._written["claims.csv"] = csv_bytes(everything)
        leaning = claims.count_dependent(everything)
        self.say(
            f"**{len(everything)} claims: {claims.tally(everything['verdict'])}.** Of those reproduced, {leaning} "
            "helped to choose a reading or hold by construction, so they are no independent test."
        )
        order = [claims.MISSED, claims.CLOSE, claims.REPRODUCED, claims.UNCHECKABLE]
        self.show(
            claims.for_reading(everything.sort_values("verdict", key=lambda v: v.map(order.index), kind="stable"))
        )

    def vary(self, *names: str) -> pd.DataFrame:
        return sensitivity.vary(self.reference, names, self.options.variation, self.options.samples)

    def firmness(self, points: pd.DataFrame, outcome: pd.Series, label: str, limit: float, holds: pd.Series) -> None:
        caption = f"{len(points)} sets of coefficients, each within ±{100 * self.options.variation:g} % of its value."
        self.figure("sensitivity", sensitivity.plot(points, outcome, label, limit), f"Beyond the paper: {caption}")
        unknown = f" In {outcome.isna().sum()} there is no outcome, which counts against it." * outcome.hasnans
        self.say(f"**The conclusion holds in {100 * holds.mean():.0f} % of the sets.**{unknown}")

    def model_for(self, kind: str) -> Any:
        """The reader's file is compared with the reader's scenario, and a template with the reference run."""
        return self.scenario if self.files.is_own(kind) else self.reference

    def run_scenario(self) -> Run:
        self._run = self._model.simulate(**changes(self.scenario))
        self.figure("scenario", self._run.plot(), "The run that the parameters cell describes.")
        return self._run

    def sliders(self, *names: str) -> showing.Sliders:
        return showing.Sliders(self._model.simulate, self.scenario, names)

    def finish(self) -> None:
        """Write every figure and table, and `run.json`. Until now nothing has been written."""
        values = vars(self._given) | vars(self.options)
        values |= {name: entry["path"] for name, entry in self.files.used.items() if values[name]}
        stored = {name: value for name, value in values.items() if name not in options.PLACEMENT}
        if live := [name for name, value in stored.items() if callable(value) or isinstance(value, pd.Series)]:
            showing.note(
                f"run.json cannot hold the function or series given as {live[0]}, so it cannot repeat this run."
            )
            stored |= {name: describe(stored[name]) for name in live}
        record = records.describe(
            self._name,
            stored,
            self._run.summary,
            note=self._run.note,
            notices=list(dict.fromkeys(self._notices)),
            changed=self._changed,
            inputs=self.files.used,
            captions=self._captions,
            files=sorted(name for name in self._written if not name.endswith(outputs.PRINT_FORMATS)),
        )
        staging = os.environ.get(outputs.STAGING)
        outputs.publish(
            Path(staging) if staging else self._folder, self._written | {"run.json": records.encode(record)}
        )
        where = self.options.output_dir or f"{self._folder.parent.name}/{self._name}"
        showing.note(f"The figures, the tables and run.json are in {where}.")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler needs dask.distributed. Install the project with its 'dask' extra.") from None
    try:
        return Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No dask scheduler answers at {address!r}. Start one, or leave scheduler empty.") from None
