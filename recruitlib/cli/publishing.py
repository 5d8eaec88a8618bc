"""Put a built notebook, and all that follows from it, in its place in the project."""

from recruitlib.cli import execution, gallery
from recruitlib.messages import InputError, listing
from recruitlib.storage import paths, published, publishing
from recruitlib.storage.ownership import is_print_copy
from recruitlib.storage.writing import replace_together


def publish(paper: str, executed: execution.Executed, with_page: bool) -> None:
    notebook, files, record = executed
    if record["changed"]:
        raise InputError(
            f"{paper}.ipynb changes {listing(record['changed'])}, and figures/ is kept for the published runs. "
            f"To keep your changes, use `recruitlib run {paper}`. {paths.HOW_TO_RESTORE}"
        )
    if "claims.csv" not in files:
        raise InputError(
            f"{paper}.ipynb leaves claims unjudged. To run it as it is, use `recruitlib run {paper}`. "
            + paths.HOW_TO_RESTORE
        )
    for cell in notebook.cells:
        cell.source = gallery.with_tally(cell.source, paper, files["claims.csv"])
    stored = execution.as_stored(notebook)
    committed_files = [name for name in files if not is_print_copy(name)]
    published_code = published.Published.of_notebook(notebook, committed_files, files["claims.csv"])

    root = paths.project_folder()
    publishing.publish(root / "figures" / paper, files, record | {"only": None})
    replace_together(root / "notebooks", {f"{paper}.ipynb": stored})
    replace_together(root / published.FOLDER, {f"{paper}.json": published_code.encode()})
    gallery.refresh(root)
    if with_page:
        from recruitlib.cli import site

        site.publish(root / "site", paper, stored)
