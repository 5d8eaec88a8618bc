"""Parameters that every notebook has besides its model's, and how a notebook's parameters are checked."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from pydantic.fields import FieldInfo

from recruitlib import PAPERS
from recruitlib.messages import InputError, nearest
from recruitlib.parameters import Declared, ModelParameters, refuse_unknown
from recruitlib.parameters.fields import option

Filter = dict[str, Any] | str | None
Reading = dict[str, Any] | None
# These decide where a run happens and is written, not what it computes.
PLACEMENT = ("output_dir", "scheduler")


def file_option(what: str) -> Any:
    return option(None, "file", what)


def column_option(default: str) -> Any:
    return option(default, "", "its column")


def where_option() -> Any:
    return option(None, "", "which of its rows to keep")


def reading_option() -> Any:
    return option(None, "", "further options for reading it")


class Options(Declared):
    output_dir: str | None = option(None, "", "folder for the figures, tables and run.json")
    scheduler: str | None = option(None, "", "address of a dask scheduler for the sweeps")
    variation: float = option(0.1, "", "beyond the paper: relative range of the coefficients", "assumed", high=0.9)
    samples: int = option(100, "", "beyond the paper: number of coefficient sets", "assumed", low=10, high=100_000)


class FoodFile(Options):
    food_file: str | None = file_option("a measured food series")
    food_column: str = column_option("food")
    food_where: Filter = where_option()
    food_options: Reading = reading_option()
    chlorophyll_ratio: float | None = option(
        None, "food unit per unit of chlorophyll", "converts that column, if given", positive=True
    )


class PredatorsFile(Options):
    predators_file: str | None = file_option("a measured predator series")
    predators_column: str = column_option("predators")
    predators_where: Filter = where_option()
    predators_options: Reading = reading_option()


class TemperatureFile(Options):
    temperature_file: str | None = file_option("a measured temperature series")
    temperature_column: str = column_option("temperature")
    temperature_where: Filter = where_option()
    temperature_options: Reading = reading_option()


class CohortFiles(Options):
    counts_file: str | None = file_option("your stage counts; None uses the template")
    counts_where: Filter = where_option()
    counts_options: Reading = reading_option()
    fit_age: bool = option(False, "", "also fit the cohort's age on the first day of the counts")
    times_file: str | None = file_option("your development times; None uses the template")
    times_where: Filter = where_option()
    times_options: Reading = reading_option()
    times_food_unit: float = option(1.0, "", "how many of that file's food units make 1 µg-at N/l", positive=True)


def classes(paper: str) -> tuple[type[ModelParameters], type[Options]]:
    if paper not in PAPERS:
        raise InputError(f"There is no paper {paper!r}. Did you mean {nearest(paper, PAPERS)!r}?")
    return import_module(f"recruitlib.{paper}").Parameters, import_module(f"recruitlib.{paper}.options").NotebookOptions


def declared(paper: str) -> dict[str, FieldInfo]:
    parameters, options = classes(paper)
    return parameters.model_fields | options.model_fields


def resolve(paper: str, given: Mapping[str, Any]) -> tuple[Any, Any]:
    """Check a notebook's parameters, and part them into the model's and the notebook's own."""
    refuse_unknown(given, declared(paper))
    parameters, options = (
        kind(**{name: value for name, value in given.items() if name in kind.model_fields}) for kind in classes(paper)
    )
    for name, value in vars(options).items():
        if name.startswith("fit_to_"):
            refuse_unknown(value, type(parameters).model_fields)
    return parameters, options
