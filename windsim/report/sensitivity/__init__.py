"""The page of `windsim sensitivity`."""
