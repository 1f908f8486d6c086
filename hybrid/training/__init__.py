"""Model training and adaptation. Private: see docs/reference/api.md for what is public."""
