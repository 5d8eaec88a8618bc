"""Which cells set the parameters.

The parameters cell does, and is known by its heading. So do the cells that run straight after it, as long as each
assigns nothing but parameters or is the one that papermill or Quarto injects. No other cell does.
"""

import ast
import copy
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.messages import InputError
from recruitlib.notebook.cell_code import CellCode
from recruitlib.parameters import options, refuse_unknown

HEADING = "# Settings drive"
PARAMETERS_CELL = re.compile(rf"(?m)^{HEADING}")
INJECTED_CELL = re.compile(r"\s*# (Injected )?Parameters\n")
LOST = object()  # the value of a formula, whose variable another cell took before it could be read


class ParameterCells:
    """The values that these cells gave. They are read from the variables; no cell is ever run again for them."""

    def __init__(self, paper: str, namespace: Mapping[str, Any]) -> None:
        self._paper = paper
        self.parameter_names = set(options.declared(paper))
        self._namespace = namespace
        self.forget()

    def forget(self) -> None:
        self._written: dict[str, Any] = {}
        self._injected: dict[str, Any] = {}
        self._has_failed = False
        self._may_continue = True
        self.have_run = False
        self.revision = object()  # another one whenever parameters were set, even to the same values

    def values(self) -> dict[str, Any]:
        """The parameters by name, unchecked. Injected ones override written ones."""
        if self._has_failed:
            raise InputError("The parameters cell fails. Correct it and run it again.")
        self._refuse_misspelt_injection()
        values = self._written | self._injected
        for name, value in values.items():
            if value is LOST:
                raise InputError(
                    f"A cell above the set-up reuses the name {name}, so the value of that parameter is lost. "
                    "Give your variable another name, and run the parameters cell again."
                )
        return values

    def see(self, code: CellCode, succeeded: bool) -> bool:
        """Take note of a cell that has just run. Returns whether it set parameters."""
        revision = self.revision
        self._see(code, succeeded, overwritten=set())
        return self.revision is not revision

    def catch_up(self, history: Sequence[CellCode], last_succeeded: bool) -> None:
        """Take note of the cells that ran before the library was loaded."""
        for place, code in enumerate(history):
            later_cells = history[place + 1 :]
            overwritten = {name for later in later_cells for name in later.sets}
            self._see(code, last_succeeded or bool(later_cells), overwritten)

    def take_variables(self) -> None:
        """Take the variables as they are, where the kernel keeps no history of its cells, as under nbval."""
        names = sorted(self.parameter_names & self._namespace.keys())
        self._written = {name: own_copy(self._namespace[name]) for name in names}
        self.have_run = bool(names)
        self.revision = object()

    def close(self) -> None:
        """Let no further cell continue the parameters cell. The set-up calls this."""
        self._may_continue = False

    def _refuse_misspelt_injection(self) -> None:
        if options.equations_file_in(self._written | self._injected):  # it may have coefficients, and is read later
            return
        names = [name for name in self._injected if name not in options.INJECTED_PATHS]
        try:
            refuse_unknown(names, *options.classes(self._paper))
        except InputError as refusal:
            advice = 'If the cell that starts with "# Parameters" is your own, give it another first line.'
            raise InputError(f"{refusal} {advice}") from None

    def _see(self, code: CellCode, succeeded: bool, overwritten: set[str]) -> None:
        if PARAMETERS_CELL.search(code.source):
            self.forget()
            self._read(code, succeeded, overwritten, into=self._written)
        elif self._may_continue and self._is_injected(code):
            self._read(code, succeeded, overwritten, into=self._injected)
        elif self._may_continue and self._assigns_only_parameters(code):
            self._read(code, succeeded, overwritten, into=self._written)
        elif self.have_run:  # until then, any such cell stands in for a parameters cell that has lost its heading
            self._may_continue = False

    def _is_injected(self, code: CellCode) -> bool:
        """Whether papermill or Quarto wrote it. Its names need not be parameters, so that a misspelt one is refused."""
        if self._injected or not INJECTED_CELL.match(code.source):
            return False
        return _only_assigns(code)

    def _assigns_only_parameters(self, code: CellCode) -> bool:
        return _only_assigns(code) and code.sets <= self.parameter_names

    def _read(self, code: CellCode, succeeded: bool, overwritten: set[str], into: dict[str, Any]) -> None:
        self.have_run = True
        self.revision = object()
        if not succeeded or not code.is_python:
            self._has_failed = True
            return
        formulas = dict(_assignments(code))
        # An import or a helper function may stand in the cell, but a name that it assigns must be a parameter's.
        names = formulas.keys() | (code.sets & self.parameter_names)
        for name in sorted(names):
            if name not in self._namespace:
                self._has_failed = True
            elif name in overwritten:
                into[name] = _literal(formulas.get(name))
            else:
                into[name] = own_copy(self._namespace[name])


def own_copy(value: Any) -> Any:
    """Copy a container, so that altering the variable in place does not alter the parameter."""
    if isinstance(value, list | dict | np.ndarray | pd.Series):
        return copy.copy(value)
    return value


def _literal(formula: ast.expr | None) -> Any:
    if formula is None:
        return LOST
    try:
        return ast.literal_eval(formula)
    except (ValueError, TypeError):
        return LOST


def _only_assigns(code: CellCode) -> bool:
    return bool(code.statements) and len(_assignments(code)) == len(code.statements)


def _assignments(code: CellCode) -> list[tuple[str, ast.expr]]:
    """The lines of the form `name = formula`."""
    assignments = []
    for statement in code.statements:
        match statement:
            case ast.Assign(targets=[ast.Name(name)], value=formula):
                assignments.append((name, formula))
            case ast.AnnAssign(target=ast.Name(name), value=ast.expr() as formula):
                assignments.append((name, formula))
    return assignments
