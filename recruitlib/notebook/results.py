"""What a notebook has made with the parameters in force, held until it is written."""

import re
from typing import Any, NamedTuple

from recruitlib.messages import InputError
from recruitlib.notebook import claims, showing
from recruitlib.notebook.origins import Stamps
from recruitlib.notebook.state import State, is_live
from recruitlib.parameters import changes, describe, options, same
from recruitlib.run import Run
from recruitlib.storage import paths, records
from recruitlib.storage.outline import section_of
from recruitlib.storage.published import Published
from recruitlib.tables import csv_bytes


class _Made(NamedTuple):
    files: dict[str, bytes]
    is_edited: bool
    stamps: Stamps


class Results:
    def __init__(self, paper: str, is_current: bool) -> None:
        self.ledger = claims.Ledger(paths.data_folder(paper), "statements.csv" if is_current else "statements_0.1.csv")
        self.lists_claims = False
        self.captions: dict[str, str] = {}
        self.scenario: tuple[Run, list[str]] | None = None
        self._made: dict[tuple[str, str], _Made] = {}

    def add(self, name: str, kind: str, contents: dict[str, bytes], is_edited: bool, stamps: Stamps) -> None:
        """`contents` are by extension. They replace all that the same figure or table had."""
        if not re.fullmatch(r'[^\\/:*?"<>|\0]+', str(name)) or name == "claims":
            raise InputError(f"{name!r} cannot name a file of the run. Use letters and digits, as in 'my_figure'.")
        files = {f"{name}.{extension}": content for extension, content in contents.items()}
        self._made[name, kind] = _Made(files, is_edited, stamps)

    def keep_only(self, stamps: Stamps) -> None:
        """Forget what was made from other settings than these."""
        self._made = {key: made for key, made in self._made.items() if made.stamps <= stamps}
        self.captions = {name: text for name, text in self.captions.items() if (name, "figure") in self._made}
        self.scenario = None

    def unjudged(self) -> list[str]:
        """The figures and tables whose claims are not all judged yet."""
        return self.ledger.pending({name for name, kind in self._made if kind == "table"})

    def files(self) -> dict[str, bytes]:
        tables_last = sorted(self._made, key=lambda key: key[1])  # a table outranks the data of a figure of its name
        files = {name: content for key in tables_last for name, content in self._made[key].files.items()}
        if self.lists_claims and not self.unjudged():
            files["claims.csv"] = csv_bytes(self.ledger.table())
        return files

    def record(self, state: State, published: Published | None, notices: list[str], names: list[str]) -> records.Record:
        """`parameters` are those that the summary came from. Without an outline, a run with all its claims is whole."""
        run, remarks = self.scenario or state.untried
        values = vars(state.given) | vars(state.options)
        values |= {name: entry["path"] for name, entry in state.files.used.items() if values[name]}
        values = {name: value for name, value in values.items() if name not in options.PLACEMENT}
        tried = {name: value for name, value in run.parameters if not _unchanged(value, getattr(state.scenario, name))}
        tried |= {f"{name}_file": None for name in tried if state.files.is_own(name)}
        if live := [name for name, value in [*values.items(), *tried.items()] if is_live(value)]:
            showing.note(
                f"run.json cannot hold the function or series given as {live[0]}, so it cannot repeat this run."
            )

        edited = {name for (name, _), made in self._made.items() if made.is_edited}
        edited |= {"claims"} if "claims.csv" in names and self.ledger.edited else set()
        sections = {section_of(name) for name in names}
        known = set(map(section_of, published.files)) if published else {"claims"}
        return records.describe(
            state.name,
            _storable(values | tried),
            run.summary,
            note=run.note,
            notices=list(dict.fromkeys(notices + remarks)),
            changed=list(
                dict.fromkeys(
                    [*state.changed, *(name for name in changes(run.parameters) if name in tried), *sorted(edited)]
                )
            ),
            edited=sorted(edited),
            outside_scenario=_storable({name: values[name] for name in tried}),
            only=None if known <= sections else sorted(known & sections),
            inputs=dict(sorted(state.files.used.items())),
            captions=self.captions,
            files=sorted(names),
        )


def _unchanged(value: Any, other: Any) -> bool:
    return value is other or (not is_live(other) and same(value, other))


def _storable(values: dict[str, Any]) -> dict[str, Any]:
    return {name: describe(value) if is_live(value) else value for name, value in values.items()}
