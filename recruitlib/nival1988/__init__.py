"""Nival, Carlotti & Sciandra (1988): four larval stages, their food and a selective predator."""

from recruitlib.nival1988.model import simulate
from recruitlib.nival1988.parameters import Parameters

__all__ = ["Parameters", "simulate"]
