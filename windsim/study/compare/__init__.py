"""`windsim compare`: stored runs side by side. Start at `comparing`."""
