"""Grammars, lexica and n-grams. Private: see docs/reference/api.md for what is public."""
