"""Output folders, `run.json` and paths."""
