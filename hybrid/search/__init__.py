"""The decoders, and what they share. Private: see docs/reference/api.md for what is public."""
