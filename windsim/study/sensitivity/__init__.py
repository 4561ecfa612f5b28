"""`windsim sensitivity`: which inputs matter most. Start at `tornado`."""
