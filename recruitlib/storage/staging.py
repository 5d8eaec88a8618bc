"""What the command line tells the kernel through its environment, leaving the notebook's parameters alone."""

import json
import os
from dataclasses import asdict, dataclass, field
from typing import Any, Self

FOLDER = "RECRUITLIB_STAGING"
ORDERS = "RECRUITLIB_ORDERS"


@dataclass(frozen=True)
class Staging:
    """With a `folder`, the notebook writes there, and the command line moves the files to their place."""

    folder: str = ""
    formats: tuple[str, ...] = ()  # of the figures, besides PNG
    tried: dict[str, Any] = field(default_factory=dict)  # values for `run_scenario`, in a repeated run
    is_build: bool = False  # the cells that run become the published ones
    workers: int | None = None  # this kernel's share of the cores

    @classmethod
    def from_environment(cls) -> Self:
        return cls(os.environ.get(FOLDER, ""), **json.loads(os.environ.get(ORDERS, "{}")))

    def environment(self) -> dict[str, str]:
        orders = asdict(self)
        return {FOLDER: orders.pop("folder"), ORDERS: json.dumps(orders)}


def print_formats(asked: tuple[str, ...]) -> tuple[str, ...]:
    """Those that the kernel draws. A web page is made afterwards, from the executed notebook."""
    return tuple(name for name in asked if name != "html")
