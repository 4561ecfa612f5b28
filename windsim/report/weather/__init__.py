"""The page of `windsim weather`. Start at `page`."""
