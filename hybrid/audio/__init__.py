"""Audio input and features. Private: see docs/reference/api.md for what is public."""
