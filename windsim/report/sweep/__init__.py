"""The page of a sweep. Start at `swept`."""
