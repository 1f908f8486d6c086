"""Finds the slips in a grammar and its lists that do not stop it from loading."""
