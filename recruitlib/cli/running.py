"""`recruitlib run`: check the values, execute the sections, save the run and say what it found."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click
import nbformat

from recruitlib.cli import copies, execution, fit_reports
from recruitlib.cli.kernel import Kernel
from recruitlib.cli.requests import Request
from recruitlib.parameters import changes, options
from recruitlib.storage import outputs, paths, records
from recruitlib.storage.outline import Outline, section_of
from recruitlib.storage.published import Published

MOST_VERDICTS = 12


class Outcome(NamedTuple):
    folder: Path
    record: records.Record
    remarks: list[str]  # on the folder
    files: dict[str, bytes]  # that this run made
    notices: list[str]  # to print
    findings: list[str]  # the sentences of the sections on a file that were asked for


def run(request: Request, kernel: Kernel, with_page: bool, allows_errors: bool) -> Outcome:
    paper = request.paper
    source = request.copy or paths.notebook_source(paper)
    stem = source.stem
    injected, output_dir, is_published_run = _checked_values(request, stem)

    outline = Outline.read(source)
    notebook = execution.read_notebook(source)
    notebook.cells = [notebook.cells[position] for position in outline.positions(request.only)]
    if request.copy:
        copies.refuse_to_replace(source, Path(output_dir).expanduser())
    if request.copy and paper:
        _end_with_finish(notebook)

    expected_files = [f"{stem}.ipynb", *Published.of_paper(paper).files_of(request.only)]
    if with_page:
        expected_files.append(f"{stem}.html")
    folder = outputs.destination(paper, output_dir, is_published_run, expected_files)

    executed = execution.execute(paper, notebook, injected, kernel, allows_errors)
    record = executed.record
    files = executed.files | {f"{stem}.ipynb": execution.as_stored(executed.notebook)}
    as_page = partial(_as_page, record) if with_page else None
    folder, remarks = outputs.save(folder, files, record, partial(_merged, outline), as_page)
    notices = record["notices"]
    if request.copy and notices:
        from recruitlib.cli.handing_in import HandIn

        notices = HandIn(executed.notebook, record).own_notices()
    findings = fit_reports.findings(executed.notebook, _sections_on_files(record, request.only))
    return Outcome(folder, record, remarks, files, notices, findings)


def _sections_on_files(record: records.Record, only: Sequence[str]) -> set[str]:
    """Those that were asked for, or have the reader's own file."""
    files = {name.removesuffix("_file"): path for name, path in record["parameters"].items() if name.endswith("_file")}
    return {section for section, path in files.items() if path or section in only}


def _checked_values(request: Request, stem: str) -> tuple[dict[str, Any], str, bool]:
    """What to inject, the folder to write to, and whether that makes the published run."""
    default_folder = str(Path("runs", stem))
    if not request.paper:  # its parameters, if it has any, are its own affair
        values = dict(request.values)
        return values, str(values.pop("output_dir", default_folder)), False
    parameters, chosen = options.resolve(request.paper, request.values)
    is_published_run = not request.copy and not options.without_placement(changes(parameters) | changes(chosen))
    output_dir = chosen.output_dir or default_folder
    injected = _to_inject(request.values, vars(parameters) | vars(chosen)) | {"output_dir": output_dir}
    return injected, output_dir, is_published_run


def _end_with_finish(notebook: Any) -> None:
    """A student's figures may come after that cell, or it may be gone."""
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    finishes = [place for place, source in enumerate(code) if ".finish()" in source]
    if not finishes or any(re.search(r"\.(figure|keep)\(", source) for source in code[finishes[-1] + 1 :]):
        notebook.cells.append(nbformat.v4.new_code_cell("paper.finish()", id="finish"))


def report(outcome: Outcome, only: Sequence[str]) -> None:
    record = outcome.record
    for notice in outcome.notices:
        click.echo(f"Notice: {notice}", err=True)
    is_only_fits = bool(only) and set(only) <= _sections_on_files(record, only)
    if not is_only_fits:
        for name, value in record["summary"].items():
            text = "none" if value is None else f"{value:.4g}"
            click.echo(f"{name}: {text}")
    _report_fits(outcome, only)
    for sentence in outcome.findings:
        click.echo(sentence)
    if record["changed"] and record.get("verdicts"):
        _report_verdicts(record)
    note = "" if is_only_fits else record["note"]
    click.echo(f"{note} The notebook and its figures are in {outcome.folder}".strip())
    _report_page(outcome)
    for remark in outcome.remarks:
        click.echo(remark)


def _report_fits(outcome: Outcome, only: Sequence[str]) -> None:
    """Those that were asked for, or are to the reader's own file."""
    for file_name, content in outcome.files.items():
        name = file_name.removesuffix(".yml")
        if not file_name.endswith("_fit.yml") or f"{name}.csv" not in outcome.files:
            continue
        is_own = fit_reports.remarks(content)[0].endswith("your file")
        if is_own or section_of(name) in only:
            click.echo("\n".join(fit_reports.lines(name, outcome.files, outcome.notices)))


def _report_page(outcome: Outcome) -> None:
    for name in outcome.files:
        page = outcome.folder / f"{name.removesuffix('.ipynb')}.html"
        if name.endswith(".ipynb") and page.is_file():
            click.echo(f"The page is {page}")


def _report_verdicts(record: records.Record) -> None:
    from recruitlib.notebook import claims

    published = Published.of_paper(record["paper"]).claims
    summary, *lines = claims.changes_in_words(published, record["verdicts"], record["differing_values"])
    click.echo(summary)
    for line in lines[:MOST_VERDICTS]:
        click.echo(f"  {line}")
    if len(lines) > MOST_VERDICTS:
        click.echo(f"  And {len(lines) - MOST_VERDICTS} more, which the notebook shows.")


def _to_inject(typed: Mapping[str, Any], checked: Mapping[str, Any]) -> dict[str, Any]:
    """The checked form of each typed value, in the JSON types that papermill passes unharmed."""
    values = {}
    for name, value in typed.items():
        if name in checked:
            values[name] = None if value is None else checked[name]  # None leaves it to the reading
        elif name not in options.INJECTED_PATHS:  # for the equations file, which only the notebook reads
            values[name] = value
    return json.loads(json.dumps(values, default=str))


def _as_page(record: records.Record, notebook: bytes) -> bytes:
    from recruitlib.cli import pages

    return pages.page(notebook, record=record)


def _merged(outline: Outline, earlier: bytes, later: bytes) -> bytes:
    """The cells of two partial runs with the same parameters, in the order of the whole notebook."""
    notebook = nbformat.reads(later.decode(), 4)
    try:
        earlier_cells = nbformat.reads(earlier.decode(), 4).cells
    except ValueError:  # a damaged notebook is replaced
        earlier_cells = []
    positions = {cell["source"]: position for position, cell in enumerate(outline.cells)}
    ran_again = {cell.source for cell in notebook.cells}
    for cell in earlier_cells:
        if cell.source in positions and cell.source not in ran_again:
            _insert_in_order(cell, notebook.cells, positions)
    return execution.as_stored(notebook)


def _insert_in_order(cell: Any, cells: list[Any], positions: Mapping[str, int]) -> None:
    for place, other in enumerate(cells):
        if positions.get(other.source, -1) > positions[cell.source]:
            cells.insert(place, cell)
            return
    cells.append(cell)
