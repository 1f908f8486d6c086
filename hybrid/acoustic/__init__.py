"""Acoustic models and their scores. Private: see docs/reference/api.md for what is public."""
