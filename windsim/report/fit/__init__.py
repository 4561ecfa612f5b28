"""The page of `windsim fit`. Start at `page`."""
