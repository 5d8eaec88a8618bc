"""Step 5: merge the rows that share a time, or refuse a mixture."""
