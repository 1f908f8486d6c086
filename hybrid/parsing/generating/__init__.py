"""Random sentences of a grammar."""
