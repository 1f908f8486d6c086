"""The commands. Private: see docs/reference/api.md for what is public."""
