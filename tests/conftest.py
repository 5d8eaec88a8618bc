import warnings

import matplotlib
import pytest

from recruitlib import Notice

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def quiet_notices():
    """Tests that care about a notice ask for it with pytest.warns."""
    warnings.simplefilter("ignore", Notice)


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
