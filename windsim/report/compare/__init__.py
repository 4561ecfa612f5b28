"""The page of `windsim compare`."""
