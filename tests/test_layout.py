"""The layers of the library, each of which imports only from those below it, and the seam to the wing for own data."""

import ast

import pytest
from helpers import ROOT, python
from kernels import code_cells

from recruitlib import PAPERS, wing

PACKAGE = ROOT / "recruitlib"
LAYERS = [
    {"cli"},
    {"cohorts"},
    {"fitting", "readers"},
    {"notebook", *PAPERS},
    {"sweeps", "run"},
    {"style"},
    {"forcing", "storage"},
    {"parameters"},
    {"equations"},
    {"sources"},
    {"messages", "curves", "tables", "machine", "yaml_text", "wing"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
WING = ("readers", "fitting", "cohorts", "cli.inspection", *(f"{paper}.fits" for paper in PAPERS))
# The only imports of the wing: its doors, and the command `inspect`. Each waits until it is used.
WAYS_IN = {"", "wing", "cli"}


def within(module, packages):
    return any(module == package or module.startswith(f"{package}.") for package in packages)


def imports_in(source):
    """What it imports from the library, as dotted names below `recruitlib`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "a relative import would escape these tests"
            for alias in node.names:
                package, _, name = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").partition(".")
                if package == "recruitlib" and name.partition(".")[0] in DEPTH:
                    yield name


def module_name(path):
    return ".".join(part for part in path.relative_to(PACKAGE).with_suffix("").parts if not part.startswith("__"))


IMPORTS = {
    module_name(path): set(imports_in(path.read_bytes())) for path in PACKAGE.rglob("*.py") if path.stem != "__main__"
}


def depth(module):
    """A paper's fits stand with `cohorts`, above the rest of its package."""
    if within(module, [f"{paper}.fits" for paper in PAPERS]):
        return DEPTH["cohorts"]
    return DEPTH[module.partition(".")[0]]


def test_every_module_has_its_layer():
    assert {module.partition(".")[0] for module in IMPORTS} == {*DEPTH, ""}


def test_imports_point_downwards():
    upwards = []
    for module, names in IMPORTS.items():
        if module not in ("", "wing"):
            others = [name for name in names if not within(name, [module.partition(".")[0]])]
            upwards += [f"{module} imports {name}" for name in others if depth(name) <= depth(module)]
    assert not upwards


def test_a_papers_fits_use_no_other_paper():
    for paper in PAPERS:
        assert not [name for name in IMPORTS.get(f"{paper}.fits", ()) if within(name, set(PAPERS) - {paper})]


def test_the_core_reaches_the_wing_only_by_its_doors():
    core = [module for module in IMPORTS if not within(module, WING)]
    assert {module for module in core if any(within(name, WING) for name in IMPORTS[module])} == WAYS_IN
    assert all(getattr(wing, door).__name__ == module for door, module in wing.DOORS.items())


def test_the_tracking_is_used_only_by_paper_and_through_its_interface():
    for module, names in IMPORTS.items():
        if not within(module, ["notebook.tracking"]):
            allowed = {"notebook.tracking"} if module == "notebook.paper.base" else set()
            assert {name for name in names if within(name, ["notebook.tracking"])} == allowed, module


@pytest.mark.parametrize("paper", PAPERS)
def test_only_the_cells_on_own_data_import_the_wing(paper):
    cells = code_cells(paper)
    first_on_own_data = next((place for place, cell in enumerate(cells) if "paper.files" in cell.source), len(cells))
    assert not [name for cell in cells[:first_on_own_data] for name in imports_in(cell.source) if within(name, WING)]


REPRODUCTION = """
import sys
import recruitlib.cli.building, recruitlib.cli.publishing, recruitlib.cli.running, recruitlib.storage.repeating
for parameters, set_up in {cells!r}:
    variables = {{}}
    exec(f"{{parameters}}\\n{{set_up}}\\npaper.run_scenario()\\npaper.finish()", variables)
print(*sys.modules)
variables["paper"].files.read("counts")
print(*sys.modules)
"""


def test_the_wing_is_loaded_by_the_first_file_and_not_before(tmp_path):
    papers = sorted(PAPERS, key=lambda paper: paper == "nival1988")  # last, since it has counts
    cells = [[cell.source for cell in code_cells(paper)[:2]] for paper in papers]
    done = python("-c", REPRODUCTION.format(cells=cells), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    before, after = (line.split() for line in done.stdout.splitlines() if "recruitlib.notebook" in line)
    assert not [module for module in before if within(module.removeprefix("recruitlib."), WING)]
    assert "recruitlib.readers.counts" in after
