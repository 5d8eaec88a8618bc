"""The `recruitlib` command. Heavy imports wait inside the commands, so that `--help` is instant."""

import atexit
import gc
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from recruitlib import PAPERS, __version__
from recruitlib.cli import console
from recruitlib.messages import InputError, arguments_spelt, shell_word
from recruitlib.storage import paths
from recruitlib.storage.staging import Staging, print_formats

FILE = click.Path(path_type=Path)
CONTROL_LETTERS = re.compile(r"[\0-\t\v-\x1f\x7f-\x9f]")
HEADINGS = {
    "setting": "Settings, which drive 'Try it'",
    "coefficient": "Coefficients, which flow through every figure",
    "notebook": "Files, fits and the assumptions of the experiments",
}
COPIED = ("notebooks/*.ipynb", "notebooks/.published/*.json", "data/*/template_*", "docs/*.md")

further_formats = click.option(
    "--format",
    "formats",
    type=click.Choice(["pdf", "svg", "html"]),
    multiple=True,
    help="Also write the figures for print, or the notebook as one web page. Repeatable.",
)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as failure:
        raise click.ClickException(str(failure)) from None


@click.group(epilog=f"Papers: {', '.join(PAPERS)}.")
@click.version_option(__version__)
def main() -> None:
    """Rebuild and rerun five classic models of marine recruitment and copepod development."""
    # jsonschema would spend a second loading this optional checker of web addresses, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Imports make objects by the million. Searching them for garbage, now and on the way out, takes half a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    console.never_fail_on_a_letter()


@main.command()
@click.argument("names", nargs=-1)
@further_formats
@click.option("-j", "--jobs", type=click.IntRange(1), help="Notebooks to run side by side. [default: one per core]")
def build(names: tuple[str, ...], formats: tuple[str, ...], jobs: int | None) -> None:
    """Execute the notebooks (default: all) and refresh figures/."""
    from recruitlib.cli import building

    with suppress(ValueError):  # outside the main thread
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that `kill` cleans up as Ctrl-C does
    with _plain_errors():
        building.build(names or PAPERS, formats, jobs)


@main.command()
@click.argument("name", required=False)
@click.option("-p", "--parameter", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="One parameter.")
@click.option("-y", "--yaml", "texts", multiple=True, help="Parameters as YAML.")
@click.option("-f", "--file", "files", type=FILE, multiple=True, help="Parameters in a YAML file.")
@click.option("--from", "earlier", type=FILE, help="Repeat the run that wrote this run.json or folder.")
@click.option("--only", multiple=True, metavar="SECTION", help="Run just this: scenario, fig12, table5... Repeatable.")
@click.option("--output-dir", help="Where to write. [default: runs/NAME]")
@further_formats
@click.option("--allow-errors", is_flag=True, help="Go on past a cell that fails, write the result, and exit with 1.")
def run(
    name: str | None,
    pairs: tuple[tuple[str, str], ...],
    texts: tuple[str, ...],
    files: tuple[Path, ...],
    earlier: Path | None,
    only: tuple[str, ...],
    output_dir: str | None,
    formats: tuple[str, ...],
    allow_errors: bool,
) -> None:
    """Execute one notebook with your parameters. NAME is a paper, or the path of a notebook of your own.

    -p overrides -y, then -f, then --from.
    """
    from recruitlib.cli import kernel, requests

    with _plain_errors():
        values = requests.typed_values(files, texts, pairs, output_dir)
        named = requests.typed_values((), texts, pairs, output_dir)
        request = requests.to_run(name, values, only, earlier, named)
        remarks_of_files = requests.repeat_warnings_of_fits(files)
        working_folder = request.copy.parent if request.copy else None
        staging = Staging(formats=print_formats(formats), tried=request.tried)
        with kernel.started(request.paper, staging, working_folder) as started:
            from recruitlib.cli import running

            with requests.naming_missing_equations(request, remarks_of_files):
                outcome = running.run(request, started, "html" in formats, allow_errors)
    running.report(outcome, request.only)
    requests.compare_equations(request, remarks_of_files, outcome.record)
    if failed := outcome.record["failed"]:
        raise click.ClickException("\n".join(["The run is not whole.", *failed]))


@main.command()
@click.argument("name")
def parameters(name: str) -> None:
    """List a paper's parameters with their defaults, units and origins."""
    from recruitlib.parameters import options

    with _plain_errors():
        classes = options.classes(name)
    for declared in classes:
        for kind, rows in declared().table().groupby("kind", sort=False):
            click.secho(f"\n{HEADINGS[kind]}", bold=True)
            for parameter, row in rows.iterrows():
                click.echo(_parameter_in_words(parameter, row))


def _parameter_in_words(name: str, row: Any) -> str:
    first_line = f"  {name} = {row['value']}"
    details = [text for text in (row["unit"], row["origin"]) if text]
    if details:
        first_line += f"  [{'; '.join(details)}]"
    meaning = row["meaning"]
    if row["symbol"]:
        meaning = f"{row['symbol']}: {meaning}"
    return f"{first_line}\n      {meaning}"


@main.command()
@click.argument("file", required=False)
@click.argument("column", required=False)
@click.option("--rules", is_flag=True, help="List the guesses that the readers make, in the order they are tried.")
@click.option("--where", help='Which rows or which point to take: "depth=1, site=A".')
@click.option("-o", "--option", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="An option for reading it.")
def inspect(
    file: str | None, column: str | None, rules: bool, where: str | None, pairs: tuple[tuple[str, str], ...]
) -> None:
    """Show what is read from FILE, or from its COLUMN, and the parameters that give it to a notebook.

    For several files, give a pattern in quotes: "sst_*.nc".
    """
    from recruitlib.cli import inspection
    from recruitlib.cli.inspection import reading_rules

    if rules:
        click.echo("\n".join(reading_rules.lines()))
        return
    if file is None:
        raise click.UsageError("Missing argument 'FILE'.")
    options = {}
    for name, text in [*pairs, ("where", where)]:
        if text:
            options[name] = inspection.typed(name, text)
    with _plain_errors(), arguments_spelt(_as_typed_for_inspect):
        for line in inspection.report(file, column, options):
            click.echo(CONTROL_LETTERS.sub("?", line))  # a cell must not steer the terminal


def _as_typed_for_inspect(option: str, value: Any) -> str:
    if option == "column":
        return "COLUMN, after the file"
    if option == "where":
        return f"--where {shell_word(value)}"
    return f"-o {option} {shell_word(value)}"


@main.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
def copy(folder: Path) -> None:
    """Copy the notebooks, the input templates and the manual into FOLDER for editing. Existing files are kept."""
    sources = sorted(path for pattern in COPIED for path in paths.SHIPPED.glob(pattern))
    with _plain_errors():
        for source in sources:
            target = folder / source.relative_to(paths.SHIPPED)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                with target.open("xb") as file:
                    file.write(source.read_bytes())
            except FileExistsError:
                click.echo(f"kept   {target}")
            else:
                click.echo(f"copied {target}")
