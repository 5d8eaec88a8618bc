"""What `recruitlib run` is asked for, put together from its flags, parameter files and an earlier run."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import click
import yaml

from recruitlib import PAPERS, yaml_text
from recruitlib.cli import copies, fit_reports
from recruitlib.messages import InputError, sought


class Request(NamedTuple):
    paper: str  # empty for a notebook that uses only the library
    values: dict[str, Any]
    only: Sequence[str]  # sections; none means all
    tried: dict[str, Any]  # by the scenario of a repeated run
    copy: Path | None = None  # the notebook to run, if it is not the paper's own
    earlier: dict[str, Any] | None = None  # the record of a run whose own equations are repeated


def typed_values(
    files: Sequence[Path], texts: Sequence[str], pairs: Sequence[tuple[str, str]], output_dir: str | None
) -> dict[str, Any]:
    """Each source overrides those before it."""
    values: dict[str, Any] = {}
    for path in files:
        values |= _from_yaml(_existing(path).read_bytes(), str(path))
    for text in texts:
        values |= _from_yaml(text, text)
    values |= dict(pairs)
    if output_dir:
        values["output_dir"] = output_dir
    return values


def repeat_warnings_of_fits(files: Sequence[Path]) -> dict[Path, list[str]]:
    """Returns the remarks of each file, which the run may replace."""
    remarks = {}
    for path in files:
        content = path.read_bytes()
        remarks[path] = fit_reports.remarks(content)
        _warn([f"{path.name} comes from a doubtful fit. {warning}" for warning in fit_reports.warnings(content)])
    return remarks


def to_run(
    paper: str | None, values: dict[str, Any], only: Sequence[str], earlier: Path | None, named: Collection[str]
) -> Request:
    """`named` are the parameters that stand on the command line itself."""
    copy = None
    if paper and paper.lower().endswith(".ipynb"):
        copy = _existing(Path(paper).expanduser()).resolve()
        paper = copies.paper_of(copy)
    if earlier:
        request = _to_repeat(earlier, paper, values, only, named)
    elif paper or copy:
        request = Request(paper or "", values, only, tried={})
    else:
        raise InputError(f"Name a paper ({', '.join(PAPERS)}) or a notebook's path, or give --from run.json.")
    if copy is None:
        return request
    return request._replace(copy=copy, values=copies.injected_earlier(copy) | copies.with_whole_paths(request.values))


def _to_repeat(
    path: Path, paper: str | None, values: dict[str, Any], only: Sequence[str], named: Collection[str]
) -> Request:
    from recruitlib.storage import records, repeating

    if path.is_dir():
        path = path / records.NAME
    record = records.read(_existing(path))
    if not record["paper"]:
        raise InputError(f"{path} is the run of a notebook of your own. Run that notebook again, by its path.")
    if paper not in (None, record["paper"]):
        raise InputError(f"{path} is a run of {record['paper']}, not of {paper}. Leave the name out.")
    repetition = repeating.to_repeat(record, path.parent)
    replaced = repeating.own_equations(record)
    if (replaced or values.get("equations_file")) and "equations_file" not in named:
        raise InputError(
            f"--from runs no code unless you name it. {path} has the text of any equation that the run replaced: "
            f"{', '.join(replaced) or 'none'}. Add -p equations_file FILE, or for the paper's -p equations_file None."
            + _where_the_copy_is(path.parent, record)
        )
    _warn(repetition.warnings)
    tried = {name: value for name, value in repetition.tried.items() if name not in values}
    request = Request(record["paper"], repetition.values | values, only or record["only"] or (), tried)
    if replaced and values["equations_file"] not in (None, "", "None"):
        return request._replace(values=repetition.coefficients | request.values, earlier=record)
    return request


@contextmanager
def naming_missing_equations(request: Request, remarks_of_files: dict[Path, list[str]]) -> Iterator[None]:
    """A fit's file may set a coefficient of the reader's own equation, which is refused without that equation."""
    try:
        yield
    except InputError:
        if not request.values.get("equations_file"):
            for path, remarks in remarks_of_files.items():
                _warn_of_fitted_equations(path, remarks, "Give them with -p equations_file FILE.")
        raise


def compare_equations(request: Request, remarks_of_files: dict[Path, list[str]], record: dict[str, Any]) -> None:
    """Those of this run, with those of the run that it repeats and of the fits that it takes its values from."""
    from recruitlib.storage import records, repeating

    if request.earlier is not None:
        _warn(repeating.on_equations(request.earlier, record))
    doubt = "This run's are not known to be those." if record["equations"] else "This run has the paper's."
    for path, remarks in remarks_of_files.items():
        if records.equations_remark(record["equations"]) in remarks:
            click.echo(f"{path.name}: Fitted with your {', '.join(record['equations'])}, which this run has too.")
        else:
            _warn_of_fitted_equations(path, remarks, doubt)


def _warn_of_fitted_equations(path: Path, remarks: list[str], advice: str) -> None:
    _warn([f"{path.name}: {remark} {advice}" for remark in remarks if remark.startswith("Fitted with")])


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _where_the_copy_is(folder: Path, record: dict[str, Any]) -> str:
    recorded = str(record["inputs"].get("equations_file", {}).get("path")).replace("\\", "/")
    copy = folder / "equations" / Path(recorded).name
    return f" The run kept a copy of its file, {copy}; read it first." if copy.is_file() else ""


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise InputError(f"There is no file {sought(path)}. Check its name, or give its whole path.")
    return path


def _from_yaml(content: bytes | str, name: str) -> dict[str, Any]:
    try:
        values = yaml_text.load(content) or {}
    except (yaml.YAMLError, ValueError) as problem:
        raise InputError(f"{name!r} is not valid YAML: {problem}") from None
    if not isinstance(values, dict):
        raise InputError(f"{name!r} must hold one 'name: value' on each line.")
    return values
