"""Biktashev, Brindley & Horwood (2003): plankton blooms and the recruitment of fish larvae."""

from recruitlib.biktashev2003.kernel import KERNEL
from recruitlib.biktashev2003.model import simulate
from recruitlib.biktashev2003.parameters import Parameters

EQUATIONS = KERNEL.equations

__all__ = ["EQUATIONS", "Parameters", "simulate"]
