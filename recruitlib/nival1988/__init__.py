"""Nival, Carlotti & Sciandra (1988): four larval stages, their food and a selective predator."""

from recruitlib.nival1988.kernel import KERNEL
from recruitlib.nival1988.model import simulate
from recruitlib.nival1988.parameters import Parameters

EQUATIONS = KERNEL.equations

__all__ = ["EQUATIONS", "Parameters", "simulate"]
