"""The page of `windsim suite`. Start at `page`."""
