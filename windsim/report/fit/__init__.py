"""The page of `windsim fit`. Start at `fits`."""
