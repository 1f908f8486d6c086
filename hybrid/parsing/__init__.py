"""The island chart parser. Private: see docs/reference/api.md for what is public."""
