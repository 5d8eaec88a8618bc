"""Judging the paper's tables and statements."""

from typing import Any

import pandas as pd

from recruitlib.messages import listing
from recruitlib.notebook import claims, comparison, showing
from recruitlib.notebook.ledger import CellNote
from recruitlib.notebook.paper.keeping import Keeping
from recruitlib.tables import csv_bytes


class Judging(Keeping):
    def table(self, name: str, ours: pd.DataFrame, note: CellNote | None = None) -> None:
        """Set our values beside one of the paper's tables, and judge those that it prints, going by the labels.

        Parameters
        ----------
        name : str
            Such as `table4`.
        ours : DataFrame
            With the table's labels.
        note : function, optional
            `note(row, column, verdict)` words a cell's note in place of `cells.csv`.

        Examples
        --------
        >>> paper.table("table4", nival1988.analysis.by_food(paper.sweep(food=[7, 8])))
        """
        is_edited = self._check_inputs(is_published=True)
        compared = self._results.ledger.judge_table(name, ours, note, is_edited)
        self._keep_files(name, "table", {"csv": csv_bytes(compared.cells)}, is_edited)
        comparison.show(compared)

    def check(self, **recomputed: Any) -> None:
        """Judge statements of the paper, and show their verdicts.

        Parameters
        ----------
        **recomputed
            Our value for each id of `statements.csv`. Of several, one for each seed, the median is judged.

        Examples
        --------
        >>> paper.check(half_at_critical=0.5)
        """
        is_edited = self._check_inputs(is_published=True)
        ledger = self._results.ledger
        judged = claims.as_table([ledger.judge(name, value, is_edited) for name, value in recomputed.items()])
        showing.table(claims.for_reading(judged), claims.in_brief(judged))

    def check_again(self, name: str, label: str, usual: dict[str, Any], varied: dict[str, Any]) -> None:
        """Judge statements as usual and under a variant, and keep those whose verdicts differ.

        Parameters
        ----------
        name : str
            Of the table.
        label : str
            Of the variant.
        usual, varied : dict
            The values, as for `check`.

        Examples
        --------
        >>> paper.check_again("rival", "a rival", {"half_at_critical": 0.5}, {"half_at_critical": 0.9})
        """
        is_edited = self._check_inputs(is_published=True)
        ledger = self._results.ledger
        for claim, value in usual.items():
            ledger.judge(claim, value, is_edited)
        differing = ledger.judge_again(label, varied)
        showing.text(f"With {label}, **{len(differing)} of {len(varied)}** verdicts change.")
        self.keep(name, differing)

    def claims(self) -> None:
        """Show every claim judged so far. If the model was changed, say first which verdicts differ from the published.

        Examples
        --------
        >>> paper.claims()
        """
        self._use_model()
        self._results.lists_claims = True
        if pending := self._results.unjudged():
            showing.note(
                f"Not yet judged with these parameters: {listing(pending, 30)}. Run those sections, or all cells "
                "above, and then this one. Until then claims.csv is not written."
            )
        judged = self._results.ledger.table()
        self._say_which_verdicts_differ()
        showing.text(f"Of all {len(judged)} claims: {claims.tally(judged['verdict'])}.")
        if self._workspace.release.has_bases:
            showing.table(claims.tally_by_basis(judged))
        for verdict in (claims.MISSED, claims.CLOSE, claims.REPRODUCED, claims.UNCHECKABLE):
            part = judged[judged["verdict"] == verdict]
            if len(part):
                showing.table(claims.for_reading(part), f"{claims.MARKS[verdict]} {verdict.capitalize()}: {len(part)}")

    def _say_which_verdicts_differ(self) -> None:
        verdicts = self._workspace.release.comparable_verdicts(self._results.ledger)
        if not self._workspace.has_changed_coefficients() or not verdicts:
            return
        values = self._results.ledger.values()
        summary, *lines = claims.changes_in_words(self._workspace.published.claims, verdicts, values)
        showing.text("\n".join([f"**{summary}**", "", *(f"- {line}" for line in lines)]))
