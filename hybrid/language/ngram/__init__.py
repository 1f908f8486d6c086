"""Word n-grams: their estimation, their look-up and their files."""
