"""Set a stage-structured model beside the reader's counts or development times, and fit it to them."""

from recruitlib.cohorts.counts import AGE, CountFit, fit_counts
from recruitlib.cohorts.times import fit_times, plot_times, with_held_out
from recruitlib.readers.counts import read_times  # released notebooks find it here

__all__ = ["AGE", "CountFit", "fit_counts", "fit_times", "plot_times", "read_times", "with_held_out"]
