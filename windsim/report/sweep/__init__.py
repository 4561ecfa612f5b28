"""The page of `windsim sweep`. Start at `page`."""
