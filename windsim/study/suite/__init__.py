"""The benchmark: every policy in every world."""
