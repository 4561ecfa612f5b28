"""The page of `windsim run`. Start at `page`."""
