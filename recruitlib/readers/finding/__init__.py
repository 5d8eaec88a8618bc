"""Step 1: find the plain table in a file. Nothing here knows what the table means."""
