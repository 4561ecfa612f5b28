"""The page of `windsim compare`. Start at `page`."""
