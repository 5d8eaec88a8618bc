"""The notebook's own parameters: the marked points, which the text does not give, and the reader's file."""

from typing import Any

import pandas as pd

from recruitlib import wing
from recruitlib.parameters.fields import option
from recruitlib.parameters.options import (
    Files,
    Filter,
    Options,
    Reading,
    file_option,
    food_series,
    reading_option,
    series,
    where_option,
)
from recruitlib.sources import Loaded

UNIT = "µg/m³"


def _stock(figure: str, larvae: float, zooplankton: float) -> Any:
    return option((larvae, zooplankton), "1/m³, µg/m³", f"{figure}: N0 and Z0 of the dot", "assumed", high=1e6)


def _timing(figure: str, larvae: float, day: float) -> Any:
    return option((larvae, day), "1/m³, d", f"{figure}: N0 and ti of the dot", "assumed", high=256)


class NotebookOptions(Options):
    plankton_file: Files = file_option("your plankton through a bloom; None uses the template")
    phytoplankton_column: str = option("phytoplankton", "µg/m³", "its phytoplankton column")
    zooplankton_column: str | None = option("zooplankton", "µg/m³", "its zooplankton column, or None")
    plankton_where: Filter = where_option()
    plankton_options: Reading = reading_option()
    chlorophyll_ratio: float | None = option(
        None, "µg/m³ per unit of chlorophyll", "converts the phytoplankton column, if given", positive=True
    )
    fit_to_plankton: tuple[str, ...] = option(
        ("initial_phytoplankton", "initial_zooplankton", "phytoplankton_growth"), "", "parameters to fit"
    )
    grid_steps: int = option(100, "", "steps along each axis of Figs 2-9", "assumed", low=10, high=1000)
    fig3_phytoplankton: float = option(1e5, "µg/m³", "Fig. 3: P0", "assumed")
    fig2_point: tuple[float, ...] = _stock("Figs 2 and 3", 20.0, 4e4)
    fig4_point: tuple[float, ...] = _stock("Fig. 4", 2.0, 4e4)
    fig5_point: tuple[float, ...] = _stock("Fig. 5", 2.4, 1.4e4)
    fig6_point: tuple[float, ...] = _stock("Fig. 6", 1.4, 1.4e4)
    fig7_point: tuple[float, ...] = _stock("Fig. 7", 3.4, 1.4e4)
    fig8_point: tuple[float, ...] = _stock("Fig. 8", 2.4, 1.1e4)
    fig9_point: tuple[float, ...] = _stock("Fig. 9", 2.4, 1.7e4)
    fig10_point: tuple[float, ...] = _timing("Fig. 10", 1.3, 26.0)
    fig11_point: tuple[float, ...] = _timing("Fig. 11", 3.4, 10.0)
    fig12_point: tuple[float, ...] = _timing("Fig. 12", 2.0, 54.0)
    fig13_point: tuple[float, ...] = _timing("Fig. 13", 2.4, 42.0)

    def read_plankton(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        read = {
            "phytoplankton": food_series(source, self.phytoplankton_column, UNIT, self.chlorophyll_ratio, **arguments)
        }
        if self.zooplankton_column:
            read["zooplankton"] = series(source, self.zooplankton_column, UNIT, **arguments)
        plankton = wing.fits_of("biktashev2003").by_day(pd.DataFrame(read))
        plankton.attrs["read"] = ". ".join(one.attrs["read"] for one in read.values())
        return plankton
