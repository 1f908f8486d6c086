"""Training speech: read from corpora or synthesised, and stored on disk."""
