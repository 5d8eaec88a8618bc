"""The notebook's own parameters: what we assume in the paper's experiments, and the reader's files."""

from typing import Any

import pandas as pd

from recruitlib import wing
from recruitlib.messages import collected, notify
from recruitlib.parameters.fields import option
from recruitlib.parameters.options import Files, Filter, FoodFile, Reading, file_option, reading_option, where_option
from recruitlib.sources import Loaded
from recruitlib.vandenbosch1994 import analysis


class NotebookOptions(FoodFile):
    feeding_file: Files = file_option("your lengths, carbon and ingestion; None uses the template")
    feeding_where: Filter = where_option()
    feeding_options: Reading = reading_option()
    stages_file: Files = file_option("your stage durations and sizes; None uses the template")
    stages_where: Filter = where_option()
    stages_options: Reading = reading_option()
    fit_to_stages: tuple[str, ...] = option(("gamma", "beta1", "beta2", "kappa", "eta"), "", "parameters to fit")
    relative_error: float = option(0.05, "", "error of a value that has no sd column", "assumed", positive=True, high=1)
    species_in_figures: bool = option(
        False, "", "whether the settings, except food, describe the animal of every figure"
    )
    ample_food: float = option(1000.0, "µg C/l", "Fig. 2", "assumed", positive=True)
    lowest_food: float = option(20.0, "µg C/l", "Figs 1 and 3: start of the food axis", "assumed", low=1, high=100)
    cyclops_length: float = option(0.5, "mm", "Fig. 5: length of C1 in C. vicinus", "assumed", low=0.01, high=10)
    calanus_carbon: float = option(4.0, "µg C", "Fig. 5: carbon of C2 in C. pacificus", "assumed", low=0.01, high=1e3)

    def settings_in_figures(self, parameters: Any) -> dict[str, Any]:
        if not self.species_in_figures:
            return {}
        species = {name: getattr(parameters, name) for name in ("theta", "beta1", "beta2", "kappa", "eta")}
        if parameters.first_stage == "N1":
            return species | {"initial_carbon": parameters.initial_carbon}
        carbon = analysis.birth_carbon(parameters, self.ample_food)
        if not carbon >= 1e-6:
            notify(f"No N1 grows into this {parameters.first_stage}, so the figures start from the paper's N1.")
            return species
        notify(
            f"The figures begin with nauplii, which were not fitted. They start from an N1 of {carbon:.3g} µg C, which "
            f"with ample_food reaches {parameters.first_stage} at initial_carbon."
        )
        return species | {"initial_carbon": carbon}

    def read_feeding(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        fits = wing.fits_of("vandenbosch1994")
        feeding = fits.read(source, **arguments)
        fits.complete_rows(feeding)
        return feeding

    def read_stages(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        fits = wing.fits_of("vandenbosch1994")
        stages = fits.read(source, **arguments)
        with collected():  # the fit will give these notices
            fits.observations(parameters, stages, self.relative_error)
        return stages
