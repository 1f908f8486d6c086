"""LR tables and the stacks of the GLR parser (Li and Tanaka)."""
