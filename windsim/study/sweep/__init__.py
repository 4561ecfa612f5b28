"""`windsim sweep`: a grid of runs. Start at `sweeping`."""
