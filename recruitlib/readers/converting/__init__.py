"""Step 4: read the numbers, and convert their units."""
