"""Readers of other formats: JSGF, Julius, NLTK and plain lists of phrases."""
