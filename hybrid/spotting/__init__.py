"""The word spotter. Private: see docs/reference/api.md for what is public."""
