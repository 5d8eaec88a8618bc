"""The notebook's own parameters: the size of its ensembles, and the reader's files."""

from recruitlib.parameters.fields import option
from recruitlib.parameters.options import Filter, Reading, TemperatureFile, file_option, reading_option, where_option


class NotebookOptions(TemperatureFile):
    lengths_file: str | None = file_option("your length frequencies; None uses the template")
    lengths_where: Filter = where_option()
    lengths_options: Reading = reading_option()
    cycle_file: str | None = file_option("temperatures to fit the cycle to; None uses temperature_file or the template")
    cycle_column: str = option("temperature", "", "its column")
    cycle_where: Filter = where_option()
    cycle_options: Reading = reading_option()
    seeds: int = option(100, "", "runs in each ensemble", "assumed", low=5, high=5000)
