"""The notebook's own parameters: what we assume in the paper's experiments, and the reader's files."""

from recruitlib.nival1988.model import STAGES
from recruitlib.parameters.fields import option
from recruitlib.parameters.options import CohortFiles, FoodFile, PredatorsFile


class NotebookOptions(CohortFiles, PredatorsFile, FoodFile):
    stages = STAGES
    fit_to_counts: tuple[str, ...] = option(("filtration", "min_mortality"), "", "coefficients to fit to the counts")
    fit_to_times: tuple[str, ...] = option(("filtration",), "", "coefficients to fit to the times")
    fast_days: tuple[float, ...] = option((1.0, 2.0, 3.0), "d", "Fig. 9: lengths of the fasts", "assumed", high=10)
    fast_starts: tuple[float, ...] = option((0.0, 1.0, 2.0, 3.0), "d", "Fig. 9: their first days", "assumed", high=10)
    culture_mortality: float = option(0.5, "", "Fig. 10: factor on mortality", "assumed", high=10)
    background_food: float = option(5.0, "µg-at N/l", "Fig. 12: food outside the bloom", "assumed", high=100)
    bloom_food: float = option(3.0, "µg-at N/l", "Fig. 12: food added at its peak", "assumed", high=100)
    bloom_days: tuple[float, ...] = option((4.0, 12.0), "d", "Fig. 12: early and late peak, XB", "assumed", high=30)
    bloom_width: float = option(4.0, "d", "Fig. 12: standard deviation of the bloom", "assumed", low=0.1)
    predator_peak: float = option(50.0, "ind/l", "Fig. 12: most predators", "assumed", high=1e6)
    predator_width: float = option(2.0, "d", "Fig. 12: standard deviation of their pulse", "assumed", low=0.1)
