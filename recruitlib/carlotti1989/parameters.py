"""Table 3 of the paper, and what we add where it is silent. Lists run from N1 to the adult."""

from typing import Literal

from recruitlib.forcing import SEA_TEMPERATURE, Forced, Forcing, at_start, check_interval
from recruitlib.messages import InputError
from recruitlib.parameters.fields import coefficient, setting
from recruitlib.parameters.help import with_help

STAGES = ["N1", "N2", "N3", "N4", "N5", "N6", "C1", "C2", "C3", "C4", "C5", "adult"]


@with_help
class Parameters(Forced):
    """The settings and coefficients of `carlotti1989`, checked and frozen. They display as a table.

    Examples
    --------
    >>> carlotti1989.Parameters().temperature_base
    1.1
    """

    temperature: Forcing = setting(22.5, "Te", "°C", "sea temperature", "assumed", usual=(10, 25), **SEA_TEMPERATURE)
    food: Forcing = setting(16.0, "F", "µg-at N/l", "phytoplankton concentration", high=1e4, usual=(0, 16))
    predators: Forcing = setting(0.0, "Pr", "ind/l", "predator density", high=1e6, usual=(0, 0.2))
    starvation: tuple[float, float] | None = setting(None, "", "d", "start and end of a period without food")
    days: float | None = setting(
        None, "", "d", "length of the run; None lasts until the founders have developed", "assumed", low=1, high=730
    )
    nauplii: float = setting(100.0, "N", "ind", "founding N1", "assumed", low=1e-6)
    initial_weight: float = setting(
        0.5e-3, "W", "µg-at N", "weight of a founder", low=1e-9, high=10, usual=(3e-4, 7e-4)
    )
    offspring: bool = setting(True, "", "", "whether the eggs hatch into further generations")

    max_ingestion: tuple[float, ...] = coefficient(
        (0.12,) * 9 + (0.16, 0.16, 0.2), "P1", "1/d", "highest ingestion rate", high=10
    )
    ivlev_rate: float = coefficient(0.61, "P2", "l/µg-at N", "scale of the food response", high=1e3)
    ivlev_exponent: float = coefficient(1.64, "P3", "", "shape of the food response", positive=True, high=10)
    temperature_scale: float = coefficient(
        0.1486, "P4", "", "temperature factor at 0 °C", "repaired", high=10, as_printed=0.12
    )
    temperature_base: float = coefficient(1.1, "P5", "", "rise of ingestion per °C", low=0.5, high=1.5)
    ingestion_exponent: float = coefficient(0.75, "P6", "", "power of weight in ingestion", high=1)
    squared_gap: bool = coefficient(
        True, "f4", "", "whether the denominator of f4 is squared", "repaired", as_printed=False
    )
    assimilation: float = coefficient(0.7, "P7", "", "assimilation efficiency", high=1)
    routine_excretion: float = coefficient(0.04, "P8", "1/d", "share of weight excreted", high=10)
    active_excretion: float = coefficient(0.3, "P9", "", "share of ingestion excreted", high=1)

    max_reproduction: float = coefficient(0.0039, "P10", "µg-at N/d", "most matter put into eggs", high=10)
    reproduction_steepness: float = coefficient(10.0, "P11", "", "sharpness of the laying threshold", high=100)
    egg_weight: float = coefficient(0.3e-3, "W1", "µg-at N", "weight of an egg and a new N1", low=1e-9, high=10)
    female_share: float = coefficient(0.5, "", "", "share of adults that lay", high=1)
    egg_days: float = coefficient(2.0, "P18", "d", "time to hatch at 20 °C", "assumed", low=1e-3, high=1e3)
    hatching_base: float = coefficient(1.1, "P19", "", "rise of the hatching rate per °C", "assumed", low=0.1, high=10)
    egg_mortality: float = coefficient(0.0, "", "1/d", "death rate of eggs", "assumed", high=100)

    starving_growth: float = coefficient(0.01, "P12", "1/d", "specific growth below which animals starve", high=10)
    mortality_shift: float = coefficient(0.008, "P13", "1/d", "shift of the mortality curve", low=-10, high=10)
    max_mortality: tuple[float, ...] = coefficient(
        (0.5,) * 6 + (0.35,) + (0.2,) * 5, "P14", "1/d", "death rate when starving", high=100
    )
    min_mortality: tuple[float, ...] = coefficient(
        (0.0,) * 5 + (0.15,) + (0.0,) * 6, "P15", "1/d", "death rate when growing fast", "assumed",
        high=100, as_printed=(0.0,) * 12,
    )  # fmt: skip
    capture: tuple[float, ...] = coefficient(
        (0.0, 5.0, 5.0, 5.0) + (0.0,) * 8, "c", "l/predator/d", "capture rate", high=1e4
    )

    moulting_steepness: float = coefficient(30.0, "P16", "", "sharpness of the weight threshold", high=1000)
    critical_weight: tuple[float, ...] = coefficient(
        (0.63e-3, 0.78e-3, 0.95e-3, 1.26e-3, 1.6e-3, 2.05e-3, 2.55e-3, 2.8e-3, 3.35e-3, 3.95e-3, 4.9e-3, 9.3e-3),
        "X", "µg-at N", "critical weight for moulting or, in adults, laying", "repaired", low=1e-9, high=10,
        as_printed=(0.78e-3, 0.95e-3, 1.03e-3, 1.07e-3, 1.07e-3, 2.05e-3, 2.55e-3, 2.8e-3, 3.35e-3, 3.95e-3, 4.9e-3,
                    9.3e-3),
    )  # fmt: skip
    moulting_scale: tuple[float, ...] = coefficient(
        (7.2, 5.6, 4.0, 4.0, 4.6, 8.0, 10.5, 14.0, 11.0, 11.0, 14.0), "P17", "", "moulting rate per unit of growth",
        "repaired", high=1e4, as_printed=(5.6, 4.0, 4.0, 4.6, 4.6, 8.0, 10.5, 14.0, 11.0, 11.0, 14.0),
    )  # fmt: skip
    memory_hours: int = coefficient(24, "Δt", "h", "span of the growth memory", low=1, high=240)
    memory_at_moult: Literal["carried", "cleared"] = coefficient(
        "carried", "", "", "what a moult does to the growth memory", "assumed"
    )
    entry_weight: Literal["number_weighted", "first_arrivals"] = coefficient(
        "number_weighted", "", "", "what sets the weight of age class 1", "assumed"
    )
    entry_date: Literal["mean", "median"] = coefficient(
        "mean", "", "", "which entry time dates a stage, and so defines its duration", "assumed"
    )
    warm_shrinkage: float = coefficient(0.0, "c", "1/°C", "fall of X in C4 with warmth (Fig. 14)", high=0.02)
    shrinkage_grading: float = coefficient(
        0.0, "b", "", "power of the instar in that fall; 0 lowers C4, C5 and adults alike", "assumed", high=10
    )
    shrinkage_onset: float = coefficient(15.0, "d", "°C", "temperature at which it begins", "assumed", high=40)
    age_class_hours: int = coefficient(12, "", "h", "width of an age class", "assumed", low=1, high=240)
    age_classes: int = coefficient(20, "n", "", "age classes; the last pools the rest", "assumed", low=2, high=1000)
    steps_per_hour: int = coefficient(1, "", "1/h", "time steps in an hour", low=1, high=12)

    def _check_together(self) -> None:
        check_interval("starvation", self.starvation)
        if self.mortality_shift >= self.starving_growth:
            raise InputError(
                f"mortality_shift = {self.mortality_shift:g} 1/d must lie below starving_growth = "
                f"{self.starving_growth:g} 1/d, or the death rate has a pole. Lower the one or raise the other."
            )

    def _at_start(self) -> dict[str, float]:
        animal = {"stage": 0, "weight": self.initial_weight, "age": 0}
        return {"day": 0} | at_start(self, "food", "temperature", "predators") | animal
