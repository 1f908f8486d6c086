"""The reader of our own format, the definite clause grammar."""
