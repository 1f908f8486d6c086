"""The decoders, and what they share. Private: see docs/api.md for what is public."""
