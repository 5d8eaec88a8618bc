"""Animals counted by stage or by length, and plain tables of measurements."""

from recruitlib.readers.counts.lengths import read_length_counts
from recruitlib.readers.counts.measured import read_measurements, read_times
from recruitlib.readers.counts.stage_names import stages_in
from recruitlib.readers.counts.stages import read_stage_counts

__all__ = ["read_length_counts", "read_measurements", "read_stage_counts", "read_times", "stages_in"]
