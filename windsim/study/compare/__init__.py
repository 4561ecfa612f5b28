"""`windsim compare`: stored results side by side. Start at `comparison`."""
