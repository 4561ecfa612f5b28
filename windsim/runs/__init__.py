"""Replications: running them on any workers, storing them, and their results."""
