"""Labat (1991): the size structure of a shrimp population, individual by individual."""

from recruitlib.labat1991.kernel import KERNEL
from recruitlib.labat1991.model import simulate
from recruitlib.labat1991.parameters import Parameters

EQUATIONS = KERNEL.equations

__all__ = ["EQUATIONS", "Parameters", "simulate"]
