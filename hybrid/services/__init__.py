"""Servers through which other programs use the recogniser."""
