"""Parameters that every notebook has besides its model's, and how a notebook's parameters are checked."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any, ClassVar

import pandas as pd
from pydantic.fields import FieldInfo

from recruitlib import PAPERS, wing
from recruitlib.messages import InputError, listing, notify, suggestion
from recruitlib.parameters import Declared, ModelParameters, refuse_unknown
from recruitlib.parameters.fields import clean, option, unit_of
from recruitlib.sources import Loaded

Files = str | list[str] | None  # a path, a pattern or a list
Filter = dict[str, Any] | str | None
Reading = dict[str, Any] | None
# These decide where a run happens and is written, not what it computes.
PLACEMENT = ("output_dir", "scheduler")
INJECTED_PATHS = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")


def file_option(what: str) -> Any:
    return option(None, "file", what)


def column_option(default: str) -> Any:
    return option(default, "", "its column")


def where_option() -> Any:
    return option(None, "", "which of its rows to keep")


def reading_option() -> Any:
    return option(None, "", "further options for reading it")


def series(source: Loaded, column: str, to: str | None, remedy: str = "", /, **arguments: Any) -> pd.Series:
    return wing.series.read_for_notebook(source, column, to, remedy, arguments)


def food_series(source: Loaded, column: str, to: str, ratio: float | None, /, **arguments: Any) -> pd.Series:
    """`chlorophyll_ratio` applies to the column as it stands, whatever its unit."""
    if ratio:
        return converted(series(source, column, None, **arguments), ratio)
    measured = series(source, column, to, f"chlorophyll_ratio, the {to} in one of its units", **arguments)
    measured.attrs["unit"] = ""  # now the model's
    return measured


def converted(measured: pd.Series, chlorophyll_ratio: float | None) -> pd.Series:
    """Chlorophyll in the model's unit, but only on request."""
    if chlorophyll_ratio:
        notify(f"{measured.name} was multiplied by chlorophyll_ratio = {chlorophyll_ratio:g}.")
    elif "chl" in str(measured.name).lower():
        notify(f"{measured.name} looks like chlorophyll but is used as it stands. chlorophyll_ratio converts it.")
    result = measured * (chlorophyll_ratio or 1)
    result.attrs = measured.attrs | {"unit": ""}  # now the model's
    return result


class Options(Declared):
    """Each `KIND_file` has a method `read_KIND`, which reads it and checks it against the model's parameters."""

    output_dir: str | None = option(None, "", "folder for the figures, tables and run.json")
    scheduler: str | None = option(None, "", "address of a dask scheduler for the sweeps")
    equations_file: str | None = option(None, "file", "your own equations, as functions in a Python file")
    text_scale: float = option(1.0, "", "size of the text in the figures", low=1, high=1.5)
    variation: float = option(0.1, "", "beyond the paper: relative range of the coefficients", "assumed", high=0.9)
    samples: int = option(100, "", "beyond the paper: number of coefficient sets", "assumed", low=10, high=100_000)

    def settings_in_figures(self, parameters: Any) -> dict[str, Any]:
        """Settings that the reader wants to flow through every figure, as coefficients do."""
        return {}


class FoodFile(Options):
    food_file: Files = file_option("a measured food series")
    food_column: str = column_option("food")
    food_where: Filter = where_option()
    food_options: Reading = reading_option()
    chlorophyll_ratio: float | None = option(
        None, "food unit per unit of chlorophyll", "converts that column, if given", positive=True
    )

    def read_food(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.Series:
        return food_series(source, self.food_column, unit_of(parameters, "food"), self.chlorophyll_ratio, **arguments)


class PredatorsFile(Options):
    predators_file: Files = file_option("a measured predator series")
    predators_column: str = column_option("predators")
    predators_where: Filter = where_option()
    predators_options: Reading = reading_option()

    def read_predators(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.Series:
        return series(source, self.predators_column, unit_of(parameters, "predators"), **arguments)


class TemperatureFile(Options):
    temperature_file: Files = file_option("a measured temperature series")
    temperature_column: str = column_option("temperature")
    temperature_where: Filter = where_option()
    temperature_options: Reading = reading_option()

    def read_temperature(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.Series:
        return series(source, self.temperature_column, "°C", **arguments)


class CohortFiles(Options):
    stages: ClassVar[Sequence[str]]
    counts_file: Files = file_option("your stage counts; None uses the template")
    counts_where: Filter = where_option()
    counts_options: Reading = reading_option()
    fit_age: bool = option(False, "", "also fit the cohort's age on the first day of the counts")
    times_file: Files = file_option("your development times; None uses the template")
    times_where: Filter = where_option()
    times_options: Reading = reading_option()
    times_food_unit: float = option(1.0, "", "how many of that file's food units make 1 µg-at N/l", positive=True)

    def read_counts(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        return wing.counts.read_stage_counts(source, self.stages, **arguments)

    def read_times(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        times = wing.counts.read_times(source, self.times_food_unit, **arguments)
        for condition in times.filter(type(parameters).model_fields).to_dict("records"):
            type(parameters)(**condition)
        return times


def without_placement(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in PLACEMENT}


def classes(paper: str) -> tuple[type[ModelParameters], type[Options]]:
    if paper not in PAPERS:
        raise InputError(f"There is no paper {paper!r}.{suggestion(paper, PAPERS)} The papers are {listing(PAPERS)}.")
    return import_module(f"recruitlib.{paper}").Parameters, import_module(f"recruitlib.{paper}.options").NotebookOptions


def declared(paper: str) -> dict[str, FieldInfo]:
    parameters, options = classes(paper)
    return parameters.model_fields | options.model_fields


def equations_file_in(given: Mapping[str, Any]) -> str | None:
    return clean("equations_file", Options.model_fields["equations_file"], given.get("equations_file"))


def resolve(paper: str, given: Mapping[str, Any]) -> tuple[Any, Any]:
    """Check a notebook's parameters, and part them into the model's and the notebook's own.

    An `equations_file` may bring coefficients. Until its `equations` are given too, unknown names are passed over.
    """
    given = {name: value for name, value in given.items() if name not in INJECTED_PATHS}
    knows_all_names = "equations" in given or not equations_file_in(given)
    of_model, of_notebook = classes(paper)
    with_equations = of_model(equations=given.pop("equations", None))
    of_model = type(with_equations)
    if knows_all_names:
        refuse_unknown(given, of_model, of_notebook)
    parameters = of_model(equations=with_equations.equations, **_declared_by(of_model, given))
    options = of_notebook(**_declared_by(of_notebook, given))
    for name, value in vars(options).items():
        if name.startswith("fit_to_") and value is not None and knows_all_names:
            refuse_unknown(value, of_model)
    return parameters, options


def _declared_by(kind: type[Declared], given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name in kind.model_fields}
