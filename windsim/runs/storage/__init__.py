"""A result's folder: its files, its lock, its finished runs, and when those are out of date."""
