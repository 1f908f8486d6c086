"""How the words of a grammar are spoken: their language, pronunciations and numbers."""
