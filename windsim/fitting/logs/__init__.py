"""`windsim fit log`: failure rates and downtime from a log of events. Start at `fit`."""
