"""Carlotti & Sciandra (1989): Euterpina acutifrons from egg to egg, with growth coupled to moulting."""

from recruitlib.carlotti1989.kernel import KERNEL
from recruitlib.carlotti1989.model import simulate
from recruitlib.carlotti1989.parameters import Parameters

EQUATIONS = KERNEL.equations

__all__ = ["EQUATIONS", "Parameters", "simulate"]
