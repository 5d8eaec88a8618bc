"""The nauplius that grows into an animal which the reader has described at a later stage."""

from recruitlib import wing
from recruitlib.curves import solve
from recruitlib.parameters import changes
from recruitlib.vandenbosch1994 import model
from recruitlib.vandenbosch1994.parameters import Parameters

__getattr__ = wing.moved_to_fits(
    "vandenbosch1994",
    *("read", "complete_rows", "regressions", "as_one", "beside_feeding"),
    *("MEASURES", "observations", "fit_stages", "with_species"),
)


def birth_carbon(parameters: Parameters, food: float) -> float:
    """The carbon of the N1 that, on this food, starts `first_stage` with `initial_carbon`."""
    hatchling = Parameters(**changes(parameters) | {"first_stage": "N1", "food": food})
    row = model.stage_names(hatchling).index(parameters.first_stage)

    def excess(carbon: float) -> float:
        entry_carbon = model.develop(hatchling._with_checked({"initial_carbon": carbon}))[row, len(model.COLUMNS)]
        return entry_carbon - parameters.initial_carbon

    return solve(excess, parameters.initial_carbon, 1e6, 2.0, 1e-9)
