"""Typed German: what its capitals and marks say, and the small edit that mends a slip."""
