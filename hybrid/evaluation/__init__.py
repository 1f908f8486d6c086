"""Error rates and comparisons. Private: see docs/reference/api.md for what is public."""
