"""Users' files. `containers` finds the plain table in each; the other modules give it meaning."""
