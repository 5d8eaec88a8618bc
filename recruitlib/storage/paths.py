"""Where the notebooks, the published values and the figures are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the notebooks and data inside the package; in a checkout they lie beside it.
SHIPPED = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
HOW_TO_RESTORE = (
    "To get the published notebook back, rename yours and run `recruitlib copy`; "
    "in a git clone, run `git restore notebooks` instead."
)


def data_folder(paper: str) -> Path:
    return SHIPPED / "data" / paper


def project_folder() -> Path:
    """The folder that holds, or will hold, `notebooks/` and `figures/`."""
    here = Path.cwd().resolve()
    return here.parent if here.name == "notebooks" else here


def notebook_source(paper: str) -> Path:
    """The reader's own copy of a notebook if there is one, else the shipped one."""
    own = project_folder() / "notebooks" / f"{paper}.ipynb"
    return own if own.is_file() else SHIPPED / "notebooks" / own.name


def holds_published_figures(folder: Path) -> bool:
    return any(folder.resolve().is_relative_to(root / "figures") for root in (project_folder(), SHIPPED))
