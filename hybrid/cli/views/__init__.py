"""Results, reports and trees as people see them, in the terminal or as plots."""
