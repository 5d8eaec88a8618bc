"""The notebook's own parameters: what we assume in the paper's experiments, and the reader's files."""

from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.parameters.fields import option
from recruitlib.parameters.options import CohortFiles, FoodFile, PredatorsFile, TemperatureFile


class NotebookOptions(CohortFiles, PredatorsFile, TemperatureFile, FoodFile):
    stages = STAGES
    fit_to_counts: tuple[str, ...] = option(("max_ingestion",), "", "coefficients to fit to the counts")
    counts_hold_offspring: bool = option(False, "", "whether the counts include later generations")
    fit_to_times: tuple[str, ...] | None = option(
        None, "", "coefficients to fit to the times; None chooses by what the table varies"
    )
    culture_temperature: float = option(22.5, "°C", "Figs 2-5 and Table 4", "assumed", high=40)
    trial_temperature: float = option(22.0, "°C", "Figs 11-13", "assumed", high=40)
    low_food: float = option(2.0, "µg-at N/l", "Figs 11 and 12: limiting food", "assumed", high=1e4)
    high_food: float = option(13.0, "µg-at N/l", "Figs 11 and 12: ample food", "assumed", high=1e4)
    trial_predators: float = option(0.05, "ind/l", "Fig. 13: predator density", "assumed", high=1e6)
    trial_shrinkage: float = option(0.01, "1/°C", "Fig. 14: the value of warm_shrinkage", "assumed", high=0.02)
    trial_grading: float = option(4.0, "", "Fig. 14: the value of shrinkage_grading", "assumed", high=10)
