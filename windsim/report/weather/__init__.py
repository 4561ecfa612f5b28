"""The page of `windsim weather`."""
