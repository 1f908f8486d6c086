"""The first pass: a frame-synchronous beam search over lexicon trees (Lee, chapter 2)."""
