"""The layers of the library: each imports only from those below it."""

import ast

import pytest
from helpers import ROOT

from recruitlib import PAPERS

LAYERS = [
    {"cli"},
    {"notebook", "cohorts", *PAPERS},
    {"sweeps", "run"},
    {"style"},
    {"fitting", "forcing", "storage"},
    {"parameters"},
    {"readers", "equations"},
    {"messages", "curves", "tables", "machine", "yaml_text"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                package, *parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if package == "recruitlib" and parts and parts[0] in DEPTH:
                    yield parts[0]


def test_every_module_has_its_layer():
    found = {path.stem for path in (ROOT / "recruitlib").glob("[a-z]*") if path.name != "py.typed"}
    assert found == set(DEPTH)


@pytest.mark.parametrize("name", sorted(DEPTH))
def test_imports_point_downwards(name):
    package = ROOT / "recruitlib"
    used = {
        other for path in [*package.glob(f"{name}.py"), *package.glob(f"{name}/**/*.py")] for other in imported(path)
    }
    assert not {other for other in used - {name} if DEPTH[other] <= DEPTH[name]}
