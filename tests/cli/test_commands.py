import nbformat
import pandas as pd
import pytest
import warm
from click.testing import CliRunner
from helpers import ROOT, command, papermill, python, record
from kernels import with_only

from recruitlib import PAPERS, carlotti1989, nival1988, read_series
from recruitlib.cli import main
from recruitlib.parameters import options

QUICK = ["-p", "samples", "10"]


def test_help_loads_nothing_heavy(tmp_path):
    script = "import sys, recruitlib.cli; print({'numba', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert python("-c", script, cwd=tmp_path).stdout.strip() == "set()"


def test_the_command_line_leaves_compiling_and_drawing_to_its_kernel(tmp_path):
    script = "import sys, recruitlib.cli.publishing, recruitlib.cli.running; recruitlib.nival1988.Parameters(food=6)"
    script += "; print({'numba', 'matplotlib'} & set(sys.modules))"
    assert python("-c", script, cwd=tmp_path).stdout.strip() == "set()"


@pytest.mark.parametrize("paper", PAPERS)
def test_parameters_lists_every_name(paper):
    listed = CliRunner().invoke(main, ["parameters", paper]).output
    assert all(f"  {name} = " in listed for name in options.declared(paper)) and "assumed]" in listed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nival"], "Did you mean 'nival1988'"),
        (["build", "labat"], "Did you mean 'labat1991'"),
        (["run", "nival1988", "-p", "fod", "6"], "Did you mean 'food'"),
        (["run", "nival1988", "-y", "food: -1"], "µg-at N/l"),
        (["run", "nival1988", "-y", "[1"], "not valid YAML"),
        (["run", "nival1988", "-p", "fit_to_counts", "filtraton"], "Did you mean 'filtration'"),
        (["run", "nival1988", "-p", "food", "6", "--output-dir", "figures/x"], "kept for the published"),
        (["run", "--from", str(ROOT / "LICENSE")], "not the run.json"),
        (["run", "nival1988", "-p", "zzz", "6"], "'zzz'. `recruitlib parameters nival1988`"),
        (["run", "nival1988", "--only", "fig4"], "Did you mean 'fig04'? Choose from: claims, counts,"),
        (["run", "nival1988", "-f", "none.yml"], "no file 'none.yml' in "),
    ],
)
def test_bad_input_is_refused_before_anything_runs(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 1 and message in result.output and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_plain_papermill_fails_on_a_misspelt_name(tmp_path):
    done = python("-m", "papermill", ROOT / "notebooks/nival1988.ipynb", "out.ipynb", "-p", "fod", "6", cwd=tmp_path)
    assert done.returncode == 1 and "Did you mean 'food'" in done.stderr


@pytest.mark.slow
def test_a_changed_coefficient_flows_through_and_spares_figures(tmp_path):
    arguments = [*QUICK, "-p", "predation_at_all_ages", "false", "-y", "excretion: 9e-2", "-p", "starvation", "[1,2]"]
    nbformat.write(with_only("nival1988", "scenario", "fig05"), tmp_path / "in.ipynb")
    done = papermill("in.ipynb", "out.ipynb", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "no longer the published model" in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
    assert not (tmp_path / "figures").exists()
    expected = nival1988.simulate(excretion=0.09, predation_at_all_ages=False, starvation=(1, 2)).summary
    assert record(tmp_path / "runs/nival1988")["summary"] == pytest.approx(expected)
    curves = pd.read_csv(tmp_path / "runs/nival1988/fig05.csv").query("panel == 'A  Reference'")
    assert curves["stage 4"].max() == pytest.approx(
        nival1988.simulate(excretion=0.09).summary["recruits_percent"], 1e-5
    )


@pytest.mark.slow
def test_a_run_on_measured_forcing_repeats_and_notices_a_changed_file(tmp_path):
    station = tmp_path / "station.csv"
    station.write_text(
        "date;depth;Temp;Chl a\n" + "".join(f"{day}/06/2020;{z};{20 + z},5;4\n" for day in range(1, 31) for z in (1, 3))
    )
    (tmp_path / "p.yml").write_text(
        "".join(f"{name}_file: station.csv\n{name}_where: {{depth: 1}}\n" for name in ("temperature", "food"))
        + "temperature_column: Temp\nfood_column: Chl a\nchlorophyll_ratio: 5e-1\nstart_date: 2020-06-03\n"
    )
    first = command(
        "run",
        "carlotti1989",
        "-f",
        "p.yml",
        "--only",
        "scenario",
        "--only",
        "fig09",
        "--output-dir",
        "out",
        cwd=tmp_path,
    )
    assert first.returncode == 0, first.stderr
    expected = carlotti1989.simulate(
        temperature=read_series(station, "Temp", where="depth=1"), food=2, start_date="2020-06-03"
    )
    assert record(tmp_path / "out")["summary"] == pytest.approx(expected.summary)

    station.write_text(station.read_text() + "\n")
    with warm.cold():
        again = command("run", "--from", "out/run.json", "--output-dir", "again", cwd=tmp_path)
    assert again.returncode == 0 and "station.csv (food_file) has changed" in again.stderr
    for path in (tmp_path / "out").glob("*.csv"):
        assert path.read_bytes() == (tmp_path / "again" / path.name).read_bytes()


@pytest.mark.parametrize(
    ("paper", "values", "note"),
    [
        ("nival1988", "{food: 0, days: 1, excretion: 5, fit_to_times: []}", "No larva reaches"),
        ("carlotti1989", "{temperature: 2, assimilation: 0.2}", "No founder becomes adult"),
        ("labat1991", "{female_mortality: 1, male_mortality: 1, fecundity_scale: 0, seeds: 5}", "No shrimp is alive"),
        ("vandenbosch1994", "{food: 0, gamma: 0}", "No adult"),
        ("biktashev2003", "{hatched_larvae: 0, larval_mortality: 10, grid_steps: 10}", "No larva metamorphoses"),
    ],
)
@pytest.mark.slow
def test_a_notebook_without_survivors_says_so_and_finishes(paper, values, note, tmp_path):
    done = command("run", paper, "-y", values, *QUICK, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert note in done.stdout and note in (tmp_path / "runs" / paper / f"{paper}.ipynb").read_text(encoding="utf-8")


def test_copy_never_overwrites(tmp_path):
    CliRunner().invoke(main, ["copy", str(tmp_path)])
    (tmp_path / "notebooks/labat1991.ipynb").write_text("mine")
    assert "kept" in CliRunner().invoke(main, ["copy", str(tmp_path)]).output
    assert (tmp_path / "notebooks/labat1991.ipynb").read_text() == "mine"
    assert len(list(tmp_path.glob("notebooks/*.ipynb"))) == len(PAPERS)
