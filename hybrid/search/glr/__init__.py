"""The GLR decoder, whose LR table predicts allophones (Li and Tanaka)."""
