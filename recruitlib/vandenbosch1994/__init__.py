"""van den Bosch & Gabriel (1994): a copepod moults when its new carapace is ready."""

from recruitlib.vandenbosch1994.kernel import KERNEL
from recruitlib.vandenbosch1994.model import food_threshold, simulate
from recruitlib.vandenbosch1994.parameters import Parameters

EQUATIONS = KERNEL.equations

__all__ = ["EQUATIONS", "Parameters", "food_threshold", "simulate"]
