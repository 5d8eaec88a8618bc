"""Step 2: say what the columns hold, and give every row its own labels."""
