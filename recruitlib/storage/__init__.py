"""Output folders, `run.json` and paths.

`outputs.py` decides where a run goes. `publishing.py` has the rules of `figures/`, `merging.py` those for adding a
partial run to an earlier one, and `ownership.py` says which files a run may replace. `writing.py` does the writing.
"""
