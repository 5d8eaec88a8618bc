"""A real kernel, driven cell by cell as a reader would."""

import os
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache

import nbformat
from helpers import ROOT
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from recruitlib.storage.outline import Outline


def stored(paper):
    return nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4)


def with_only(paper, *sections):
    """The notebook as `recruitlib run --only` cuts it."""
    notebook = stored(paper)
    positions = Outline.read(ROOT / "notebooks" / f"{paper}.ipynb").positions(sections)
    notebook.cells = [notebook.cells[position] for position in positions]
    return notebook


@cache
def code_cells(paper):
    """Shared by all tests. To edit a cell, take it from `stored`."""
    return [cell for cell in stored(paper).cells if cell.cell_type == "code"]


def tagged(paper, tag):
    return [cell for cell in code_cells(paper) if tag in cell.metadata.get("tags", [])]


def halves(parameters_cell):
    """The cell split in two, with the coefficients in the second half."""
    place = parameters_cell.index("filtration = ")
    return parameters_cell[:place], parameters_cell[place:]


def texts(bundles):
    """The tables, notes and captions among some outputs."""
    return [data[kind] for data in bundles for kind in ("text/html", "text/markdown") if kind in data]


@dataclass
class Reply:
    shown: list = field(default_factory=list)
    error: dict = field(default_factory=dict)

    @property
    def text(self):
        return "\n".join([*(data.get("text/plain", "") for data in self.shown), *texts(self.shown)])

    @property
    def notes(self):
        return [data["text/plain"] for data in self.shown if "<b>Note.</b>" in data.get("text/html", "")]

    @property
    def pictures(self):
        return sum("image/png" in data for data in self.shown)


class Reader:
    def __init__(self, client, paper, store_history):
        self.client, self.paper, self.store_history = client, paper, store_history

    def attempt(self, source):
        reply = Reply()

        def gather(message):
            kind, content = message["msg_type"], message["content"]
            if kind in ("display_data", "execute_result", "stream"):
                reply.shown.append(content.get("data") or {"text/plain": content["text"]})
            elif kind == "error":
                reply.error = content

        self.client.execute_interactive(
            source, output_hook=gather, store_history=self.store_history, stop_on_error=False, timeout=300
        )
        return reply

    def run(self, *sources):
        together = Reply()
        for source in sources:
            reply = self.attempt(source)
            assert not reply.error, "\n".join([source, *reply.error["traceback"]])
            together.shown += reply.shown
        return together

    def cells(self, tag):
        return [cell.source for cell in tagged(self.paper, tag)]

    def section(self, tag):
        return self.run(*self.cells(tag))

    def parameters_cell(self, **values):
        lines = self.cells("parameters")[0].splitlines()
        names = [line.partition(" = ")[0] for line in lines]
        for name, value in values.items():
            lines[names.index(name)] = f"{name} = {value!r}"
        return "\n".join(lines)

    def parameters(self, **values):
        """Edit the parameters cell and run it."""
        return self.run(self.parameters_cell(**values))

    def start(self, folder, **values):
        self.run("%reset -f", f"import os; os.chdir({str(folder)!r})")
        self.run("__import__('gc').freeze()")  # so the next reset need not search what has outlasted this one
        self.parameters(**values)
        return self.section("setup")

    def finish(self):
        return self.run("paper.finish()")


@contextmanager
def reading(paper, folder, store_history=True):
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    manager.start_kernel(cwd=folder, env=environment, extra_arguments=["--HistoryManager.hist_file=:memory:"])
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(120)
        yield Reader(client, paper, store_history)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def set_up(paper, **values):
    """The variables after a notebook's parameters, with these values, and its set-up, run here without a kernel."""
    variables = {}
    exec(tagged(paper, "parameters")[0].source, variables)
    variables.update(values)
    exec(tagged(paper, "setup")[0].source, variables)
    return variables
