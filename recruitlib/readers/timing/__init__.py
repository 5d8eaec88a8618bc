"""Step 3: read the time of each row, as a date or as days since a start."""
