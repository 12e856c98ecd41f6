"""Check a file against its Recipe: follow what has moved, tell of what is new, and stop at what is gone."""
