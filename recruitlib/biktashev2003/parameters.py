"""The standard values of the paper's appendix."""

from typing import Literal

from recruitlib.parameters import ModelParameters
from recruitlib.parameters.fields import coefficient, setting
from recruitlib.parameters.help import with_help


@with_help
class Parameters(ModelParameters):
    """The settings and coefficients of `biktashev2003`, checked and frozen. They display as a table.

    Examples
    --------
    >>> biktashev2003.Parameters().metamorphosis_weight
    3165.0
    """

    initial_phytoplankton: float = setting(4e3, "P0", "µg/m³", "phytoplankton on day 0", usual=(1e3, 2e4))
    initial_zooplankton: float = setting(4e3, "Z0", "µg/m³", "zooplankton on day 0", usual=(1e3, 5e4))
    hatched_larvae: float = setting(1.0, "N0", "1/m³", "larvae hatched in all", high=1e6, usual=(0, 6))
    hatching_day: int = setting(0, "ti", "d", "first day of hatching", high=3650, usual=(0, 70))
    hatching_duration: int = setting(1, "th", "d", "days of hatching", low=1, high=730, usual=(1, 120))
    days: int = setting(256, "tmax", "d", "length of the run", low=1, high=3650)
    solver: Literal["daily", "converged"] = setting("daily", "", "", "the paper's one-day step, or an adaptive one")

    plankton_coupling: float = coefficient(1.0, "kTB", "", "0 turns the phytoplankton off", high=1)
    larval_coupling: float = coefficient(1.0, "kCH", "", "0 stops larvae from depleting zooplankton", high=1)
    phytoplankton_capacity: float = coefficient(1.08e5, "Pmax", "µg/m³", "phytoplankton saturation", low=1)
    phytoplankton_growth: float = coefficient(0.3, "rP", "1/d", "highest phytoplankton growth rate", high=10)
    max_grazing: float = coefficient(0.7, "rZ", "1/d", "highest grazing rate", high=10)
    grazing_half_saturation: float = coefficient(5.7e3, "P*", "µg/m³", "phytoplankton that halves it", low=1)
    grazing_efficiency: float = coefficient(0.05, "γ", "", "share of grazing that becomes zooplankton", high=1)
    zooplankton_mortality: float = coefficient(0.012, "μZ", "1/d", "death rate of zooplankton", high=10)
    zooplankton_growth: float = coefficient(0.0875, "rZ0", "1/d", "its growth rate without phytoplankton", high=10)

    initial_weight: float = coefficient(33.0, "W0", "µg", "weight at hatching", low=0.01, high=1e6)
    search_scale: float = coefficient(0.0154, "k", "m³/d/µg^ν", "volume searched: scale", high=100)
    search_exponent: float = coefficient(0.2234, "ν", "", "volume searched: power of weight", high=1)
    metabolic_scale: float = coefficient(2.6, "σ", "µg^(1-n)/d", "metabolic cost: scale", high=100)
    metabolic_exponent: float = coefficient(0.67, "n", "", "metabolic cost: power of weight", high=1)
    max_conversion: float = coefficient(0.48, "βmax", "", "food conversion of a large larva", low=1e-3, high=1)
    min_conversion: float = coefficient(0.135, "βmin", "", "food conversion of a weightless one", low=1e-3, high=1)
    conversion_rise: float = coefficient(0.002, "j", "1/µg", "how fast conversion rises with weight", high=10)
    max_growth: float = coefficient(0.12, "rL", "1/d", "highest specific growth of a larva", high=10)
    weight_loss: bool = coefficient(True, "", "", "whether a hungry larva loses weight, as Eq. 11 has it")
    larval_mortality: float = coefficient(0.089, "μL", "1/d", "death rate at hatching", high=10)
    mortality_decline: float = coefficient(0.005, "b", "1/d", "how fast it falls with age", high=10)

    metamorphosis_age: float = coefficient(100.0, "aT", "d", "age of metamorphosis")
    age_spread: float = coefficient(3.0, "ΔaT", "d", "its spread", low=0.01)
    age_rate: float = coefficient(1.0, "CTa", "1/d", "rate of metamorphosis at that age", high=1e3)
    metamorphosis_weight: float = coefficient(3165.0, "WT", "µg", "weight of metamorphosis")
    weight_spread: float = coefficient(31.0, "ΔWT", "µg", "its spread", low=0.01)
    weight_rate: float = coefficient(1.0, "CTw", "1/d", "rate of metamorphosis at that weight", high=1e3)
    recruitment_counts_larvae: bool = coefficient(
        True, "", "", "whether dF/dt has the factor N", "repaired", as_printed=False
    )
    daily_outflow: Literal["capped", "exponential", "uncapped"] = coefficient(
        "capped", "", "", "what stops one day's metamorphosis exceeding the cohort", "assumed", as_printed="uncapped"
    )
    tolerance: float = coefficient(3e-5, "", "", "relative error per adaptive step", "assumed", low=1e-12, high=1e-3)

    def _at_start(self) -> dict[str, float]:
        plankton = {"phytoplankton": self.initial_phytoplankton, "zooplankton": self.initial_zooplankton}
        return {"day": 0, "weight": self.initial_weight, "age": 0} | plankton
