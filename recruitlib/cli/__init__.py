"""The `recruitlib` command. Heavy imports wait inside the commands, so that `--help` is instant."""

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
from recruitlib.messages import InputError, arguments_spelt, shell_word, sought
from recruitlib.storage import paths
from recruitlib.storage.staging import Staging

FILE = click.Path(path_type=Path)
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


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise InputError(f"There is no file {sought(path)}. Check its name, or give its whole path.")
    return path


@click.group(epilog=f"Papers: {', '.join(PAPERS)}.")
@click.version_option(__version__)
def main() -> None:
    """Rebuild and rerun five classic models of marine recruitment and copepod development."""
    # jsonschema would spend a second loading this optional checker of web addresses, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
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
        for name in (name for name in names if name not in PAPERS):
            from recruitlib.parameters import options

            options.classes(name)  # refuses it, with a suggestion
        if "html" in formats:
            from recruitlib.cli import pages

            pages.refuse_foreign(paths.project_folder() / "site", names or PAPERS)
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
def run(
    name: str | None,
    pairs: tuple[tuple[str, str], ...],
    texts: tuple[str, ...],
    files: tuple[Path, ...],
    earlier: Path | None,
    only: tuple[str, ...],
    output_dir: str | None,
    formats: tuple[str, ...],
) -> None:
    """Execute one notebook with your parameters. -p overrides -y, then -f, then --from."""
    from recruitlib.cli import kernel

    with _plain_errors():
        given: dict[str, Any] = {}
        sources: list[Path | str] = [*files, *texts]
        for source in sources:
            given |= _read_yaml(source)
        given |= dict(pairs) | ({"output_dir": output_dir} if output_dir else {})
        values, tried = dict[str, Any](), dict[str, Any]()
        if earlier:
            from recruitlib.storage import records

            earlier = earlier / records.NAME if earlier.is_dir() else earlier
            record = records.read(_existing(earlier))
            if name not in (None, record["paper"]):
                raise InputError(f"{earlier} is a run of {record['paper']}, not of {name}. Leave the name out.")
            name, only = record["paper"], only or record["only"] or ()
            values, tried, remarks = records.to_repeat(record, earlier.parent)
            for remark in remarks:
                click.echo(f"Warning: {remark}", err=True)
        if not name:
            raise InputError(f"Name a paper ({', '.join(PAPERS)}), or give --from run.json.")
        staging = Staging(formats=formats, tried={key: value for key, value in tried.items() if key not in given})
        with kernel.started(name, staging) as started:
            from recruitlib.cli import execution

            folder, record, remarks = execution.run(name, values | given, only, started, "html" in formats)
    for notice in record["notices"]:
        click.echo(f"Notice: {notice}", err=True)
    for key, value in record["summary"].items():
        click.echo(f"{key}: {'none' if value is None else f'{value:.4g}'}")
    click.echo(f"{record['note']} The notebook and its figures are in {folder}".strip())
    for remark in remarks:
        click.echo(remark)


def _read_yaml(source: Path | str) -> dict[str, Any]:
    import yaml

    try:
        values = yaml.safe_load(_existing(source).read_bytes() if isinstance(source, Path) else source) or {}
    except (yaml.YAMLError, ValueError) as problem:
        raise InputError(f"{str(source)!r} is not valid YAML: {problem}") from None
    if not isinstance(values, dict):
        raise InputError(f"{str(source)!r} must hold one 'name: value' on each line.")
    return values


@main.command()
@click.argument("name")
def parameters(name: str) -> None:
    """List a paper's parameters with their defaults, units and origins."""
    from recruitlib.parameters import options

    with _plain_errors():
        tables = [declared().table() for declared in options.classes(name)]
    headings = {
        "setting": "Settings, which drive 'Try it'",
        "coefficient": "Coefficients, which flow through every figure",
        "notebook": "Files, fits and the assumptions of the experiments",
    }
    for table in tables:
        for kind, rows in table.groupby("kind", sort=False):
            click.secho(f"\n{headings[kind]}", bold=True)
            for key, row in rows.iterrows():
                details = "; ".join(filter(None, row[["unit", "origin"]]))
                meaning = ": ".join(filter(None, row[["symbol", "meaning"]]))
                click.echo(f"  {key} = {row['value']}{f'  [{details}]' * bool(details)}\n      {meaning}")


@main.command()
@click.argument("file", type=FILE)
@click.argument("column", required=False)
@click.option("--where", help='Which rows or which point to take: "depth=1, site=A".')
@click.option("-o", "--option", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="An option for reading it.")
def inspect(file: Path, column: str | None, where: str | None, pairs: tuple[tuple[str, str], ...]) -> None:
    """Show what is read from FILE, or from its COLUMN, and the parameters that give it to a notebook."""
    from recruitlib.cli import inspection

    def spell(name: str, value: Any) -> str:
        flag = "--where" if name == "where" else f"-o {name}"
        return "COLUMN, after the file" if name == "column" else f"{flag} {shell_word(value)}"

    options = {name: inspection.typed(name, text) for name, text in [*pairs, ("where", where or "")] if text}
    with _plain_errors(), arguments_spelt(spell):
        for line in inspection.report(file, column, options):
            click.echo(re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", "?", line))  # a cell must not steer the terminal


@main.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
def copy(folder: Path) -> None:
    """Copy the notebooks and input templates into FOLDER for editing. Existing files are kept."""
    with _plain_errors():
        for source in sorted(
            [
                *paths.SHIPPED.glob("notebooks/*.ipynb"),
                *paths.SHIPPED.glob("notebooks/.published/*.json"),
                *paths.SHIPPED.glob("data/*/template_*"),
            ]
        ):
            target = folder / source.relative_to(paths.SHIPPED)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                with target.open("xb") as file:
                    file.write(source.read_bytes())
            except FileExistsError:
                click.echo(f"kept   {target}")
            else:
                click.echo(f"copied {target}")
