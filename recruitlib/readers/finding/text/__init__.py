"""The table in a text file."""
