"""What a notebook calls. Running, keeping and judging each have a file; here they are joined, and written."""

from pathlib import Path

from recruitlib.messages import listing, notify, unique
from recruitlib.notebook import showing
from recruitlib.notebook.paper.judging import Judging
from recruitlib.notebook.paper.running import Running
from recruitlib.notebook.record import code_of, record_of
from recruitlib.storage import outputs, records
from recruitlib.storage.writing import replace_together


class Notebook(Running, Judging):
    """`paper`: runs the model with the notebook's parameters, shows and judges the results, and writes them.

    It follows the parameters cell: whenever that has run again, the next call uses its new values.

    Parameters
    ----------
    model : module
        One of the five, such as `recruitlib.nival1988`.
    namespace : dict, optional
        Only notebooks of the first release pass it. They read their own files, and no cell of theirs counts as edited.
    explained : str or list of str, optional
        Words of each notice that the notebook's text explains once. The published runs then do not repeat it.

    Examples
    --------
    >>> paper = Notebook(nival1988)
    >>> paper.reference.excretion
    0.1
    """

    def finish(self) -> None:
        """Write what has been made with the present parameters, your own results, and `run.json`.

        Examples
        --------
        >>> paper.keep("mine", paper.sweep(food=[6, 8]))
        >>> paper.finish()
        >>> len(recruitlib.read_runs("runs"))
        1
        """
        state = self._use_model()
        files = self._results.files()
        if not files and not self._staging.folder:  # the command line keeps the executed notebook in any case
            showing.note("No figure or table has been made with these parameters yet, so nothing was written.")
            return
        self._mention_overtaken_results()
        self._mention_results_of_other_parameters()
        files |= code_of(self._workspace)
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

    def _mention_results_of_other_parameters(self) -> None:
        """The reader's own results outlast a change of parameters, and are written all the same."""
        for result in self._results.all():
            retired = result.provenance.stamps - self._workspace.stamps_in_force()
            changes = unique(change for stamp in retired for change in self._workspace.changes_since(stamp))
            if changes:
                notify(f"Your {result.kind} {result.name} was made with {listing(sorted(changes), 4)}.")

    def _mention_overtaken_results(self) -> None:
        names = [result.name for result in self._results.all() if self._tracker.is_overtaken(result.provenance)]
        if names:
            notify(f"Made before a cell that went into it was changed: {listing(unique(names), 30)}. Rerun to follow.")
