"""`windsim tune`: a search of one policy's parameters. Start at `tuner`."""
