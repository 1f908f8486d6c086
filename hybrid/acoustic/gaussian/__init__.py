"""Gaussian mixture models as scorers of frames, with Gaussian pruning."""
