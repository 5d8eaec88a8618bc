"""The notebook's own parameters: the size of its ensembles, and the reader's files."""

from typing import Any

import pandas as pd

from recruitlib import wing
from recruitlib.parameters.fields import option
from recruitlib.parameters.options import (
    Files,
    Filter,
    Reading,
    TemperatureFile,
    file_option,
    reading_option,
    series,
    where_option,
)
from recruitlib.sources import Loaded


class NotebookOptions(TemperatureFile):
    lengths_file: Files = file_option("your length frequencies; None uses the template")
    lengths_where: Filter = where_option()
    lengths_options: Reading = reading_option()
    cycle_file: Files = file_option("temperatures to fit the cycle to; None uses temperature_file or the template")
    cycle_column: str = option("temperature", "", "its column")
    cycle_where: Filter = where_option()
    cycle_options: Reading = reading_option()
    seeds: int = option(100, "", "runs in each ensemble", "assumed", low=5, high=5000)

    def read_lengths(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.DataFrame:
        return wing.counts.read_length_counts(source, parameters.class_width, **arguments)

    def read_cycle(self, source: Loaded, parameters: Any, /, **arguments: Any) -> pd.Series:
        temperature = series(source, self.cycle_column, "°C", **arguments)
        wing.fits_of("labat1991").refuse_impossible_temperatures(temperature)
        return temperature
