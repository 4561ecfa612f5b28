"""The page of `windsim tune`. Start at `page`."""
