"""Files as people save them: one table reader, and the shapes of data built on it."""
