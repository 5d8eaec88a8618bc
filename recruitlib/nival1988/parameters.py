"""Tables 1 and 3 of the paper, and what we add where it is silent."""

from typing import Literal

from recruitlib.forcing import Forced, Forcing, at_start, check_interval
from recruitlib.parameters.fields import coefficient, setting
from recruitlib.parameters.help import with_help


@with_help
class Parameters(Forced):
    """The settings and coefficients of `nival1988`, checked and frozen. They display as a table.

    Examples
    --------
    >>> nival1988.Parameters().critical_weight
    (4.0, 5.5, 8.0)
    """

    food: Forcing = setting(8.0, "Bp", "µg-at N/l", "phytoplankton concentration", high=1e4, usual=(0, 12))
    predators: Forcing = setting(0.0, "Pr", "ind/l", "predators; Table 5 uses 50", high=1e6, usual=(0, 150))
    starvation: tuple[float, float] | None = setting(None, "", "d", "start and end of a period without food")
    days: float = setting(20.0, "", "d", "length of the run", low=1, high=3650, usual=(10, 60))
    larvae: float = setting(100.0, "L", "ind/l", "larvae at hatching", low=1e-6, usual=(10, 400))
    initial_weight: float = setting(3.0, "W", "µg-at N", "weight at hatching", low=1e-6, high=1e4, usual=(1, 5))

    filtration: tuple[float, ...] = coefficient(
        (0.035, 0.042, 0.05, 0.065), "b", "l/µg-at N/d", "volume filtered, by stage", high=100
    )
    ingestion_exponent: float = coefficient(0.75, "", "", "power of weight in ingestion", high=1)
    egestion: float = coefficient(0.0, "", "", "share of ingestion egested", "repaired", high=1, as_printed=0.3)
    excretion: float = coefficient(0.1, "", "1/d", "share of weight excreted", high=10)

    max_transfer: tuple[float, ...] = coefficient((1.0, 1.0, 1.0), "Tm", "1/d", "highest moulting rate", high=100)
    half_budget: tuple[float, ...] = coefficient(
        (0.3, 0.5, 0.5), "Cb", "µg-at N/d", "budget at which moulting is halved", positive=True
    )
    critical_weight: tuple[float, ...] = coefficient(
        (4.0, 5.5, 8.0), "Cw", "µg-at N", "weight at which moulting is halved", positive=True
    )
    steepness: float = coefficient(30.0, "k", "", "sharpness of the weight threshold", high=1000)
    memory_hours: int = coefficient(5, "", "h", "span of the budget memory Sb", low=1, high=240)
    budget_memory: Literal["sum", "mean"] = coefficient(
        "sum", "Sb", "", "how the hourly budgets combine", "repaired", as_printed="mean"
    )
    entry_weight: Literal["first_arrivals", "number_weighted"] = coefficient(
        "first_arrivals", "", "", "what sets the weight of age class 1", "assumed", as_printed="number_weighted"
    )
    age_classes: int = coefficient(11, "", "", "daily age classes; the last never moults", low=2, high=400)

    max_mortality: float = coefficient(0.08, "Mmax", "1/d", "death rate when starving", high=100)
    min_mortality: float = coefficient(0.04, "Mmin", "1/d", "lowest death rate", high=100)
    starving_budget: float = coefficient(0.0, "Bmin", "µg-at N/d", "budget below which a larva starves")
    mortality_scale: float = coefficient(0.06, "am", "µg-at N/d²", "scale of the mortality curve", high=100)
    mortality_shift: float = coefficient(-1.5, "bm", "µg-at N/d", "shift of the mortality curve", low=-1e4, high=-1e-6)

    capture: tuple[float, ...] = coefficient((0.0, 1.0, 0.0, 0.0), "Ec", "", "capture efficiency, by stage", high=1)
    max_predation: float = coefficient(0.3, "Ipmax", "1/d", "most prey that one predator eats", high=1e4)
    prey_threshold: float = coefficient(5.0, "Lmin", "ind/l", "prey density below which none is eaten")
    prey_half_saturation: float = coefficient(10.0, "K1", "ind/l", "half saturation of predation", positive=True)
    predation_at_all_ages: bool = coefficient(
        True, "", "", "whether age classes 2 to 10 are eaten too", "repaired", as_printed=False
    )
    potential_ration: float = coefficient(10.0, "", "1/d", "most prey eaten by the predator of 'potential predation'")
    predator_response: Literal["saturating", "linear"] = coefficient(
        "saturating", "Ip", "", "Table 1's curve, or Ipmax (L - Lmin) up to that ration"
    )
    steps_per_hour: int = coefficient(1, "", "1/h", "time steps in an hour", "assumed", low=1, high=60)

    def _check_together(self) -> None:
        check_interval("starvation", self.starvation)

    def _at_start(self) -> dict[str, float]:
        animal = {"stage": 0, "weight": self.initial_weight, "age": 0}
        return {"day": 0} | at_start(self, "food", "predators") | animal
