"""Where notebooks of the first release find Eq. 4."""

from recruitlib.vandenbosch1994.kernel import ingestion

__all__ = ["ingestion"]
