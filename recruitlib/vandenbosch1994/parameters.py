"""The default parameter set of Table 3."""

from typing import Literal

from recruitlib.forcing import Forced, Forcing, at_start
from recruitlib.messages import InputError
from recruitlib.parameters.fields import coefficient, setting
from recruitlib.parameters.help import with_help


@with_help
class Parameters(Forced):
    """The settings and coefficients of `vandenbosch1994`, checked and frozen. They display as a table.

    Examples
    --------
    >>> vandenbosch1994.Parameters().theta
    0.85
    """

    food: Forcing = setting(1000.0, "x", "µg C/l", "food concentration", "assumed", usual=(10, 2000))
    theta: float = setting(0.85, "θ", "", "power of body carbon in ingestion", high=2, usual=(0.6, 1.1))
    beta1: float = setting(0.1, "β1", "1/d", "maintenance of the body", high=10, usual=(0, 0.3))
    beta2: float = setting(0.1, "β2", "1/d", "maintenance of the carapace store", high=10, usual=(0, 0.3))
    kappa: float = setting(0.95, "κ", "", "share of assimilation that goes to the body", high=1, usual=(0.85, 0.98))
    eta: float = setting(0.05, "η", "", "carapace carbon per unit of body carbon", low=1e-6, high=1, usual=(0.02, 0.1))
    first_stage: Literal["N1", "N2", "N3", "N4", "N5", "N6", "C1", "C2", "C3", "C4", "C5"] = setting(
        "N1", "", "", "the stage in which the run starts"
    )
    initial_carbon: float = setting(0.2, "Wb", "µg C", "carbon at its start", low=1e-6, high=1e6)
    naupliar_stages: int = setting(6, "", "", "six in calanoids, five in cyclopoids", low=5, high=7)
    days: float = setting(
        730.0, "", "d", "how long to wait for the adult when food varies", "assumed", low=1, high=3650
    )

    gamma: float = coefficient(0.6, "γ", "", "assimilation efficiency", high=1)
    max_ingestion: float = coefficient(1.5, "Im", "µg C^(1-θ)/d", "highest ingestion at unit body carbon", high=1e3)
    alpha: float = coefficient(
        0.006, "α", "l/µg C", "shape of the food response; the unit is ours", "repaired", high=1e3
    )
    nu: float = coefficient(1.9, "ν", "µg C/mm^σ", "carbon of an animal 1 mm long", low=1e-6, high=1e4)
    sigma: float = coefficient(2.3, "σ", "", "power of length in carbon", low=0.5, high=10)
    final_weight: Literal["exact", "eq19"] = coefficient(
        "exact", "", "", "the formula for body carbon at the moult", "repaired", as_printed="eq19"
    )
    mean_carbon: Literal["exact", "eq16"] = coefficient(
        "exact", "", "", "the formula for mean carbon in a stage", "repaired", as_printed="eq16"
    )

    def _check_together(self) -> None:
        if self.first_stage == "N6" and self.naupliar_stages == 5:
            raise InputError("first_stage = 'N6' does not exist with naupliar_stages = 5. Change one of them.")
        if self.final_weight == "eq19" or self.mean_carbon == "eq16":
            if not isinstance(self.food, float):
                raise InputError("Our copy's Eqs 16 and 19 need constant food. Give a number, or reading='repaired'.")
            if self.beta1 * self.beta2 == 0:
                raise InputError("Our copy's Eqs 16 and 19 divide by beta1 and beta2. Give both above 0 (unit: 1/d).")

    def _at_start(self) -> dict[str, float]:
        length = (self.initial_carbon / self.nu) ** (1 / self.sigma)
        animal = {"stage": 0, "length": length, "weight": self.initial_carbon, "age": 0}
        return {"day": 0} | at_start(self, "food") | animal
