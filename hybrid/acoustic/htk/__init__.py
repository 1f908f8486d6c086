"""Gaussian models to and from HTK's text format."""
